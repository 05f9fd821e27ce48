/* The records that a process appends to its journal. Ids count from 1 within one process, and 0
 * means none. A record's tail, where it has one, follows its struct. A journal left by a killed
 * program may be read by a later release: add record types, or give padding a meaning whose 0 is
 * the old one, and change nothing else. */
#pragma once

#include "capture/commands.h"
#include "capture/verdict.h"

enum {
    MAX_NAME_UNITS = 1024,
    MAX_STACK_DEPTH = 16,
    MAX_REGION_COMMANDS = 1024, /* in one record; a longer region takes several */
    MAX_AUDITED_COMMANDS = 512,
    MAX_RECORD_SIZE = 32768,
};

enum record_type {
    RECORD_PROCESS = 1,
    RECORD_DEVICE,
    RECORD_MODULE,
    RECORD_STACK,
    RECORD_OBJECT,
    RECORD_MARKER,
    RECORD_REGION,
    RECORD_MESSAGE,
    RECORD_HABIT,
    RECORD_LINKED_MESSAGE,
    RECORD_HINT_DISTANCE, /* a name_record whose `id` is the option's value */
    RECORD_LAST_FRAME,    /* a frame_stamp, as the process ends */
    RECORD_DRIVER,
    RECORD_FRAME_TIME,
    RECORD_SYMBOL_PATH, /* a name_record whose tail is the option's value */
    RECORD_AUDIT_OPTIONS,
    RECORD_AUDITED_REGION,     /* a region_record whose tail is audited_commands */
    RECORD_UNPREDICATED_DRAWS, /* the same, with only `frame` and `api` in its head */
};

struct record_header {
    uint32_t type;
    uint32_t size; /* of what follows, without the padding to 8 bytes */
};

/* Where in time a record belongs. Which counter is "the frame" is known only once the program has
 * presented, or has ended without. */
struct frame_stamp {
    uint32_t presents, submissions;
};

/* Tail: the program's path. */
struct process_record {
    char run[48];
    uint32_t pid;
    uint8_t predication, hints, timing, padding;
};

/* RECORD_DEVICE (`id` is an enum api; tail: the runtime's path), RECORD_MODULE (tail: its path),
 * RECORD_OBJECT (tail: a predicate's name; a later record renames it) and RECORD_MARKER (tail: the
 * open event markers, outermost first). */
struct name_record {
    uint32_t id, padding;
};

/* What a device runs on. It follows the device's own record. A name that is not known is empty. */
struct driver_record {
    char runtime[64], driver[256];
    uint8_t api, is_software, padding[6];
};

/* RECORD_STACK is a name_record with these as its tail, innermost first. */
struct stack_frame {
    uint64_t offset; /* of the return address: from the ELF load bias, or the PE image base */
    uint32_t module, padding;
};

/* What wrote a predicate's value, where that is known. */
enum source {
    SOURCE_UNKNOWN,
    SOURCE_OCCLUSION,
    SOURCE_STREAM_OUTPUT,
    SOURCE_CPU,
    SOURCE_SHADER,
    SOURCE_COUNT
};

/* What lay between a hint's End and the first command that it gates. A Present outranks a wait. */
enum hint_boundary {
    BOUNDARY_UNKNOWN, /* no hint, or one that was never issued */
    BOUNDARY_NONE,
    BOUNDARY_PRESENT,
    BOUNDARY_WAIT,
    BOUNDARY_COUNT
};

struct hint_lead {
    enum hint_boundary boundary;
    uint32_t distance; /* in draws and dispatches */
};

/* The model of a GPU that needs so many draws to finish a query. */
static inline bool hint_is_in_time(struct hint_lead lead, uint64_t needed)
{
    return lead.boundary > BOUNDARY_NONE ||
           (lead.boundary == BOUNDARY_NONE && lead.distance >= needed);
}

/* The commands under one SetPredication, in one execution. Tail: command_records. */
struct region_record {
    uint64_t offset; /* into a Direct3D 12 buffer */
    uint64_t value;
    uint64_t query_ns; /* GPU time of the query behind the value; its first user is charged */
    uint64_t wait_ns;  /* how long the backend waited for the value */
    struct frame_stamp frame;
    uint32_t object, set_site, query_site;
    uint8_t api, hint, source, skip_if_nonzero;
    uint8_t has_value, timed, hint_boundary;
    uint8_t is_half_written; /* 4 of its 8 bytes were written, and the rest is left to chance */
    uint32_t hint_distance;
};

struct command_record {
    uint64_t amount; /* or AMOUNT_UNKNOWN */
    uint32_t gpu_ns; /* this command's share of its region's time */
    uint32_t site, marker;
    uint8_t command, unit, verdict, padding;
};

struct audit_options_record {
    uint32_t rate, seed;
    uint8_t scope, padding[7];
};

enum audit_flags {
    AUDIT_IS_MEASURED = 1, /* without it, the rest of the record means nothing */
    AUDIT_IS_FORCED = 2,   /* its verdict says that it was skipped, and we ran it anyway */
    AUDIT_IS_PROXY = 4,    /* it writes nothing, and so is drawn only for a query */
    AUDIT_AGE_SHIFT = 4,
};

/* The other four bits of the flags: the frames from the end of the query behind the predicate to
 * this draw. Without them the age is not known. */
static inline uint8_t audit_age_flags(struct frame_stamp ended, struct frame_stamp used)
{
    uint32_t age =
        used.presents ? used.presents - ended.presents : used.submissions - ended.submissions;
    return age < 15 ? (uint8_t)((age + 1) << AUDIT_AGE_SHIFT) : 0;
}

/* What a draw did inside an occlusion query and timestamps of ours. */
struct audit_record {
    uint64_t samples;
    uint32_t gpu_ns;   /* without the cost of measuring it */
    uint32_t query_ns; /* what a query takes with no draw in it; 0 if it is not known */
    uint8_t flags, padding[7];
};

struct audited_command {
    struct command_record command;
    struct audit_record audit;
};

/* With --timing: a part of what the GPU did in one frame, predicated or not. */
struct frame_time_record {
    uint64_t gpu_ns;
    uint64_t unused_query_ns; /* of queries for a predicate whose results gated nothing */
    struct frame_stamp frame;
    uint32_t unused_queries;
    uint32_t timestamp_ns; /* taken out of each time that is measured; 0 until it is known */
    uint8_t api, padding[7];
};

enum message_display {
    DISPLAY_COUNT_ONLY,
    DISPLAY_PRINT,
    DISPLAY_PRINT_LAST, /* and say that further ones are only counted */
};

enum message_flags {
    MESSAGE_HAS_FRAME = 1,
    MESSAGE_COUNTS_PRESENTS = 2, /* in `frame`; else it counts submissions */
    MESSAGE_IS_DENIED = 4,       /* by the filter of the program's info queue */
};

/* Tail: the text. */
struct message_record {
    uint32_t site, message_id;
    uint8_t api, rule, display, flags;
    uint32_t frame;
};

/* A message that concerns an earlier call too. Tail: the text, which ends by naming that call. The
 * writer adds where it is. */
struct linked_message_record {
    struct message_record message;
    uint32_t earlier_site, padding;
};

/* Legal but wasteful calls, kept as evidence for advice. */
enum habit {
    HABIT_REDUNDANT_SET,
    HABIT_GETDATA_SPIN,
    HABIT_ABANDONED_RESULT,
    HABIT_SINGLE_RESOLVES, /* `calls`: how many one list has */
    HABIT_RESULTS_READ,    /* no waste: what abandoned results are set against */
    HABIT_COUNT
};

extern const char *const habit_names[HABIT_COUNT];
extern const char *const source_names[SOURCE_COUNT];
extern const char *const boundary_names[BOUNDARY_COUNT];

struct habit_record {
    uint64_t calls, cpu_ns;
    uint32_t site;
    uint8_t api, habit, padding[2];
};

/* A 32-bit program's records are read by a 64-bit writer. No field is a pointer, and each lies at a
 * multiple of its size with no padding but what is spelt out, so equal sizes mean equal layouts. */
_Static_assert(sizeof(struct record_header) == 8 && sizeof(struct process_record) == 56 &&
                   sizeof(struct name_record) == 8 && sizeof(struct stack_frame) == 16 &&
                   sizeof(struct region_record) == 64 && sizeof(struct command_record) == 24 &&
                   sizeof(struct message_record) == 16 &&
                   sizeof(struct linked_message_record) == 24 &&
                   sizeof(struct habit_record) == 24 && sizeof(struct driver_record) == 328 &&
                   sizeof(struct frame_time_record) == 40 &&
                   sizeof(struct audit_options_record) == 16 &&
                   sizeof(struct audited_command) == 48,
               "records are the same in both word sizes");
