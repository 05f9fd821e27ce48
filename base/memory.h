/* Allocation and growable arrays. These never return NULL: out of memory ends the process with a
 * message. Release everything with free(). */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* An array that owns `items`. All zeroes is the empty array. */
#define ARRAY(type) \
    struct { \
        type *items; \
        size_t count, capacity; \
    }

#define ARRAY_EACH(item, array) \
    for (__typeof__(*(array)->items) *item = (array)->items; \
         item && item < (array)->items + (array)->count; item++)

/* Appends `n` zeroed items and gives the first. Pointers to earlier items may go stale. */
#define ARRAY_GROW(array, n) \
    ((__typeof__((array)->items))array_grow(&(array)->items, &(array)->count, &(array)->capacity, \
                                            (n), sizeof(*(array)->items)))

#define ARRAY_ADD(array) ARRAY_GROW(array, 1)
#define ARRAY_LAST(array) (&(array)->items[(array)->count - 1])

#define ARRAY_FREE(array) (free((array)->items), memset((array), 0, sizeof(*(array))))

/* Removes an item by moving the last one into its place. */
#define ARRAY_DROP(array, item) (*(item) = (array)->items[--(array)->count])

/* What ends the process after the message: abort, unless it is changed. */
extern void (*mem_give_up)(void);

/* For memory from elsewhere: gives it back, unless it is NULL. */
__attribute__((returns_nonnull)) void *mem_checked(void *memory);

__attribute__((returns_nonnull)) void *mem_zeroed(size_t count, size_t size);
__attribute__((returns_nonnull)) void *mem_copy(const void *data, size_t size);
__attribute__((returns_nonnull)) char *mem_string(const char *string);

__attribute__((returns_nonnull)) void *array_grow(void *items_field, size_t *count,
                                                  size_t *capacity, size_t added, size_t size);

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Amounts of work end up in SQLite's signed integers, so their arithmetic stops at INT64_MAX. */
static inline uint64_t capped_sum(uint64_t a, uint64_t b)
{
    uint64_t sum;
    return __builtin_add_overflow(a, b, &sum) ? INT64_MAX : min_u64(sum, INT64_MAX);
}

static inline uint64_t capped_product(uint64_t a, uint64_t b)
{
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? INT64_MAX : min_u64(product, INT64_MAX);
}
