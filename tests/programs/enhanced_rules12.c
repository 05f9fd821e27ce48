/* More scenarios like those of rules12.c, with enhanced barriers. They run on the double. */
#include "tests/double12/list10.h"
#include "tests/programs/rules12.h"

#define ACCESS(name) BARRIER_ACCESS_##name
#define SCOPE(before, after) \
    ((struct global_barrier){BARRIER_SYNC_ALL, BARRIER_SYNC_ALL, before, after})

/* Macros, so that the call is on the line that uses them. */
#define BARRIER_ON(buffer, scope) \
    ON10(rig.list, Barrier, 1, \
         &(struct barrier_group){BARRIERS_BUFFER, 1, \
                                 .buffers = \
                                     &(struct buffer_barrier){scope, buffer, 0, UINT64_MAX}})
#define GLOBAL_BARRIER(scope) \
    ON10(rig.list, Barrier, 1, &(struct barrier_group){BARRIERS_GLOBAL, 1, .globals = &(scope)})

/* Its first 8 bytes have just been written, and the other 8 are zeroes. */
static ID3D12Resource *copied_to(void)
{
    ID3D12Resource *buffer = plain_buffer(16);
    EXPECT(is_list10(rig.list));
    GLOBAL_BARRIER(SCOPE(ACCESS(UNORDERED), ACCESS(UNORDERED)));
    LIST(CopyBufferRegion, buffer, 0, flags_buffer(), 8, 8);
    return buffer;
}

static void reads_what_was_written(void)
{
    ID3D12Resource *buffer = copied_to();
    /* reads_what_was_written recalls CopyBufferRegion */
    LIST(CopyBufferRegion, buffer, 0, flags_buffer(), 0, 8);
    /* reads_what_was_written fires buffer-wrong-state */
    LIST(SetPredication, buffer, WRONG ? 0 : 8, IF_ZERO);
    finish();
}

static void access_after_is_other(void)
{
    ID3D12Resource *buffer = copied_to();
    /* access_after_is_other recalls Barrier */
    BARRIER_ON(buffer, SCOPE(ACCESS(COPY_DEST), WRONG ? ACCESS(COPY_SOURCE) : ACCESS(PREDICATION)));
    /* access_after_is_other fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void no_access_after(void)
{
    ID3D12Resource *buffer = copied_to();
    BARRIER_ON(buffer, SCOPE(ACCESS(COPY_DEST), WRONG ? ACCESS(NONE) : ACCESS(COMMON)));
    /* no_access_after fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void global_for_other_writes(void)
{
    ID3D12Resource *buffer = copied_to();
    GLOBAL_BARRIER(SCOPE(WRONG ? ACCESS(UNORDERED) : ACCESS(COPY_DEST), ACCESS(PREDICATION)));
    /* global_for_other_writes fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void split_has_not_ended(void)
{
    ID3D12Resource *buffer = copied_to();
    struct global_barrier begin = SCOPE(ACCESS(COPY_DEST), ACCESS(PREDICATION)), end = begin;
    begin.sync_after = end.sync_before = BARRIER_SYNC_SPLIT;
    /* split_has_not_ended recalls Barrier */
    BARRIER_ON(buffer, begin);
    if (!WRONG)
        BARRIER_ON(buffer, end);
    /* split_has_not_ended fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void access_before_is_other(void)
{
    ID3D12Resource *buffer = copied_to();
    /* access_before_is_other fires barrier-state-mismatch */
    BARRIER_ON(buffer, SCOPE(WRONG ? ACCESS(COPY_SOURCE) : ACCESS(COMMON), ACCESS(PREDICATION)));
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void still_in_legacy_state(void)
{
    ID3D12Resource *buffer = copied_to();
    d3d12_transition(rig.list, buffer, STATE(COPY_DEST),
                     WRONG ? STATE(COPY_SOURCE) : STATE(COMMON));
    /* still_in_legacy_state fires barrier-state-mismatch */
    BARRIER_ON(buffer, SCOPE(ACCESS(COMMON), ACCESS(PREDICATION)));
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void legacy_after_enhanced(void)
{
    ID3D12Resource *buffer = copied_to();
    BARRIER_ON(buffer, SCOPE(ACCESS(COPY_DEST), ACCESS(COMMON)));
    d3d12_transition(rig.list, buffer, STATE(COMMON),
                     WRONG ? STATE(COPY_SOURCE) : STATE(PREDICATION));
    /* legacy_after_enhanced fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

/* What a barrier allows ends with the submission. */
static void resolve_not_allowed(void)
{
    ID3D12Resource *buffer = copied_to();
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    BARRIER_ON(buffer, SCOPE(ACCESS(COPY_DEST), ACCESS(PREDICATION)));
    if (!WRONG)
        next_frame();
    LIST(EndQuery, heap, QUERY(TIMESTAMP), 0);
    /* resolve_not_allowed fires resolve-wrong-state */
    LIST(ResolveQueryData, heap, QUERY(TIMESTAMP), 0, 1, buffer, 0);
    finish();
}

static void immediate_write(void)
{
    ID3D12Resource *buffer = committed_buffer(8, 0, HEAP_FLAG_NOT_ZEROED);
    const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER word = {ID3D12Resource_GetGPUVirtualAddress(buffer),
                                                       1};
    if (!WRONG)
        ON10(rig.list, WriteBufferImmediate, 1, &word, NULL);
    next_frame();
    /* immediate_write fires predicate-never-written */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(reads_what_was_written), SCENARIO(access_after_is_other),
        SCENARIO(no_access_after),        SCENARIO(global_for_other_writes),
        SCENARIO(split_has_not_ended),    SCENARIO(access_before_is_other),
        SCENARIO(still_in_legacy_state),  SCENARIO(legacy_after_enhanced),
        SCENARIO(resolve_not_allowed),    SCENARIO(immediate_write),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
