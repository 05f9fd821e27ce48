#include "backend/d3d12/execution.h"

#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_data.h"

struct execution *execution_create(struct recording *recording, struct frame_stamp frame,
                                   uint32_t marker)
{
    struct execution *execution = mem_zeroed(1, sizeof(*execution));
    execution->recording = ref_take(recording);
    execution->frame = frame;
    execution->marker = marker;
    execution->read_results = mem_zeroed(recording->reads.count, sizeof(*execution->read_results));
    execution->span_results = mem_zeroed(recording->spans.count, sizeof(*execution->span_results));
    execution->region_waits =
        mem_zeroed(recording->regions.count, sizeof(*execution->region_waits));
    recording->holds++;
    ARRAY_EACH(use, &recording->uses)
        if (use->needed)
            use->buffer->pending++;
    return execution;
}

/* Has the batch send scratch bytes to the CPU, and gives where they will appear. */
static const char *send_back(struct execution *execution, struct batch *batch, uint32_t scratch,
                             uint32_t size)
{
    struct slice slice =
        arena_take(execution->recording->gpu, &execution->readback, PAGE_READBACK, size, 8);
    if (!slice.page)
        return NULL;
    batch_scatter(batch, (struct batch_copy){slice.page->object, D3D12_RESOURCE_STATE_COPY_DEST,
                                             slice.offset, scratch, size});
    return slice.page->mapped + slice.offset;
}

static struct batch_copy carry_of(const struct recording *recording, const struct query_call *query,
                                  uint32_t index)
{
    uint32_t size = query_result_size(query->type);
    return (struct batch_copy){query->heap->carry.page->object, page_resting_state(recording->type),
                               query->heap->carry.offset + (uint64_t)index * size, .size = size};
}

/* Has the batch add a query's carry, if it has one, to its value at `scratch`. */
static void add_carry(const struct recording *recording, struct batch *batch,
                      const struct query_call *query, uint32_t index, uint32_t scratch, bool clamps)
{
    struct combine_job job = {.count = query_result_size(query->type) / 8,
                              .offset = scratch,
                              .adds = query->heap->carries[index],
                              .clamps = clamps};
    if (job.adds) {
        struct batch_copy carry = carry_of(recording, query, index);
        job.addend = batch_gather(batch, carry.buffer, carry.state, carry.offset, carry.size);
    }
    batch_combine(batch, job);
}

static void carry_piece(const struct recording *recording, struct batch *batch,
                        const struct query_call *query)
{
    struct query_heap *heap = query->heap;
    if (!heap->carry.page)
        heap->carry = arena_take(heap->gpu, &heap->carry_memory, PAGE_DEVICE,
                                 (uint64_t)heap->desc.Count * query_result_size(query->type), 8);
    if (!heap->carry.page)
        return;
    struct batch_copy sum = carry_of(recording, query, query->index);
    sum.scratch = batch_resolve(batch, heap->object, query->type, query->index, 1);
    sum.of_result = true;
    add_carry(recording, batch, query, query->index, sum.scratch, false);
    batch_scatter(batch, sum);
    heap->carries[query->index] = true;
}

/* Writes a resolve's output again, with carries added and binary results made 0 or 1. */
static void fix_resolve(const struct recording *recording, struct batch *batch,
                        const struct step *step)
{
    const struct query_call *first = &step->query;
    uint32_t count = (uint32_t)step->size, size = query_result_size(first->type);
    bool binary = first->type == D3D12_QUERY_TYPE_BINARY_OCCLUSION;
    /* Even a resolve that needs no fix is repeated, lest an earlier one's land on top of it. */
    if (!binary && !batch->outputs.count &&
        !memchr(first->heap->carries + first->index, true, count))
        return;
    uint32_t scratch = batch_resolve(batch, first->heap->object, first->type, first->index, count);
    for (uint32_t i = 0; i < count; i++)
        add_carry(recording, batch, first, first->index + i, scratch + i * size, binary);
    batch_scatter(batch, (struct batch_copy){step->target->object, D3D12_RESOURCE_STATE_COPY_DEST,
                                             step->offset, scratch, count * size, true});
}

/* The part of an interlude that tidies up after the segment before it. */
static void plan_after(struct execution *execution, struct batch *batch,
                       const struct segment *segment)
{
    const struct recording *recording = execution->recording;
    for (size_t i = segment->first_step; i < segment[1].first_step; i++) {
        const struct step *step = &recording->steps.items[i];
        if (step->kind == STEP_COPY || step->query.heap->destroyed)
            continue;
        if (step->kind != STEP_RESOLVE && !step->follows_piece)
            step->query.heap->carries[step->query.index] = false;
        if (step->kind == STEP_PIECE)
            carry_piece(recording, batch, &step->query);
        else if (step->kind == STEP_RESOLVE && step->fixable && step->size)
            fix_resolve(recording, batch, step);
    }
    for (size_t i = segment->first_span; i < segment[1].first_span; i++) {
        struct slice stamps = recording->spans.items[i].stamps;
        uint32_t scratch = batch_resolve(batch, stamps.page->object, D3D12_QUERY_TYPE_TIMESTAMP,
                                         (uint32_t)(stamps.offset / 8), 2);
        execution->span_results[i] = send_back(execution, batch, scratch, 16);
    }
}

/* The part that reads predicates and arguments for the segments after it. */
static void plan_before(struct execution *execution, struct batch *batch,
                        const struct segment *segment)
{
    const struct recording *recording = execution->recording;
    ARRAY_EACH(index, &segment->reads) {
        const struct buffer_read *read = &recording->reads.items[*index];
        uint32_t scratch = batch_gather(batch, read->buffer, read->state, read->offset, read->size);
        execution->read_results[*index] = send_back(execution, batch, scratch, read->size);
    }
    /* A pass of its own, so that the copies to neighbouring gates are one. */
    uint32_t scratch = 0;
    ARRAY_EACH(index, &segment->reads) {
        const struct buffer_read *read = &recording->reads.items[*index];
        if (read->gate.page) {
            batch_combine(batch,
                          (struct combine_job){.count = 1, .offset = scratch, .clamps = true});
            batch_scatter(batch, (struct batch_copy){read->gate.page->object,
                                                     page_resting_state(recording->type),
                                                     read->gate.offset, scratch, 8, true});
        }
        scratch += (read->size + 7) & ~7U;
    }
}

static void record_batch(struct execution *execution, struct batch *batch, CommandList **list)
{
    const struct recording *recording = execution->recording;
    if (!batch->size)
        return;
    if (!execution->allocator)
        execution->allocator = gpu_take_allocator(recording->gpu, recording->type);
    if (!*list && execution->allocator)
        *list = gpu_take_list(recording->gpu, recording->type, execution->allocator);
    execution->failed |=
        !*list || !batch_record(batch, recording->gpu, *list, recording->type, execution->scratch);
}

static void add_interlude(struct execution *execution, struct list_array *lists)
{
    const struct segment *next = &execution->recording->segments.items[execution->interludes++];
    struct batch batch = {0};
    CommandList *list = NULL;
    if (execution->previous_ran)
        plan_after(execution, &batch, next - 1);
    record_batch(execution, &batch, &list);
    plan_before(execution, &batch, next);
    record_batch(execution, &batch, &list);
    batch_free(&batch);
    if (list) {
        REAL(list)->Close(list);
        *ARRAY_ADD(&execution->lists) = *ARRAY_ADD(lists) = list;
    }
}

/* Without its value a segment runs: work done in vain is better than work lost. */
static bool gate_is_open(const struct execution *execution, const struct region *region)
{
    uint64_t value;
    const char *result = execution->read_results[region->read];
    if (!result || execution->failed)
        return true;
    memcpy(&value, result, sizeof(value));
    return expected_from(value, region->call.operation == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO) ==
           EXPECTED_RUN;
}

bool execution_advance(struct execution *execution, struct list_array *lists)
{
    const struct recording *recording = execution->recording;
    for (; execution->segment < recording->segments.count; execution->segment++) {
        const struct segment *segment = &recording->segments.items[execution->segment];
        const struct region *gate =
            segment->gate == NONE ? NULL : &recording->regions.items[segment->gate];
        if (execution->interludes == execution->segment)
            add_interlude(execution, lists);
        if (gate && recording->reads.items[gate->read].interlude >= execution->known) {
            execution->wait_start = os_now_ns();
            return false;
        }
        execution->previous_ran = segment->list && (!gate || gate_is_open(execution, gate));
        if (execution->previous_ran)
            *ARRAY_ADD(lists) = segment->list;
    }
    return true;
}

void execution_resume(struct execution *execution)
{
    execution->known = execution->interludes;
    execution->region_waits[execution->recording->segments.items[execution->segment].gate] +=
        os_now_ns() - execution->wait_start;
}

void execution_release_hold(struct execution *execution)
{
    execution->recording->holds--;
}

bool execution_needs_gpu(const struct execution *execution)
{
    return execution->lists.count > 0;
}

void execution_free(struct execution *execution)
{
    struct recording *recording = execution->recording;
    ARRAY_EACH(list, &execution->lists)
        gpu_return_list(recording->gpu, recording->type, *list);
    if (execution->allocator)
        gpu_return_allocator(recording->gpu, recording->type, execution->allocator);
    arena_free(recording->gpu, &execution->scratch[0]);
    arena_free(recording->gpu, &execution->scratch[1]);
    arena_free(recording->gpu, &execution->readback);
    ARRAY_EACH(use, &recording->uses) {
        struct resource *buffer = use->buffer;
        if (use->needed && --buffer->pending == 0 && buffer->release_when_idle)
            REAL(buffer->object)->Release(buffer->object);
    }
    ref_drop(recording);
    free(execution->lists.items);
    free(execution->read_results);
    free(execution->span_results);
    free(execution->region_waits);
    free(execution);
}
