#include "analyzer/model/capture.h"

#include <inttypes.h>

#include "base/os.h"
#include "capture/ingest.h"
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

static char *column_or_unknown(sqlite3_stmt *statement, int column)
{
    char *text = database_string(statement, column);
    return text ? text : mem_string("?");
}

static unsigned apis_of(struct capture *capture, int64_t process)
{
    unsigned apis = 0;
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT DISTINCT api FROM device WHERE process = ?", "i", process);
    for (int api; sqlite3_step(rows) == SQLITE_ROW;)
        if ((api = column_choice(rows, 0, api_names, API_COUNT)) >= 0)
            apis |= 1U << api;
    sqlite3_finalize(rows);
    return apis;
}

static bool load_processes(struct capture *capture)
{
    sqlite3_stmt *rows =
        database_query(capture->db,
                       "SELECT id, program, state, predication, hints, pid, lost_records, "
                       "last_frame, timing, presented FROM process ORDER BY id",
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
            .apis = apis_of(capture, sqlite3_column_int64(rows, 0)),
        };
    }
    return capture_end_query(capture, rows, status);
}

/* Journals that nobody could take in stand for one more process, of which nothing is known. */
static void note_unread_journals(struct capture *capture)
{
    ARRAY_EACH(process, &capture->processes)
        if (strcmp(process->state, "running") == 0)
            return;
    if (writer_journal_remains(capture->path, NULL))
        *ARRAY_ADD(&capture->processes) = (struct process){
            .program = mem_string("a process"),
            .state = mem_string("running"),
            .predication = mem_string("?"),
            .hints = mem_string("?"),
        };
}

bool captures_open(struct captures *captures, char *const *paths, int count)
{
    *captures = (struct captures){0};
    for (int i = 0; i < count; i++) {
        struct capture *capture = ARRAY_ADD(captures);
        capture->path = paths[i];
        if (writer_finish_capture(paths[i]))
            capture->db = database_open_to_read(paths[i]);
        if (!capture->db || !load_processes(capture)) {
            captures_close(captures);
            return false;
        }
        note_unread_journals(capture);
    }
    return true;
}

void captures_close(struct captures *captures)
{
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(process, &capture->processes) {
            free(process->program);
            free(process->state);
            free(process->predication);
            free(process->hints);
        }
        for (size_t i = 0; i < capture->stacks.capacity; i++) {
            struct stack *stack = (struct stack *)(uintptr_t)capture->stacks.entries[i].value;
            if (stack)
                stack_free(stack);
            free(stack);
        }
        for (size_t i = 0; i < capture->names.capacity; i++)
            free((char *)(uintptr_t)capture->names.entries[i].value);
        map_free(&capture->stacks);
        map_free(&capture->names);
        map_free(&capture->call_indices);
        free(capture->calls.items);
        free(capture->processes.items);
        sqlite3_close(capture->db);
    }
    ARRAY_FREE(captures);
}

const struct stack *capture_stack(struct capture *capture, int64_t site)
{
    struct stack *stack = map_get_pointer(&capture->stacks, (uint64_t)site);
    if (!stack) {
        stack = mem_zeroed(1, sizeof(*stack));
        stack_load(stack, capture->db, site);
        map_put(&capture->stacks, (uint64_t)site, (uintptr_t)stack);
    }
    return stack;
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
    if (api < 0 || unit < 0 || command < 0)
        return false;
    *ARRAY_ADD(&capture->calls) = (struct call){
        .id = sqlite3_column_int64(row, 0),
        .process = sqlite3_column_int64(row, 1),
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
        .source = source < 0 ? SOURCE_UNKNOWN : (enum source)source,
    };
    map_put(&capture->call_indices, (uint64_t)ARRAY_LAST(&capture->calls)->id,
            capture->calls.count);
    return true;
}

bool capture_load_calls(struct capture *capture)
{
    sqlite3_stmt *rows = database_query(capture->db,
                                        "SELECT call.id, process, api, command, unit, site, "
                                        "set_site, query_site, object, name, path,"
                                        " byte_offset, hint, skip_if_nonzero, source FROM call"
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

char *process_shortfall(const struct process *process)
{
    const char *name = text_file_name(process->program);
    if (process->lost_records)
        return text_format("%s could not write its last %" PRIu64 " records, so they are missing",
                           name, process->lost_records);
    if (strcmp(process->state, "complete") == 0)
        return NULL;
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

const struct place *site_place(const struct stack *site)
{
    static const struct place unknown = {.function = "?"};
    return site->count ? site->items : &unknown;
}

char *call_predicate_label(const struct call *call)
{
    return call->offset ? text_format("%s+%" PRIu64, call->predicate, call->offset)
                        : mem_string(call->predicate);
}
