/* Every fault of one runtime or driver that we work around, and that no trial at start-up shows.
 * Each is on only where the fault is. What trials do show is in probe.h. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct workarounds {
    /* vkd3d gives a texture its first layout in whichever command first names it, which must then
     * not be one that we skip. */
    bool first_use_sets_layout;

    /* vkd3d takes a depth buffer to be in a read-only layout if the pipeline has no write mask for
     * depth or stencil, whatever its state. So a twin must have one. It then tests stencil, for
     * which Vulkan needs a reference, and vkd3d sets none by default. */
    bool write_masks_set_layout;

    /* vkd3d leaves old bytes in a committed buffer. */
    bool buffers_start_dirty;

    /* vkd3d, before it had ID3D12Device1, gave UpdateTileMappings other parameters. It does nothing
     * with that call, and we must not read its arrays. */
    bool tile_mappings_are_stubs;

    /* vkd3d 1.2 ignores a Wait that comes before its Signal. Where this is set, that is measured
     * at the first such Wait. */
    bool may_ignore_early_waits;

    /* Once vkd3d 1.2 has delivered a Signal, it delivers no other until the Vulkan queue is free.
     * So none of ours may be pending ahead of the program's when the program takes that queue. */
    bool signals_need_vulkan_queue;

    /* Wine 8's vkd3d can leave a queue at such a Wait for good if two Signals are made at once, as
     * the program's and our worker's may be. One more Signal sets it going. */
    bool signals_must_not_overlap;

    /* Mesa 22's lavapipe crashes in a BeginQuery that follows root constants for a pipeline which
     * the list has not used yet. Setting state again after a cut must not bring that about. */
    bool queries_need_used_pipeline;

    /* Mesa 25's does not crash there, but the next draw lacks those constants. vkd3d binds a
     * pipeline only at a draw, so on any lavapipe an empty one goes before a BeginQuery of the
     * audit's. */
    bool queries_lose_constants;
};
