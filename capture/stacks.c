#include "capture/stacks.h"

#include "base/os.h"

static char *string_by_id(sqlite3 *db, const char *sql, int64_t id)
{
    sqlite3_stmt *row = database_query(db, sql, "i", id);
    char *string = sqlite3_step(row) == SQLITE_ROW ? database_string(row, 0) : NULL;
    sqlite3_finalize(row);
    return string;
}

/* The capture remembers what was said, since the processes of a run may each have a writer. */
static bool note_missing_lines(sqlite3 *db, int64_t module, const char *sentence, bool prints)
{
    char *said = string_by_id(db,
                              "SELECT missing_lines FROM module WHERE missing_lines IS NOT NULL"
                              " AND path = (SELECT path FROM module WHERE id = ?)",
                              module);
    if (prints && !said)
        os_complain("note: %s", sentence);
    free(said);
    char *valid = text_from_units(sentence, 1, strlen(sentence));
    bool stored = database_finish(database_query(
        db, "UPDATE module SET missing_lines = ? WHERE id = ? AND missing_lines IS NULL", "si",
        valid, module));
    free(valid);
    return stored;
}

/* A module's outermost frames may be its start-up code, which may well have no lines. */
static bool may_be_start_up(const struct stack_frame *frames, size_t count, size_t index)
{
    enum {
        START_UP_FRAMES = 2
    };
    size_t inner = 0, outer = 0;
    for (size_t i = 0; i < count; i++) {
        inner += i < index && frames[i].module == frames[index].module;
        outer += i > index && frames[i].module == frames[index].module;
    }
    return inner && outer < START_UP_FRAMES;
}

bool stack_store(sqlite3 *db, struct symbols *symbols, int64_t site,
                 const struct stack_frame *frames, size_t count, bool prints_notes)
{
    struct stack stack = {0};
    uint64_t process = (uint64_t)site >> 32;
    char *symbol_path =
        string_by_id(db, "SELECT symbol_path FROM process WHERE id = ?", (int64_t)process);
    bool stored = true, goes_on = true;
    for (size_t i = 0; i < count && goes_on && stored; i++) {
        int64_t module = frames[i].module ? (int64_t)(process << 32 | frames[i].module) : 0;
        char *path = string_by_id(db, "SELECT path FROM module WHERE id = ?", module);
        const char *missing_lines;
        goes_on =
            symbols_extend_stack(symbols, (struct module_origin){path ? path : "", symbol_path},
                                 frames[i].offset, &stack, &missing_lines);
        bool is_main = !goes_on;
        if (missing_lines && (is_main || !may_be_start_up(frames, count, i)))
            stored = note_missing_lines(db, module, missing_lines, prints_notes);
        free(path);
    }
    free(symbol_path);

    for (size_t i = 0; i < stack.count && stored; i++) {
        const struct place *place = &stack.items[i];
        stored = database_finish(database_query(db, "REPLACE INTO stack VALUES (?, ?, ?, ?, ?, ?)",
                                                "iissns", site, (int64_t)i, place->function,
                                                place->file, (int64_t)place->line, place->address));
    }
    stack_free(&stack);
    return stored;
}

void stack_load(struct stack *stack, sqlite3 *db, int64_t site)
{
    sqlite3_stmt *rows = database_query(
        db, "SELECT function, file, line FROM stack WHERE site = ? ORDER BY depth", "i", site);
    while (stack->count < MAX_STACK_PLACES && sqlite3_step(rows) == SQLITE_ROW) {
        char *function = database_string(rows, 0), *file = database_string(rows, 1);
        stack_add(stack, function, file, sqlite3_column_int(rows, 2));
        free(function);
        free(file);
    }
    sqlite3_finalize(rows);
}
