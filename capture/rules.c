#include "capture/rules.h"

#include <ctype.h>
#include <strings.h>

#include "base/memory.h"

const char *const severity_names[LEVEL_COUNT] = {"none", "warning", "error"};

// clang-format off
const struct rule_info rule_table[RULE_COUNT] = {
    [RULE_OFFSET_UNALIGNED] = {
        "offset-unaligned", .d3d12 = {LEVEL_ERROR, 734}, .fails_close = true,
        .explanation = "SetPredication's offset is not a multiple of 8.",
        .cure = "Store predicates as 64-bit values and pass a multiple of 8.",
    },
    [RULE_OFFSET_OUT_OF_RANGE] = {
        "offset-out-of-range", .d3d12 = {LEVEL_ERROR, 734}, .fails_close = true,
        .explanation = "The 8 bytes that SetPredication reads do not fit in the buffer.",
        .cure = "Pass an offset of at most the buffer's size less 8, or enlarge the buffer.",
    },
    [RULE_NOT_A_BUFFER] = {
        "not-a-buffer", .d3d12 = {LEVEL_ERROR, 734}, .fails_close = true,
        .explanation = "SetPredication is given a texture.",
        .cure = "Copy the value into a buffer and predicate on that.",
    },
    [RULE_INVALID_OP] = {
        "invalid-op", .d3d12 = {LEVEL_ERROR, 734}, .fails_close = true,
        .explanation = "SetPredication's operation is not a D3D12_PREDICATION_OP.",
        .cure = "Pass D3D12_PREDICATION_OP_EQUAL_ZERO or D3D12_PREDICATION_OP_NOT_EQUAL_ZERO.",
    },
    [RULE_PREDICATION_IN_BUNDLE] = {
        "predication-in-bundle", .d3d12 = {LEVEL_ERROR, 546}, .fails_close = true,
        .explanation = "SetPredication or a query call is recorded in a bundle.",
        .cure = "Make the call on the direct list; a bundle inherits its caller's predication.",
    },
    [RULE_LIST_CLOSED] = {
        "list-closed", .d3d12 = {LEVEL_ERROR, 547},
        .explanation = "A predication or query call is made on a closed command list.",
        .cure = "Reset the list first, or make the call before Close.",
    },
    [RULE_BUFFER_WRONG_STATE] = {
        "buffer-wrong-state", .d3d12 = {LEVEL_ERROR, 538},
        .explanation = "When the list executes, the predicate's buffer is not in the "
                       "PREDICATION state and cannot be promoted to it, or is written through a "
                       "UAV while it is in another state.",
        .cure = "Transition the buffer to D3D12_RESOURCE_STATE_PREDICATION before "
                "SetPredication, and back before the next write.",
    },
    [RULE_BARRIER_STATE_MISMATCH] = {
        "barrier-state-mismatch", .d3d12 = {LEVEL_ERROR, 527},
        .explanation = "A barrier on a predication buffer names a StateBefore that the buffer "
                       "is not in, or an AccessBefore that leaves out its last write.",
        .cure = "Name the state that the buffer's last barrier or first use left it in.",
    },
    [RULE_BUFFER_RELEASED_IN_USE] = {
        "buffer-released-in-use", .d3d12 = {LEVEL_ERROR, 921},
        .explanation = "A buffer is destroyed while a list that predicates on it is pending, or"
                       " before that list is submitted.",
        .cure = "Keep a reference until a fence shows that the list has finished.",
    },
    [RULE_QUERY_BEGIN_TWICE] = {
        "query-begin-twice", .d3d12 = {LEVEL_ERROR, 731}, .d3d11 = {LEVEL_WARNING, 407},
        .explanation = "A query is begun while it is already building.",
        .cure = "End the query before you begin it again, or use another query.",
    },
    [RULE_QUERY_END_WITHOUT_BEGIN] = {
        "query-end-without-begin", .d3d12 = {LEVEL_ERROR, 731}, .d3d11 = {LEVEL_WARNING, 411},
        .explanation = "A range query is ended that is not building.",
        .cure = "Begin the query first, on the same list or context.",
    },
    [RULE_QUERY_TYPE_MISMATCH] = {
        "query-type-mismatch", .d3d12 = {LEVEL_ERROR, 731}, .fails_close = true,
        .close_proviso = "if the type does not suit the heap or the list",
        .explanation = "A query's type differs between BeginQuery and EndQuery, or does not "
                       "suit its heap or its list. Only the latter fails Close.",
        .cure = "Use one type throughout, with a heap and a list made for that type.",
    },
    [RULE_QUERY_BEGIN_UNSUPPORTED] = {
        "query-begin-unsupported", .d3d12 = {LEVEL_ERROR, 731}, .d3d11 = {LEVEL_ERROR, 405},
        .fails_close = true, .close_proviso = "in Direct3D 12",
        .explanation = "A timestamp or event query is begun; it marks a point, not a range.",
        .cure = "Remove the Begin call and only end the query.",
    },
    [RULE_QUERY_INDEX_OUT_OF_RANGE] = {
        "query-index-out-of-range", .d3d12 = {LEVEL_ERROR, 731}, .fails_close = true,
        .explanation = "A query's index is past the end of its heap.",
        .cure = "Pass an index below the heap's Count, or enlarge the heap.",
    },
    [RULE_QUERY_OPEN_AT_CLOSE] = {
        "query-open-at-close", .d3d12 = {LEVEL_ERROR, 732}, .fails_close = true,
        .explanation = "A list is closed between BeginQuery and EndQuery.",
        .cure = "End the query in the list that began it.",
    },
    [RULE_RESOLVE_UNALIGNED] = {
        "resolve-unaligned", .d3d12 = {LEVEL_ERROR, 733}, .fails_close = true,
        .explanation = "ResolveQueryData's offset is not a multiple of 8.",
        .cure = "Pass a multiple of 8.",
    },
    [RULE_RESOLVE_OUT_OF_RANGE] = {
        "resolve-out-of-range", .d3d12 = {LEVEL_ERROR, 733}, .fails_close = true,
        .explanation = "ResolveQueryData's queries do not fit in the heap, its output does not "
                       "fit in the target, or the target is not a buffer.",
        .cure = "Resolve queries that the heap has, into a buffer with room for all of them.",
    },
    [RULE_RESOLVE_WRONG_STATE] = {
        "resolve-wrong-state", .d3d12 = {LEVEL_WARNING, 538},
        .explanation = "When the list executes, ResolveQueryData's target is not in the "
                       "COPY_DEST state and cannot be promoted to it.",
        .cure = "Transition the target to D3D12_RESOURCE_STATE_COPY_DEST first.",
    },
    [RULE_RESOLVE_NEVER_ISSUED] = {
        "resolve-never-issued", .d3d12 = {LEVEL_ERROR, 1319},
        .explanation = "ResolveQueryData reads a query that has never been ended.",
        .cure = "Resolve only the queries that were issued.",
    },
    [RULE_PREDICATE_BUILDING] = {
        "predicate-building", .d3d11 = {LEVEL_ERROR, 404},
        .explanation = "SetPredication is given a predicate that is between Begin and End.",
        .cure = "End the predicate before you set it.",
    },
    [RULE_BEGIN_WHILE_PREDICATING] = {
        "begin-while-predicating", .d3d11 = {LEVEL_ERROR, 406},
        .explanation = "Begin is called on the predicate that is set.",
        .cure = "Call SetPredication(NULL, FALSE) first, or alternate between two predicates.",
    },
    [RULE_END_WHILE_PREDICATING] = {
        "end-while-predicating", .d3d11 = {LEVEL_ERROR, 409},
        .explanation = "End is called on the predicate that is set.",
        .cure = "Call SetPredication(NULL, FALSE) first, and set the predicate after End.",
    },
    [RULE_NOT_A_PREDICATE] = {
        "not-a-predicate", .d3d11 = {LEVEL_ERROR, 232},
        .explanation = "CreatePredicate or SetPredication is given another kind of query.",
        .cure = "Use an OCCLUSION_PREDICATE or SO_OVERFLOW_PREDICATE query. Make the overflow "
                "predicate of one stream with CreateQuery.",
    },
    [RULE_HINT_NOT_ALLOWED] = {
        "hint-not-allowed", .d3d11 = {LEVEL_ERROR, 234},
        .explanation = "The PREDICATEHINT flag is given to anything but an occlusion predicate.",
        .cure = "Remove the flag.",
    },
    [RULE_GETDATA_ON_HINT] = {
        "getdata-on-hint", .d3d11 = {LEVEL_ERROR, 414},
        .explanation = "GetData asks a hint-only predicate for its data.",
        .cure = "Create the predicate without PREDICATEHINT if the CPU needs its result.",
    },
    [RULE_GETDATA_INVALID] = {
        "getdata-invalid", .d3d11 = {LEVEL_ERROR, 414},
        .explanation = "GetData is given a wrong size (id 412) or a query that is building, or "
                       "is called on a deferred context.",
        .cure = "Call it on the immediate context, after End, with the size from GetDataSize.",
    },
    [RULE_GETDATA_NEVER_ISSUED] = {
        "getdata-never-issued", .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "GetData is given a query that has never been ended, so it fails. One that "
                       "is ended in a command list is issued when the list is executed.",
        .cure = "Remember which queries have been issued, and ask only for those.",
    },
    [RULE_QUERY_CROSSES_CONTEXTS] = {
        "query-crosses-contexts", .d3d11 = {LEVEL_ERROR, 0}, .needs_deferred_contexts = true,
        .explanation = "A range begins on one context and ends, or is touched by a command "
                       "list, on another. A list that issues the query is not executed.",
        .cure = "Begin and end the query on one context, and execute lists that use it outside "
                "the range.",
    },
    [RULE_PREDICATE_NEVER_ISSUED] = {
        "predicate-never-issued", .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "A predicate is set that has never had a range, so it has no defined "
                       "value.",
        .cure = "Begin and end it first, or draw without predication until then.",
    },
    [RULE_PREDICATE_NEVER_WRITTEN] = {
        "predicate-never-written", .d3d12 = {LEVEL_WARNING, 0},
        .explanation = "Nothing can have written the predicate's value yet, in a buffer that is "
                       "placed or was made with CREATE_NOT_ZEROED. It is silent where a shader, "
                       "an alias or the CPU might have.",
        .cure = "Initialise the buffer, or draw without predication until the first resolve.",
    },
    [RULE_PREDICATE_LEFT_SET] = {
        "predicate-left-set", .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "A predicate that gates commands is still set at Present, and will gate "
                       "the next frame's too.",
        .cure = "Call SetPredication(NULL, FALSE) after the last command that it should gate.",
    },
    [RULE_HINT_GATES_SIDE_EFFECT] = {
        "hint-gates-side-effect", .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "A hint-only predicate gates a copy, an update or a dispatch, so the "
                       "result depends on timing. An update of a constant buffer does not count.",
        .cure = "Use a guaranteed predicate for work whose effect matters.",
    },
    [RULE_RUNTIME_DEVIATES] = {
        "runtime-deviates", .d3d12 = {LEVEL_WARNING, 0}, .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "Under --predication=native, the runtime ran what it should have "
                       "skipped, or the reverse.",
        .cure = "Run with --predication=exact to get what Direct3D specifies.",
    },
    [RULE_FAILED_LIST_SUBMITTED] = {
        "failed-list-submitted", .d3d12 = {LEVEL_ERROR, 0},
        .explanation = "A list whose Close failed is submitted. The list is dropped and the "
                       "device is removed.",
        .cure = "Check the result of Close, and mend the error that made it fail.",
    },
    [RULE_CAPTURE_INCOMPLETE] = {
        "capture-incomplete", .d3d12 = {LEVEL_WARNING, 0}, .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "A process was killed, crashed, is still running or could not write all "
                       "its records, so the capture may lack some of its mistakes.",
        .cure = "Let the program run to its end, with room on the disk.",
    },
    [RULE_NO_DEVICE] = {
        "no-device", .d3d12 = {LEVEL_ERROR, 0}, .d3d11 = {LEVEL_ERROR, 0},
        .explanation = "No process made a Direct3D device, so nothing was validated.",
        .cure = "Check that the program starts and renders; `predscope doctor` lists the runtimes.",
    },
    [RULE_BARRIER_SAME_STATE] = {
        "barrier-same-state", .d3d12 = {LEVEL_ERROR, 525},
        .explanation = "A transition of a predication buffer has the same StateBefore and "
                       "StateAfter. PREDICATION and INDIRECT_ARGUMENT are one state.",
        .cure = "Remove the barrier, or use a UAV barrier if it is to order two writes.",
    },
    [RULE_PREDICATE_GATES_OWN_QUERY] = {
        "predicate-gates-own-query", .d3d12 = {LEVEL_WARNING, 0}, .d3d11 = {LEVEL_WARNING, 0},
        .explanation = "A skipped draw is the proxy whose query feeds that same predicate next, "
                       "so the object can never come back.",
        .cure = "Turn predication off before you draw the proxy.",
    },
};
// clang-format on

struct rule_use rule_use(enum rule rule, enum api api)
{
    const struct rule_info *info = &rule_table[rule];
    if (api == API_D3D10 && info->needs_deferred_contexts)
        return (struct rule_use){LEVEL_NONE, 0};
    return api == API_D3D12 ? info->d3d12 : info->d3d11;
}

bool rule_has_id(enum rule rule, uint64_t id)
{
    const struct rule_info *info = &rule_table[rule];
    return id &&
           (id == (uint64_t)info->d3d12.message_id || id == (uint64_t)info->d3d11.message_id ||
            (rule == RULE_GETDATA_INVALID && id == ID_GETDATA_INVALID_DATASIZE));
}

enum rule rule_find(const char *name)
{
    enum rule rule = 0;
    while (rule < RULE_COUNT && strcasecmp(name, rule_table[rule].name) != 0)
        rule++;
    return rule;
}

static uint64_t edit_distance(const char *typed, const char *name)
{
    size_t length = strlen(name);
    uint64_t *row = mem_zeroed(length + 1, sizeof(*row));
    for (size_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *typed; typed++) {
        uint64_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            uint64_t replaced = diagonal + (tolower((unsigned char)*typed) != name[i - 1]);
            diagonal = row[i];
            row[i] = min_u64(replaced, min_u64(row[i], row[i - 1]) + 1);
        }
    }
    uint64_t distance = row[length];
    free(row);
    return distance;
}

const char *name_nearest(const char *typed, const char *const *names, size_t count)
{
    enum {
        SHORTEST_PART = 4
    };
    const char *nearest = NULL, *holder = NULL;
    size_t holders = 0;
    uint64_t least = strlen(typed) / 3 + 1;
    for (size_t i = 0; i < count; i++) {
        uint64_t distance = edit_distance(typed, names[i]);
        if (distance < least) {
            least = distance;
            nearest = names[i];
        }
        if (strlen(typed) >= SHORTEST_PART && strstr(names[i], typed) && !holders++)
            holder = names[i];
    }
    return nearest ? nearest : holders == 1 ? holder : NULL;
}

const char *rule_nearest(const char *name)
{
    const char *names[RULE_COUNT];
    for (enum rule rule = 0; rule < RULE_COUNT; rule++)
        names[rule] = rule_table[rule].name;
    return name_nearest(name, names, RULE_COUNT);
}
