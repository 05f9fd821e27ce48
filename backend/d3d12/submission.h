/* One ExecuteCommandLists: the program's lists, the lists that we insert between their segments,
 * and the memory that those read back into. One thread has it at a time. */
#pragma once

#include "backend/d3d12/recording.h"

/* `recording` is NULL for a list that we do not track. */
struct submitted_list {
    struct recording *recording;
    CommandList *object;
    bool resolves_again; /* set by submission_create: see RESOLVED_UNLESS_SPLIT */
};

struct submission_info {
    struct frame_stamp frame;
    uint32_t marker;
    bool may_run_late; /* work that is submitted after it may run first */
};

/* One list's part in a submission. */
struct execution {
    struct submitted_list list;
    uint64_t shaders_before;
    size_t boundaries; /* how many have been recorded */
    size_t known;      /* how many of those the GPU is known to have run */
    struct read_result {
        const char *bytes; /* NULL if they are unknown */
        bool by_cpu;
        uint8_t unwritten_words;
        bool was_forced; /* its round trips were left out */
        uint64_t wait_ns;
    } * reads;
    const char **span_results;   /* NULL for a span in a skipped segment */
    const char **sample_results; /* the same, for each measure */
};

/* A submission is planned as a series of these. */
struct action {
    enum {
        ACTION_READ, /* at the boundary before a segment */
        ACTION_SUBMIT,
        ACTION_FOLLOW_UP /* on a segment's queries */
    } kind;
    struct execution *execution;
    size_t segment;
    const struct execution *resumer; /* READ: the list that it is put off into, if any */
};

struct list_array {
    CommandList **items;
    size_t count, capacity;
};

struct submission {
    struct submission *next; /* for completion.c */
    struct gpu *gpu;
    ID3D12CommandQueue *queue;
    D3D12_COMMAND_LIST_TYPE type;
    struct submission_info info;
    ARRAY(struct execution) executions;
    bool has_round_trip, keeps_lists;

    ARRAY(struct action) actions;
    size_t next_action;
    struct list_array unsent;
    bool previous_ran;
    bool gpu_is_idle; /* it has run all that we have sent */
    struct mark round_trip;
    uint64_t wait_start;

    struct list_array inserted;
    CommandList *open; /* the last of those, until it is closed */
    ID3D12CommandAllocator *allocator;
    struct arena scratch[2], upload, shared;
    struct slice constants;
    bool failed; /* something could not be inserted, so what is read back means nothing */

    /* The GPU sets this behind our last read. Unlike a fence of ours, that is sure to come before
     * any later Signal of the program's. NULL if we read nothing. */
    const volatile uint32_t *done;
    struct mark end; /* after which its memory is free; none if it has no memory */
    bool has_ended;
};

/* Gives NULL if the lists can go to the runtime as they are, with nothing to follow. */
struct submission *submission_create(struct gpu *gpu, ID3D12CommandQueue *queue,
                                     D3D12_COMMAND_LIST_TYPE type, struct submitted_list *lists,
                                     size_t count, struct submission_info info, bool always);

/* For one that is held: keeps the program's lists alive until the runtime has them. */
void submission_keep_lists(struct submission *submission);

/* Gives the runtime what it can have, and gives whether that was all. If not, `wake` is set when
 * there is more to do. A forced submission runs what a round trip would have decided. */
bool submission_advance(struct submission *submission, bool forced, struct os_event *wake);

/* For one that will never be finished. */
void submission_discard(struct submission *submission);
void submission_free(struct submission *submission);

/* insertions.c: the lists that we insert. */
void insert_reads(struct submission *submission, const struct action *action);
void insert_follow_up(struct submission *submission, const struct action *action);
void insert_done(struct submission *submission);
void close_insertion(struct submission *submission);

/* delivery.c. `frequency` is that of the queue's timestamps. If the GPU has not made our reads, the
 * outcomes are unknown. */
void submission_deliver(const struct submission *submission, uint64_t frequency);

static inline bool submission_is_read(const struct submission *submission)
{
    return !submission->done || __atomic_load_n(submission->done, __ATOMIC_ACQUIRE);
}
