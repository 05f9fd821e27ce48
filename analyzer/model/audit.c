#include "analyzer/model/audit.h"

/* A sampled frame with no draws counts too, as in a program that submits several times for each
 * picture. So what is put down to a frame is what the other figures of a report mean by one. */
static bool count_frames(struct audit_results *audit, const struct capture *capture,
                         const struct selection *selection)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT process, count(DISTINCT frame), max(frame) - min(frame) + 1 FROM ("
        " SELECT process, api, frame FROM audit CROSS JOIN execution ON execution.id = execution"
        " CROSS JOIN call ON call.id = call UNION ALL SELECT process, api, frame FROM"
        " unpredicated_draw) WHERE frame BETWEEN ? AND ? AND api = ifnull(?, api) GROUP BY process",
        "iis", (int64_t)selection->frames.first, (int64_t)selection->frames.last,
        selection->api < 0 ? NULL : api_names[selection->api]);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const struct process *process = capture_process(capture, sqlite3_column_int64(rows, 0));
        uint64_t frames = (uint64_t)sqlite3_column_int64(rows, 1),
                 span = (uint32_t)sqlite3_column_int64(rows, 2);
        if (!process)
            continue;
        audit->frames += frames;
        map_put(&audit->frames_by_process, (uintptr_t)process,
                max_u64(frames, span * process->audit_rate / MILLION));
    }
    return capture_end_query(capture, rows, status);
}

bool audit_gather(struct audit_results *audit, const struct profile *profile,
                  const struct wrappers *wrappers)
{
    bool whole = true;
    *audit = (struct audit_results){0};
    ARRAY_EACH(capture, profile->captures) {
        uint64_t frames_before = audit->frames;
        bool is_audited = false;
        ARRAY_EACH(process, &capture->processes) {
            is_audited |= process->audit != AUDIT_OFF;
            if (process->audit != AUDIT_OFF && !audit->sample)
                audit->sample = process;
        }
        whole = whole && (!is_audited || count_frames(audit, capture, &profile->selection));
        if (whole && audit->frames > frames_before)
            whole = sightings_gather(&audit->objects, profile, capture, &audit->frames_by_process);
    }
    return whole && (!audit->frames || unpredicated_gather(&audit->unpredicated, profile, wrappers,
                                                           &audit->frames_by_process));
}

void audit_free(struct audit_results *audit)
{
    free(audit->objects.items);
    free(audit->unpredicated.items);
    map_free(&audit->frames_by_process);
}
