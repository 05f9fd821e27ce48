#include "base/pool.h"

#include "base/memory.h"

enum {
    BLOCK_SIZE = 2048
};

struct pool_block {
    struct pool_block *next;
    size_t used, size;
    _Alignas(8) char data[];
};

void *pool_take(struct pool *pool, size_t size)
{
    size_t room = (size + 7) / 8 * 8;
    struct pool_block *block = pool->blocks;
    if (!block || block->size - block->used < room) {
        /* A large piece gets a block to itself, so that the rest of the one in use is not lost. */
        bool is_large = block && room > BLOCK_SIZE / 4;
        struct pool_block **link = is_large ? &block->next : &pool->blocks;
        size_t block_size = is_large ? room : (size_t)max_u64(room, BLOCK_SIZE);
        block = mem_zeroed(1, sizeof(*block) + block_size);
        block->next = *link;
        block->size = block_size;
        *link = block;
    }
    block->used += room;
    return block->data + block->used - room;
}

void *pool_copy(struct pool *pool, const void *data, size_t size)
{
    return memcpy(pool_take(pool, size), data, size);
}

void pool_clear(struct pool *pool)
{
    for (struct pool_block *block; (block = pool->blocks) && block->next; free(block))
        pool->blocks = block->next;
    if (pool->blocks)
        pool->blocks->used = 0;
}

void pool_free(struct pool *pool)
{
    pool_clear(pool);
    free(pool->blocks);
    pool->blocks = NULL;
}
