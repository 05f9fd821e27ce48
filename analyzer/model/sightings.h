/* The objects that an audit found on the wrong side of their predicates: skipped though in sight,
 * or drawn though hidden. An object is what one function draws under one predicate. */
#pragma once

#include "analyzer/model/staleness.h"

enum {
    FRAMES_LISTED = 32
};

/* The first few, in rising order. All zeroes is empty. */
struct frame_list {
    uint32_t items[FRAMES_LISTED], count;
    bool has_more;
};

void frame_list_add(struct frame_list *list, uint32_t frame);

struct misjudged_object {
    const struct group *predicate;
    const struct call *call;            /* of the draw with the most samples */
    bool was_skipped, had_fresh_result; /* the second: of the same frame */
    enum pattern pattern;               /* the gravest of its sightings */
    struct frame_list frames;
    uint64_t samples; /* the most in one use */
    double lost_ns;   /* for each frame, of one that was drawn */
};

struct misjudged_objects {
    struct misjudged_object *items;
    size_t count, capacity;
};

/* Adds one capture's. `frames` has how many each process had audited. Gives false if the capture is
 * damaged. */
bool sightings_gather(struct misjudged_objects *objects, const struct profile *profile,
                      struct capture *capture, const struct map *frames);
