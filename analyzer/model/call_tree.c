#include "analyzer/model/call_tree.h"

#include "analyzer/model/marker_path.h"

enum {
    NODES_PER_ROW = 3,
    SPARE_NODES = 128
};

struct grower {
    struct map nodes; /* by parent and step */
    uint64_t leaves_left, nodes_left;
    ARRAY(struct step {
        uint64_t key;
        struct marker_name name;
        const struct place *place;
    }) steps; /* from the root to the group that is being added */
};

static void find_steps(struct grower *grower, enum table table, const struct group *group)
{
    grower->steps.count = 0;
    if (table == BY_MARKER) {
        struct marker_path path = marker_path_split(group->label);
        for (const struct marker_name *name = path.names; name < path.names + path.count; name++)
            *ARRAY_ADD(&grower->steps) =
                (struct step){hash_bytes(0, name->start, name->length), *name};
        return;
    }
    const struct stack *stack = group->sample->site;
    for (size_t depth = max_u64(stack->count, 1); depth--;) {
        const struct place *place = site_place(stack) + depth;
        *ARRAY_ADD(&grower->steps) =
            (struct step){place->function_key, {place->function, strlen(place->function)}, place};
    }
}

/* Gives whether all of the steps are in the tree. */
static bool add_steps(struct grower *grower, struct tree_node *node, const struct tally *tally)
{
    bool has_grown = false;
    for (size_t i = 0; i < grower->steps.count; i++) {
        const struct step *step = &grower->steps.items[i];
        uint64_t key = hash_pair(hash_u64((uintptr_t)node), step->key);
        if (!map_get(&grower->nodes, key)) {
            if (!has_grown &&
                (!grower->leaves_left || grower->nodes_left < grower->steps.count - i))
                return false;
            grower->leaves_left -= !has_grown;
            grower->nodes_left--;
            has_grown = true;
            struct tree_node *child = *ARRAY_ADD(&node->children) = mem_zeroed(1, sizeof(*child));
            child->name = text_from_units(step->name.start, 1, step->name.length);
            child->place = step->place;
            map_put(&grower->nodes, key, (uintptr_t)child);
        }
        node = map_get_pointer(&grower->nodes, key);
        tally_add(&node->tally, tally);
    }
    return true;
}

static int compare_nodes(const void *left, const void *right, void *sort)
{
    const struct tree_node *a = *(struct tree_node *const *)left,
                           *b = *(struct tree_node *const *)right;
    int order = tallies_compare(&a->tally, &b->tally, *(enum sort_key *)sort);
    return order ? order : strverscmp(a->name, b->name);
}

static void sort_below(struct tree_node *node, enum sort_key sort)
{
    if (node->children.count)
        qsort_r(node->children.items, node->children.count, sizeof(struct tree_node *),
                compare_nodes, &sort);
    ARRAY_EACH(child, &node->children)
        sort_below(*child, sort);
}

static void build(struct call_tree *tree, const struct profile *profile, enum table table,
                  enum sort_key sort, uint64_t top)
{
    const struct groups *groups = &profile->tables[table];
    const struct group **sorted = groups_sorted(groups, sort);
    struct grower grower = {{0}, top, capped_sum(capped_product(top, NODES_PER_ROW), SPARE_NODES)};
    *tree = (struct call_tree){0};
    for (size_t i = 0; i < groups->count; i++) {
        find_steps(&grower, table, sorted[i]);
        tree->omitted += !add_steps(&grower, &tree->root, &sorted[i]->tally);
    }
    sort_below(&tree->root, sort);
    map_free(&grower.nodes);
    free(grower.steps.items);
    free(sorted);
}

void call_tree_build(struct call_tree *tree, const struct profile *profile, enum sort_key sort,
                     uint64_t top)
{
    build(tree, profile, BY_STACK, sort, top);
}

void call_tree_build_of_markers(struct call_tree *tree, const struct profile *profile,
                                enum sort_key sort, uint64_t top)
{
    build(tree, profile, BY_MARKER, sort, top);
}

static void free_below(struct tree_node *node)
{
    ARRAY_EACH(child, &node->children) {
        free_below(*child);
        free(*child);
    }
    free(node->children.items);
    free(node->name);
}

void call_tree_free(struct call_tree *tree)
{
    free_below(&tree->root);
}
