#include "analyzer/formats/diff_words.h"
#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/report_words.h"
#include "analyzer/formats/terminal.h"

static void add_change(struct text_table *table, double before, double after,
                       struct figure (*figure)(double))
{
    table_add(table, "%s", figure(before).text);
    table_add(table, "%s", figure(after).text);
    table_add(table, "%s%s", after > before ? "+" : "", figure(after - before).text);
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

static void print_frame(FILE *out, const struct comparison *comparison, bool timed)
{
    const struct per_frame *was = &comparison->was, *is = &comparison->is;
    struct text_table table = start_table("Per frame", false);
    table_add(&table, "Predicated commands");
    add_change(&table, was->commands, is->commands, figure_average);
    table_add(&table, "Missed commands");
    add_change(&table, was->missed, is->missed, figure_average);
    for (int i = 0; i < MEASURE_COUNT; i++) {
        int measure = (i + MEASURE_COMMANDS) % MEASURE_COUNT;
        if (measure == MEASURE_COMMANDS || was->saved[measure] > 0 || is->saved[measure] > 0) {
            table_add(&table, "Saved %s", figure_measure_noun(measure));
            add_change(&table, was->saved[measure], is->saved[measure], figure_average);
        }
    }
    if (timed) {
        table_add(&table, "GPU time in commands");
        add_change(&table, was->gpu_ns, is->gpu_ns, figure_ms);
        table_add(&table, "GPU time in queries");
        add_change(&table, was->query_ns, is->query_ns, figure_ms);
    }
    fputc('\n', out);
    table_print(out, &table);
}

static void print_totals(FILE *out, const struct comparison *comparison)
{
    const struct report *before = comparison->before, *after = comparison->after;
    struct text_table table = start_table("In all", false);
    table_add(&table, "Frames");
    add_change(&table, (double)comparison->frames_before, (double)comparison->frames_after,
               figure_average);
    table_add(&table, "Saved commands");
    add_change(&table, (double)tally_commands(&before->profile.total, FATE_SAVED),
               (double)tally_commands(&after->profile.total, FATE_SAVED), figure_average);
    table_add(&table, "Errors");
    add_change(&table, (double)findings_count(&before->findings, LEVEL_ERROR),
               (double)findings_count(&after->findings, LEVEL_ERROR), figure_average);
    fputc('\n', out);
    table_print(out, &table);
}

static void print_sites(FILE *out, const struct comparison *comparison, uint64_t top, bool timed)
{
    const struct site_pairs *pairs = &comparison->pairs[BY_CALLER];
    struct text_table table = start_table("Saved commands a frame, by caller", timed);
    for (size_t i = 0; i < min_u64(pairs->count, top); i++) {
        const struct site_pair *pair = &pairs->items[i];
        if (pair->after)
            table_add(&table, "%s%s", pair->before ? "" : "new: ", pair->after->label);
        else if (pair->before)
            table_add(&table, "gone: %s", pair->before->label);
        add_change(&table, pair->was.saved[MEASURE_COMMANDS], pair->is.saved[MEASURE_COMMANDS],
                   figure_average);
        if (timed)
            table_add(&table, "%s",
                      pair->was.is_timed && pair->is.is_timed
                          ? figure_ms(pair->was.gpu_ns - pair->is.gpu_ns).text
                          : "-");
    }
    fputc('\n', out);
    table_print(out, &table);
    if (pairs->count > top)
        fprintf(out, "and %s more: raise --top to see them\n",
                figure_count(pairs->count - top).text);
}

/* It takes over the text, which may be NULL. */
static void print_note(FILE *out, enum style style, const char *label, char *text)
{
    enum {
        INDENT = 8
    };
    if (text)
        print_labelled(out, style, label, INDENT, "%s", text);
    free(text);
}

static void print_shortfalls(FILE *out, const struct report *report)
{
    ARRAY_EACH(finding, &report->findings)
        if (finding->api < 0)
            print_note(out, YELLOW, "Note", mem_string(finding->text));
}

void comparison_print(FILE *out, const struct comparison *comparison)
{
    bool timed = comparison->was.is_timed && comparison->is.is_timed;
    bool two_drivers = comparison->differences >> DIFFERENT_DRIVER & 1;
    char *verdict = comparison_verdict(comparison);
    print_wrapped(out, 0, 0, verdict);
    free(verdict);
    for (enum difference difference = 0; difference < DIFFERENCES; difference++)
        if (comparison->differences >> difference & 1)
            print_note(out, YELLOW, "Note", comparison_difference(comparison, difference));
    print_shortfalls(out, comparison->before);
    print_shortfalls(out, comparison->after);
    if (two_drivers)
        print_note(out, BOLD, "Before", captures_platform(&comparison->before->captures));
    print_note(out, BOLD, two_drivers ? "After" : "Ran on",
               captures_platform(&comparison->after->captures));
    print_frame(out, comparison, timed);
    print_totals(out, comparison);
    if (comparison->pairs[BY_CALLER].count)
        print_sites(out, comparison, comparison->after->request.top, timed);
}
