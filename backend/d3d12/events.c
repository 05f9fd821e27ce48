#include "backend/d3d12/events.h"

enum {
    MAX_SPARE = 16,
    LENT_CHECKS = 4
};

struct flag {
    struct os_event *event;
    bool raised;
};

/* A flag that a runtime may yet raise is `lent`, and is not used again until it has been. */
static struct pool {
    struct os_mutex mutex;
    ARRAY(struct flag *) spare, lent;
    size_t next_lent;
} pool;

HANDLE event_handle(enum handle_kind kind, struct os_event *event)
{
    return kind == EVENTS_UNUSABLE ? NULL : os_event_handle(event, kind == EVENTS_AS_DESCRIPTORS);
}

static void free_flag(struct flag *flag)
{
    os_event_free(flag->event);
    free(flag);
}

/* With the lock. */
static void put_back(struct flag *flag)
{
    if (pool.spare.count < MAX_SPARE)
        *ARRAY_ADD(&pool.spare) = flag;
    else
        free_flag(flag);
}

/* With the lock. Some are never raised, so they are looked at a few at a time, in turn. */
static void recall_lent(void)
{
    for (int i = 0; i < LENT_CHECKS && pool.lent.count; i++) {
        struct flag **lent = &pool.lent.items[pool.next_lent++ % pool.lent.count];
        if (flag_is_raised(*lent)) {
            put_back(*lent);
            ARRAY_DROP(&pool.lent, lent);
        }
    }
}

struct flag *flag_take(enum handle_kind kind)
{
    os_lock(&pool.mutex);
    recall_lent();
    struct flag *flag = pool.spare.count ? pool.spare.items[--pool.spare.count] : NULL;
    os_unlock(&pool.mutex);
    if (!flag)
        flag =
            mem_copy(&(struct flag){os_event_create(kind == EVENTS_AS_DESCRIPTORS)}, sizeof(*flag));
    flag->raised = false;
    return flag;
}

HANDLE flag_handle(enum handle_kind kind, struct flag *flag)
{
    return event_handle(kind, flag->event);
}

bool flag_is_raised(struct flag *flag)
{
    return flag->raised = flag->raised || os_event_wait(flag->event, 0);
}

void flag_return(struct flag *flag, bool may_be_raised)
{
    bool is_lent = may_be_raised && !flag_is_raised(flag);
    os_lock(&pool.mutex);
    if (is_lent)
        *ARRAY_ADD(&pool.lent) = flag;
    else
        put_back(flag);
    os_unlock(&pool.mutex);
}

void flags_forget_after_fork(void)
{
    pool = (struct pool){0};
}
