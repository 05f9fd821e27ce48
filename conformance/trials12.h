/* Trials of Direct3D 12's predicated commands: see trial.h. */
#pragma once

#include "conformance/trial.h"
#include "conformance/trials12_objects.h"

struct predicate12 {
    ID3D12Resource *buffer; /* NULL for none */
    uint64_t offset;
    D3D12_PREDICATION_OP operation;
};

/* A predicate in a new upload buffer, which the rig keeps. */
struct predicate12 predicate12_of(struct rig12 *rig, uint64_t value,
                                  D3D12_PREDICATION_OP operation);

/* Runs the list, to leave the opposite of `value` in a new buffer. Then records a copy of `value`
 * over it, and a barrier to PREDICATION combined with another state. It skips on zero. */
struct predicate12 predicate12_in_combined_state(struct rig12 *rig, uint64_t value);

struct trial12 {
    enum command command;
    unsigned form;
    struct predicate12 predicate;
    bool in_bundle; /* for a draw or Dispatch */

    /* In place of `predicate`, one that lets the command run when it is set, and is overwritten
     * with the opposite before the command comes. That runs if the value was latched. */
    bool overwritten;
};

bool trial12_exists(enum command command);

/* The bits that the command's forms are made of. */
unsigned trial12_form_bits(enum command command);

enum {
    MAX_TRIALS = 32
};

/* Trials that share their objects and a submission. It starts as {{rig}}, and the rig keeps all
 * that it makes. A rig serves one of these after another. Compute and copy rigs take only the
 * commands that their lists have. */
struct trials12 {
    struct trial_objects objects;
    ID3D12Resource *results;
    enum trace *traces[MAX_TRIALS];
    size_t count;
};

/* Records a trial behind what is in the rig's list. `trace` is filled by the end of the next run.
 */
void trials12_add(struct trials12 *trials, struct trial12 trial, enum trace *trace);
void trials12_run(struct trials12 *trials);

/* Runs a draw of several samples in a binary occlusion query, and gives the result; 0 on failure.
 * The rig's list must be empty. */
uint32_t trials12_binary_occlusion(struct trials12 *trials);

/* Runs one trial by itself. */
enum trace trial12_alone(struct rig12 *rig, struct trial12 trial);

/* Shorthand for that: form 0, a draw in a bundle, and a dispatch whose predicate is overwritten. */
enum trace trial12(struct rig12 *rig, enum command command, struct predicate12 predicate);
enum trace trial12_bundle(struct rig12 *rig, struct predicate12 predicate);
enum trace trial12_overwritten(struct rig12 *rig);
