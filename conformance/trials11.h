/* Trials of Direct3D 10's and 11's predicated commands: see trial.h. */
#pragma once

#include "conformance/trial.h"
#include "d3dkit/rig11.h"

struct predicate11 {
    ID3D11Predicate *object; /* NULL for none */
    BOOL value;

    /* If set, the predicate and the command go through this interface of the rig's device. The
     * runtimes share objects between the two versions, so the set-up is Direct3D 11's either way.
     */
    ID3D10Device *through;
};

/* Issues a new occlusion predicate, which the rig keeps, so that its result is `visible`. */
ID3D11Predicate *trial11_issue(struct rig11 *rig, bool visible, UINT flags);

enum trace trial11(struct rig11 *rig, enum command command, struct predicate11 predicate);
