/* Predicated commands as a tree, from the outside in: of the functions on their stacks, or of the
 * event markers around them. It points into the profile. */
#pragma once

#include "analyzer/model/sorting.h"

/* The tally counts all that is below. */
struct tree_node {
    char *name;
    const struct place *place; /* of a function: the first line by which it was left */
    struct tally tally;
    ARRAY(struct tree_node *) children; /* in the order that was asked for */
};

struct call_tree {
    struct tree_node root; /* it has no name or place */
    uint64_t omitted;      /* stacks or marker paths that count only in their outer nodes */
};

/* These show the first `top` stacks or paths, or fewer if they are very deep. */
void call_tree_build(struct call_tree *tree, const struct profile *profile, enum sort_key sort,
                     uint64_t top);
void call_tree_build_of_markers(struct call_tree *tree, const struct profile *profile,
                                enum sort_key sort, uint64_t top);
void call_tree_free(struct call_tree *tree);
