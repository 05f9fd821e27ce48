/* Memory that is handed out in small pieces, never moves, and is freed all at once. All zeroes is
 * an empty pool. */
#pragma once

#include <stddef.h>

struct pool {
    struct pool_block *blocks; /* the one in use is first */
};

/* Aligned to 8 bytes, and not cleared. */
void *pool_take(struct pool *pool, size_t size);
void *pool_copy(struct pool *pool, const void *data, size_t size);

/* Keeps one block for what comes next. */
void pool_clear(struct pool *pool);
void pool_free(struct pool *pool);
