/* When each buffer may be written, and so where its bytes can be read. */
#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_parts.h"

const struct buffer_use *recording_find_use(const struct recording *recording,
                                            const struct resource *buffer)
{
    uint64_t index = map_get(&recording->use_indices, (uintptr_t)buffer);
    return index ? &recording->uses.items[index - 1] : NULL;
}

struct buffer_use *recording_use(struct recording *recording, struct resource *buffer)
{
    uint64_t index = map_get(&recording->use_indices, (uintptr_t)buffer);
    if (index)
        return &recording->uses.items[index - 1];
    ARRAY_ADD(&recording->uses)->buffer = ref_take(buffer);
    map_put(&recording->use_indices, (uintptr_t)buffer, recording->uses.count);
    return ARRAY_LAST(&recording->uses);
}

static uint32_t state_at(const struct recording *recording, const struct buffer_use *use,
                         uint32_t boundary)
{
    if (resource_has_fixed_state(use->buffer))
        return D3D12_RESOURCE_STATE_COPY_SOURCE;
    if (boundary + 1 == use->barrier_until)
        return use->start_state;
    return !use->by_barrier && recording->gpu->has_enhanced_barriers ? STATE_ENHANCED : use->state;
}

/* A legal program puts a barrier between a write that names no buffer and the predicate. One that
 * forgets must still get the value that it would get without us. */
static uint32_t readable_from(const struct recording *recording, const struct buffer_use *use)
{
    const struct recorder *now = &recording->now;
    const struct resource *buffer = use->buffer;
    if (buffer->heap_type == D3D12_HEAP_TYPE_UPLOAD && !buffer->gpu_writes)
        return use->readable_from;
    uint64_t from = max_u64(use->readable_from, now->all_readable_from);
    if (!buffer->is_committed)
        from = max_u64(from, now->placed_readable_from);
    if (!use->state || use->state == D3D12_RESOURCE_STATE_COPY_DEST ||
        resource_has_fixed_state(buffer))
        from = max_u64(from, now->after_writes_by_address);
    if (!(buffer->desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS))
        return (uint32_t)from;
    if (!use->state || use->state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS)
        return (uint32_t)max_u64(from, now->after_shaders);
    return (uint32_t)max_u64(from, use->by_barrier ? 0 : now->after_null_uav_barrier);
}

static bool is_pending(const struct recording *recording, const struct buffer_read *read,
                       const struct resource *buffer)
{
    return read->boundary == next_boundary(recording) && !read->copy.page && !read->is_lost &&
           (!buffer || read->buffer == buffer);
}

static void lose(struct recording *recording, struct buffer_read *read)
{
    recording_latch_now(recording, read);
    read->is_lost = true;
}

static void copy_aside(struct recording *recording, CommandList *list, struct resource *buffer,
                       size_t first)
{
    struct buffer_read *reads = recording->reads.items, *end = reads + recording->reads.count;
    uint64_t size = 0;
    for (struct buffer_read *read = reads + first; read < end; read++)
        size += is_pending(recording, read, buffer) ? (read->size + 7) & ~7U : 0;
    struct slice copies = {0};
    if (list && size && size < UINT32_MAX)
        copies = arena_take(recording->gpu, &recording->device_memory, PAGE_DEVICE, size, 8);

    struct batch batch = {0};
    for (struct buffer_read *read = reads + first; read < end; read++) {
        if (!is_pending(recording, read, buffer))
            continue;
        if (!copies.page || resource_is_read_by_cpu(read->buffer)) {
            lose(recording, read);
            continue;
        }
        uint32_t state =
            state_at(recording, recording_find_use(recording, read->buffer), read->boundary);
        uint32_t scratch =
            batch_gather(&batch, (struct batch_copy){read->buffer->object, state, read->offset,
                                                     .size = read->size});
        read->copy = (struct slice){copies.page, copies.offset + scratch};
        if (read->is_predicate && read->buffer->unwritten.is_followed)
            *ARRAY_ADD(&recording->steps) =
                (struct step){STEP_COPY_ASIDE, .index = (int32_t)(read - reads)};
    }
    if (batch.size) {
        batch_record_gather(&batch, list, copies, device_memory_state(recording));
        recording->now.stops_reads = true;
    }
    batch_free(&batch);
}

void recording_save_reads(struct recording *recording, struct resource *buffer)
{
    struct recorder *now = &recording->now;
    const struct buffer_use *use = buffer ? recording_find_use(recording, buffer) : NULL;
    if (buffer && (!use || use->pending_until != next_boundary(recording)))
        return;
    size_t first = use ? use->first_pending : now->first_pending;
    bool any = false, by_cpu = false;
    for (size_t i = first; i < recording->reads.count; i++) {
        const struct buffer_read *read = &recording->reads.items[i];
        any |= is_pending(recording, read, buffer);
        by_cpu |= is_pending(recording, read, buffer) && resource_is_read_by_cpu(read->buffer);
    }
    if (any && !(by_cpu && recording_cut(recording, CUT_FOR_VALUE))) {
        bool may_gate_copies =
            behaviour_treatment(&recording->gpu->behaviour, COMMAND_CopyBufferRegion, FORM_ANY) !=
            TREATMENT_ALWAYS_RUN;
        CommandList *list = now->pass != OUTSIDE_PASS ? NULL
                            : may_gate_copies         ? recording_bare_list(recording)
                                                      : recording_list(recording);
        copy_aside(recording, list, buffer, first);
    }
    if (buffer)
        recording_use(recording, buffer)->pending_until = 0;
    else
        now->first_pending = recording->reads.count;
}

int32_t recording_read(struct recording *recording, struct resource *buffer, uint64_t offset,
                       uint32_t size, bool is_predicate)
{
    recording_before_use(recording, buffer);
    struct buffer_use *use = recording_use(recording, buffer);
    use->readable_from = readable_from(recording, use);
    use->needed = true;
    if (!use->state && recording->type != D3D12_COMMAND_LIST_TYPE_COPY) {
        use->state = D3D12_RESOURCE_STATE_PREDICATION;
        use->by_barrier = false;
    }
    int32_t index = (int32_t)recording->reads.count;
    *ARRAY_ADD(&recording->reads) = (struct buffer_read){
        .buffer = buffer,
        .offset = offset,
        .size = size,
        .boundary = use->readable_from,
        .state = state_at(recording, use, use->readable_from),
        .is_predicate = is_predicate,
        .follows_shaders = recording->runs_shaders,
    };
    if (use->readable_from == next_boundary(recording) &&
        use->pending_until != use->readable_from) {
        use->pending_until = use->readable_from;
        use->first_pending = (size_t)index;
    }
    /* No barrier would warn us of the next write. */
    if (use->state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS && recording->now.pass == OUTSIDE_PASS)
        recording_save_reads(recording, buffer);
    return index;
}

void recording_end_pending_reads(struct recording *recording)
{
    for (size_t i = recording->now.first_pending; i < recording->reads.count; i++) {
        struct buffer_read *read = &recording->reads.items[i];
        if (is_pending(recording, read, NULL))
            read->state =
                state_at(recording, recording_find_use(recording, read->buffer), read->boundary);
    }
    recording->now.first_pending = recording->reads.count;
}

void recording_before_use(struct recording *recording, struct resource *buffer)
{
    if (recording->now.resolver == RESOLVED_BY_RUNTIME)
        return;
    const struct buffer_use *use = buffer ? recording_find_use(recording, buffer) : NULL;
    if (!buffer)
        recording_finish_resolves(recording, recording->now.resolver);
    else if (use && use->resolving_until == next_boundary(recording))
        recording_finish_resolves(recording, use->resolver);
}

/* The lists that suspended a pass make their reads at the first boundary after it, in this one.
 * Gives whether a write now would come before that. */
static bool is_early(struct recording *recording)
{
    return recording->resumes && recording->segments.count == 1 &&
           !recording_cut(recording, CUT_IN_CASE_OF_PREDICATE);
}

void recording_before_write(struct recording *recording, struct resource *buffer)
{
    if (is_early(recording))
        *(buffer ? &recording_use(recording, buffer)->written_early
                 : &recording->all_written_early) = true;
    recording_save_reads(recording, buffer);
}

void recording_before_aliasing(struct recording *recording)
{
    recording->placed_written_early |= is_early(recording);
    ARRAY_EACH(use, &recording->uses) {
        if (!use->buffer->is_committed) {
            recording_before_use(recording, use->buffer);
            recording_save_reads(recording, use->buffer);
            use->changes++;
        }
    }
}

struct buffer_use *recording_note_write(struct recording *recording, struct resource *buffer)
{
    struct buffer_use *use = recording_use(recording, buffer);
    if (!buffer->gpu_writes)
        buffer->gpu_writes = true;
    if (!use->by_barrier || !use->state)
        use->state = D3D12_RESOURCE_STATE_COPY_DEST;
    use->readable_from = next_boundary(recording);
    use->changes++;
    recording->now.has_unordered_write = true;
    return use;
}

/* What a pass writes cannot be read inside it, so its end stands for all that it did. */
void recording_note_work(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    recording->runs_shaders |= call_is(call, SHADERS);
    if (call_is(call, ANYWHERE)) {
        recording->gpu->writes_by_address = now->has_unordered_write = true;
        now->after_writes_by_address = next_boundary(recording);
    }
    if (now->pass != OUTSIDE_PASS)
        return;
    now->after_writes = next_boundary(recording);
    if (call_is(call, SHADERS))
        now->after_shaders = next_boundary(recording);
}
