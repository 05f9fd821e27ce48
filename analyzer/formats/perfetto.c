#include "analyzer/formats/perfetto.h"

#include <inttypes.h>

#include "analyzer/formats/json.h"
#include "analyzer/model/tally.h"

/* A capture has durations but no clock, so each process's commands are laid end to end. One that
 * was not timed gets this long, and none gets less than a nanosecond. */
enum {
    UNTIMED_NS = 1000
};

struct track {
    int64_t process;
    uint64_t now_ns, frame;
    bool in_frame;
    uint64_t commands[FATE_COUNT]; /* in this frame */
};

struct trace {
    FILE *out;
    bool has_events;
    ARRAY(struct track) tracks;
};

static cJSON *new_event(const struct track *track, const char *phase, const char *name)
{
    cJSON *event = cJSON_CreateObject();
    json_add_string(event, "ph", phase);
    if (name)
        json_add_string(event, "name", name);
    json_add_count(event, "pid", (uint64_t)track->process);
    json_add_count(event, "tid", (uint64_t)track->process);
    json_add(event, "ts", cJSON_CreateNumber((double)track->now_ns / 1000));
    return event;
}

static void emit(struct trace *trace, cJSON *event)
{
    fputs(trace->has_events ? ",\n" : "\n", trace->out);
    trace->has_events = true;
    json_write(trace->out, event, false);
}

static void end_frame(struct trace *trace, struct track *track)
{
    if (!track->in_frame)
        return;
    emit(trace, new_event(track, "E", NULL));
    emit(trace, new_event(track, "E", NULL));
    cJSON *counter = new_event(track, "C", "commands"), *values = json_add_object(counter, "args");
    for (enum fate fate = 0; fate < FATE_COUNT; fate++) {
        json_add_count(values, fate_names[fate], track->commands[fate]);
        track->commands[fate] = 0;
    }
    emit(trace, counter);
    track->in_frame = false;
}

static void begin_region(struct trace *trace, struct track *track, const struct row *row)
{
    if (track->in_frame) {
        emit(trace, new_event(track, "E", NULL));
    } else {
        char *name = text_format("frame %" PRIu64, row->frame);
        emit(trace, new_event(track, "B", name));
        free(name);
    }
    char *label = call_predicate_label(row->call);
    cJSON *event = new_event(track, "B", label), *details = json_add_object(event, "args");
    json_add_string(event, "cat", "predicate");
    json_add_bool(details, "hint", row->call->hint);
    json_add_count_if(details, "value", row->has_value, row->value);
    json_add_string(details, "expected", expected_names[verdict_expected(row->verdict)]);
    emit(trace, event);
    free(label);
    track->in_frame = true;
    track->frame = row->frame;
}

static void add_command(struct trace *trace, struct track *track, const struct row *row)
{
    const struct call *call = row->call;
    const struct place *place = site_place(call->site);
    const char *outcome = outcome_names[verdict_outcome(row->verdict)];
    uint64_t duration = row->timed ? max_u64(row->gpu_ns, 1) : UNTIMED_NS;
    cJSON *event = new_event(track, "X", command_table[call->command].name),
          *details = json_add_object(event, "args");
    json_add_string(event, "cat", outcome);
    json_add(event, "dur", cJSON_CreateNumber((double)duration / 1000));
    json_add_string(details, "outcome", outcome);
    json_add_string(details, "reason", reason_names[verdict_reason(row->verdict)]);
    json_add_count_if(details, unit_names[call->unit], row->amount != AMOUNT_UNKNOWN, row->amount);
    if (row_is_audited(row)) {
        json_add_count(details, "audit_samples", row->audit.samples);
        json_add_count(details, "audit_ns", row->audit.gpu_ns);
    }
    json_add_string(details, "marker", call->marker);
    json_add_string(details, "function", place->function);
    json_add_string(details, "file", place->file);
    json_add_count_if(details, "line", place->file, (uint32_t)place->line);
    emit(trace, event);
    track->now_ns += duration;
    track->commands[fate_of(row->verdict)]++;
}

static bool add_row(void *context, const struct row *row)
{
    struct trace *trace = context;
    ARRAY_EACH(track, &trace->tracks) {
        if (track->process != row->call->process->id)
            continue;
        if (track->frame != row->frame)
            end_frame(trace, track);
        if (!track->in_frame || (row->verdict & VERDICT_OPENS_REGION))
            begin_region(trace, track, row);
        add_command(trace, track, row);
    }
    return !ferror(trace->out);
}

/* As the name of the process's one thread, which is shown beside its track. */
static void name_platform(struct trace *trace, const struct track *track,
                          const struct process *process)
{
    if (!process->devices.count)
        return;
    const struct device *device = process->devices.items;
    cJSON *event = new_event(track, "M", "thread_name");
    json_take_string(json_add_object(event, "args"), "name",
                     text_format("%s, %s%s", device->runtime,
                                 device->driver ? device->driver : "driver not known",
                                 device->is_software ? " (software)" : ""));
    emit(trace, event);
}

bool perfetto_write(FILE *out, struct capture *capture, struct interval frames)
{
    struct trace trace = {out};
    fputs("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[", out);
    ARRAY_EACH(process, &capture->processes) {
        ARRAY_ADD(&trace.tracks)->process = process->id;
        cJSON *event = new_event(ARRAY_LAST(&trace.tracks), "M", "process_name");
        json_add_string(json_add_object(event, "args"), "name", text_file_name(process->program));
        emit(&trace, event);
        name_platform(&trace, ARRAY_LAST(&trace.tracks), process);
    }
    bool whole = rows_scan(capture, (struct scan){frames, EVERYTHING, add_row, &trace});
    ARRAY_EACH(track, &trace.tracks)
        end_frame(&trace, track);
    fputs("\n]}\n", out);
    free(trace.tracks.items);
    return whole;
}
