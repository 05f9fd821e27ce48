#include "backend/d3d12/call_log.h"

#include "base/map.h"

enum {
    MAX_STATE_ITEMS = 256 /* more than any state has */
};

static size_t item_count(const struct call *call, const struct array_info *array)
{
    if (!array->length || (call->method == METHOD_OMSetRenderTargets && call->arguments[2].u32))
        return min_u64(1, array->length ? call->arguments[0].u32 : 1);
    uint64_t count = call->arguments[array->length - 1].u32;
    if (call->method == METHOD_SetSamplePositions)
        count *= call->arguments[1].u32;
    return method_table[call->method].kind == STATE ? min_u64(count, MAX_STATE_ITEMS) : count;
}

static void keep_barriers(struct call_log *log, struct call *call)
{
    struct barrier_group *groups = call->arguments[1].ptr;
    for (uint32_t i = 0; i < call_length(call, 0, 1); i++) {
        size_t size = groups[i].type == BARRIERS_GLOBAL    ? sizeof(struct global_barrier)
                      : groups[i].type == BARRIERS_TEXTURE ? sizeof(struct texture_barrier)
                                                           : sizeof(struct buffer_barrier);
        if (groups[i].globals)
            groups[i].globals = pool_copy(&log->arrays, groups[i].globals, groups[i].count * size);
    }
}

void call_log_add(struct call_log *log, const struct call *call)
{
    const struct array_info *arrays = method_table[call->method].arrays;
    struct call *kept = ARRAY_ADD(&log->calls);
    *kept = *call;
    for (size_t i = 0; i < COUNT_OF(method_table->arrays) && arrays[i].argument; i++) {
        const void *data = call_data(call, arrays[i].argument - 1);
        if (data)
            kept->arguments[arrays[i].argument - 1].ptr =
                pool_copy(&log->arrays, data, item_count(call, &arrays[i]) * arrays[i].size);
    }
    if (call->method == METHOD_Barrier)
        keep_barriers(log, kept);
}

static uint64_t key_of(const struct call *call)
{
    uint64_t key = call->method;
    for (size_t i = 0; i < COUNT_OF(call->arguments); i++)
        if (call_is(call, KEY(1U << i)))
            key = hash_pair(key, call->arguments[i].u32);
    return key;
}

static bool sets_root_signature(const struct call *call)
{
    return call->method == METHOD_SetComputeRootSignature ||
           call->method == METHOD_SetGraphicsRootSignature;
}

/* Marks the last call for each piece of state. Root arguments count only since their root signature
 * last changed; setting the same one again keeps them. */
static void mark_live(const struct call_log *log, bool *live)
{
    void *signatures[2] = {0};
    size_t changed_at[2] = {0};
    for (size_t i = 0; i < log->calls.count; i++) {
        const struct call *call = &log->calls.items[i];
        bool graphics = call_is(call, GRAPHICS);
        if (sets_root_signature(call) && call->arguments[0].ptr != signatures[graphics]) {
            signatures[graphics] = call->arguments[0].ptr;
            changed_at[graphics] = i;
        }
    }
    struct map seen = {0};
    for (size_t i = log->calls.count; i-- > 0;) {
        const struct call *call = &log->calls.items[i];
        bool is_void = call_is(call, COMPUTE | GRAPHICS) && i < changed_at[call_is(call, GRAPHICS)];
        live[i] = !is_void && !map_get(&seen, key_of(call));
        map_put(&seen, key_of(call), 1);
    }
    map_free(&seen);
}

void call_log_compact(struct call_log *log)
{
    bool *live = mem_zeroed(log->calls.count, sizeof(*live));
    mark_live(log, live);

    /* Heaps and root signatures go first: the rest may depend on them. */
    struct call_log compact = {0};
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < log->calls.count; i++) {
            const struct call *call = &log->calls.items[i];
            bool goes_first =
                sets_root_signature(call) || call->method == METHOD_SetDescriptorHeaps;
            if (live[i] && goes_first == (round == 0))
                call_log_add(&compact, call);
        }
    }
    free(live);
    call_log_free(log);
    *log = compact;
}

void call_log_clear(struct call_log *log)
{
    log->calls.count = 0;
    pool_clear(&log->arrays);
}

void call_log_free(struct call_log *log)
{
    pool_free(&log->arrays);
    ARRAY_FREE(&log->calls);
}
