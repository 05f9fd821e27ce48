/* The lists that a submission inserts between the program's segments. */
#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_data.h"
#include "backend/d3d12/submission.h"

enum {
    ZEROES_SIZE = sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS) /* the largest result */
};

void close_insertion(struct submission *submission)
{
    if (submission->open)
        REAL(submission->open)->Close(submission->open);
    submission->open = NULL;
}

/* A list of ours that comes after all that is unsent. */
static CommandList *list_at_end(struct submission *submission)
{
    if (submission->open && submission->open == *ARRAY_LAST(&submission->unsent))
        return submission->open;
    close_insertion(submission);
    if (!submission->allocator)
        submission->allocator = gpu_take_allocator(submission->gpu, submission->type);
    if (submission->allocator)
        submission->open = gpu_take_list(submission->gpu, submission->type, submission->allocator);
    if (submission->open)
        *ARRAY_ADD(&submission->inserted) = *ARRAY_ADD(&submission->unsent) = submission->open;
    return submission->open;
}

static void record(struct submission *submission, struct batch *batch)
{
    if (!batch->size)
        return;
    CommandList *list = list_at_end(submission);
    submission->failed |=
        !list || !batch_record(batch, submission->gpu, list, submission->type, submission->scratch);
}

static struct slice take_mapped(struct submission *submission, enum page_kind kind, uint32_t size)
{
    struct slice slice =
        arena_take(submission->gpu, kind == PAGE_UPLOAD ? &submission->upload : &submission->shared,
                   kind, size, 8);
    submission->failed |= !slice.page;
    return slice;
}

static struct batch_copy upload_at(struct slice slice, uint32_t scratch, uint32_t size)
{
    return (struct batch_copy){slice.page->object, D3D12_RESOURCE_STATE_GENERIC_READ, slice.offset,
                               scratch, size};
}

/* ZEROES_SIZE zeroes, and then a 1. */
static bool has_constants(struct submission *submission)
{
    struct slice *constants = &submission->constants;
    if (!constants->page &&
        (*constants = take_mapped(submission, PAGE_UPLOAD, ZEROES_SIZE + 8)).page) {
        memset(constants->page->mapped + constants->offset, 0, ZEROES_SIZE + 8);
        constants->page->mapped[constants->offset + ZEROES_SIZE] = 1;
    }
    return constants->page;
}

/* Has the batch send scratch bytes to the CPU, and gives where they will appear. */
static const char *send_back(struct submission *submission, struct batch *batch, uint32_t scratch,
                             uint32_t size)
{
    struct slice slice = take_mapped(submission, PAGE_SHARED, size);
    if (!slice.page)
        return NULL;
    batch_scatter(batch, (struct batch_copy){slice.page->object, D3D12_RESOURCE_STATE_COMMON,
                                             slice.offset, scratch, size});
    return slice.page->mapped + slice.offset;
}

/* Any list of ours will do that follows the last read, so this seldom needs one of its own. */
void insert_done(struct submission *submission)
{
    if (!submission->inserted.count)
        return;
    CommandList *list = submission->open ? submission->open : list_at_end(submission);
    struct slice done = take_mapped(submission, PAGE_SHARED, 8);
    submission->failed |= !list;
    if (!list || !done.page || !has_constants(submission))
        return;
    submission->done = memset(done.page->mapped + done.offset, 0, 8);
    ID3D12Resource *page = done.page->object;
    buffer_transition(list, page, D3D12_RESOURCE_STATE_COMMON, D3D12_RESOURCE_STATE_COPY_DEST);
    REAL(list)->CopyBufferRegion(list, page, done.offset, submission->constants.page->object,
                                 submission->constants.offset + ZEROES_SIZE, 4);
    buffer_transition(list, page, D3D12_RESOURCE_STATE_COPY_DEST, D3D12_RESOURCE_STATE_COMMON);
}

/* Reads */

static void find_unwritten(const struct submission *submission, struct execution *execution,
                           size_t index)
{
    const struct buffer_read *read = &execution->list.recording->reads.items[index];
    if (read->is_predicate && !read->is_handed && !submission->info.may_run_late)
        execution->reads[index].unwritten_words =
            (uint8_t)unwritten_words(read->buffer, submission->gpu, read->offset,
                                     execution->shaders_before + read->follows_shaders);
}

/* The GPU is idle, so the bytes are as they will be at this boundary. */
static void gather_by_cpu(struct submission *submission, struct batch *batch,
                          const struct buffer_read *read, uint32_t scratch)
{
    ID3D12Resource *buffer = read->buffer->object;
    struct slice copy = take_mapped(submission, PAGE_UPLOAD, read->size);
    char *bytes = NULL;
    D3D12_RANGE range = {read->offset, read->offset + read->size};
    if (!copy.page || FAILED(ID3D12Resource_Map(buffer, 0, &range, (void **)&bytes)) || !bytes) {
        submission->failed = true;
        return;
    }
    memcpy(copy.page->mapped + copy.offset, bytes + read->offset, read->size);
    ID3D12Resource_Unmap(buffer, 0, &(D3D12_RANGE){0});
    batch_gather_into(batch, upload_at(copy, scratch, read->size));
}

static void gather(struct submission *submission, struct batch *batch,
                   const struct recording *recording, const struct buffer_read *read,
                   unsigned unwritten, uint32_t scratch)
{
    struct batch_copy copy = {read->buffer->object, read->state, read->offset, scratch, read->size};
    if (read->copy.page)
        copy = (struct batch_copy){read->copy.page->object, device_memory_state(recording),
                                   read->copy.offset, scratch, read->size};
    if (!unwritten || !has_constants(submission)) {
        batch_gather_into(batch, copy);
        return;
    }
    for (uint32_t at = 0; at < 8; at += 4) {
        struct batch_copy word = {copy.buffer, copy.state, copy.offset + at, scratch + at, 4};
        bool is_zero = unwritten & (at ? HIGH_WORD : LOW_WORD);
        batch_gather_into(batch,
                          is_zero ? upload_at(submission->constants, scratch + at, 4) : word);
    }
}

/* Whether a read that was put off to a later list comes too late. */
static bool is_overwritten(const struct action *action, const struct buffer_read *read)
{
    bool overwritten = false;
    for (const struct execution *later = action->execution + 1;
         action->resumer && later <= action->resumer; later++) {
        const struct buffer_use *use = recording_find_use(later->list.recording, read->buffer);
        overwritten |=
            later->list.recording->all_written_early ||
            (later->list.recording->placed_written_early && !read->buffer->is_committed) ||
            (use && use->written_early);
    }
    return overwritten && !read->copy.page;
}

void insert_reads(struct submission *submission, const struct action *action)
{
    struct execution *execution = action->execution;
    const struct recording *recording = execution->list.recording;
    const struct segment *segment = &recording->segments.items[action->segment];
    /* The barrier that this asks for also keeps each earlier list of the call from reading its
     * predicates before it starts, and every predicate has a boundary with a read behind it. */
    struct batch batch = {.precedes_predicates =
                              recording->gpu->behaviour.moves_reads == FINDING_YES};
    ARRAY_EACH(index, &segment->reads) {
        const struct buffer_read *read = &recording->reads.items[*index];
        struct read_result *result = &execution->reads[*index];
        uint32_t scratch = batch_reserve(&batch, read->size);
        if (is_overwritten(action, read))
            continue;
        if (!read->copy.page)
            find_unwritten(submission, execution, *index);
        if (result->by_cpu)
            gather_by_cpu(submission, &batch, read, scratch);
        else
            gather(submission, &batch, recording, read, result->unwritten_words, scratch);
        if (!result->by_cpu || submission->gpu_is_idle)
            result->bytes = send_back(submission, &batch, scratch, read->size);
    }
    /* A loop of its own, so that the copies to neighbouring gates are one. */
    uint32_t scratch = 0;
    ARRAY_EACH(index, &segment->reads) {
        const struct buffer_read *read = &recording->reads.items[*index];
        if (read->gate.page) {
            batch_combine(&batch,
                          (struct combine_job){.count = 1, .offset = scratch, .clamps = true});
            batch_scatter(&batch, (struct batch_copy){read->gate.page->object,
                                                      device_memory_state(recording),
                                                      read->gate.offset, scratch, 8, true});
        }
        scratch += (read->size + 7) & ~7U;
    }
    record(submission, &batch);
    batch_free(&batch);
}

/* Queries */

static struct batch_copy carry_of(const struct query *first, uint64_t count)
{
    uint32_t size = query_result_size(first->type);
    return (struct batch_copy){first->heap->carry->object, D3D12_RESOURCE_STATE_COPY_SOURCE,
                               (uint64_t)first->index * size, .size = (uint32_t)(count * size)};
}

static void clear_carry(struct submission *submission, struct batch *batch,
                        const struct query *query)
{
    struct batch_copy carry = carry_of(query, 1);
    if (!has_constants(submission))
        return;
    carry.scratch = batch_gather(batch, upload_at(submission->constants, 0, carry.size));
    batch_scatter(batch, carry);
}

/* Of each query that ends whole. None is cleared twice, which would need a barrier between. */
static void clear_carries(struct submission *submission, const struct step *step,
                          const struct step *end)
{
    struct batch batch = {0};
    struct map cleared = {0};
    for (; step < end; step++) {
        uint64_t slot = hash_pair((uintptr_t)step->query.heap, step->query.index);
        if (step->kind == STEP_END && !step->was_split && step->query.heap->carry &&
            !map_get(&cleared, slot)) {
            clear_carry(submission, &batch, &step->query);
            map_put(&cleared, slot, 1);
        }
    }
    record(submission, &batch);
    map_free(&cleared);
    batch_free(&batch);
}

/* Resolves queries into `output`, with or without their carries. */
static void resolve(struct batch *batch, const struct query *first, uint64_t count, bool adds,
                    bool clamps, struct batch_copy output)
{
    output.scratch =
        batch_resolve(batch, first->heap->object, first->type, first->index, (uint32_t)count);
    output.size = (uint32_t)count * query_result_size(first->type);
    output.of_result = true;
    uint32_t addend = adds ? batch_gather(batch, carry_of(first, count)) : 0;
    batch_combine(batch,
                  (struct combine_job){output.size / 8, output.scratch, addend, adds, clamps});
    batch_scatter(batch, output);
}

static void follow_resolve(struct batch *batch, const struct execution *execution,
                           const struct step *step)
{
    const struct query *first = &step->query;
    bool adds = first->heap->carry;
    unwritten_note_write(step->target, step->offset, step->size * query_result_size(first->type));
    bool is_ours = step->resolver == RESOLVED_BY_US ||
                   (step->resolver == RESOLVED_UNLESS_SPLIT && execution->list.resolves_again &&
                    adds && !step->is_superseded);
    if (is_ours && !first->heap->destroyed)
        resolve(batch, first, step->size, adds, first->type == D3D12_QUERY_TYPE_BINARY_OCCLUSION,
                (struct batch_copy){step->target->object, D3D12_RESOURCE_STATE_COPY_DEST,
                                    step->offset});
}

static const char *send_back_samples(struct submission *submission, struct batch *batch,
                                     const struct measure *measure)
{
    const struct query *part = &measure->part;
    if (measure->is_empty || (part->heap && part->heap->destroyed))
        return NULL;
    uint32_t scratch =
        batch_resolve(batch, part->heap ? part->heap->object : measure->query.page->object,
                      D3D12_QUERY_TYPE_OCCLUSION,
                      part->heap ? part->index : (uint32_t)(measure->query.offset / 8), 1);
    return send_back(submission, batch, scratch, 8);
}

void insert_follow_up(struct submission *submission, const struct action *action)
{
    struct execution *execution = action->execution;
    const struct recording *recording = execution->list.recording;
    const struct segment *segment = &recording->segments.items[action->segment];
    const struct step *steps = recording->steps.items;
    struct batch batch = {0};
    if (submission->gpu->splits_queries && steps)
        clear_carries(submission, steps + segment->first_step, steps + segment[1].first_step);
    for (size_t i = segment->first_step; steps && i < segment[1].first_step; i++) {
        const struct step *step = &steps[i];
        if (step->kind == STEP_COPY)
            unwritten_note_write(step->target, step->offset, step->size);
        else if (step->kind == STEP_COPY_ASIDE)
            find_unwritten(submission, execution, (size_t)step->index);
        else if (step->kind == STEP_RESOLVE)
            follow_resolve(&batch, execution, step);
        else if (step->kind == STEP_SPLIT && step->query.heap->carry &&
                 !step->query.heap->destroyed)
            resolve(&batch, &step->query, 1, step->was_split, false, carry_of(&step->query, 1));
    }
    for (size_t i = segment->first_span; i < segment[1].first_span; i++) {
        struct slice stamps = recording->spans.items[i].stamps;
        uint32_t scratch = batch_resolve(&batch, stamps.page->object, D3D12_QUERY_TYPE_TIMESTAMP,
                                         (uint32_t)(stamps.offset / 8), 2);
        execution->span_results[i] = send_back(submission, &batch, scratch, 16);
    }
    for (size_t i = segment->first_measure; i < segment[1].first_measure; i++)
        execution->sample_results[i] =
            send_back_samples(submission, &batch, &recording->measures.items[i]);
    record(submission, &batch);
    batch_free(&batch);
}
