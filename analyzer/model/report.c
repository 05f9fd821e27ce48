#include "analyzer/model/report.h"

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
           captures_select(&report->captures, request.selection.process) &&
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

bool report_saw_device(const struct report *report)
{
    ARRAY_EACH(capture, &report->captures)
        if (capture_saw_device(capture))
            return true;
    return false;
}

bool report_is_narrowed(const struct report *report)
{
    const struct selection *selection = &report->request.selection;
    return selection->api >= 0 || selection->process || selection->frames.first ||
           selection->frames.last != EVERYTHING.last;
}

struct idle_queries report_idle_queries(const struct report *report)
{
    struct idle_queries idle = {0};
    ARRAY_EACH(predicate, &report->profile.tables[BY_PREDICATE]) {
        const struct tally *tally = &predicate->tally;
        if (traits_source(predicate->traits) == SOURCE_OCCLUSION && !predicate->traits->is_pooled &&
            (tally_hidden_commands(tally) || !predicate->traits->flips) &&
            !tally_commands(tally, FATE_SAVED) && !tally_commands(tally, FATE_UNKNOWN) &&
            !tally->missed[REASON_PREDICATION_OFF].of[MEASURE_COMMANDS]) {
            idle.predicates++;
            idle.ns += tally->query_cost.mid;
        }
    }
    /* Any program leaves a few results over, as it starts and when an object leaves the view. */
    ARRAY_EACH(program, &report->profile.programs) {
        if (program->frames_with_unused > 1 &&
            program->frames_with_unused * 4 >= program->timed_frames) {
            idle.unused += program->unused_queries;
            idle.ns += program->unused_query_cost.mid;
        }
    }
    return idle;
}
