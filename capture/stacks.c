#include "capture/stacks.h"

static bool extend_stack(sqlite3 *db, struct symbols *symbols, int64_t site,
                         const struct stack_frame *frame, struct stack *stack)
{
    int64_t id = frame->module ? (int64_t)((uint64_t)site >> 32 << 32 | frame->module) : 0;
    sqlite3_stmt *module = database_query(db, "SELECT path FROM module WHERE id = ?", "i", id);
    char *path = sqlite3_step(module) == SQLITE_ROW ? database_string(module, 0) : NULL;
    sqlite3_finalize(module);
    bool goes_on = symbols_extend_stack(symbols, path ? path : "", frame->offset, stack);
    free(path);
    return goes_on;
}

bool stack_store(sqlite3 *db, struct symbols *symbols, int64_t site,
                 const struct stack_frame *frames, size_t count, bool prints_notes)
{
    struct stack stack = {0};
    for (size_t i = 0; i < count && extend_stack(db, symbols, site, &frames[i], &stack); i++)
        continue;

    bool stored = true;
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
