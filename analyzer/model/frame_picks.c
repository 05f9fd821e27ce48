#include "analyzer/model/frame_picks.h"

enum {
    COARSEST_STEP = 16,
    MAX_NAMED_FRAMES = 200 /* each may cost a scan of two rows */
};

struct picker {
    const struct groups *rows;
    struct frame_picks picks;
    struct map taken;
    uint64_t commands;
};

static uint64_t commands_in_a_frame(const struct group *row)
{
    uint64_t frames = row->frames.last - row->frames.first + 1;
    return min_u64(tally_commands(&row->tally, FATE_COUNT) / frames, COMMANDS_PER_PICK);
}

static uint64_t key_of(const struct group *row, uint64_t frame)
{
    return hash_pair((uintptr_t)row, frame);
}

static void take(struct picker *picker, const struct group *row, uint64_t frame)
{
    if (map_get(&picker->taken, key_of(row, frame)))
        return;
    map_put(&picker->taken, key_of(row, frame), 1);
    *ARRAY_ADD(&picker->picks) = (struct frame_pick){row, frame};
    picker->commands += commands_in_a_frame(row);
}

/* `program` is NULL for any. */
static void take_named(struct picker *picker, const struct program *program, uint64_t frame)
{
    if (picker->commands >= PICKED_COMMANDS / 2 || picker->picks.count >= MAX_NAMED_FRAMES)
        return;
    ARRAY_EACH(row, picker->rows)
        if (row->frames.first <= frame && frame <= row->frames.last &&
            (!program || row->program == program))
            take(picker, row, frame);
}

/* Every object gets its first frame before any gets its second. */
static void take_advised(struct picker *picker, const struct report *report)
{
    size_t shown = min_u64(report->advice.count, report->request.top);
    for (uint32_t nth = 0; nth < FRAMES_LISTED; nth++)
        for (size_t i = 0; i < shown; i++)
            ARRAY_EACH(object, &report->advice.items[i].objects)
                if (nth < (*object)->frames.count)
                    take_named(picker, (*object)->predicate->program, (*object)->frames.items[nth]);
}

static bool is_candidate(const struct picker *picker, const struct group *row, bool if_audited)
{
    /* Of a row that sums frames, it is not known which were audited. */
    return (!if_audited || (row->tally.audited_draws && row->frames.first == row->frames.last)) &&
           !map_get(&picker->taken, key_of(row, row->frames.first));
}

/* Takes rows' first frames at even steps, until there are about `goal` commands in all. It goes
 * from coarse steps to fine, so that a list that is cut short still covers the run. */
static void take_evenly(struct picker *picker, bool if_audited, uint64_t goal)
{
    ARRAY(const struct group *) rows = {0};
    uint64_t wanted = 0;
    ARRAY_EACH(row, picker->rows) {
        if (is_candidate(picker, row, if_audited)) {
            *ARRAY_ADD(&rows) = row;
            wanted += commands_in_a_frame(row);
        }
    }
    uint64_t stride = wanted / (goal - min_u64(picker->commands, goal) + 1) + 1;
    for (uint64_t step = stride * COARSEST_STEP; step >= stride; step /= 2)
        for (size_t i = 0; i < rows.count; i += step)
            take(picker, rows.items[i], rows.items[i]->frames.first);
    free(rows.items);
}

struct frame_picks frame_picks_choose(const struct report *report)
{
    struct picker picker = {&report->profile.tables[BY_FRAME]};
    take_advised(&picker, report);
    for (size_t i = 0; i < min_u64(report->findings.count, report->request.top); i++)
        if (report->findings.items[i].first_frame >= 0)
            take_named(&picker, NULL, (uint64_t)report->findings.items[i].first_frame);
    take_evenly(&picker, true, PICKED_COMMANDS * 3 / 4);
    take_evenly(&picker, false, PICKED_COMMANDS);
    map_free(&picker.taken);
    return picker.picks;
}

/* A row knows only where its first frame is. The others lie before the row after the next, which
 * leaves room for commands that are logged late. */
static uint64_t last_id_of_row(const struct groups *rows, const struct group *row,
                               const struct row_run *run)
{
    uint64_t last = EVERYTHING.last;
    if ((size_t)(row - rows->items) + 2 >= rows->count || row[2].program != row->program)
        return last;
    ARRAY_EACH(later, &row[2].runs)
        if (later->capture == run->capture && later->ids.first > run->ids.last)
            last = min_u64(last, later->ids.first);
    return last;
}

struct pick_visit {
    const struct profile *profile;
    const struct program *program;
    bool (*visit)(void *context, const struct row *row);
    void *context;
    bool has_stopped;
};

static bool visit_if_selected(void *context, const struct row *row)
{
    struct pick_visit *visit = context;
    int api = visit->profile->selection.api;
    if ((api < 0 || (int)row->call->api == api) &&
        strcmp(text_file_name(row->call->process->program), visit->program->name) == 0)
        visit->has_stopped = !visit->visit(visit->context, row);
    return !visit->has_stopped;
}

bool frame_pick_scan(const struct profile *profile, struct frame_pick pick,
                     bool (*visit)(void *context, const struct row *row), void *context)
{
    struct pick_visit selected = {profile, pick.row->program, visit, context};
    struct row_run done = {0};
    ARRAY_EACH(run, &pick.row->runs) {
        struct interval ids = run->ids;
        if (pick.frame != pick.row->frames.first)
            ids.last = last_id_of_row(&profile->tables[BY_FRAME], pick.row, run);
        if (done.capture == run->capture)
            ids.first = max_u64(ids.first, done.ids.last + 1);
        if (ids.first > ids.last || selected.has_stopped)
            continue;
        if (!rows_scan(run->capture,
                       (struct scan){{pick.frame, pick.frame}, ids, visit_if_selected, &selected}))
            return false;
        done = (struct row_run){run->capture, ids};
    }
    return true;
}
