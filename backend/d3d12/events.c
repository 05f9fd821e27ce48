#include "backend/d3d12/events.h"

struct flag {
    struct os_event *event;
    bool raised;
};

/* A flag that a runtime may yet raise is `lent`, and is not used again until it has been. */
static struct pool {
    struct os_mutex mutex;
    ARRAY(struct flag *) spare, lent;
} pool;

HANDLE event_handle(enum handle_kind kind, struct os_event *event)
{
    return kind == EVENTS_UNUSABLE ? NULL : os_event_handle(event, kind == EVENTS_AS_DESCRIPTORS);
}

struct flag *flag_take(void)
{
    os_lock(&pool.mutex);
    for (size_t i = pool.spare.count ? 0 : pool.lent.count; i-- > 0;) {
        if (flag_is_raised(pool.lent.items[i])) {
            *ARRAY_ADD(&pool.spare) = pool.lent.items[i];
            ARRAY_DROP(&pool.lent, &pool.lent.items[i]);
        }
    }
    struct flag *flag = pool.spare.count ? pool.spare.items[--pool.spare.count] : NULL;
    os_unlock(&pool.mutex);
    if (!flag)
        flag = mem_copy(&(struct flag){os_event_create()}, sizeof(*flag));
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
        *ARRAY_ADD(&pool.spare) = flag;
    os_unlock(&pool.mutex);
}

void flags_forget_after_fork(void)
{
    pool = (struct pool){0};
}
