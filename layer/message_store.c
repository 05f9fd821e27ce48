#include "layer/message_store.h"

#include "base/map.h"
#include "base/os.h"

enum {
    DEFAULT_LIMIT = 1024,
    LIST_COUNT = 2 * TRAIT_COUNT
};

/* The allow lists, then the deny lists. */
struct filter {
    ARRAY(uint32_t) lists[LIST_COUNT];
};

struct listener {
    struct message_callback callback;
    uint32_t cookie;
    bool unfiltered;
};

struct message_store {
    struct os_mutex mutex;
    ARRAY(struct stored_message) messages;
    ARRAY(struct filter) filters[FILTER_ROLES]; /* stacks, never empty */
    ARRAY(struct listener) listeners;
    struct map breaks;
    uint64_t figures[FIGURE_LIMIT + 1];
    uint32_t last_cookie;
};

static struct filter *top(struct message_store *store, enum filter_role role)
{
    return ARRAY_LAST(&store->filters[role]);
}

static void empty_filter(struct filter *filter)
{
    for (size_t i = 0; i < LIST_COUNT; i++)
        free(filter->lists[i].items);
    *filter = (struct filter){0};
}

static void extend_list(struct filter *filter, size_t list, const uint32_t *values, size_t count)
{
    if (count && values)
        memcpy(ARRAY_GROW(&filter->lists[list], count), values, count * sizeof(*values));
}

static bool lists(const struct filter *filter, size_t list, uint32_t value)
{
    ARRAY_EACH(listed, &filter->lists[list])
        if (*listed == value)
            return true;
    return false;
}

static bool passes(const struct filter *filter, const struct stored_message *message)
{
    for (size_t trait = 0; trait < TRAIT_COUNT; trait++) {
        uint32_t value = message->traits[trait];
        if ((filter->lists[trait].count && !lists(filter, trait, value)) ||
            lists(filter, TRAIT_COUNT + trait, value))
            return false;
    }
    return true;
}

static void keep_newest(struct message_store *store, uint64_t count)
{
    if (store->messages.count <= count)
        return;
    size_t dropped = store->messages.count - count;
    for (size_t i = 0; i < dropped; i++)
        free((char *)store->messages.items[i].text);
    memmove(store->messages.items, store->messages.items + dropped,
            count * sizeof(struct stored_message));
    store->messages.count = count;
}

static void apply_limit(struct message_store *store)
{
    uint64_t limit = store->figures[FIGURE_LIMIT];
    store->figures[FIGURE_DISCARDED] +=
        store->messages.count - min_u64(store->messages.count, limit);
    keep_newest(store, limit);
}

static uint64_t break_key(enum message_trait trait, uint32_t value)
{
    return (uint64_t)trait << 32 | value;
}

struct message_store *message_store_create(void)
{
    struct message_store *store = mem_zeroed(1, sizeof(*store));
    store->figures[FIGURE_LIMIT] = DEFAULT_LIMIT;
    for (size_t role = 0; role < FILTER_ROLES; role++)
        ARRAY_ADD(&store->filters[role]);
    return store;
}

void message_store_free(struct message_store *store)
{
    if (!store)
        return;
    keep_newest(store, 0);
    for (size_t role = 0; role < FILTER_ROLES; role++) {
        ARRAY_EACH(filter, &store->filters[role])
            empty_filter(filter);
        free(store->filters[role].items);
    }
    free(store->messages.items);
    free(store->listeners.items);
    map_free(&store->breaks);
    free(store);
}

bool message_store_denies(struct message_store *store, uint32_t category, uint32_t severity,
                          uint32_t id)
{
    os_lock(&store->mutex);
    bool denied =
        !passes(top(store, FILTER_STORAGE), &(struct stored_message){{category, severity, id}});
    os_unlock(&store->mutex);
    return denied;
}

bool message_store_add(struct message_store *store, uint32_t category, uint32_t severity,
                       uint32_t id, const char *text)
{
    struct stored_message message = {{category, severity, id}, NULL, strlen(text) + 1};
    bool breaks = false;
    os_lock(&store->mutex);
    bool allowed = passes(top(store, FILTER_STORAGE), &message);
    store->figures[allowed ? FIGURE_ALLOWED : FIGURE_DENIED]++;
    if (allowed) {
        message.text = mem_string(text);
        *ARRAY_ADD(&store->messages) = message;
        apply_limit(store);
        for (enum message_trait trait = 0; trait < TRAIT_COUNT; trait++)
            breaks |= map_get(&store->breaks, break_key(trait, message.traits[trait])) != 0;
    }
    /* A copy, so that a callback may use the queue. */
    size_t count = store->listeners.count;
    struct listener *listeners = mem_copy(store->listeners.items, count * sizeof(*listeners));
    os_unlock(&store->mutex);

    for (size_t i = 0; i < count; i++)
        if (allowed || listeners[i].unfiltered)
            listeners[i].callback.call(&listeners[i].callback, category, severity, id, text);
    free(listeners);
    return breaks;
}

void message_store_clear(struct message_store *store)
{
    os_lock(&store->mutex);
    keep_newest(store, 0);
    os_unlock(&store->mutex);
}

void message_store_set_limit(struct message_store *store, uint64_t limit)
{
    os_lock(&store->mutex);
    store->figures[FIGURE_LIMIT] = limit;
    apply_limit(store);
    os_unlock(&store->mutex);
}

uint64_t message_store_figure(struct message_store *store, enum store_figure figure)
{
    uint64_t value = 0;
    os_lock(&store->mutex);
    if (figure <= FIGURE_LIMIT) {
        value = store->figures[figure];
    } else {
        ARRAY_EACH(message, &store->messages)
            value += figure == FIGURE_STORED || passes(top(store, FILTER_RETRIEVAL), message);
    }
    os_unlock(&store->mutex);
    return value;
}

bool message_store_get(struct message_store *store, uint64_t index, struct stored_message *out,
                       size_t *size)
{
    bool done = false;
    os_lock(&store->mutex);
    ARRAY_EACH(message, &store->messages) {
        if (!passes(top(store, FILTER_RETRIEVAL), message) || index--)
            continue;
        size_t needed = sizeof(*out) + message->text_size;
        done = !out || *size >= needed;
        *size = needed;
        if (out && done) {
            *out = *message;
            out->text = memcpy(out + 1, message->text, message->text_size);
        }
        break;
    }
    os_unlock(&store->mutex);
    return done;
}

bool message_store_get_filter(struct message_store *store, enum filter_role role,
                              struct message_filter *out, size_t *size)
{
    os_lock(&store->mutex);
    const struct filter *filter = top(store, role);
    size_t needed = sizeof(*out);
    for (size_t i = 0; i < LIST_COUNT; i++)
        needed += filter->lists[i].count * sizeof(uint32_t);
    bool done = !out || *size >= needed;
    *size = needed;
    if (out && done) {
        uint32_t *values = (uint32_t *)(out + 1);
        for (size_t i = 0; i < LIST_COUNT; i++) {
            struct trait_list *list =
                i < TRAIT_COUNT ? &out->allow[i] : &out->deny[i - TRAIT_COUNT];
            *list = (struct trait_list){(uint32_t)filter->lists[i].count, values};
            ARRAY_EACH(value, &filter->lists[i])
                *values++ = *value;
        }
    }
    os_unlock(&store->mutex);
    return done;
}

void message_store_push_filter(struct message_store *store, enum filter_role role, bool copy_top)
{
    os_lock(&store->mutex);
    struct filter *pushed = ARRAY_ADD(&store->filters[role]);
    for (size_t i = 0; copy_top && i < LIST_COUNT; i++)
        extend_list(pushed, i, pushed[-1].lists[i].items, pushed[-1].lists[i].count);
    os_unlock(&store->mutex);
}

void message_store_extend_filter(struct message_store *store, enum filter_role role,
                                 const struct message_filter *entries)
{
    os_lock(&store->mutex);
    for (size_t i = 0; i < TRAIT_COUNT; i++) {
        extend_list(top(store, role), i, entries->allow[i].values, entries->allow[i].count);
        extend_list(top(store, role), TRAIT_COUNT + i, entries->deny[i].values,
                    entries->deny[i].count);
    }
    os_unlock(&store->mutex);
}

void message_store_clear_filter(struct message_store *store, enum filter_role role)
{
    os_lock(&store->mutex);
    empty_filter(top(store, role));
    os_unlock(&store->mutex);
}

void message_store_pop_filter(struct message_store *store, enum filter_role role)
{
    os_lock(&store->mutex);
    empty_filter(top(store, role));
    if (store->filters[role].count > 1)
        store->filters[role].count--;
    os_unlock(&store->mutex);
}

uint32_t message_store_filter_depth(struct message_store *store, enum filter_role role)
{
    os_lock(&store->mutex);
    size_t depth = store->filters[role].count;
    os_unlock(&store->mutex);
    return (uint32_t)depth;
}

void message_store_set_break(struct message_store *store, enum message_trait trait, uint32_t value,
                             bool enabled)
{
    os_lock(&store->mutex);
    if (enabled)
        map_put(&store->breaks, break_key(trait, value), 1);
    else
        map_remove(&store->breaks, break_key(trait, value));
    os_unlock(&store->mutex);
}

bool message_store_breaks(struct message_store *store, enum message_trait trait, uint32_t value)
{
    os_lock(&store->mutex);
    bool breaks = map_get(&store->breaks, break_key(trait, value));
    os_unlock(&store->mutex);
    return breaks;
}

uint32_t message_store_add_callback(struct message_store *store, struct message_callback callback,
                                    bool unfiltered)
{
    os_lock(&store->mutex);
    uint32_t cookie = ++store->last_cookie;
    *ARRAY_ADD(&store->listeners) = (struct listener){callback, cookie, unfiltered};
    os_unlock(&store->mutex);
    return cookie;
}

bool message_store_remove_callback(struct message_store *store, uint32_t cookie)
{
    os_lock(&store->mutex);
    size_t before = store->listeners.count;
    ARRAY_EACH(listener, &store->listeners)
        if (listener->cookie == cookie)
            ARRAY_DROP(&store->listeners, listener);
    bool removed = store->listeners.count < before;
    os_unlock(&store->mutex);
    return removed;
}
