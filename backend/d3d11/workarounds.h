/* What a runtime or a driver does that we must allow for, each with who does it. */
#pragma once

#include "d3dkit/d3d11.h"

struct workarounds11 {
    /* DXVK. A GetData that finds no result submits the work recorded so far, even if it is told not
     * to. So we ask only when we know that the result is in, or when nothing is left to submit. */
    bool polling_submits;

    /* wined3d. It cannot append to a stream-output target that is bound anew, so when it restores
     * state, it starts over at the offsets that it was given. So do we. */
    bool restarts_streams;

    /* wined3d. It has 16 vertex buffers, 8 unordered-access views and no class instances, and
     * complains when it is asked for more. */
    bool has_few_slots;

    /* Mesa's lavapipe. Polled while its thread is between a query's start and end, it gives 0 as
     * the result. So a timestamp follows each query, and the query is not read before that is in.
     * Such a timestamp may itself never come in, so a fresh one is issued after a second. */
    bool reports_queries_early;

    /* Mesa's llvmpipe under wined3d. It takes timestamps when it rasterises, after the vertex work
     * of all draws since the last flush. So a flush follows each. */
    bool timestamps_need_flush;
};

static inline UINT unordered_slots_of(const struct workarounds11 *workarounds)
{
    return workarounds->has_few_slots ? D3D11_PS_CS_UAV_REGISTER_COUNT : D3D11_1_UAV_SLOT_COUNT;
}
