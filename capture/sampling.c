#include "capture/sampling.h"

#include "base/map.h"

enum {
    EARLY_FRAME = 2 /* past those that have no result yet to go by */
};

static uint64_t first_frame_of(uint64_t block, uint32_t rate)
{
    return (block * MILLION + rate - 1) / rate;
}

bool sampling_picks(uint32_t rate, uint32_t seed, uint32_t frame)
{
    uint64_t block = (uint64_t)frame * rate / MILLION;
    uint64_t first = first_frame_of(block, rate), size = first_frame_of(block + 1, rate) - first;
    if (!block && size > EARLY_FRAME + 2) {
        first = EARLY_FRAME;
        size = 2;
    }
    return frame == first + (hash_pair(hash_u64(block + 1), seed) >> 16) % size;
}
