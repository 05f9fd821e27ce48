#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/terminal.h"

static void add_change(struct text_table *table, uint64_t before, uint64_t after)
{
    table_add(table, "%s", figure_count(before).text);
    table_add(table, "%s", figure_count(after).text);
    table_add(table, "%s%s",
              after > before   ? "+"
              : after < before ? "-"
                               : "",
              figure_count(max_u64(before, after) - min_u64(before, after)).text);
}

static void add_times(struct text_table *table, const char *label, uint64_t before, uint64_t after)
{
    table_add(table, "%s", label);
    table_add(table, "%s", figure_time((double)before).text);
    table_add(table, "%s", figure_time((double)after).text);
    table_add(table, "%s%s", after > before ? "+" : "",
              figure_time((double)after - (double)before).text);
}

static struct text_table start_table(const char *title, bool with_time)
{
    static const char *const headings[] = {"Before", "After", "Change", "Time saved"};
    struct text_table table = {COUNT_OF(headings) + with_time};
    table_add(&table, "%s", title);
    for (size_t i = 1; i < table.columns; i++)
        table_add(&table, "%s", headings[i - 1]);
    return table;
}

static void print_totals(FILE *out, const struct comparison *comparison, bool timed)
{
    const struct tally *before = &comparison->before->profile.total,
                       *after = &comparison->after->profile.total;
    struct amounts was = tally_amounts(before, EITHER, FATE_SAVED),
                   is = tally_amounts(after, EITHER, FATE_SAVED);
    struct text_table table = start_table("Total", false);
    table_add(&table, "Errors");
    add_change(&table, findings_count(&comparison->before->findings, LEVEL_ERROR),
               findings_count(&comparison->after->findings, LEVEL_ERROR));
    table_add(&table, "Predicated commands");
    add_change(&table, tally_commands(before, FATE_COUNT), tally_commands(after, FATE_COUNT));
    table_add(&table, "Missed commands");
    add_change(&table, tally_commands(before, FATE_MISSED), tally_commands(after, FATE_MISSED));
    for (int i = 0; i < MEASURE_COUNT; i++) {
        int measure = (i + MEASURE_COMMANDS) % MEASURE_COUNT;
        if (measure == MEASURE_COMMANDS || was.of[measure] || is.of[measure]) {
            table_add(&table, "Saved %s", figure_measure_noun(measure));
            add_change(&table, was.of[measure], is.of[measure]);
        }
    }
    if (timed) {
        add_times(&table, "GPU time in commands", tally_amounts(before, EITHER, FATE_COUNT).gpu_ns,
                  tally_amounts(after, EITHER, FATE_COUNT).gpu_ns);
        add_times(&table, "GPU time in queries", before->query_ns, after->query_ns);
    }
    table_print(out, &table);
}

static void print_sites(FILE *out, const struct comparison *comparison, uint64_t top, bool timed)
{
    struct text_table table = start_table("Saved commands by call site", timed);
    for (size_t i = 0; i < min_u64(comparison->sites.count, top); i++) {
        const struct site_pair *pair = &comparison->sites.items[i];
        const struct tally *before = tally_or_none(pair->before),
                           *after = tally_or_none(pair->after);
        double ns;
        if (pair->after)
            table_add(&table, "%s%s", pair->before ? "" : "new: ", pair->after->label);
        else if (pair->before)
            table_add(&table, "gone: %s", pair->before->label);
        add_change(&table, tally_commands(before, FATE_SAVED), tally_commands(after, FATE_SAVED));
        if (timed)
            table_add(&table, "%s",
                      measured_saving(before, after, &ns) ? figure_time(ns).text : "-");
    }
    table_print(out, &table);
    if (comparison->sites.count > top)
        fprintf(out, "and %s more: raise --top to see them\n",
                figure_count(comparison->sites.count - top).text);
}

static void print_shortfalls(FILE *out, const struct report *report)
{
    ARRAY_EACH(finding, &report->findings)
        if (finding->api < 0)
            print_labelled(out, YELLOW, "Note:", 6, "%s", finding->text);
}

void comparison_print(FILE *out, const struct comparison *comparison)
{
    double ns;
    bool timed =
        measured_saving(&comparison->before->profile.total, &comparison->after->profile.total, &ns);
    char *verdict = comparison_verdict(comparison);
    print_wrapped(out, 0, 0, verdict);
    free(verdict);
    print_shortfalls(out, comparison->before);
    print_shortfalls(out, comparison->after);
    fputc('\n', out);
    print_totals(out, comparison, timed);
    if (comparison->sites.count) {
        fputc('\n', out);
        print_sites(out, comparison, comparison->after->request.top, timed);
    }
}
