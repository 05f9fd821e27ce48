#include "analyzer/model/profile.h"

#include "analyzer/model/flips.h"
#include "analyzer/model/frame_rows.h"
#include "analyzer/model/frame_times.h"

/* Where a call's executions are counted. Rows go into a tally for each distinct combination of the
 * groups, and those are added to the tables afterwards, so a row costs the same however many
 * tables there are. */
struct route {
    uint32_t combination, slot, order, caller, site;
    struct basis_key key;
    bool selected;
};

struct combination {
    uint32_t groups[BY_FRAME];
    struct tally tally;
};

/* One process. */
struct run {
    struct program *program;
    struct basis basis;
    struct interval frames; /* with selected commands, if `has_commands` */
    bool has_commands;
    uint64_t gaps[2]; /* the two longest between such frames, in falling order */
};

struct builder {
    struct profile *profile;
    struct map indices;
    ARRAY(struct combination) combinations;
    struct frame_rows frame_rows;

    /* Of the capture that is being read. */
    struct capture *capture;
    struct route *routes; /* for each call */
    struct run *runs;     /* for each process */
    ARRAY(struct followed_slot {
        struct slot_history history;
        struct traits *traits;
    }) slots;
    ARRAY(struct use_order) orders;
};

/* Spaces of keys, after those of the tables. */
enum {
    COMBINATIONS = TABLE_COUNT,
    PROGRAMS,
    SLOTS,
    ORDERS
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
    struct stack caller = table == BY_SETTER ? call_set_caller(call) : call_caller(call);
    switch (table) {
    case BY_SETTER:
        return hash_pair(site_key(&caller, 0), key_of(BY_PREDICATE, call));
    case BY_CALLER:
        return site_key(&caller, call->api);
    case BY_STACK:
        return (uintptr_t)call->site;
    case BY_SITE:
        return site_key(call->site, call->command << 8 | call->api);
    case BY_PREDICATE:
        return hash_string(
            hash_string(hash_pair(call->offset, call->api << 1 | call->hint), call->predicate),
            text_file_name(call->process->program));
    case BY_COMMAND:
        return call->command;
    default:
        return hash_string(call->marker != NULL, call->marker);
    }
}

static char *label_of(enum table table, const struct call *call)
{
    struct stack caller = call_caller(call);
    switch (table) {
    case BY_CALLER:
        return place_label(site_place(&caller));
    case BY_SITE:
    case BY_STACK:
        return place_label(site_place(call->site));
    case BY_PREDICATE:
    case BY_SETTER:
        return call_predicate_label(call);
    case BY_COMMAND:
        return mem_string(command_table[call->command].name);
    default:
        return mem_string(call->marker ? call->marker : "(no marker)");
    }
}

static struct program *program_of(struct builder *builder, const struct process *process)
{
    struct profile *profile = builder->profile;
    const char *name = text_file_name(process->program);
    uint32_t index = index_of(builder, PROGRAMS, hash_string(0, name), profile->programs.count);
    if (index == profile->programs.count)
        ARRAY_ADD(&profile->programs)->name = name;
    return &profile->programs.items[index];
}

static struct run *run_of(const struct builder *builder, const struct call *call)
{
    return &builder->runs[call->process - builder->capture->processes.items];
}

static struct route route_of(struct builder *builder, const struct call *call)
{
    struct profile *profile = builder->profile;
    if (!call->process || (profile->selection.api >= 0 && (int)call->api != profile->selection.api))
        return (struct route){0};
    struct combination combination = {0};
    for (enum table table = 0; table < BY_FRAME; table++) {
        struct groups *groups = &profile->tables[table];
        combination.groups[table] = index_of(builder, table, key_of(table, call), groups->count);
        if (combination.groups[table] == groups->count)
            *ARRAY_ADD(groups) = (struct group){
                label_of(table, call), call, run_of(builder, call)->program,
                .place = table == BY_CALLER ? call_caller(call) : stack_from(call->site, 0),
                .traits = table == BY_PREDICATE ? mem_zeroed(1, sizeof(struct traits)) : NULL};
    }
    uint32_t predicate = combination.groups[BY_PREDICATE];
    uint32_t caller = combination.groups[BY_CALLER], site = combination.groups[BY_SITE];
    struct stack setter = call_set_caller(call);
    uint64_t process = hash_u64((uintptr_t)call->process);
    struct route route = {
        index_of(builder, COMBINATIONS,
                 hash_bytes(0, combination.groups, sizeof(combination.groups)),
                 builder->combinations.count),
        index_of(builder, SLOTS, hash_pair(process, predicate), builder->slots.count),
        index_of(builder, ORDERS, hash_pair(process, site_key(&setter, 0)), builder->orders.count),
        caller,
        site,
        {{(uint64_t)caller << 32 | site, predicate}},
        true,
    };
    if (route.combination == builder->combinations.count)
        *ARRAY_ADD(&builder->combinations) = combination;
    if (route.slot == builder->slots.count)
        ARRAY_ADD(&builder->slots)->traits = profile->tables[BY_PREDICATE].items[predicate].traits;
    ARRAY_GROW(&builder->orders, route.order == builder->orders.count);
    return route;
}

static struct route *route_for(const struct builder *builder, const struct row *row)
{
    return &builder->routes[row->call - builder->capture->calls.items];
}

static bool learn_row(void *context, const struct row *row)
{
    struct builder *builder = context;
    struct route *route = route_for(builder, row);
    if (!route->selected)
        return true;
    basis_learn(&run_of(builder, row->call)->basis, &route->key, row);
    if (row->timed && verdict_outcome(row->verdict) == OUTCOME_EXECUTED) {
        builder->profile->tables[BY_SITE].items[route->site].timed_runs++;
        builder->profile->tables[BY_CALLER].items[route->caller].timed_runs++;
        builder->profile->timed_runs++;
    }
    return true;
}

static void extend_run(struct run *run, uint64_t frame)
{
    if (!run->has_commands)
        run->frames = (struct interval){frame, frame};
    run->has_commands = true;
    run->frames.first = min_u64(run->frames.first, frame);
    if (frame <= run->frames.last)
        return;
    uint64_t gap = frame - run->frames.last - 1;
    run->gaps[1] = max_u64(run->gaps[1], min_u64(run->gaps[0], gap));
    run->gaps[0] = max_u64(run->gaps[0], gap);
    run->frames.last = frame;
}

static bool add_row(void *context, const struct row *row)
{
    struct builder *builder = context;
    struct profile *profile = builder->profile;
    struct route *route = route_for(builder, row);
    if (!route->selected)
        return true;
    struct run *run = run_of(builder, row->call);
    struct row_time time = {0};
    if (row->timed || row->query_ns)
        time = basis_time(&run->basis, &route->key, row);
    extend_run(run, row->frame);

    struct group *predicate = &profile->tables[BY_PREDICATE].items[route->key.of.predicate];
    struct group *frame =
        frame_rows_find(&builder->frame_rows, run->program, builder->capture, row);
    tally_add_row(&builder->combinations.items[route->combination].tally, row, &time);
    tally_add_row(&frame->tally, row, &time);
    hint_curve_add_row(&profile->hint_curve, row, &time);
    traits_add_row(predicate->traits, row);
    bool flipped = flips_follow(&builder->slots.items[route->slot].history,
                                &builder->orders.items[route->order], row);
    if (predicate->heat)
        frame_rows_add_heat(&builder->frame_rows, predicate, row, flipped);
    return true;
}

static void count_flips(struct builder *builder)
{
    ARRAY_EACH(slot, &builder->slots) {
        const struct slot_history *history = &slot->history;
        slot->traits->frames += history->frames;
        slot->traits->frame_steps += history->frames - (history->frames > 0);
        slot->traits->is_pooled |= flips_is_pooled(history);
        slot->traits->flips += flips_is_pooled(history) ? 0 : history->flips;
    }
    ARRAY_EACH(order, &builder->orders)
        use_order_free(order);
    ARRAY_FREE(&builder->orders);
    ARRAY_FREE(&builder->slots);
}

static void count_frames(struct profile *profile, const struct run *run,
                         const struct process *process, const struct frame_times *times)
{
    struct program *program = run->program;
    struct interval wanted = profile->selection.frames;
    /* A gap that recurs between predicated frames belongs after the last one too. */
    struct interval used = {run->frames.first, run->frames.last + run->gaps[1]};
    uint64_t frames = used.last - used.first + 1;
    uint64_t end = min_u64(process->frames, wanted.last + 1);
    program->is_length_known = process->frames && (program->is_length_known || !program->frames);
    program->frames += frames;
    program->frames_before += used.first - wanted.first;
    program->frames_after += end - min_u64(end, used.last + 1);
    program->counts_submissions |= !process->presented;
    if (!process->timing)
        return;
    struct frame_sums sums = frame_times_sum(times, &run->basis, used);
    program->timed_frames += frames;
    program->frames_gpu_ns += sums.gpu_ns;
    program->unused_queries += sums.unused_queries;
    program->frames_with_unused += sums.frames_with_unused;
    estimate_add(&program->unused_query_cost, sums.unused_cost);
    profile->has_timestamp_cost &= times->timestamp_ns.count > 0;
}

/* The basis comes from all frames, whichever are selected. */
static bool scan_twice(struct builder *builder, const struct frame_times *times)
{
    struct capture *capture = builder->capture;
    bool is_timed = false;
    ARRAY_EACH(process, &capture->processes)
        is_timed |= process->timing;
    if (is_timed && !rows_scan(capture, (struct scan){EVERYTHING, EVERYTHING, learn_row, builder}))
        return false;
    for (size_t i = 0; i < capture->processes.count; i++) {
        builder->runs[i].basis.timestamp_ns = times[i].timestamp_ns.median;
        builder->runs[i].basis.is_on_gpu = process_is_on_gpu(&capture->processes.items[i]);
        basis_close(&builder->runs[i].basis);
    }
    return rows_scan(
        capture, (struct scan){builder->profile->selection.frames, EVERYTHING, add_row, builder});
}

static bool read_capture(struct builder *builder, struct capture *capture)
{
    struct profile *profile = builder->profile;
    size_t processes = capture->processes.count;
    struct frame_times *times = mem_zeroed(processes, sizeof(*times));
    builder->capture = capture;
    builder->runs = mem_zeroed(processes, sizeof(*builder->runs));
    builder->routes = mem_zeroed(capture->calls.count, sizeof(*builder->routes));
    for (size_t i = 0; i < processes; i++)
        builder->runs[i].program = program_of(builder, &capture->processes.items[i]);
    for (size_t i = 0; i < capture->calls.count; i++)
        builder->routes[i] = route_of(builder, &capture->calls.items[i]);
    frame_rows_give_heat(&builder->frame_rows);

    bool read =
        frame_times_load(capture, profile->selection.api, times) && scan_twice(builder, times);
    count_flips(builder);
    for (size_t i = 0; i < processes; i++) {
        if (read && builder->runs[i].has_commands)
            count_frames(profile, &builder->runs[i], &capture->processes.items[i], &times[i]);
        basis_free(&builder->runs[i].basis);
        free(times[i].frames.items);
    }
    for (size_t i = 0; i < capture->calls.count; i++)
        free(builder->routes[i].key.found);
    free(builder->routes);
    free(builder->runs);
    free(times);
    return read;
}

static void free_group(struct group *group)
{
    free(group->label);
    free(group->heat);
    free(group->traits);
    free(group->shares.items);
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

static void add_share(struct group *site, const struct program *program, const struct tally *tally)
{
    struct share *found = NULL;
    ARRAY_EACH(share, &site->shares)
        if (share->program == program)
            found = share;
    if (!found)
        (found = ARRAY_ADD(&site->shares))->program = program;
    tally_add(&found->tally, tally);
}

const struct group *profile_predicate_of(const struct profile *profile, const struct call *call)
{
    return map_get_pointer(&profile->predicates_by_key, key_of(BY_PREDICATE, call));
}

static void link_setters(struct profile *profile)
{
    ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE])
        map_put(&profile->predicates_by_key, key_of(BY_PREDICATE, predicate->sample),
                (uintptr_t)predicate);
    ARRAY_EACH(setter, &profile->tables[BY_SETTER])
        setter->predicate = profile_predicate_of(profile, setter->sample);
}

static void sum_up(struct builder *builder)
{
    struct profile *profile = builder->profile;
    ARRAY_EACH(combination, &builder->combinations) {
        for (enum table table = 0; table < BY_FRAME; table++)
            tally_add(&profile->tables[table].items[combination->groups[table]].tally,
                      &combination->tally);
        for (enum table table = BY_CALLER; table <= BY_SITE && profile->programs.count > 1; table++)
            add_share(
                &profile->tables[table].items[combination->groups[table]],
                profile->tables[BY_PREDICATE].items[combination->groups[BY_PREDICATE]].program,
                &combination->tally);
    }
    ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE])
        tally_add(&profile->programs.items[predicate->program - profile->programs.items].tally,
                  &predicate->tally);
    ARRAY_EACH(program, &profile->programs) {
        estimate_add(&program->tally.query_cost, program->unused_query_cost);
        tally_add(&profile->total, &program->tally);
    }
    for (enum table table = 0; table < TABLE_COUNT; table++)
        drop_empty_groups(&profile->tables[table]);
    link_setters(profile);
    frame_rows_label(profile);
}

bool profile_build(struct profile *profile, struct captures *captures, struct selection selection)
{
    *profile =
        (struct profile){.captures = captures, .selection = selection, .has_timestamp_cost = true};
    struct builder builder = {profile};
    bool read = true;
    /* All programs come first, so that pointers to them last. */
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(process, &capture->processes) {
            struct program *program = program_of(&builder, process);
            program->last_frame = max_u64(program->last_frame, process->last_frame);
        }
    }
    frame_rows_lay_out(&builder.frame_rows, profile);
    ARRAY_EACH(capture, captures)
        read = read && read_capture(&builder, capture);
    if (read)
        sum_up(&builder);
    free(builder.frame_rows.first_rows);
    free(builder.combinations.items);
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
    free(profile->programs.items);
    map_free(&profile->predicates_by_key);
}

bool profile_has_wrappers(const struct profile *profile)
{
    ARRAY_EACH(stack, &profile->tables[BY_STACK])
        if (stack->sample->caller_depth)
            return true;
    return false;
}

size_t profile_count_programs(const struct profile *profile)
{
    size_t count = 0;
    ARRAY_EACH(program, &profile->programs)
        count += program->frames > 0;
    return count;
}

const struct program *profile_only_program(const struct profile *profile)
{
    const struct program *found = NULL;
    ARRAY_EACH(program, &profile->programs)
        if (program->frames)
            found = program;
    return profile_count_programs(profile) == 1 ? found : NULL;
}
