/* The stacks of predicated commands as a tree of functions, from the outermost in. It points into
 * the profile. */
#pragma once

#include "analyzer/model/sorting.h"

/* The tally counts all that is below. */
struct tree_node {
    const struct place *place; /* the function, at the first line by which it was left */
    struct tally tally;
    ARRAY(struct tree_node *) children; /* in the order that was asked for */
};

struct call_tree {
    struct tree_node root; /* it has no place */
    uint64_t omitted;      /* stacks that count only in their outer functions */
};

/* Shows the first `top` stacks, or fewer if they are very deep. */
void call_tree_build(struct call_tree *tree, const struct profile *profile, enum sort_key sort,
                     uint64_t top);
void call_tree_free(struct call_tree *tree);
