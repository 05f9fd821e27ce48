/* The part of the text report on draws with no predicate. */
#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/terminal.h"

void report_print_unpredicated(FILE *out, const struct report *report)
{
    static const char *const headings[] = {
        "Unpredicated, per frame", "Draws", "Hidden", "Time", "In vain", "Est. gain"};
    const struct unpredicated_callers *callers = &report->audit.unpredicated;
    struct text_table table = {COUNT_OF(headings)};
    if (!callers->count)
        return;
    for (size_t i = 0; i < table.columns; i++)
        table_add(&table, "%s", headings[i]);
    for (size_t i = 0; i < min_u64(callers->count, report->request.top); i++) {
        const struct unpredicated_caller *caller = &callers->items[i];
        struct stack stack = stack_from(caller->site, caller->depth);
        char *label = place_label(site_place(&stack));
        table_add(&table, "%s", label);
        table_add(&table, "%s",
                  figure_average((double)caller->draws / (double)max_u64(caller->frames, 1)).text);
        table_add(&table, "%s", figure_share(caller->hidden_draws, caller->draws).text);
        table_add(&table, "%s", figure_time(caller->gpu_ns).text);
        table_add(&table, "%s", figure_time(caller->hidden_ns).text);
        table_add(&table, "%s", figure_time(unpredicated_gain(caller)).text);
        free(label);
    }
    fputc('\n', out);
    table_print(out, &table);
    if (callers->count > report->request.top)
        fprintf(out, "and %s more: raise --top to see them\n",
                figure_count(callers->count - report->request.top).text);
}
