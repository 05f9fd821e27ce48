/* A context's state, as the calls that would set it on one that is clear. It is read back from the
 * runtime, which alone knows what it has unbound for being both read and written. */
#pragma once

#include "backend/d3d11/call_log.h"
#include "backend/d3d11/workarounds.h"

/* `stream_offsets` are those that SOSetTargets was last given, which Direct3D 11 does not give
 * back. `set_site` goes into the SetPredication. */
void state_save(struct call_log11 *log, Context *context, const struct workarounds11 *workarounds,
                const UINT stream_offsets[D3D11_SO_BUFFER_SLOT_COUNT], uint32_t set_site);
