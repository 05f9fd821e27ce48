/* Trials of Direct3D 12's predicated commands: see trial.h. */
#pragma once

#include "conformance/trial.h"
#include "d3dkit/rig12.h"

struct predicate12 {
    ID3D12Resource *buffer; /* NULL for none */
    uint64_t offset;
    D3D12_PREDICATION_OP operation;
};

/* A predicate in a new upload buffer, which the rig keeps. */
struct predicate12 predicate12_of(struct rig12 *rig, uint64_t value,
                                  D3D12_PREDICATION_OP operation);

/* What is in the rig's list already runs first. Compute and copy rigs take only the commands that
 * their lists have. */
enum trace trial12(struct rig12 *rig, enum command command, struct predicate12 predicate);

/* A draw inside a bundle. */
enum trace trial12_bundle(struct rig12 *rig, struct predicate12 predicate);

/* A dispatch that may run when SetPredication is called, and whose predicate is overwritten with
 * the opposite before it comes. It runs if the value was latched. */
enum trace trial12_overwritten(struct rig12 *rig);
