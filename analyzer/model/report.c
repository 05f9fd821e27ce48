#include "analyzer/model/report.h"

#include "analyzer/model/source_paths.h"
#include "analyzer/model/source_root.h"
#include "analyzer/model/wrapper_search.h"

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

bool report_load(struct report *report, char *const *paths, int count,
                 struct report_request request)
{
    *report = (struct report){request, source_root_find(request.source_root)};
    bool loaded = captures_open(&report->captures, paths, count) &&
                  captures_select(&report->captures, request.selection.process);
    ARRAY_EACH(capture, &report->captures)
        loaded = loaded && capture_load_calls(capture);
    if (loaded) {
        source_paths_map(&report->captures, report->source_root);
        wrappers_find(&report->wrappers, &report->captures, request.skip_frames);
    }
    return loaded;
}

bool report_gather_findings(struct report *report)
{
    return findings_gather(&report->findings, &report->captures,
                           (struct findings_request){&report->wrappers,
                                                     report->request.suppressions,
                                                     report->request.selection.api});
}

bool report_build(struct report *report)
{
    wrappers_mark_calls(&report->wrappers, &report->captures);
    return report_gather_findings(report) &&
           profile_build(&report->profile, &report->captures, report->request.selection) &&
           audit_gather(&report->audit, &report->profile, &report->wrappers) &&
           advice_gather(&report->advice, &report->profile, &report->wrappers, &report->audit);
}

bool report_open(struct report *report, char *const *paths, int count,
                 struct report_request request)
{
    return report_load(report, paths, count, request) && report_build(report);
}

void report_close(struct report *report)
{
    advice_free(&report->advice);
    audit_free(&report->audit);
    profile_free(&report->profile);
    findings_free(&report->findings);
    wrappers_free(&report->wrappers);
    captures_close(&report->captures);
    free(report->source_root);
}

struct notes report_missing_lines(const struct report *report)
{
    struct notes notes = {0};
    struct map seen = {0};
    ARRAY_EACH(capture, &report->captures) {
        ARRAY_EACH(note, &capture->missing_lines) {
            if (!map_get(&seen, hash_string(0, *note)))
                *ARRAY_ADD(&notes) = *note;
            map_put(&seen, hash_string(0, *note), 1);
        }
    }
    map_free(&seen);
    return notes;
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
