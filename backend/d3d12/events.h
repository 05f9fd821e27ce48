/* Events of ours for a runtime to set when a fence reaches a value. Thread-safe. */
#pragma once

#include "base/os.h"
#include "d3dkit/d3d12.h"

/* What a runtime takes for an event's HANDLE. */
enum handle_kind {
    EVENTS_UNUSABLE, /* nothing that we can make, so we poll */
    EVENTS_OF_SYSTEM,
    EVENTS_BY_CALLBACK, /* it hands each one to a function, which layer/elf/vkd3d.c supplies */
    EVENTS_AS_DESCRIPTORS,
};

/* NULL if the runtime cannot set it. */
HANDLE event_handle(enum handle_kind kind, struct os_event *event);

/* An event that is set once, and stays so. One thread uses it at a time. */
struct flag;

struct flag *flag_take(enum handle_kind kind);
HANDLE flag_handle(enum handle_kind kind, struct flag *flag);
bool flag_is_raised(struct flag *flag);

/* `may_be_raised` is whether a runtime was given its handle. */
void flag_return(struct flag *flag, bool may_be_raised);

void flags_forget_after_fork(void);
