#include "analyzer/formats/report_formats.h"
#include "analyzer/model/call_tree.h"
#include "analyzer/model/judgement.h"

static void add_children(cJSON *array, const struct tree_node *node)
{
    ARRAY_EACH(child, &node->children) {
        const struct tally *tally = &(*child)->tally;
        struct judgement judgement = judge(tally);
        bool timed = tally->timed_commands;
        cJSON *object = json_add_object(array, NULL);
        if ((*child)->place)
            json_add_place(object, (*child)->place);
        else
            json_add_string(object, "marker", (*child)->name);
        json_add_amounts(object, "total", tally_amounts(tally, EITHER, FATE_COUNT), timed);
        json_add_amounts(object, "saved", tally_amounts(tally, EITHER, FATE_SAVED), false);
        json_add_amounts(object, "missed", tally_amounts(tally, EITHER, FATE_MISSED), timed);
        json_add_rounded_if(object, "estimated_saved_ns", judgement.has_saving,
                            judgement.saving.mid);
        json_add_rounded_if(object, "estimated_net_ns", judgement.has_net, judgement.net.mid);
        json_add_measures(object, &judgement);
        json_add_rounded_if(object, "query_cost_ns", timed, judgement.query_cost.mid);
        add_children(json_add_array(object, "children"), *child);
    }
}

/* Frees the tree. */
static void add_tree(cJSON *root, cJSON *omitted, const char *key, struct call_tree *tree)
{
    add_children(json_add_array(root, key), &tree->root);
    json_add_count(omitted, key, tree->omitted);
    call_tree_free(tree);
}

void json_add_call_tree(cJSON *root, cJSON *omitted, const struct report *report)
{
    struct call_tree tree;
    call_tree_build(&tree, &report->profile, report->request.sort, report->request.top);
    add_tree(root, omitted, "tree", &tree);
    call_tree_build_of_markers(&tree, &report->profile, report->request.sort, report->request.top);
    add_tree(root, omitted, "marker_tree", &tree);
}
