#include "capture/ingest.h"

#include "base/elf/files.h"
#include "base/os.h"
#include "capture/journal.h"
#include "capture/options.h"
#include "capture/soundness.h"
#include "capture/stacks.h"

/* Forgetting calls only makes twin rows, which every reader adds up. */
enum {
    MAX_CALLS_REMEMBERED = 1 << 20
};

struct record {
    const void *head;
    const char *tail;
    size_t tail_size;
    char *text; /* the tail as UTF-8, for the types whose tail is text */
};

static int64_t global_id(const struct ingest *ingest, uint32_t id)
{
    return id ? (int64_t)((uint64_t)ingest->process << 32 | id) : 0;
}

/* A driver whose timestamps run backwards gives such a time. */
static int64_t duration(uint64_t ns)
{
    return ns > MAX_DURATION_NS ? 0 : (int64_t)ns;
}

static enum ingest_status run(sqlite3_stmt *statement)
{
    return database_finish(statement) ? INGEST_OK : INGEST_DATABASE_ERROR;
}

static enum ingest_status add_process(struct ingest *ingest, const struct record *record)
{
    const struct process_record *process = record->head;
    if (process->predication >= PREDICATION_COUNT || process->hints >= HINTS_COUNT ||
        process->run[sizeof(process->run) - 1])
        return INGEST_MALFORMED;
    return run(database_query(ingest->db,
                              "UPDATE process SET run = ?, pid = ?, program = ?, predication = ?,"
                              " hints = ?, timing = ? WHERE id = ?",
                              "sisssii", process->run, (int64_t)process->pid, record->text,
                              predication_names[process->predication], hints_names[process->hints],
                              (int64_t)process->timing, ingest->process));
}

static enum ingest_status add_device(struct ingest *ingest, const struct record *record)
{
    const struct name_record *device = record->head;
    if (device->id >= API_COUNT)
        return INGEST_MALFORMED;
    return run(database_query(ingest->db,
                              "INSERT INTO device (process, api, runtime) VALUES (?, ?, ?)", "iss",
                              ingest->process, api_names[device->id], record->text));
}

static enum ingest_status add_driver(struct ingest *ingest, const struct record *record)
{
    const struct driver_record *names = record->head;
    if (names->api >= API_COUNT)
        return INGEST_MALFORMED;
    char *runtime = text_from_units(names->runtime, 1, sizeof(names->runtime));
    char *driver = text_from_units(names->driver, 1, sizeof(names->driver));
    enum ingest_status status = run(database_query(
        ingest->db,
        "UPDATE device SET runtime_name = nullif(?1, ''), driver = nullif(?2, ''),"
        " software = iif(?2 = '', NULL, ?3) WHERE rowid ="
        " (SELECT min(rowid) FROM device WHERE process = ?4 AND api = ?5 AND runtime_name IS NULL)",
        "ssiis", runtime, driver, (int64_t)(names->is_software != 0), ingest->process,
        api_names[names->api]));
    free(runtime);
    free(driver);
    return status;
}

static enum ingest_status add_hint_distance(struct ingest *ingest, const struct record *record)
{
    const struct name_record *option = record->head;
    return run(database_query(ingest->db, "UPDATE process SET hint_distance = ? WHERE id = ?", "ii",
                              (int64_t)option->id, ingest->process));
}

static enum ingest_status add_last_frame(struct ingest *ingest, const struct record *record)
{
    const struct frame_stamp *end = record->head;
    return run(database_query(ingest->db, "UPDATE process SET frames = ? WHERE id = ?", "ii",
                              (int64_t)(end->presents ? end->presents : end->submissions),
                              ingest->process));
}

static enum ingest_status add_name(struct ingest *ingest, const struct record *record,
                                   const char *sql)
{
    const struct name_record *name = record->head;
    return run(database_query(ingest->db, sql, "is", global_id(ingest, name->id), record->text));
}

static enum ingest_status add_module(struct ingest *ingest, const struct record *record)
{
    return add_name(ingest, record, "REPLACE INTO module (id, path) VALUES (?, ?)");
}

static enum ingest_status add_object(struct ingest *ingest, const struct record *record)
{
    return add_name(ingest, record, "REPLACE INTO object VALUES (?, ?)");
}

static enum ingest_status add_marker(struct ingest *ingest, const struct record *record)
{
    return add_name(ingest, record, "REPLACE INTO marker VALUES (?, ?)");
}

static enum ingest_status add_symbol_path(struct ingest *ingest, const struct record *record)
{
    return run(database_query(ingest->db, "UPDATE process SET symbol_path = ? WHERE id = ?", "si",
                              record->text, ingest->process));
}

static enum ingest_status add_stack(struct ingest *ingest, const struct record *record)
{
    const struct name_record *site = record->head;
    const struct stack_frame *frames = (const void *)record->tail;
    size_t count = min_u64(record->tail_size / sizeof(*frames), MAX_STACK_DEPTH);
    return stack_store(ingest->db, ingest->symbols, global_id(ingest, site->id), frames, count,
                       ingest->prints_messages)
               ? INGEST_OK
               : INGEST_DATABASE_ERROR;
}

static int64_t call_id(struct ingest *ingest, const struct region_record *region,
                       const struct command_record *command)
{
    const uint32_t columns[] = {
        region->object,
        region->set_site,
        region->query_site,
        command->site,
        command->marker,
        (uint32_t)command->command << 24 | command->unit << 16 | region->api << 8 |
            region->source << 3 | !region->is_half_written << 2 | !region->hint << 1 |
            !region->skip_if_nonzero,
    };
    uint64_t key = hash_u64(region->offset);
    for (size_t i = 0; i < COUNT_OF(columns); i += 2)
        key = hash_pair(key, (uint64_t)columns[i] << 32 | columns[i + 1]);
    int64_t id = (int64_t)map_get(&ingest->calls, key);
    if (id)
        return id;

    sqlite3_stmt *insert = database_query(
        ingest->db, "INSERT INTO call VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        "isssnnniiisnnn", ingest->process, api_names[region->api],
        command_table[command->command].name, unit_names[command->unit],
        global_id(ingest, command->site), global_id(ingest, command->marker),
        global_id(ingest, region->object), (int64_t)region->offset, (int64_t)(region->hint != 0),
        (int64_t)(region->skip_if_nonzero != 0), source_names[region->source],
        global_id(ingest, region->set_site), global_id(ingest, region->query_site),
        (int64_t)(region->is_half_written != 0));
    if (!database_finish(insert) || (id = sqlite3_last_insert_rowid(ingest->db)) <= 0)
        return 0;
    if (ingest->calls.count == MAX_CALLS_REMEMBERED)
        map_clear(&ingest->calls);
    map_put(&ingest->calls, key, (uint64_t)id);
    return id;
}

/* Until a process presents, its frames are its submissions. Once it does, all that came before
 * turns out to have been frame 0. */
static bool find_frame(struct ingest *ingest, struct frame_stamp stamp, uint32_t *frame)
{
    if (stamp.presents && !ingest->presented) {
        ingest->presented = true;
        ingest->last_frame = 0;
        if (!executions_flush(&ingest->executions, ingest->db) ||
            !database_finish(database_query(ingest->db,
                                            "UPDATE execution SET frame = 0 WHERE call IN (SELECT "
                                            "id FROM call WHERE process = ?)",
                                            "i", ingest->process)) ||
            !database_finish(database_query(ingest->db,
                                            "UPDATE frame_time SET frame = 0 WHERE process = ?",
                                            "i", ingest->process)) ||
            !database_finish(database_query(
                ingest->db, "UPDATE unpredicated_draw SET frame = 0 WHERE process = ?", "i",
                ingest->process)) ||
            !database_finish(database_query(
                ingest->db, "UPDATE message SET first_frame = 0 WHERE site >> 32 = ?", "i",
                ingest->process)))
            return false;
    }
    *frame = ingest->presented ? stamp.presents : stamp.submissions;
    return true;
}

static enum ingest_status add_frame_time(struct ingest *ingest, const struct record *record)
{
    const struct frame_time_record *time = record->head;
    uint32_t frame;
    if (time->api >= API_COUNT)
        return INGEST_MALFORMED;
    if (!find_frame(ingest, time->frame, &frame))
        return INGEST_DATABASE_ERROR;
    return run(database_query(ingest->db, "INSERT INTO frame_time VALUES (?, ?, ?, ?, ?, ?, ?)",
                              "isiinii", ingest->process, api_names[time->api], (int64_t)frame,
                              duration(time->gpu_ns), (int64_t)time->timestamp_ns,
                              (int64_t)time->unused_queries, duration(time->unused_query_ns)));
}

static bool command_is_possible(const struct command_record *command)
{
    return command->command < COMMAND_COUNT && command->unit < UNIT_COUNT &&
           verdict_is_possible(command->verdict);
}

/* Command `index` of the `count` in its record. */
static bool add_execution(struct ingest *ingest, const struct region_record *region, uint32_t frame,
                          const struct command_record *command, size_t index, size_t count)
{
    int64_t call = call_id(ingest, region, command);
    const struct execution_row row = {
        {frame, (uint64_t)call, command->verdict, command->amount, region->value, command->gpu_ns,
         ((uint64_t)duration(region->query_ns) + index) / count,
         (uint64_t)duration(region->wait_ns),
         (uint64_t)region->hint_distance << 2 | region->hint_boundary},
        .is_null =
            {
                [EXECUTION_AMOUNT] = command->amount > INT64_MAX,
                [EXECUTION_VALUE] = !region->has_value,
                [EXECUTION_GPU_NS] = !region->timed,
                [EXECUTION_QUERY_NS] = !region->query_ns,
                [EXECUTION_WAIT_NS] = index > 0 || !region->wait_ns,
                [EXECUTION_HINT_LEAD] = region->hint_boundary == BOUNDARY_UNKNOWN,
            },
    };
    return call && executions_add(&ingest->executions, ingest->db, &row);
}

static enum ingest_status begin_region(struct ingest *ingest, const struct region_record *region,
                                       uint32_t *frame)
{
    if (region->api >= API_COUNT || region->source >= SOURCE_COUNT ||
        region->hint_boundary >= BOUNDARY_COUNT)
        return INGEST_MALFORMED;
    return find_frame(ingest, region->frame, frame) ? INGEST_OK : INGEST_DATABASE_ERROR;
}

/* Each item of the tail has `size` bytes, and begins with a command_record. */
static enum ingest_status add_commands(struct ingest *ingest, const struct record *record,
                                       size_t size)
{
    uint32_t frame;
    enum ingest_status status = begin_region(ingest, record->head, &frame);
    if (status != INGEST_OK)
        return status;
    ingest->last_frame = (uint32_t)max_u64(ingest->last_frame, frame);
    size_t count = record->tail_size / size;
    for (size_t i = 0; i < count; i++) {
        const struct command_record *command = (const void *)(record->tail + i * size);
        if (!command_is_possible(command))
            return INGEST_MALFORMED;
        if (!add_execution(ingest, record->head, frame, command, i, count))
            return INGEST_DATABASE_ERROR;
    }
    return INGEST_OK;
}

static enum ingest_status add_region(struct ingest *ingest, const struct record *record)
{
    return add_commands(ingest, record, sizeof(struct command_record));
}

static enum ingest_status add_audit_options(struct ingest *ingest, const struct record *record)
{
    const struct audit_options_record *options = record->head;
    if (options->scope >= AUDIT_COUNT || !options->rate || options->rate > MILLION)
        return INGEST_MALFORMED;
    return run(database_query(
        ingest->db, "UPDATE process SET audit = ?, audit_rate = ?, audit_seed = ? WHERE id = ?",
        "siii", audit_names[options->scope], (int64_t)options->rate, (int64_t)options->seed,
        ingest->process));
}

/* Executions are numbered as they are inserted, so this record's are the last. */
static enum ingest_status add_audited_region(struct ingest *ingest, const struct record *record)
{
    const struct audited_command *commands = (const void *)record->tail;
    size_t count = record->tail_size / sizeof(*commands);
    enum ingest_status status = add_commands(ingest, record, sizeof(*commands));
    if (status != INGEST_OK)
        return status;
    bool added = executions_flush(&ingest->executions, ingest->db);
    int64_t first = sqlite3_last_insert_rowid(ingest->db) + 1 - (int64_t)count;
    for (size_t i = 0; i < count && added; i++)
        added =
            audit_rows_add(&ingest->audit_rows, ingest->db, first + (int64_t)i, &commands[i].audit);
    return added ? INGEST_OK : INGEST_DATABASE_ERROR;
}

static enum ingest_status add_unpredicated_draws(struct ingest *ingest, const struct record *record)
{
    const struct region_record *head = record->head;
    const struct audited_command *draws = (const void *)record->tail;
    uint32_t frame;
    enum ingest_status status = begin_region(ingest, head, &frame);
    for (size_t i = 0; i < record->tail_size / sizeof(*draws) && status == INGEST_OK; i++) {
        const struct command_record *command = &draws[i].command;
        if (!command_is_possible(command))
            return INGEST_MALFORMED;
        const struct draw_place place = {ingest->process, global_id(ingest, command->site),
                                         global_id(ingest, command->marker), frame, head->api};
        if (!audit_rows_add_draw(&ingest->audit_rows, ingest->db, &place, &draws[i]))
            status = INGEST_DATABASE_ERROR;
    }
    return status;
}

static void print_message(struct ingest *ingest, const struct record *record, const char *severity)
{
    const struct message_record *message = record->head;
    struct stack stack = {0};
    struct text out = {0};
    stack_load(&stack, ingest->db, global_id(ingest, message->site));
    diagnostic_format(
        &out,
        &(struct diagnostic){
            .rule = rule_table[message->rule].name,
            .severity = severity,
            .text = record->text,
            .stack = &stack,
            .file = stack.count && stack.items[0].file ? path_short(stack.items[0].file) : NULL,
            .note = message->display == DISPLAY_PRINT_LAST ? NOTE_LAST_REPEAT : NULL,
        });
    os_write_stderr(out.items);
    free(out.items);
    stack_free(&stack);
}

static enum ingest_status add_message(struct ingest *ingest, const struct record *record)
{
    const struct message_record *message = record->head;
    struct frame_stamp stamp = {message->flags & MESSAGE_COUNTS_PRESENTS ? message->frame : 0,
                                message->frame};
    uint32_t frame;
    if (message->api >= API_COUNT || message->rule >= RULE_COUNT)
        return INGEST_MALFORMED;
    if (!find_frame(ingest, stamp, &frame))
        return INGEST_DATABASE_ERROR;
    const char *severity = severity_names[rule_use(message->rule, message->api).severity];
    ingest->was_awaited |= message->display != DISPLAY_COUNT_ONLY;
    if (ingest->prints_messages && message->display != DISPLAY_COUNT_ONLY)
        print_message(ingest, record, severity);
    return run(database_query(
        ingest->db,
        "INSERT INTO message VALUES (?, ?, ?, ?, ?, ?, 1, iif(?, ?, NULL), ?9) ON CONFLICT DO"
        " UPDATE SET count = count + 1, denied = ifnull(denied, 0) + ?9",
        "issssniii", global_id(ingest, message->site), api_names[message->api],
        rule_table[message->rule].name, record->text, severity, (int64_t)message->message_id,
        (int64_t)(message->flags & MESSAGE_HAS_FRAME), (int64_t)frame,
        (int64_t)((message->flags & MESSAGE_IS_DENIED) != 0)));
}

static enum ingest_status add_linked_message(struct ingest *ingest, const struct record *record)
{
    const struct linked_message_record *linked = record->head;
    struct stack earlier = {0};
    struct text text = {0};
    stack_load(&earlier, ingest->db, global_id(ingest, linked->earlier_site));
    text_add(&text, record->text);
    stack_add_whereabouts(&text, &earlier);
    enum ingest_status status =
        add_message(ingest, &(struct record){.head = &linked->message, .text = text.items});
    free(text.items);
    stack_free(&earlier);
    return status;
}

static enum ingest_status add_habit(struct ingest *ingest, const struct record *record)
{
    const struct habit_record *habit = record->head;
    if (habit->api >= API_COUNT || habit->habit >= HABIT_COUNT)
        return INGEST_MALFORMED;
    return run(database_query(ingest->db,
                              "INSERT INTO habit VALUES (?, ?, ?, 1, ?4, ?5) ON CONFLICT DO UPDATE"
                              " SET times = times + 1, calls = calls + ?4, cpu_ns = cpu_ns + ?5",
                              "issii", global_id(ingest, habit->site), api_names[habit->api],
                              habit_names[habit->habit], (int64_t)min_u64(habit->calls, UINT32_MAX),
                              duration(habit->cpu_ns)));
}

static const struct record_handler {
    enum ingest_status (*add)(struct ingest *ingest, const struct record *record);
    size_t head_size;
    bool has_text;
} handlers[] = {
    [RECORD_PROCESS] = {add_process, sizeof(struct process_record), true},
    [RECORD_DEVICE] = {add_device, sizeof(struct name_record), true},
    [RECORD_MODULE] = {add_module, sizeof(struct name_record), true},
    [RECORD_STACK] = {add_stack, sizeof(struct name_record), false},
    [RECORD_OBJECT] = {add_object, sizeof(struct name_record), true},
    [RECORD_MARKER] = {add_marker, sizeof(struct name_record), true},
    [RECORD_REGION] = {add_region, sizeof(struct region_record), false},
    [RECORD_MESSAGE] = {add_message, sizeof(struct message_record), true},
    [RECORD_HABIT] = {add_habit, sizeof(struct habit_record), false},
    [RECORD_LINKED_MESSAGE] = {add_linked_message, sizeof(struct linked_message_record), true},
    [RECORD_HINT_DISTANCE] = {add_hint_distance, sizeof(struct name_record), false},
    [RECORD_LAST_FRAME] = {add_last_frame, sizeof(struct frame_stamp), false},
    [RECORD_DRIVER] = {add_driver, sizeof(struct driver_record), false},
    [RECORD_FRAME_TIME] = {add_frame_time, sizeof(struct frame_time_record), false},
    [RECORD_SYMBOL_PATH] = {add_symbol_path, sizeof(struct name_record), true},
    [RECORD_AUDIT_OPTIONS] = {add_audit_options, sizeof(struct audit_options_record), false},
    [RECORD_AUDITED_REGION] = {add_audited_region, sizeof(struct region_record), false},
    [RECORD_UNPREDICATED_DRAWS] = {add_unpredicated_draws, sizeof(struct region_record), false},
};

static enum ingest_status add_record(struct ingest *ingest, struct record_header header,
                                     const char *body)
{
    const struct record_handler *handler =
        header.type < COUNT_OF(handlers) ? &handlers[header.type] : NULL;
    if (!handler || !handler->add || header.size < handler->head_size)
        return INGEST_MALFORMED;
    struct record record = {body, body + handler->head_size, header.size - handler->head_size,
                            NULL};
    if (handler->has_text)
        record.text = text_from_units(record.tail, 1, record.tail_size);
    enum ingest_status status = handler->add(ingest, &record);
    free(record.text);
    return status;
}

static enum ingest_status add_records(struct ingest *ingest, const char *data, size_t *position,
                                      size_t end)
{
    while (*position < end) {
        struct record_header header;
        if (*position % 8 || end - *position < sizeof(header))
            return INGEST_MALFORMED;
        memcpy(&header, data + *position, sizeof(header));
        if (header.size > MAX_RECORD_SIZE || record_footprint(header.size) > end - *position)
            return INGEST_MALFORMED;
        enum ingest_status status = add_record(ingest, header, data + *position + sizeof(header));
        if (status != INGEST_OK)
            return status;
        *position += record_footprint(header.size);
    }
    return INGEST_OK;
}

enum ingest_status ingest_records(struct ingest *ingest, const char *data, size_t *position,
                                  size_t end)
{
    enum ingest_status status = add_records(ingest, data, position, end);
    if (status == INGEST_DATABASE_ERROR)
        return status;
    return executions_flush(&ingest->executions, ingest->db) ? status : INGEST_DATABASE_ERROR;
}

void ingest_free(struct ingest *ingest)
{
    executions_free(&ingest->executions);
    audit_rows_free(&ingest->audit_rows);
    map_free(&ingest->calls);
}
