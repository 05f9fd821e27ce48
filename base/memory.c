#include "base/memory.h"

#include <stdio.h>

void (*mem_give_up)(void) = abort;

void *mem_checked(void *memory)
{
    if (!memory) {
        fputs("predscope: out of memory\n", stderr);
        mem_give_up();
        abort();
    }
    return memory;
}

void *mem_zeroed(size_t count, size_t size)
{
    return mem_checked(calloc(count ? count : 1, size ? size : 1));
}

void *mem_copy(const void *data, size_t size)
{
    void *copy = mem_zeroed(1, size);
    return size ? memcpy(copy, data, size) : copy;
}

char *mem_string(const char *string)
{
    return mem_copy(string, strlen(string) + 1);
}

void *array_grow(void *items_field, size_t *count, size_t *capacity, size_t added, size_t size)
{
    char *items;
    memcpy(&items, items_field, sizeof(items));
    if (!items || added > *capacity - *count) {
        *capacity = max_u64(max_u64(*capacity * 2, 8), capped_sum(*count, added));
        items = mem_checked(realloc(items, capped_product(*capacity, size)));
        memcpy(items_field, &items, sizeof(items));
    }
    char *first = items + *count * size;
    *count += added;
    return memset(first, 0, added * size);
}
