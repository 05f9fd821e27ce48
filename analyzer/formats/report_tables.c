/* The text report's tables, and its tree of the stacks. */
#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/model/call_tree.h"
#include "analyzer/model/judgement.h"

/* After the title. The last is for timed runs. */
static const char *const headings[] = {"Commands", "Saved", "Missed", "Work saved", "Net in all"};

static struct text_table start_table(const char *title, const struct profile *profile)
{
    struct text_table table = {COUNT_OF(headings) + (profile->total.timed_commands > 0)};
    table_add(&table, "%s", title);
    for (size_t i = 1; i < table.columns; i++)
        table_add(&table, "%s", headings[i - 1]);
    return table;
}

static void add_row(struct text_table *table, const char *label, const char *suffix,
                    const struct tally *tally)
{
    uint64_t commands = tally_commands(tally, FATE_COUNT);
    struct amounts saved = tally_amounts(tally, EITHER, FATE_SAVED);
    struct judgement judgement = judge(tally);
    table_add(table, "%s%s", label, suffix);
    table_add(table, "%s", figure_count(commands).text);
    table_add(table, "%s", figure_share(tally_commands(tally, FATE_SAVED), commands).text);
    table_add(table, "%s", figure_share(tally_commands(tally, FATE_MISSED), commands).text);
    table_add(table, "%s", figure_work(&saved).text);
    if (table->columns > COUNT_OF(headings))
        table_add(table, "%s", judgement.has_net ? figure_time(judgement.net.mid).text : "?");
}

static void add_group(struct text_table *table, const struct profile *profile, enum table which,
                      const struct group *group)
{
    bool names_program =
        (which == BY_FRAME || which == BY_PREDICATE) && profile_count_programs(profile) > 1;
    char *suffix =
        text_format("%s%s%s", which == BY_PREDICATE && group->sample->hint ? " (hint)" : "",
                    names_program ? " of " : "", names_program ? group->program->name : "");
    add_row(table, group->label, suffix, &group->tally);
    free(suffix);
}

static void print_table(FILE *out, const struct report *report, enum table which, const char *title)
{
    const struct groups *groups = &report->profile.tables[which];
    struct text_table table = start_table(title, &report->profile);
    const struct group **sorted = groups_sorted(groups, report->request.sort);
    struct tally rest = {0};
    for (size_t i = 0; i < groups->count; i++) {
        if (i < report->request.top)
            add_group(&table, &report->profile, which, sorted[i]);
        else
            tally_add(&rest, &sorted[i]->tally);
    }
    if (groups->count > report->request.top)
        add_row(&table, figure_count(groups->count - report->request.top).text, " more", &rest);
    fputc('\n', out);
    table_print(out, &table);
    free(sorted);
}

static bool passes_all_on(const struct tree_node *node)
{
    return node->children.count == 1 &&
           tally_commands(&node->tally, FATE_COUNT) ==
               tally_commands(&node->children.items[0]->tally, FATE_COUNT);
}

/* Functions that have the same figures share a row, or several if they need the room. */
static void add_branch(struct text_table *table, const struct tree_node *node, int level,
                       size_t room)
{
    enum {
        DEEPEST_INDENT = 6 /* past it, a number gives the level */
    };
    struct text label = {0};
    text_add_format(&label, "%*s", 2 * (int)min_u64((uint64_t)level, DEEPEST_INDENT), "");
    if (level > DEEPEST_INDENT)
        text_add_format(&label, "[%d] ", level);
    text_add(&label, node->place->function);
    while (passes_all_on(node) &&
           label.count + strlen(" > ") + strlen(node->children.items[0]->place->function) <= room) {
        node = node->children.items[0];
        text_add_format(&label, " > %s", node->place->function);
    }
    add_row(table, label.items, "", &node->tally);
    free(label.items);
    ARRAY_EACH(child, &node->children)
        add_branch(table, *child, level + 1, room);
}

static void print_tree(FILE *out, const struct report *report)
{
    enum {
        USUAL_COLUMN = 11
    };
    struct call_tree tree;
    struct text_table table = start_table("Call tree", &report->profile);
    size_t room = (size_t)terminal_width(out) - (table.columns - 1) * USUAL_COLUMN;
    call_tree_build(&tree, &report->profile, report->request.sort, report->request.top);
    ARRAY_EACH(outermost, &tree.root.children)
        add_branch(&table, *outermost, 0, room);
    fputc('\n', out);
    table_print(out, &table);
    if (tree.omitted)
        fprintf(out, "and %s more: raise --top to see them\n",
                figure_plural(tree.omitted, "stack").text);
    call_tree_free(&tree);
}

void report_print_tables(FILE *out, const struct report *report)
{
    const struct groups *markers = &report->profile.tables[BY_MARKER];
    bool has_wrappers = profile_has_wrappers(&report->profile);
    if (has_wrappers)
        print_table(out, report, BY_CALLER, "Caller");
    print_table(out, report, BY_SITE, "Call site");
    print_tree(out, report);
    print_table(out, report, BY_PREDICATE, "Predicate");
    print_table(out, report, BY_COMMAND, "Command");
    print_table(out, report, BY_FRAME, "Frame");
    if (markers->count > 1 || markers->items[0].sample->marker)
        print_table(out, report, BY_MARKER, "Event marker");
}
