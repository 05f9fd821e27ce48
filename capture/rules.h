/* The validation rules: one table for the layer, the reports, `predscope rules` and
 * docs/rules.md. Journals hold these numbers: only ever append. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "capture/commands.h"

/* Not SEVERITY_, which Windows has taken. */
enum severity {
    LEVEL_NONE,
    LEVEL_WARNING,
    LEVEL_ERROR,
    LEVEL_COUNT
};

extern const char *const severity_names[LEVEL_COUNT];

enum rule {
    RULE_OFFSET_UNALIGNED,
    RULE_OFFSET_OUT_OF_RANGE,
    RULE_NOT_A_BUFFER,
    RULE_INVALID_OP,
    RULE_PREDICATION_IN_BUNDLE,
    RULE_LIST_CLOSED,
    RULE_BUFFER_WRONG_STATE,
    RULE_BARRIER_STATE_MISMATCH,
    RULE_BUFFER_RELEASED_IN_USE,
    RULE_QUERY_BEGIN_TWICE,
    RULE_QUERY_END_WITHOUT_BEGIN,
    RULE_QUERY_TYPE_MISMATCH,
    RULE_QUERY_BEGIN_UNSUPPORTED,
    RULE_QUERY_INDEX_OUT_OF_RANGE,
    RULE_QUERY_OPEN_AT_CLOSE,
    RULE_RESOLVE_UNALIGNED,
    RULE_RESOLVE_OUT_OF_RANGE,
    RULE_RESOLVE_WRONG_STATE,
    RULE_RESOLVE_NEVER_ISSUED,
    RULE_PREDICATE_BUILDING,
    RULE_BEGIN_WHILE_PREDICATING,
    RULE_END_WHILE_PREDICATING,
    RULE_NOT_A_PREDICATE,
    RULE_HINT_NOT_ALLOWED,
    RULE_GETDATA_ON_HINT,
    RULE_GETDATA_INVALID,
    RULE_QUERY_CROSSES_CONTEXTS,
    RULE_PREDICATE_NEVER_ISSUED,
    RULE_PREDICATE_NEVER_WRITTEN,
    RULE_PREDICATE_LEFT_SET,
    RULE_HINT_GATES_SIDE_EFFECT,
    RULE_RUNTIME_DEVIATES,
    RULE_FAILED_LIST_SUBMITTED,
    RULE_CAPTURE_INCOMPLETE, /* these two are found by `check`, not by the layer */
    RULE_NO_DEVICE,
    RULE_BARRIER_SAME_STATE,
    RULE_PREDICATE_GATES_OWN_QUERY,
    RULE_GETDATA_NEVER_ISSUED,
    RULE_COUNT,
    RULE_NONE = RULE_COUNT,
};

/* A rule under one API. LEVEL_NONE means that it does not apply there. */
struct rule_use {
    enum severity severity;
    int message_id; /* Microsoft's debug-layer id, or 0 */
};

struct rule_info {
    const char *name;
    struct rule_use d3d12, d3d11; /* Direct3D 10 has 11's */
    bool fails_close;
    bool needs_deferred_contexts;
    const char *close_proviso; /* set if only some cases fail Close; their messages then say so */
    const char *explanation, *cure;
};

extern const struct rule_info rule_table[RULE_COUNT];

struct rule_use rule_use(enum rule rule, enum api api);

static inline bool rule_always_fails_close(enum rule rule)
{
    return rule_table[rule].fails_close && !rule_table[rule].close_proviso;
}

/* Some messages of a rule have another id than its usual one. */
enum {
    ID_GETDATA_INVALID_DATASIZE = 412
};

bool rule_has_id(enum rule rule, uint64_t id);

/* Takes any letter case. Gives RULE_NONE for an unknown name. */
enum rule rule_find(const char *name);

/* The name that a misspelt or shortened one must mean, or NULL if none is near. */
const char *name_nearest(const char *typed, const char *const *names, size_t count);
const char *rule_nearest(const char *name);
