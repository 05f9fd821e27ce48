/* `frame_details`: the commands of some frames, for the page. ui/types.d.ts has its shape. */
#include "analyzer/cli.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/model/frame_picks.h"
#include "analyzer/model/marker_path.h"

/* Regions, markers and names take room too, so the listing also ends at a rough size. */
enum {
    BYTES_PER_ITEM = 40,
    MAX_BYTES = 2400000,
    MAX_FAULTS_PAST_LIMIT = 200
};

/* Commands that follow each other under one marker, or in the frame as a whole. */
struct span {
    cJSON *object;
    uint64_t commands, skipped, timed, gpu_ns, forced_ns, query_ns;
};

struct listing {
    cJSON *calls;
    struct map call_indices;
    uint64_t bytes;

    /* Of the frame that is being listed. */
    cJSON *regions, *commands, *markers;
    const struct call *previous;
    struct marker_path path;
    struct span spans[1 + MAX_MARKER_DEPTH]; /* the frame, then the markers of `path` */
    bool is_audited, is_cut;
    uint64_t faults_past_limit;
};

static uint64_t index_of_call(struct listing *listing, const struct call *call)
{
    if (!map_get(&listing->call_indices, (uintptr_t)call)) {
        struct stack caller = call_caller(call);
        const struct place *place = site_place(&caller);
        cJSON *object = json_add_object(listing->calls, NULL);
        json_add_string(object, "command", command_table[call->command].name);
        json_add_string(object, "unit", unit_names[call->unit]);
        json_take_string(object, "predicate", call_predicate_label(call));
        json_add_bool(object, "hint", call->hint);
        json_take_string(object, "site",
                         place->file
                             ? text_format("%s:%d", text_file_name(place->file), place->line)
                             : mem_string(place->function));
        json_add_string(object, "marker", call->marker);
        map_put(&listing->call_indices, (uintptr_t)call, listing->call_indices.count + 1);
        listing->bytes +=
            BYTES_PER_ITEM + strlen(call->predicate) + (call->marker ? strlen(call->marker) : 0);
    }
    return map_get(&listing->call_indices, (uintptr_t)call) - 1;
}

static void close_span(const struct span *span)
{
    json_add_count(span->object, "shown", span->commands);
    json_add_count(span->object, "skipped", span->skipped);
    json_add_count_if(span->object, "gpu_ns", span->timed, span->gpu_ns);
    json_add_count_if(span->object, "forced_ns", span->timed, span->forced_ns);
    json_add_count_if(span->object, "query_ns", span->timed, span->query_ns);
}

static void move_to_markers(struct listing *listing, const char *markers)
{
    struct marker_path path = marker_path_split(markers);
    size_t shared = marker_path_shared(&listing->path, &path);
    for (size_t depth = shared; depth < listing->path.count; depth++)
        close_span(&listing->spans[1 + depth]);
    for (size_t depth = shared; depth < path.count; depth++) {
        const struct marker_name *name = &path.names[depth];
        cJSON *object = json_add_object(listing->markers, NULL);
        json_take_string(object, "name", text_from_units(name->start, 1, name->length));
        json_add_count(object, "depth", depth);
        json_add_count(object, "first", listing->spans[0].commands);
        listing->spans[1 + depth] = (struct span){object};
        listing->bytes += BYTES_PER_ITEM;
    }
    listing->path = path;
}

/* A forced draw's time is ours, so it is kept apart from the program's. */
static void add_to_span(struct span *span, const struct row *row)
{
    span->commands++;
    span->skipped += verdict_outcome(row->verdict) == OUTCOME_SKIPPED;
    span->timed += row->timed || row_is_audited(row);
    span->query_ns += row->query_ns;
    if (row_is_forced(row))
        span->forced_ns += row->audit.gpu_ns;
    else
        span->gpu_ns += row_is_audited(row) ? row->audit.gpu_ns : row->gpu_ns;
}

static void add_region(struct listing *listing, const struct row *row)
{
    cJSON *region = json_add_object(listing->regions, NULL);
    /* A string, since JavaScript's numbers have only 53 bits. */
    json_take_string(region, "value",
                     row->has_value ? text_format("%llu", (unsigned long long)row->value) : NULL);
    json_add_string(region, "expected", expected_names[verdict_expected(row->verdict)]);
    listing->commands = json_add_array(region, "commands");
    listing->bytes += BYTES_PER_ITEM;
}

static void add_command(struct listing *listing, const struct row *row)
{
    cJSON *command = json_add_array(listing->commands, NULL);
    json_add_count(command, NULL, index_of_call(listing, row->call));
    json_add_string(command, NULL, outcome_names[verdict_outcome(row->verdict)]);
    json_add_string(command, NULL, reason_names[verdict_reason(row->verdict)]);
    json_add_count_if(command, NULL, row->amount != AMOUNT_UNKNOWN, row->amount);
    json_add_count_if(command, NULL, row->timed, row->gpu_ns);
    json_add_count(command, NULL, row->query_ns);
    listing->bytes += BYTES_PER_ITEM;
    if (!row_is_audited(row))
        return;
    cJSON *audit = json_add_object(command, NULL);
    json_add_count(audit, "samples", row->audit.samples);
    json_add_count(audit, "gpu_ns", row->audit.gpu_ns);
    json_add_bool(audit, "forced", row_is_forced(row));
    json_add_bool(audit, "proxy", row->audit.flags & AUDIT_IS_PROXY);
    listing->bytes += BYTES_PER_ITEM;
}

/* Past the limit, an audited frame still lists the draws that were culled while visible. */
static bool list_row(void *context, const struct row *row)
{
    struct listing *listing = context;
    uint64_t shown = listing->spans[0].commands;
    listing->is_audited |= row_is_audited(row);
    listing->is_cut |= shown >= COMMANDS_PER_PICK || listing->bytes >= MAX_BYTES * 5 / 4;
    if (listing->is_cut && !(row_is_forced(row) && row->audit.samples))
        return listing->is_audited;
    if (!listing->previous || listing->previous->object != row->call->object || listing->is_cut ||
        (row->verdict & VERDICT_OPENS_REGION))
        add_region(listing, row);
    listing->previous = row->call;
    move_to_markers(listing, row->call->marker);
    add_command(listing, row);
    for (size_t i = 0; i <= listing->path.count; i++)
        add_to_span(&listing->spans[i], row);
    listing->faults_past_limit += listing->is_cut;
    return listing->faults_past_limit < MAX_FAULTS_PAST_LIMIT;
}

static bool list_frame(struct listing *listing, cJSON *frame, const struct profile *profile,
                       struct frame_pick pick)
{
    json_add_string(frame, "program", pick.row->program->name);
    json_add_count(frame, "frame", pick.frame);
    *listing =
        (struct listing){listing->calls, listing->call_indices, listing->bytes, .spans = {{frame}}};
    listing->regions = json_add_array(frame, "regions");
    listing->markers = json_add_array(frame, "markers");
    bool is_sound = frame_pick_scan(profile, pick, list_row, listing);
    move_to_markers(listing, NULL);
    close_span(&listing->spans[0]);
    json_add_bool(frame, "audited", listing->is_audited);
    json_add_bool(frame, "cut", listing->is_cut);
    return is_sound;
}

static void add_log_commands(cJSON *parent, const struct captures *captures)
{
    cJSON *commands = json_add_array(parent, "log_commands");
    ARRAY_EACH(capture, captures) {
        char *word = cli_shell_word(capture->path);
        json_take_string(commands, NULL, text_format("predscope log %s", word));
        free(word);
    }
}

bool json_add_frame_details(cJSON *root, const struct report *report)
{
    cJSON *details = json_add_object(root, "frame_details");
    struct listing listing = {json_add_array(details, "calls")};
    cJSON *frames = json_add_array(details, "frames");
    add_log_commands(details, &report->captures);

    struct frame_picks picks = frame_picks_choose(report);
    bool is_sound = true;
    ARRAY_EACH(pick, &picks)
        if (is_sound && listing.bytes < MAX_BYTES)
            is_sound = list_frame(&listing, json_add_object(frames, NULL), &report->profile, *pick);
    free(picks.items);
    map_free(&listing.call_indices);
    return is_sound;
}
