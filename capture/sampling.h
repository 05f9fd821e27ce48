/* Which frames --audit looks at. The frames are parted into equal blocks, and the seed picks one
 * of each. So every part of a run is seen, and no rhythm of the program's can hide between them.
 * The first block's is an early one, so that a short run has one too. */
#pragma once

#include "capture/options.h"
#include "capture/record.h"

/* `rate` is in frames per million. */
bool sampling_picks(uint32_t rate, uint32_t seed, uint32_t frame);

static inline bool sampling_audits(const struct options *options, struct frame_stamp stamp)
{
    return options->audit != AUDIT_OFF &&
           sampling_picks(options->audit_rate, options->audit_seed,
                          stamp.presents ? stamp.presents : stamp.submissions);
}
