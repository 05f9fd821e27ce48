#include "layer/sites.h"

#include <errno.h>
#include <inttypes.h>

#include "base/map.h"
#include "base/os.h"
#include "capture/journal.h"
#include "layer/platform.h"

enum {
    MAX_DEEP_SITES = 1 << 16, /* past this many, only the innermost frame is kept */
    MAX_SITES = 1 << 17,
    STEP_COUNT = 1 << 16,
    STEP_WAYS = 4,
    FIRST_KEY = 1,
};

struct site {
    struct stack_frame *frames;
    size_t depth;
};

struct module {
    char *path;
    bool published;
};

static struct os_mutex mutex;
static ARRAY(struct site) sites;
static ARRAY(struct module) modules;
static struct map sites_by_key;
static atomic_bool published[MAX_SITES + 1];

/* Unwinding is slow, so what it finds is remembered as steps. A step's key is a hash of the return
 * addresses met so far. Its value is the rule that leads to the next frame, or at the end the site.
 * No address on the stack is kept, so a step holds for any thread, fiber or size of alloca.
 * Following the steps reads every return address again, and only from frames that are live: a
 * different caller is never mistaken for this one.
 *
 * There is no lock. `check` is the key XOR the value, so a torn entry matches no key. */
static struct step {
    _Atomic uint64_t check, value;
} steps[STEP_COUNT];

union step_value {
    uint64_t bits; /* 0 if there is no such step */
    struct frame_rule rule;
    uint32_t site; /* if the rule's base is BASE_NONE */
};

_Static_assert(sizeof(union step_value) == sizeof(uint64_t), "a step's value is one word");

static inline union step_value step_get(uint64_t key)
{
    for (size_t way = 0; way < STEP_WAYS; way++) {
        const struct step *step = &steps[(key ^ way) % STEP_COUNT];
        uint64_t value = atomic_load_explicit(&step->value, memory_order_relaxed);
        if ((atomic_load_explicit(&step->check, memory_order_relaxed) ^ value) == key)
            return (union step_value){value};
    }
    return (union step_value){0};
}

static void step_put(uint64_t key, uint64_t value)
{
    static _Atomic size_t evictions;
    struct step *chosen = NULL;
    for (size_t way = 0; way < STEP_WAYS && !chosen; way++) {
        struct step *step = &steps[(key ^ way) % STEP_COUNT];
        if (!step->value || (step->check ^ step->value) == key)
            chosen = step;
    }
    if (!chosen)
        chosen = &steps[(key ^ (evictions++ % STEP_WAYS)) % STEP_COUNT];
    chosen->value = value;
    chosen->check = key ^ value;
}

static uint64_t next_key(uint64_t key, const void *return_address)
{
    key = (key ^ (uintptr_t)return_address) * 0x9e3779b97f4a7c15U;
    return key ^ key >> 32;
}

static uint32_t module_id(char *path)
{
    for (size_t i = 0; i < modules.count; i++) {
        if (strcmp(modules.items[i].path, path) == 0) {
            free(path);
            return (uint32_t)i + 1;
        }
    }
    ARRAY_ADD(&modules)->path = path;
    return (uint32_t)modules.count;
}

static uint32_t intern(const struct unwound stack[], size_t depth)
{
    struct stack_frame frames[MAX_STACK_DEPTH] = {0};
    char *paths[MAX_STACK_DEPTH];
    /* On Linux this takes the loader's lock, so ours must not be held. */
    for (size_t i = 0; i < depth; i++) {
        frames[i].offset = (uintptr_t)stack[i].return_address;
        paths[i] = platform_module_of(stack[i].return_address, &frames[i].offset);
    }
    os_lock(&mutex);
    for (size_t i = 0; i < depth; i++)
        frames[i].module = paths[i] ? module_id(paths[i]) : 0;
    if (sites.count >= MAX_DEEP_SITES)
        depth = 1;
    uint64_t key = hash_bytes(0, frames, depth * sizeof(*frames));
    uint32_t site = (uint32_t)map_get(&sites_by_key, key);
    if (!site && sites.count < MAX_SITES) {
        *ARRAY_ADD(&sites) = (struct site){mem_copy(frames, depth * sizeof(*frames)), depth};
        site = (uint32_t)sites.count;
        map_put(&sites_by_key, key, site);
    }
    os_unlock(&mutex);
    return site;
}

static bool is_last(union step_value value)
{
    return value.bits && value.rule.base == BASE_NONE;
}

__attribute__((noinline)) static uint32_t learn(const struct frame *caller)
{
    int error = errno;
    bool is_new = false;
    struct unwound stack[MAX_STACK_DEPTH];
    size_t depth = platform_unwind(*caller, stack, MAX_STACK_DEPTH);
    uint64_t key = next_key(FIRST_KEY, stack[0].return_address);
    for (size_t i = 1; i < depth; i++) {
        uint64_t rule = (union step_value){.rule = stack[i - 1].rule}.bits;
        is_new |= step_get(key).bits != rule;
        step_put(key, rule);
        key = next_key(key, stack[i].return_address);
    }
    /* A stack with a rule that we cannot follow comes here each time. A rule that has changed means
     * other code at an old address. */
    union step_value last = step_get(key);
    if (is_new || !is_last(last)) {
        /* The site may be 0, so another field keeps the value from being that. */
        last.rule = (struct frame_rule){.fp_offset = 1};
        last.site = intern(stack, depth);
        step_put(key, last.bits);
    }
    errno = error;
    return last.site;
}

READS_STACK uint32_t site_at(const struct frame *caller)
{
    /* A rule is wrong once other code has been loaded at its address. */
    uintptr_t limit = platform_stack_limit(caller->sp);
    struct frame frame = *caller;
    uint64_t key = FIRST_KEY;
    union step_value value;
    do {
        key = next_key(key, frame_return_address(&frame));
        value = step_get(key);
    } while (platform_leave_frame(&frame, value.rule, &limit));
    return is_last(value) ? value.site : learn(caller);
}

static void publish_module(uint32_t id)
{
    struct module *module = &modules.items[id - 1];
    if (!module->published)
        journal_append(RECORD_MODULE, &(struct name_record){.id = id}, sizeof(struct name_record),
                       module->path, strlen(module->path));
    module->published = true;
}

void site_publish(uint32_t id)
{
    if (!id || atomic_load_explicit(&published[id], memory_order_acquire))
        return;
    os_lock(&mutex);
    const struct site *site = &sites.items[id - 1];
    for (size_t i = 0; i < site->depth; i++)
        if (site->frames[i].module)
            publish_module(site->frames[i].module);
    journal_append(RECORD_STACK, &(struct name_record){.id = id}, sizeof(struct name_record),
                   site->frames, site->depth * sizeof(*site->frames));
    published[id] = true;
    os_unlock(&mutex);
}

void site_describe(uint32_t id, struct stack *stack)
{
    os_lock(&mutex);
    for (size_t i = 0; id && i < sites.items[id - 1].depth; i++) {
        const struct stack_frame *frame = &sites.items[id - 1].frames[i];
        const char *path = frame->module ? modules.items[frame->module - 1].path : "";
        char *function = text_format("%s+0x%" PRIx64, text_file_name(path), frame->offset);
        stack_add(stack, function, NULL, 0);
        free(function);
    }
    os_unlock(&mutex);
}

void sites_forget_published(void)
{
    mutex = (struct os_mutex){0};
    for (size_t id = 1; id <= sites.count; id++)
        published[id] = false;
    ARRAY_EACH(module, &modules)
        module->published = false;
}
