#include "analyzer/model/call_tree.h"

enum {
    NODES_PER_ROW = 3,
    SPARE_NODES = 128
};

struct grower {
    struct map nodes; /* by parent and function */
    uint64_t leaves_left, nodes_left;
};

/* Gives whether all of the stack is in the tree. */
static bool add_stack(struct grower *grower, struct tree_node *node, const struct group *group)
{
    const struct stack *stack = group->sample->site;
    bool has_grown = false;
    for (size_t depth = max_u64(stack->count, 1); depth--;) {
        const struct place *place = site_place(stack) + depth;
        uint64_t key = hash_pair(hash_u64((uintptr_t)node), place->function_key);
        if (!map_get(&grower->nodes, key)) {
            if (!has_grown && (!grower->leaves_left || grower->nodes_left <= depth))
                return false;
            grower->leaves_left -= !has_grown;
            grower->nodes_left--;
            has_grown = true;
            struct tree_node *child = *ARRAY_ADD(&node->children) = mem_zeroed(1, sizeof(*child));
            child->place = place;
            map_put(&grower->nodes, key, (uintptr_t)child);
        }
        node = map_get_pointer(&grower->nodes, key);
        tally_add(&node->tally, &group->tally);
    }
    return true;
}

static int compare_nodes(const void *left, const void *right, void *sort)
{
    const struct tree_node *a = *(struct tree_node *const *)left,
                           *b = *(struct tree_node *const *)right;
    int order = tallies_compare(&a->tally, &b->tally, *(enum sort_key *)sort);
    return order ? order : strverscmp(a->place->function, b->place->function);
}

static void sort_below(struct tree_node *node, enum sort_key sort)
{
    if (node->children.count)
        qsort_r(node->children.items, node->children.count, sizeof(struct tree_node *),
                compare_nodes, &sort);
    ARRAY_EACH(child, &node->children)
        sort_below(*child, sort);
}

void call_tree_build(struct call_tree *tree, const struct profile *profile, enum sort_key sort,
                     uint64_t top)
{
    const struct groups *stacks = &profile->tables[BY_STACK];
    const struct group **sorted = groups_sorted(stacks, sort);
    struct grower grower = {{0}, top, capped_sum(capped_product(top, NODES_PER_ROW), SPARE_NODES)};
    *tree = (struct call_tree){0};
    for (size_t i = 0; i < stacks->count; i++)
        tree->omitted += !add_stack(&grower, &tree->root, sorted[i]);
    sort_below(&tree->root, sort);
    map_free(&grower.nodes);
    free(sorted);
}

static void free_below(struct tree_node *node)
{
    ARRAY_EACH(child, &node->children) {
        free_below(*child);
        free(*child);
    }
    free(node->children.items);
}

void call_tree_free(struct call_tree *tree)
{
    free_below(&tree->root);
}
