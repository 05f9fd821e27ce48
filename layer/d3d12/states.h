/* A buffer's resource state within one ExecuteCommandLists, and what has been written to it. Pure
 * functions, with D3D12_RESOURCE_STATES as plain numbers. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* All zeroes is COMMON, to which every buffer decays between submissions. */
struct buffer_state {
    uint32_t bits;
    bool promoted; /* by use, not by a barrier */
    bool presumed; /* promoted by a use that we did not see, but have a sign of */
    bool in_split_barrier;
};

enum barrier_part {
    BARRIER_WHOLE,
    BARRIER_BEGIN,
    BARRIER_END
};

/* Promotes the buffer if it can. Gives whether it may now be used as `wanted`. */
bool state_use(struct buffer_state *state, uint32_t wanted);

/* For a UAV barrier that names the buffer, after shaders that may have written to it. Gives whether
 * that promoted it. */
bool state_presume_shader_write(struct buffer_state *state);

/* Whether a legacy barrier has put the buffer in a state other than COMMON. */
bool state_is_explicit(const struct buffer_state *state);

/* Applies a transition. Gives whether `before` was right. */
bool state_transition(struct buffer_state *state, enum barrier_part part, uint32_t before,
                      uint32_t after);

struct state_name {
    char text[256];
};

struct state_name state_name(uint32_t bits);
struct state_name access_name(uint32_t bits); /* for enhanced barriers */

/* The bytes that may have been written. With more ranges than it has room for, it errs on the side
 * of "written". All zeroes is none. */
struct written {
    struct byte_range {
        uint64_t start, end;
    } ranges[4];
};

void written_add(struct written *written, uint64_t offset, uint64_t size);
bool written_overlaps(const struct written *written, uint64_t offset, uint64_t size);
