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
        json_add_place(object, (*child)->place);
        json_add_amounts(object, "total", tally_amounts(tally, EITHER, FATE_COUNT), timed);
        json_add_amounts(object, "saved", tally_amounts(tally, EITHER, FATE_SAVED), false);
        json_add_amounts(object, "missed", tally_amounts(tally, EITHER, FATE_MISSED), timed);
        json_add_rounded_if(object, "estimated_saved_ns", judgement.has_saving,
                            judgement.saving.mid);
        json_add_rounded_if(object, "estimated_net_ns", judgement.has_net, judgement.net.mid);
        add_children(json_add_array(object, "children"), *child);
    }
}

void json_add_call_tree(cJSON *root, cJSON *omitted, const struct report *report)
{
    struct call_tree tree;
    call_tree_build(&tree, &report->profile, report->request.sort, report->request.top);
    add_children(json_add_array(root, "tree"), &tree.root);
    json_add_count(omitted, "tree", tree.omitted);
    call_tree_free(&tree);
}
