#include "layer/registry.h"

#include "base/map.h"
#include "base/os.h"

enum {
    SHARD_BITS = 8
};

static struct shard {
    _Alignas(64) struct os_mutex mutex;
    struct map states;
} shards[1 << SHARD_BITS];

static struct shard *lock_shard(uint64_t key)
{
    struct shard *shard = &shards[hash_u64(key) >> (64 - SHARD_BITS)];
    os_lock(&shard->mutex);
    return shard;
}

/* No address uses the top byte, which leaves room for the kind. */
static uint64_t key_of(const void *object, enum tracked_kind kind)
{
    return (uintptr_t)object ^ (uint64_t)kind << 56;
}

void *registry_find(const void *object, enum tracked_kind kind)
{
    struct shard *shard = lock_shard(key_of(object, kind));
    void *state = map_get_pointer(&shard->states, key_of(object, kind));
    os_unlock(&shard->mutex);
    return state;
}

void *registry_add(const void *object, enum tracked_kind kind, void *state)
{
    struct shard *shard = lock_shard(key_of(object, kind));
    void *earlier = map_get_pointer(&shard->states, key_of(object, kind));
    if (!earlier)
        map_put(&shard->states, key_of(object, kind), (uintptr_t)state);
    os_unlock(&shard->mutex);
    return earlier ? earlier : state;
}

void registry_remove(const void *object, enum tracked_kind kind)
{
    struct shard *shard = lock_shard(key_of(object, kind));
    map_remove(&shard->states, key_of(object, kind));
    os_unlock(&shard->mutex);
}
