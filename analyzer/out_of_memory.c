#include "analyzer/out_of_memory.h"

#include <cjson/cJSON.h>
#include <sqlite3.h>
#include <unistd.h>

#include "analyzer/cli.h"
#include "analyzer/output.h"

static sqlite3_mem_methods sqlite_own;

static void give_up(void)
{
    output_discard();
    _exit(EXIT_USAGE);
}

static void *allocate_for_sqlite(int size)
{
    return mem_checked(sqlite_own.xMalloc(size));
}

static void *reallocate_for_sqlite(void *memory, int size)
{
    return mem_checked(sqlite_own.xRealloc(memory, size));
}

static void *allocate_for_json(size_t size)
{
    return mem_checked(malloc(size));
}

void out_of_memory_install(void)
{
    mem_give_up = give_up;
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &sqlite_own);
    sqlite3_mem_methods checked = sqlite_own;
    checked.xMalloc = allocate_for_sqlite;
    checked.xRealloc = reallocate_for_sqlite;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &checked);
    cJSON_InitHooks(&(cJSON_Hooks){allocate_for_json, free});
}
