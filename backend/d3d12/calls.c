#include "backend/d3d12/calls.h"

#include "base/map.h"

static const struct method {
    uint8_t array, length, size, key, root;
} methods[LIST_SLOTS] = {
#define X(name, array, length, size, key, root) \
    [LIST_SLOT(name)] = {array, length, size, key, root},
    STATE_METHODS(X)
#undef X
#define X(slot, name, array, length, size) [slot] = {array, length, size},
        NEWER_STATE_METHODS(X)
#undef X
            /* Its length is the product of two arguments, which its hook adds as a fourth. */
            [LIST_SLOT(SetSamplePositions)] = {3, 4, 2},
};

static float float_of(uint64_t word)
{
    float value;
    memcpy(&value, &word, sizeof(value));
    return value;
}

void call_make(CommandList *list, const struct call *call)
{
    typedef void(STDMETHODCALLTYPE * takes_words)(void *, uint64_t, uint64_t, uint64_t, uint64_t,
                                                  uint64_t, uint64_t);
    typedef void(STDMETHODCALLTYPE * takes_floats)(void *, float, float, float);
    void *method = ((void *const *)vtable_original(list))[call->slot];
    const uint64_t *words = call->words;
    if (call->slot == LIST_SLOT(OMSetDepthBounds) || call->slot == SLOT_RSSetDepthBias)
        ((takes_floats)method)(list, float_of(words[0]), float_of(words[1]), float_of(words[2]));
    else
        ((takes_words)method)(list, words[0], words[1], words[2], words[3], words[4], words[5]);
}

/* In the log, a pointer's word is 1 + the index of its array's copy, or 0 for NULL. */
void call_log_add(struct call_log *log, const struct call *call)
{
    enum {
        MAX_ITEMS = 256
    }; /* more than any method takes */
    const struct method *method = &methods[call->slot];
    struct call *stored = ARRAY_ADD(&log->calls);
    *stored = *call;
    if (!method->array || !call->words[method->array - 1])
        return;
    uint64_t items =
        method->length ? min_u64((uint32_t)call->words[method->length - 1], MAX_ITEMS) : 1;
    size_t size = items * method->size;
    stored->words[method->array - 1] = log->arrays.count + 1;
    memcpy(ARRAY_GROW(&log->arrays, (size + 7) / 8),
           (const void *)(uintptr_t)call->words[method->array - 1], size);
}

struct call call_log_get(const struct call_log *log, size_t index)
{
    struct call call = log->calls.items[index];
    const struct method *method = &methods[call.slot];
    if (method->array && call.words[method->array - 1])
        call.words[method->array - 1] =
            (uintptr_t)&log->arrays.items[call.words[method->array - 1] - 1];
    return call;
}

static uint64_t key_of(const struct call *call)
{
    uint64_t key = call->slot;
    /* These arguments are 32 bits wide, and the rest of their word is undefined. */
    for (size_t i = 0; i < MAX_CALL_WORDS; i++)
        if (methods[call->slot].key >> i & 1)
            key = hash_pair(key, (uint32_t)call->words[i]);
    return key;
}

static bool sets_root_signature(const struct call *call)
{
    return call->slot == LIST_SLOT(SetComputeRootSignature) ||
           call->slot == LIST_SLOT(SetGraphicsRootSignature);
}

/* Marks the last call for each piece of state. Root arguments count only since their root signature
 * last changed; setting the same one again keeps them. */
static void mark_live(const struct call_log *log, bool *live)
{
    uint64_t signatures[GRAPHICS + 1] = {0};
    size_t changed_at[GRAPHICS + 1] = {0};
    for (size_t i = 0; i < log->calls.count; i++) {
        const struct call *call = &log->calls.items[i];
        enum pipeline root = methods[call->slot].root;
        if (sets_root_signature(call) && call->words[0] != signatures[root]) {
            signatures[root] = call->words[0];
            changed_at[root] = i;
        }
    }
    struct map seen = {0};
    for (size_t i = log->calls.count; i-- > 0;) {
        const struct call *call = &log->calls.items[i];
        live[i] = i >= changed_at[methods[call->slot].root] && !map_get(&seen, key_of(call));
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
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < log->calls.count; i++) {
            struct call call = call_log_get(log, i);
            bool goes_first =
                sets_root_signature(&call) || call.slot == LIST_SLOT(SetDescriptorHeaps);
            if (live[i] && goes_first == (pass == 0))
                call_log_add(&compact, &call);
        }
    }
    free(live);
    call_log_free(log);
    *log = compact;
}

void call_log_clear(struct call_log *log)
{
    log->calls.count = log->arrays.count = 0;
}

void call_log_free(struct call_log *log)
{
    ARRAY_FREE(&log->calls);
    ARRAY_FREE(&log->arrays);
}
