#include "analyzer/model/profile.h"

#include <inttypes.h>

#include "analyzer/model/basis.h"

const char *const sort_names[SORT_KEYS] = {
    "saved", "missed", "needed", "commands", "vertices", "thread_groups", "bytes", "net", "name"};

/* One predicate in one process, followed from frame to frame. */
struct history {
    uint64_t frame;
    bool seen, value;
};

/* Where a call's executions are counted. Rows go into a tally for each distinct combination of the
 * groups, and those are added to the tables afterwards, so a row costs the same however many
 * tables there are. */
struct route {
    uint32_t combination, history;
    bool selected;
};

struct combination {
    uint32_t groups[BY_FRAME];
    uint32_t basis;
    struct tally tally;
};

struct builder {
    struct profile *profile;
    struct capture *capture; /* being read */
    struct route **routes;   /* for each capture, for each call */
    struct map indices;
    ARRAY(struct combination) combinations;
    ARRAY(struct history) histories;
    ARRAY(struct basis) pair_bases, site_bases;
    uint64_t first_frame;
};

/* Numbers distinct keys within a space from 0. `count` is how many that space has so far. */
static uint32_t index_of(struct builder *builder, uint64_t space, uint64_t key, size_t count)
{
    key = hash_pair(key, space);
    if (!map_get(&builder->indices, key))
        map_put(&builder->indices, key, count + 1);
    return (uint32_t)map_get(&builder->indices, key) - 1;
}

static uint64_t key_of(enum table table, const struct call *call)
{
    const struct place *place = site_place(call->site);
    switch (table) {
    case BY_SITE:
        return hash_string(hash_string((uint64_t)place->line << 16 | call->command << 8 | call->api,
                                       place->function),
                           place->file);
    case BY_PREDICATE:
        return hash_string(hash_pair(call->offset, call->api << 1 | call->hint), call->predicate);
    case BY_COMMAND:
        return call->command;
    default:
        return hash_string(call->marker != NULL, call->marker);
    }
}

static char *label_of(enum table table, const struct call *call)
{
    const struct place *place = site_place(call->site);
    switch (table) {
    case BY_SITE:
        return place->file ? text_format("%s:%d %s", text_file_name(place->file), place->line,
                                         place->function)
                           : mem_string(place->function);
    case BY_PREDICATE:
        return call_predicate_label(call);
    case BY_COMMAND:
        return mem_string(command_table[call->command].name);
    default:
        return mem_string(call->marker ? call->marker : "(no marker)");
    }
}

static void note_predicate(struct group *group, const struct call *call)
{
    *(call->skip_if_nonzero ? &group->skips_on_nonzero : &group->skips_on_zero) = true;
    if (call->source != SOURCE_UNKNOWN)
        group->source = call->source;
    if (call->query_site->count)
        group->query_site = call->query_site;
}

static struct route route_of(struct builder *builder, size_t capture, const struct call *call)
{
    enum {
        COMBINATIONS = TABLE_COUNT,
        PAIRS,
        HISTORIES
    };
    struct profile *profile = builder->profile;
    if (profile->selection.api >= 0 && (int)call->api != profile->selection.api)
        return (struct route){0};
    struct combination combination = {0};
    for (enum table table = 0; table < BY_FRAME; table++) {
        struct groups *groups = &profile->tables[table];
        combination.groups[table] = index_of(builder, table, key_of(table, call), groups->count);
        if (combination.groups[table] == groups->count)
            *ARRAY_ADD(groups) = (struct group){label_of(table, call), call};
    }
    note_predicate(&profile->tables[BY_PREDICATE].items[combination.groups[BY_PREDICATE]], call);
    combination.basis = index_of(
        builder, PAIRS, hash_pair(combination.groups[BY_SITE], combination.groups[BY_PREDICATE]),
        builder->pair_bases.count);

    struct route route = {
        index_of(builder, COMBINATIONS,
                 hash_bytes(0, combination.groups, sizeof(combination.groups)),
                 builder->combinations.count),
        index_of(builder, HISTORIES,
                 hash_pair(hash_pair(capture, (uint64_t)call->process),
                           combination.groups[BY_PREDICATE]),
                 builder->histories.count),
        true,
    };
    if (route.combination == builder->combinations.count)
        *ARRAY_ADD(&builder->combinations) = combination;
    ARRAY_GROW(&builder->pair_bases, combination.basis == builder->pair_bases.count);
    ARRAY_GROW(&builder->site_bases, combination.groups[BY_SITE] == builder->site_bases.count);
    ARRAY_GROW(&builder->histories, route.history == builder->histories.count);
    return route;
}

static const struct route *route_for(const struct builder *builder, const struct row *row)
{
    return &builder->routes[builder->capture - builder->profile->captures->items]
                           [row->call - builder->capture->calls.items];
}

static bool add_to_basis(void *context, const struct row *row)
{
    struct builder *builder = context;
    const struct route *route = route_for(builder, row);
    if (route->selected && row->timed && verdict_outcome(row->verdict) == OUTCOME_EXECUTED) {
        const struct combination *combination = &builder->combinations.items[route->combination];
        basis_add(&builder->pair_bases.items[combination->basis], row);
        basis_add(&builder->site_bases.items[combination->groups[BY_SITE]], row);
    }
    return true;
}

/* Compares the first use in each frame with the first in the frame before. Gives whether it
 * flipped. */
static bool follow_value(struct history *history, struct group *predicate, const struct row *row)
{
    if (!row->has_value || (history->seen && history->frame == row->frame))
        return false;
    bool flipped = history->seen && history->value != (row->value != 0);
    predicate->frames_seen++;
    predicate->frame_steps += history->seen;
    predicate->flips += flipped;
    *history = (struct history){row->frame, true, row->value != 0};
    return flipped;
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

static struct group *frame_row_for(struct builder *builder, const struct row *row)
{
    struct profile *profile = builder->profile;
    struct groups *frames = &profile->tables[BY_FRAME];
    uint32_t index =
        (uint32_t)(row->frame - builder->first_frame) / (uint32_t)profile->frames_per_row;
    struct group *group = &frames->items[min_u64(index, frames->count - 1)];
    if (!group->runs.count || row->frame < group->frames.first) {
        group->runs.count = 0;
        group->frames.first = row->frame;
    }
    if (row->frame == group->frames.first)
        extend_runs(group, builder->capture, (uint64_t)row->id);
    group->frames.last = max_u64(group->frames.last, row->frame);
    return group;
}

static bool add_row(void *context, const struct row *row)
{
    struct builder *builder = context;
    struct profile *profile = builder->profile;
    const struct route *route = route_for(builder, row);
    if (!route->selected)
        return true;
    struct combination *combination = &builder->combinations.items[route->combination];
    double estimate = -1;
    if (row->timed && fate_of(row->verdict) == FATE_SAVED)
        estimate =
            basis_estimate(&builder->pair_bases.items[combination->basis],
                           &builder->site_bases.items[combination->groups[BY_SITE]], row->amount);
    tally_add_row(&combination->tally, row, estimate);
    tally_add_row(&frame_row_for(builder, row)->tally, row, estimate);

    struct group *predicate =
        &profile->tables[BY_PREDICATE].items[combination->groups[BY_PREDICATE]];
    bool flipped = follow_value(&builder->histories.items[route->history], predicate, row);
    if (predicate->heat) {
        uint32_t column =
            (uint32_t)(row->frame - builder->first_frame) / (uint32_t)profile->frames_per_heat_cell;
        struct heat_cell *cell = &predicate->heat[min_u64(column, profile->heat_columns - 1)];
        cell->commands[fate_of(row->verdict)]++;
        cell->flips += flipped;
    }
    return true;
}

static uint64_t parts_of(uint64_t total, uint64_t size)
{
    return (total + size - 1) / size;
}

static void lay_out_frames(struct builder *builder)
{
    struct profile *profile = builder->profile;
    uint64_t last = 0;
    ARRAY_EACH(capture, profile->captures)
        ARRAY_EACH(process, &capture->processes)
            last = max_u64(last, process->last_frame);
    last = min_u64(last, profile->selection.frames.last);
    builder->first_frame = profile->first_heat_frame =
        min_u64(profile->selection.frames.first, last);
    uint64_t count = min_u64(last - builder->first_frame + 1, UINT32_MAX);
    profile->frames_per_row = parts_of(count, profile->selection.max_frame_rows);
    profile->frames_per_heat_cell = parts_of(count, HEAT_COLUMNS);
    profile->heat_columns = parts_of(count, profile->frames_per_heat_cell);
    ARRAY_GROW(&profile->tables[BY_FRAME], parts_of(count, profile->frames_per_row));

    struct groups *predicates = &profile->tables[BY_PREDICATE];
    for (size_t i = 0;
         profile->selection.wants_heat && i < min_u64(predicates->count, MAX_HEAT_ROWS); i++)
        predicates->items[i].heat = mem_zeroed(profile->heat_columns, sizeof(struct heat_cell));
}

static void free_group(struct group *group)
{
    free(group->label);
    free(group->heat);
    free(group->runs.items);
}

static void drop_empty_groups(struct groups *groups)
{
    size_t kept = 0;
    ARRAY_EACH(group, groups) {
        if (tally_commands(&group->tally, FATE_COUNT))
            groups->items[kept++] = *group;
        else
            free_group(group);
    }
    groups->count = kept;
}

static void sum_up(struct builder *builder)
{
    struct profile *profile = builder->profile;
    ARRAY_EACH(combination, &builder->combinations) {
        tally_add(&profile->total, &combination->tally);
        for (enum table table = 0; table < BY_FRAME; table++)
            tally_add(&profile->tables[table].items[combination->groups[table]].tally,
                      &combination->tally);
    }
    for (size_t i = 0; i < builder->site_bases.count; i++)
        profile->tables[BY_SITE].items[i].timed_runs = builder->site_bases.items[i].runs;
    for (enum table table = 0; table < TABLE_COUNT; table++)
        drop_empty_groups(&profile->tables[table]);
    ARRAY_EACH(row, &profile->tables[BY_FRAME]) {
        row->label = row->frames.first == row->frames.last
                         ? text_format("%" PRIu64, row->frames.first)
                         : text_format("%" PRIu64 "-%" PRIu64, row->frames.first, row->frames.last);
        profile->frames =
            (struct interval){profile->tables[BY_FRAME].items[0].frames.first, row->frames.last};
    }
}

static bool is_timed(const struct capture *capture)
{
    ARRAY_EACH(process, &capture->processes)
        if (process->timing)
            return true;
    return false;
}

static bool read_all(struct builder *builder)
{
    struct profile *profile = builder->profile;
    ARRAY_EACH(capture, profile->captures) {
        size_t index = (size_t)(capture - profile->captures->items);
        if (!capture_load_calls(capture))
            return false;
        builder->routes[index] = mem_zeroed(capture->calls.count, sizeof(struct route));
        for (size_t i = 0; i < capture->calls.count; i++)
            builder->routes[index][i] = route_of(builder, index, &capture->calls.items[i]);
        /* The basis comes from all frames, whichever are selected. */
        builder->capture = capture;
        if (is_timed(capture) &&
            !rows_scan(capture, (struct scan){EVERYTHING, EVERYTHING, add_to_basis, builder}))
            return false;
    }
    ARRAY_EACH(basis, &builder->site_bases)
        profile->timed_runs += basis->runs;
    lay_out_frames(builder);
    ARRAY_EACH(capture, profile->captures) {
        builder->capture = capture;
        if (!rows_scan(capture,
                       (struct scan){profile->selection.frames, EVERYTHING, add_row, builder}))
            return false;
    }
    return true;
}

bool profile_build(struct profile *profile, struct captures *captures, struct selection selection)
{
    *profile = (struct profile){.captures = captures, .selection = selection};
    struct builder builder = {profile,
                              .routes = mem_zeroed(captures->count, sizeof(struct route *))};
    bool read = read_all(&builder);
    if (read)
        sum_up(&builder);
    for (size_t i = 0; i < captures->count; i++)
        free(builder.routes[i]);
    free(builder.routes);
    free(builder.combinations.items);
    free(builder.histories.items);
    free(builder.pair_bases.items);
    free(builder.site_bases.items);
    map_free(&builder.indices);
    return read;
}

void profile_free(struct profile *profile)
{
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        ARRAY_EACH(group, &profile->tables[table])
            free_group(group);
        free(profile->tables[table].items);
    }
}

static double sort_value(const struct tally *tally, enum sort_key key)
{
    if (key <= SORT_NEEDED)
        return (double)tally_commands(tally, (enum fate)key);
    if (key == SORT_COMMANDS)
        return (double)tally_commands(tally, FATE_COUNT);
    return key == SORT_NET
               ? tally_net_ns(tally)
               : (double)tally_amounts(tally, EITHER, FATE_SAVED).of[key - SORT_VERTICES];
}

static int compare_groups(const void *left, const void *right, void *key_pointer)
{
    const struct group *a = *(const struct group *const *)left,
                       *b = *(const struct group *const *)right;
    enum sort_key key = *(enum sort_key *)key_pointer;
    double first = key == SORT_NAME ? 0 : sort_value(&a->tally, key),
           second = key == SORT_NAME ? 0 : sort_value(&b->tally, key);
    int order =
        first != second ? (first < second) - (first > second) : strverscmp(a->label, b->label);
    return order ? order : (a > b) - (a < b);
}

const struct group **groups_sorted(const struct groups *groups, enum sort_key key)
{
    const struct group **sorted = mem_zeroed(groups->count, sizeof(const struct group *));
    for (size_t i = 0; i < groups->count; i++)
        sorted[i] = &groups->items[i];
    qsort_r(sorted, groups->count, sizeof(const struct group *), compare_groups, &key);
    return sorted;
}
