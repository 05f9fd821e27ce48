/* The parts of the text report on GPU time and on hints. */
#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/report_words.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/model/judgement.h"

static void add_estimate(struct text_table *table, const char *label, struct estimate estimate,
                         bool is_known, double frame_ns)
{
    table_add(table, "%s", label);
    table_add(table, "%s", is_known ? figure_ms(estimate.mid).text : "?");
    table_add(table, "%s",
              is_known && frame_ns > 0 ? figure_ratio(estimate.mid, frame_ns).text : "?");
    table_add(table, "%s", figure_ms_range(estimate.low, estimate.high).text);
}

static void print_frame(FILE *out, const struct program *program, bool names_it)
{
    struct frame_figures frame = judge_frame(program);
    const struct judgement *judgement = &frame.judgement;
    struct text_table table = {4};
    table_add(
        &table, "Per frame (%s%s%s)",
        figure_plural(program->timed_frames, program->counts_submissions ? "submission" : "frame")
            .text,
        names_it ? " of " : "", names_it ? program->name : "");
    table_add(&table, "Time");
    table_add(&table, "Of frame");
    table_add(&table, judgement->is_all_measured ? "95%% interval" : "Range");
    add_estimate(&table, judgement->is_all_measured ? "Saved, measured" : "Saved, estimated",
                 judgement->saving, judgement->has_saving, frame.gpu_ns);
    add_estimate(&table, "Spent on queries", judgement->query_cost, true, frame.gpu_ns);
    add_estimate(&table, "Net gain", judgement->net, judgement->has_net, frame.gpu_ns);
    table_add(&table, "The frame's GPU time");
    table_add(&table, "%s", frame.gpu_ns > 0 ? figure_ms(frame.gpu_ns).text : "?");
    table_add(&table, "%s", frame.gpu_ns > 0 ? "100%" : "?");
    table_add(&table, "-");
    table_print(out, &table);
    fputc('\n', out);
}

void report_print_time(FILE *out, const struct report *report, int indent)
{
    const struct profile *profile = &report->profile;
    const struct tally *total = &profile->total;
    uint64_t shown = 0;
    fputc('\n', out);
    ARRAY_EACH(program, &profile->programs)
        if (program->tally.timed_commands && shown++ < report->request.top)
            print_frame(out, program, !profile_only_program(profile));
    if (total->timed_commands)
        print_labelled(out, BOLD, "GPU time in all", indent,
                       "%s in predicated commands, %s in queries", figure_time(total->warm_ns).text,
                       figure_time(total->query_cost.mid).text);
    if (judge(total).has_saving)
        print_labelled(out, BOLD,
                       judge(total).is_all_measured ? "Measured saving" : "Estimated saving",
                       indent, "%s by guaranteed predicates, %s by hints",
                       figure_time(total->saving[GUARANTEED].mid).text,
                       figure_time(total->saving[HINT].mid).text);
    if (total->wait_ns)
        print_labelled(out, BOLD, "Emulation waits", indent,
                       "%s, predscope's own and not part of the net result",
                       figure_time((double)total->wait_ns).text);
    char *basis = report_estimate_basis(report);
    print_wrapped(out, 0, 0, basis);
    free(basis);
}

static void add_hidden_work(struct text_table *table, const struct hidden_work *hidden, bool timed)
{
    table_add(table, "%s", figure_count(hidden->work.of[MEASURE_COMMANDS]).text);
    table_add(table, "%s", figure_work(&hidden->work).text);
    if (timed)
        table_add(table, "%s",
                  hidden_work_has_time(hidden) ? figure_time(hidden->saving_ns).text : "?");
}

void report_print_hints(FILE *out, const struct report *report)
{
    static const char *const headings[] = {"Hidden work saved", "Commands", "Work", "Est. time"};
    const struct hint_curve *curve = &report->profile.hint_curve;
    char *model = report_hint_model(report);
    if (!model)
        return;
    fputc('\n', out);
    bool timed = report->profile.total.timed_commands;
    struct text_table table = {COUNT_OF(headings) - !timed};
    if (hint_curve_is_known(curve)) {
        for (size_t i = 0; i < table.columns; i++)
            table_add(&table, "%s", headings[i]);
        for (size_t i = 0; i < CURVE_POINTS; i++) {
            table_add(&table, "By hints, if the GPU needs %s",
                      i == CURVE_WHOLE_FRAME ? "a frame"
                                             : figure_plural(curve_distances[i], "draw").text);
            add_hidden_work(&table, &curve->points[i], timed);
        }
        table_add(&table, "By guaranteed predicates");
        add_hidden_work(&table, &curve->guaranteed, timed);
        table_print(out, &table);
    }
    print_wrapped(out, 0, 0, model);
    free(model);
}
