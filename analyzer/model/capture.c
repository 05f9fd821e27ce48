#include "analyzer/model/capture.h"

#include <fnmatch.h>
#include <inttypes.h>

#include "base/elf/files.h"
#include "base/os.h"
#include "capture/journal.h"
#include "capture/soundness.h"
#include "capture/stacks.h"
#include "capture/writer.h"

void capture_complain_damaged(const struct capture *capture, const char *why)
{
    os_complain("%s is damaged: %s", capture->path, why);
}

bool capture_end_query(const struct capture *capture, sqlite3_stmt *statement, int status)
{
    if (status != SQLITE_DONE)
        capture_complain_damaged(capture, status == SQLITE_ROW ? "a row makes no sense"
                                                               : sqlite3_errmsg(capture->db));
    sqlite3_finalize(statement);
    return status == SQLITE_DONE;
}

int column_choice(sqlite3_stmt *statement, int column, const char *const *names, size_t count)
{
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text_index_of(text, names, count) : -1;
}

struct audit_record column_audit(sqlite3_stmt *statement, int first)
{
    return (struct audit_record){
        .flags = (uint8_t)sqlite3_column_int(statement, first),
        .samples = (uint64_t)sqlite3_column_int64(statement, first + 1),
        .gpu_ns = (uint32_t)sqlite3_column_int64(statement, first + 2),
        .query_ns = (uint32_t)sqlite3_column_int64(statement, first + 3),
    };
}

static char *column_or_unknown(sqlite3_stmt *statement, int column)
{
    char *text = database_string(statement, column);
    return text ? text : mem_string("?");
}

static void free_process(struct process *process)
{
    ARRAY_EACH(device, &process->devices) {
        free(device->runtime);
        free(device->driver);
    }
    free(process->devices.items);
    free(process->program);
    free(process->state);
    free(process->predication);
    free(process->hints);
}

static void index_processes(struct capture *capture)
{
    map_clear(&capture->process_indices);
    for (size_t i = 0; i < capture->processes.count; i++)
        map_put(&capture->process_indices, (uint64_t)capture->processes.items[i].id, i + 1);
}

static struct process *process_with_id(const struct capture *capture, int64_t id)
{
    uint64_t index = map_get(&capture->process_indices, (uint64_t)id);
    return index ? &capture->processes.items[index - 1] : NULL;
}

const struct process *capture_process(const struct capture *capture, int64_t id)
{
    return process_with_id(capture, id);
}

/* A site's id begins with its process's. */
bool capture_selects_site(const struct capture *capture, int64_t site)
{
    return !capture->is_filtered || !site || capture_process(capture, site >> 32);
}

/* A capture of version 1 names only the runtime's library. */
static bool load_devices(struct capture *capture)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT DISTINCT process, api, ifnull(runtime_name, runtime), driver, software FROM device",
        "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        struct process *process = process_with_id(capture, sqlite3_column_int64(rows, 0));
        int api = column_choice(rows, 1, api_names, API_COUNT);
        if (!process || api < 0)
            break;
        char *runtime = column_or_unknown(rows, 2);
        process->apis |= 1U << api;
        *ARRAY_ADD(&process->devices) =
            (struct device){(enum api)api, mem_string(text_file_name(runtime)),
                            database_string(rows, 3), sqlite3_column_int(rows, 4)};
        free(runtime);
    }
    return capture_end_query(capture, rows, status);
}

static bool load_processes(struct capture *capture)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT id, program, state, predication, hints, pid, lost_records, last_frame, timing,"
        " presented, frames, ifnull(hint_distance, -1), ifnull(audit, 'off'), ifnull(audit_rate, "
        "1), "
        "audit_seed"
        " FROM process ORDER BY id",
        "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        *ARRAY_ADD(&capture->processes) = (struct process){
            .id = sqlite3_column_int64(rows, 0),
            .program = column_or_unknown(rows, 1),
            .state = column_or_unknown(rows, 2),
            .predication = column_or_unknown(rows, 3),
            .hints = column_or_unknown(rows, 4),
            .pid = (uint64_t)sqlite3_column_int64(rows, 5),
            .lost_records = (uint64_t)sqlite3_column_int64(rows, 6),
            .last_frame = (uint32_t)sqlite3_column_int64(rows, 7),
            .timing = sqlite3_column_int(rows, 8),
            .presented = sqlite3_column_int(rows, 9),
            .frames = (uint32_t)sqlite3_column_int64(rows, 10),
            .hint_distance = sqlite3_column_int64(rows, 11),
            .audit = (enum audit)column_choice(rows, 12, audit_names, AUDIT_COUNT),
            .audit_rate = (uint32_t)sqlite3_column_int64(rows, 13),
            .audit_seed = (uint32_t)sqlite3_column_int64(rows, 14),
        };
    }
    index_processes(capture);
    return capture_end_query(capture, rows, status) && load_devices(capture);
}

/* By the file's own name, since another build may have been made in another folder. The lambdas of
 * a file may all have one name, so each line of one counts as a function. */
static uint64_t function_key_of(const struct place *place)
{
    uint64_t line = text_ends_with(place->function, "operator()") ? (uint64_t)place->line : 0;
    return hash_string(hash_string(line, place->function),
                       place->file ? text_file_name(place->file) : NULL);
}

static bool load_stacks(struct capture *capture)
{
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT site, function, file, line, address FROM stack ORDER BY site, depth",
        "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        uint64_t site = (uint64_t)sqlite3_column_int64(rows, 0);
        if (!map_get(&capture->stack_indices, site)) {
            ARRAY_ADD(&capture->stacks);
            map_put(&capture->stack_indices, site, capture->stacks.count);
        }
        struct stack *stack = ARRAY_LAST(&capture->stacks);
        if (stack->count == MAX_STACK_PLACES)
            continue;
        char *file = database_string(rows, 2);
        struct place *place = ARRAY_ADD(stack);
        *place = (struct place){column_or_unknown(rows, 1), file,
                                file ? sqlite3_column_int(rows, 3) : 0, database_string(rows, 4)};
        place->function_key = function_key_of(place);
    }
    return capture_end_query(capture, rows, status);
}

static bool load_missing_lines(struct capture *capture)
{
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT DISTINCT missing_lines FROM module WHERE missing_lines NOT NULL", "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW)
        *ARRAY_ADD(&capture->missing_lines) = column_or_unknown(rows, 0);
    return capture_end_query(capture, rows, status);
}

static bool is_sound(const struct capture *capture)
{
    char *fault = soundness_check(capture->db);
    bool sound = !fault;
    if (fault)
        capture_complain_damaged(capture, fault);
    free(fault);
    return sound;
}

static void add_unknown_process(struct capture *capture, bool lacks_journal)
{
    *ARRAY_ADD(&capture->processes) = (struct process){
        .program = mem_string("a process"),
        .state = mem_string("running"),
        .predication = mem_string("?"),
        .hints = mem_string("?"),
        .hint_distance = -1,
        .lacks_journal = lacks_journal,
    };
}

/* Records that may be elsewhere, and belong to no process here, stand for one more process. Gives
 * false if they are all that there was. */
static bool note_what_is_outside(struct capture *capture, bool was_being_written)
{
    bool has_journals = writer_journal_remains(capture->path, NULL), any_running = false;
    bool is_abandoned =
        !was_being_written && (!has_journals || writer_journal_has_gap(capture->path, capture->db));
    ARRAY_EACH(process, &capture->processes) {
        bool is_running = strcmp(process->state, "running") == 0;
        any_running |= is_running;
        process->lacks_journal = is_running && is_abandoned;
    }
    if (is_abandoned && (any_running || has_journals || database_is_unfinished(capture->db))) {
        if (!capture_saw_device(capture)) {
            os_complain(
                "%s is unfinished: its writer was killed, and its write-ahead log or its "
                "journals are missing; put %s-wal and %s" JOURNAL_FOLDER_SUFFIX " beside it",
                capture->path, text_file_name(capture->path), text_file_name(capture->path));
            return false;
        }
        if (!any_running)
            add_unknown_process(capture, true);
    } else if (has_journals && !any_running) {
        add_unknown_process(capture, false);
    }
    return true;
}

static bool open_capture(struct capture *capture)
{
    if (!writer_finish_capture(capture->path))
        return false;
    /* A writer may end, or begin, while we open it. */
    bool was_being_written = path_is_locked(capture->path);
    capture->db = database_open_to_read(capture->path);
    return capture->db && is_sound(capture) && load_processes(capture) && load_stacks(capture) &&
           load_missing_lines(capture) &&
           note_what_is_outside(capture, was_being_written || path_is_locked(capture->path));
}

bool captures_open(struct captures *captures, char *const *paths, int count)
{
    *captures = (struct captures){0};
    for (int i = 0; i < count; i++) {
        ARRAY_ADD(captures)->path = paths[i];
        if (!open_capture(ARRAY_LAST(captures))) {
            captures_close(captures);
            return false;
        }
    }
    return true;
}

void captures_close(struct captures *captures)
{
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(process, &capture->processes)
            free_process(process);
        ARRAY_EACH(stack, &capture->stacks)
            stack_free(stack);
        ARRAY_EACH(note, &capture->missing_lines)
            free(*note);
        free(capture->stacks.items);
        free(capture->missing_lines.items);
        for (size_t i = 0; i < capture->names.capacity; i++)
            free((char *)(uintptr_t)capture->names.entries[i].value);
        map_free(&capture->stack_indices);
        map_free(&capture->names);
        map_free(&capture->call_indices);
        map_free(&capture->process_indices);
        free(capture->calls.items);
        free(capture->processes.items);
        sqlite3_close(capture->db);
    }
    ARRAY_FREE(captures);
}

static bool process_matches(const struct process *process, const char *pattern)
{
    char *end;
    uint64_t number = strtoull(pattern, &end, 10);
    const char *name = text_file_name(process->program);
    return (end > pattern && !*end &&
            (number == process->pid || number == (uint64_t)process->id)) ||
           strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0 ||
           fnmatch(pattern, process->program, 0) == 0;
}

static void complain_of_no_match(const struct captures *captures, const char *pattern)
{
    enum {
        MOST_LISTED = 8
    };
    struct text names = {0};
    size_t listed = 0;
    ARRAY_EACH(capture, captures)
        ARRAY_EACH(process, &capture->processes)
            if (listed++ < MOST_LISTED)
                text_add_format(&names, "%s%s (pid %" PRIu64 ")", listed > 1 ? ", " : "",
                                text_file_name(process->program), process->pid);
    os_complain("--process \"%s\" matches none of those recorded: %s%s", pattern,
                listed ? names.items : "there are none", listed > MOST_LISTED ? ", and more" : "");
    free(names.items);
}

bool captures_select(struct captures *captures, const char *pattern)
{
    bool any = false;
    if (!pattern)
        return true;
    ARRAY_EACH(capture, captures)
        ARRAY_EACH(process, &capture->processes)
            any |= process_matches(process, pattern);
    if (!any) {
        complain_of_no_match(captures, pattern);
        return false;
    }
    ARRAY_EACH(capture, captures) {
        size_t kept = 0;
        ARRAY_EACH(process, &capture->processes) {
            if (process_matches(process, pattern))
                capture->processes.items[kept++] = *process;
            else
                free_process(process);
        }
        capture->is_filtered = true;
        capture->processes.count = kept;
        index_processes(capture);
    }
    return true;
}

const struct stack *capture_stack(const struct capture *capture, int64_t site)
{
    static const struct stack empty;
    uint64_t index = map_get(&capture->stack_indices, (uint64_t)site);
    return index ? &capture->stacks.items[index - 1] : &empty;
}

/* Each distinct name is kept once. */
static const char *column_name(struct capture *capture, sqlite3_stmt *statement, int column)
{
    const char *raw = (const char *)sqlite3_column_text(statement, column);
    uint64_t key = hash_string(0, raw);
    if (raw && !map_get(&capture->names, key))
        map_put(&capture->names, key, (uintptr_t)database_string(statement, column));
    return raw ? map_get_pointer(&capture->names, key) : NULL;
}

static int command_named(const unsigned char *name)
{
    for (int command = 0; name && command < COMMAND_COUNT; command++)
        if (strcmp((const char *)name, command_table[command].name) == 0)
            return command;
    return -1;
}

static bool add_call(struct capture *capture, sqlite3_stmt *row)
{
    int api = column_choice(row, 2, api_names, API_COUNT),
        unit = column_choice(row, 4, unit_names, UNIT_COUNT);
    int command = command_named(sqlite3_column_text(row, 3)),
        source = column_choice(row, 14, source_names, SOURCE_COUNT);
    const char *predicate = column_name(capture, row, 9);
    const struct process *process = capture_process(capture, sqlite3_column_int64(row, 1));
    if (api < 0 || unit < 0 || command < 0 || (!process && !capture->is_filtered))
        return false;
    *ARRAY_ADD(&capture->calls) = (struct call){
        .id = sqlite3_column_int64(row, 0),
        .process = process,
        .api = (enum api)api,
        .command = (enum command)command,
        .unit = (enum unit)unit,
        .site = capture_stack(capture, sqlite3_column_int64(row, 5)),
        .set_site = capture_stack(capture, sqlite3_column_int64(row, 6)),
        .query_site = capture_stack(capture, sqlite3_column_int64(row, 7)),
        .object = sqlite3_column_int64(row, 8),
        .predicate = predicate ? predicate : "?",
        .marker = column_name(capture, row, 10),
        .offset = (uint64_t)sqlite3_column_int64(row, 11),
        .hint = sqlite3_column_int(row, 12),
        .skip_if_nonzero = sqlite3_column_int(row, 13),
        .is_half_written = sqlite3_column_int(row, 15),
        .source = source < 0 ? SOURCE_UNKNOWN : (enum source)source,
    };
    map_put(&capture->call_indices, (uint64_t)ARRAY_LAST(&capture->calls)->id,
            capture->calls.count);
    return true;
}

bool capture_load_calls(struct capture *capture)
{
    sqlite3_stmt *rows =
        database_query(capture->db,
                       "SELECT call.id, process, api, command, unit, site, "
                       "set_site, query_site, object, name, path,"
                       " byte_offset, hint, skip_if_nonzero, source, half_written FROM call"
                       " LEFT JOIN object ON object.id = object LEFT JOIN marker "
                       "ON marker.id = marker ORDER BY call.id",
                       "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW && add_call(capture, rows))
        continue;
    return capture_end_query(capture, rows, status);
}

bool capture_saw_device(const struct capture *capture)
{
    ARRAY_EACH(process, &capture->processes)
        if (process->apis)
            return true;
    return false;
}

bool process_is_on_gpu(const struct process *process)
{
    ARRAY_EACH(device, &process->devices)
        if (!device->driver || device->is_software)
            return false;
    return true;
}

bool process_uses_distance(const struct process *process)
{
    return strcmp(process->hints, hints_names[HINTS_DISTANCE]) == 0;
}

char *process_shortfall(const struct process *process)
{
    const char *name = text_file_name(process->program);
    if (process->lost_records)
        return text_format("%s could not write its last %" PRIu64 " records, so they are missing",
                           name, process->lost_records);
    if (strcmp(process->state, "complete") == 0)
        return NULL;
    if (process->lacks_journal)
        return text_format("the last records of %s are missing: the writer was killed, and the "
                           "capture lacks its journals or its write-ahead log",
                           name);
    if (strcmp(process->state, "running") == 0)
        return text_format("%s is still running, or its last records could not be written", name);
    if (strcmp(process->state, "damaged") == 0)
        return text_format("the journal of %s was damaged, so its last records are missing", name);
    return text_format("%s was cut short: it was killed, crashed or left without exit()", name);
}

void capture_warn_if_incomplete(const struct capture *capture)
{
    ARRAY_EACH(process, &capture->processes) {
        char *shortfall = process_shortfall(process);
        if (shortfall)
            os_complain("warning: %s: %s", capture->path, shortfall);
        free(shortfall);
    }
}

struct stack call_caller(const struct call *call)
{
    return stack_from(call->site, call->caller_depth);
}

struct stack call_set_caller(const struct call *call)
{
    return stack_from(call->set_site, call->set_caller_depth);
}

char *call_predicate_label(const struct call *call)
{
    return call->offset ? text_format("%s+%" PRIu64, call->predicate, call->offset)
                        : mem_string(call->predicate);
}
