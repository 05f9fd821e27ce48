#include "analyzer/model/report.h"

#include "analyzer/formats/figures.h"
#include "analyzer/model/source_root.h"

struct report_request report_usual_request(bool for_text)
{
    enum {
        TEXT_FRAME_ROWS = 50000
    };
    return (struct report_request){
        .selection = {EVERYTHING, -1, for_text ? TEXT_FRAME_ROWS : DEFAULT_PAGE_ROWS,
                      .wants_heat = !for_text},
        .top = for_text ? DEFAULT_TEXT_ROWS : DEFAULT_PAGE_ROWS,
    };
}

bool report_open(struct report *report, char *const *paths, int count,
                 struct report_request request)
{
    *report = (struct report){request, source_root_find(request.source_root)};
    return captures_open(&report->captures, paths, count) &&
           findings_gather(&report->findings, &report->captures, report->source_root,
                           request.selection.api) &&
           profile_build(&report->profile, &report->captures, request.selection) &&
           advice_gather(&report->advice, &report->profile);
}

void report_close(struct report *report)
{
    advice_free(&report->advice);
    profile_free(&report->profile);
    findings_free(&report->findings);
    captures_close(&report->captures);
    free(report->source_root);
}

static char *verdict_without_commands(const struct report *report)
{
    const struct selection *selection = &report->request.selection;
    bool saw_device = false;
    ARRAY_EACH(capture, &report->captures)
        saw_device |= capture_saw_device(capture);
    if (!saw_device)
        return mem_string("No Direct3D device was seen, so there is nothing to measure.");
    if (selection->api >= 0 || selection->frames.first || selection->frames.last != EVERYTHING.last)
        return mem_string("No predicated command matches the frames and API that were asked for.");
    if (findings_count(&report->findings, LEVEL_ERROR))
        return mem_string("No command ran under a predicate: mend the errors first.");
    return mem_string(
        "The program ran no command under a predicate, so there is nothing to measure.");
}

char *report_verdict(const struct report *report)
{
    const struct tally *total = &report->profile.total;
    uint64_t commands = tally_commands(total, FATE_COUNT),
             saved = tally_commands(total, FATE_SAVED), missed = tally_commands(total, FATE_MISSED);
    if (!commands)
        return verdict_without_commands(report);
    struct text text = {0};
    double net = tally_net_ns(total);
    if (saved && tally_has_estimate(total))
        text_add_format(&text,
                        "Predication %s an estimated %s of GPU time %s its queries: it skipped ",
                        net >= 0 ? "pays, with" : "loses", figure_time(net >= 0 ? net : -net).text,
                        net >= 0 ? "gained after" : "to");
    else
        text_add(&text, "Predication skipped ");
    text_add_format(&text, "%s of %s", saved ? figure_share(saved, commands).text : "none",
                    figure_plural(commands, "command").text);
    if (missed)
        text_add_format(&text, ", and could have skipped %s%s", saved ? "another " : "",
                        figure_share(missed, commands).text);
    text_add(&text, ".");
    return text_finish(&text);
}

char *report_estimate_basis(const struct report *report)
{
    const struct tally *total = &report->profile.total;
    uint64_t saved = tally_commands(total, FATE_SAVED);
    if (!total->timed_commands)
        return mem_string(
            "GPU time was not measured: run with --timing to see whether predication pays.");
    if (!tally_has_estimate(total))
        return mem_string(
            "There is no estimate of time saved: no site that was skipped was also seen to run. "
            "Measure it with predscope diff, against a run with --predication=off.");
    struct text text = {0};
    text_add_format(&text, "Time saved is an estimate, from %s of the same call sites.",
                    figure_plural(report->profile.timed_runs, "timed run").text);
    if (total->estimated_commands < saved)
        text_add_format(&text, " It leaves out %s with no such basis.",
                        figure_plural(saved - total->estimated_commands, "skipped command").text);
    text_add(&text, " Hidden work is often cheaper: predscope diff against a run with "
                    "--predication=off measures it.");
    return text_finish(&text);
}
