#include "analyzer/model/frame_rows.h"

#include <inttypes.h>

static uint64_t parts_of(uint64_t total, uint64_t size)
{
    return (total + size - 1) / max_u64(size, 1);
}

static uint64_t frames_up_to(const struct profile *profile, uint64_t last)
{
    last = max_u64(min_u64(last, profile->selection.frames.last), profile->first_heat_frame);
    return min_u64(last - profile->first_heat_frame + 1, UINT32_MAX);
}

void frame_rows_lay_out(struct frame_rows *rows, struct profile *profile)
{
    uint64_t last = 0, all = 0;
    ARRAY_EACH(program, &profile->programs)
        last = max_u64(last, program->last_frame);
    profile->first_heat_frame = min_u64(profile->selection.frames.first, last);
    ARRAY_EACH(program, &profile->programs)
        all += program->last_frame ? frames_up_to(profile, program->last_frame) : 0;
    uint64_t longest = frames_up_to(profile, last);
    profile->frames_per_row = parts_of(max_u64(all, 1), profile->selection.max_frame_rows);
    profile->frames_per_heat_cell = parts_of(longest, HEAT_COLUMNS);
    profile->heat_columns = parts_of(longest, profile->frames_per_heat_cell);

    *rows = (struct frame_rows){profile, mem_zeroed(profile->programs.count + 1, sizeof(size_t))};
    for (size_t i = 0; i < profile->programs.count; i++) {
        uint64_t frames = frames_up_to(profile, profile->programs.items[i].last_frame);
        ARRAY_GROW(&profile->tables[BY_FRAME], parts_of(frames, profile->frames_per_row));
        rows->first_rows[i + 1] = profile->tables[BY_FRAME].count;
    }
}

void frame_rows_give_heat(struct frame_rows *rows)
{
    const struct profile *profile = rows->profile;
    const struct groups *predicates = &profile->tables[BY_PREDICATE];
    while (profile->selection.wants_heat &&
           rows->heated < min_u64(predicates->count, MAX_HEAT_ROWS))
        predicates->items[rows->heated++].heat =
            mem_zeroed(profile->heat_columns, sizeof(struct heat_cell));
}

static void extend_runs(struct group *frame, struct capture *capture, uint64_t id)
{
    enum {
        MAX_RUNS = 16,
        MAX_GAP = 1024
    };
    struct row_run *last = frame->runs.count ? ARRAY_LAST(&frame->runs) : NULL;
    if (last && last->capture == capture && id - last->ids.last <= MAX_GAP)
        last->ids.last = id;
    else if (frame->runs.count < MAX_RUNS)
        *ARRAY_ADD(&frame->runs) = (struct row_run){capture, {id, id}};
}

struct group *frame_rows_find(const struct frame_rows *rows, const struct program *program,
                              struct capture *capture, const struct row *row)
{
    const struct profile *profile = rows->profile;
    const size_t *first = &rows->first_rows[program - profile->programs.items];
    uint64_t index = (row->frame - profile->first_heat_frame) / profile->frames_per_row;
    struct group *group = &profile->tables[BY_FRAME].items[min_u64(first[0] + index, first[1] - 1)];
    if (!group->runs.count || row->frame < group->frames.first) {
        group->runs.count = 0;
        group->frames.first = row->frame;
        group->program = program;
    }
    if (row->frame == group->frames.first)
        extend_runs(group, capture, (uint64_t)row->id);
    group->frames.last = max_u64(group->frames.last, row->frame);
    return group;
}

void frame_rows_add_heat(const struct frame_rows *rows, const struct group *predicate,
                         const struct row *row, bool flipped)
{
    const struct profile *profile = rows->profile;
    uint64_t column = (row->frame - profile->first_heat_frame) / profile->frames_per_heat_cell;
    struct heat_cell *cell = &predicate->heat[min_u64(column, profile->heat_columns - 1)];
    cell->commands[fate_of(row->verdict)]++;
    cell->flips += flipped;
}

void frame_rows_label(struct profile *profile)
{
    ARRAY_EACH(row, &profile->tables[BY_FRAME])
        row->label = row->frames.first == row->frames.last
                         ? text_format("%" PRIu64, row->frames.first)
                         : text_format("%" PRIu64 "-%" PRIu64, row->frames.first, row->frames.last);
}
