/* Reports a broken rule: to stderr, the capture, the device's info queue and the debugger. */
#pragma once

#include "base/text.h"
#include "capture/diagnostic.h"
#include "layer/message_store.h"

/* A call that led to a fault in a later one. All zeroes is none. */
struct earlier_call {
    const char *method;
    uint32_t site;
};

/* The call that a message is about. */
struct call_info {
    enum api api;
    uint32_t site;
    struct message_store *store; /* NULL unless the program asked for the debug layer */
    int message_id;              /* 0 for the rule's usual one */
    struct earlier_call earlier;
    const char *detail; /* or NULL */
};

static inline struct call_info call_after(struct call_info call, struct earlier_call earlier)
{
    call.earlier = earlier;
    return call;
}

PRINTF_LIKE(3, 4)
void message_report(struct call_info call, enum rule rule, const char *format, ...);
