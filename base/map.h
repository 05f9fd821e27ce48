/* A hash map from 64-bit keys to non-zero 64-bit values. All zeroes is the empty map. It does no
 * locking. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct map {
    struct map_entry {
        uint64_t key, value;
    } * entries;
    size_t count, capacity;
};

/* Gives 0 for a missing key. */
uint64_t map_get(const struct map *map, uint64_t key);
void map_put(struct map *map, uint64_t key, uint64_t value);
void map_remove(struct map *map, uint64_t key);
void map_clear(struct map *map);
void map_free(struct map *map);

static inline void *map_get_pointer(const struct map *map, uint64_t key)
{
    return (void *)(uintptr_t)map_get(map, key);
}

static inline uint64_t hash_u64(uint64_t x)
{
    x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 29)) * 0xd6e8feb86659fd93U;
    return x ^ (x >> 32);
}

static inline uint64_t hash_pair(uint64_t seed, uint64_t x)
{
    return hash_u64(seed * 0x100000001b3U + x + 1);
}

/* Fingerprints of findings are made with these, so their results must never change. */
uint64_t hash_bytes(uint64_t seed, const void *data, size_t size);
uint64_t hash_string(uint64_t seed, const char *string);
