/* Barriers, legacy and enhanced. Each is gone through twice: before it is made, for what must come
 * ahead of it, and afterwards, for what it says of the writes before it. */
#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_parts.h"

enum {
    SHADER_STATES = D3D12_RESOURCE_STATE_UNORDERED_ACCESS | D3D12_RESOURCE_STATE_STREAM_OUT,
    WRITE_STATES = SHADER_STATES | D3D12_RESOURCE_STATE_COPY_DEST,
};

static struct resource *buffer_of(const struct recording *recording, const void *object)
{
    struct resource *resource = recording->gpu->host->resource(recording->gpu, object);
    return resource && resource_is_buffer(resource) ? resource : NULL;
}

static void before_barrier(struct recording *recording, struct resource *buffer, bool allows_writes)
{
    recording_before_use(recording, buffer);
    if (allows_writes)
        recording_before_write(recording, buffer);
}

/* `written_until` is the first boundary after the writes that the barrier may be for. The bytes can
 * be read at the start of this segment if they were written before it, in the state they had. */
static void after_barrier(struct recording *recording, struct resource *buffer, uint32_t before,
                          uint32_t after, uint32_t written_until)
{
    struct buffer_use *use = recording_use(recording, buffer);
    uint32_t next = next_boundary(recording);
    use->readable_from = (uint32_t)max_u64(max_u64(use->readable_from, next - 1), written_until);
    if (use->barrier_until != next)
        use->start_state = before;
    use->barrier_until = next;
    use->state = after;
    use->by_barrier = true;
    use->changes++;
    recording->now.has_unordered_write = true;
}

/* Only a buffer that copies or resolves have written has origins to cast doubt on. */
static void after_unordered_access(struct recording *recording, struct resource *buffer)
{
    if (buffer->gpu_writes && (recording->gpu->predicates || recording->steps.count))
        *ARRAY_ADD(&recording->steps) = (struct step){STEP_SHADERS, .target = buffer};
}

static void after_global_barrier(struct recording *recording, uint32_t written_until,
                                 bool allows_writes)
{
    struct recorder *now = &recording->now;
    now->all_readable_from = (uint32_t)max_u64(now->all_readable_from, written_until);
    now->has_unordered_write = true;
    now->changes += allows_writes;
}

static void note_stop(struct recording *recording, bool stops_reads)
{
    recording->now.stops_reads |= stops_reads;
    recording->now.has_unordered_write &= !stops_reads;
}

static uint32_t written_in(const struct recording *recording, uint32_t state)
{
    const struct recorder *now = &recording->now;
    bool promoted = state == D3D12_RESOURCE_STATE_COMMON;
    return (uint32_t)max_u64(
        promoted || state & SHADER_STATES ? now->after_shaders : 0,
        promoted || state & D3D12_RESOURCE_STATE_COPY_DEST ? now->after_writes_by_address : 0);
}

/* Gives whether a runtime that moves reads stops at it. */
static bool after_legacy_barrier(struct recording *recording, const D3D12_RESOURCE_BARRIER *barrier)
{
    struct recorder *now = &recording->now;
    const D3D12_RESOURCE_TRANSITION_BARRIER *transition = &barrier->Transition;
    if (barrier->Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING) {
        now->placed_readable_from = next_boundary(recording);
        now->has_unordered_write = true;
        return false;
    }
    bool is_uav = barrier->Type == D3D12_RESOURCE_BARRIER_TYPE_UAV;
    if (is_uav && !barrier->UAV.pResource)
        now->after_null_uav_barrier = now->after_shaders;
    struct resource *buffer =
        buffer_of(recording, is_uav ? barrier->UAV.pResource : transition->pResource);
    if (buffer && is_uav)
        after_barrier(recording, buffer, D3D12_RESOURCE_STATE_UNORDERED_ACCESS,
                      D3D12_RESOURCE_STATE_UNORDERED_ACCESS, now->after_shaders);
    else if (buffer)
        after_barrier(recording, buffer, transition->StateBefore, transition->StateAfter,
                      barrier->Flags ? next_boundary(recording)
                                     : written_in(recording, transition->StateBefore));
    if (buffer && (is_uav || transition->StateBefore & D3D12_RESOURCE_STATE_UNORDERED_ACCESS))
        after_unordered_access(recording, buffer);
    return buffer && !is_uav && transition->StateAfter == D3D12_RESOURCE_STATE_PREDICATION &&
           !(barrier->Flags & D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY);
}

void recording_barriers(struct recording *recording, const struct call *call)
{
    const D3D12_RESOURCE_BARRIER *barriers = call_data(call, 1);
    uint32_t count = call_length(call, 0, 1);
    for (uint32_t i = 0; i < count; i++) {
        const D3D12_RESOURCE_TRANSITION_BARRIER *transition = &barriers[i].Transition;
        struct resource *buffer = barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION
                                      ? buffer_of(recording, transition->pResource)
                                      : NULL;
        if (barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING)
            recording_before_aliasing(recording);
        else if (buffer)
            before_barrier(recording, buffer,
                           barriers[i].Flags & D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY ||
                               !transition->StateAfter || transition->StateAfter & WRITE_STATES);
    }
    recording_make(recording, recording_list(recording), call);
    bool stops_reads = false;
    for (uint32_t i = 0; i < count; i++)
        stops_reads |= after_legacy_barrier(recording, &barriers[i]);
    note_stop(recording, stops_reads);
}

static bool may_access(uint32_t access, uint32_t bits)
{
    return access == BARRIER_ACCESS_COMMON || access & bits;
}

/* A global barrier leads to a write over a predicate only if it waits for that to be read. In a
 * pass, where a doubt costs us the value, we hold the program to the letter of that. */
static bool allows_writes(const struct recording *recording, const struct global_barrier *scope,
                          bool is_global)
{
    bool waits_for_predicates =
        may_access(scope->access_before, BARRIER_ACCESS_PREDICATION | BARRIER_ACCESS_NONE) &&
        (recording->now.pass == OUTSIDE_PASS ||
         scope->sync_before & (BARRIER_SYNC_ALL | BARRIER_SYNC_PREDICATION));
    if (is_global && !waits_for_predicates)
        return false;
    return may_access(scope->access_after, BARRIER_ACCESS_WRITES | BARRIER_ACCESS_NONE) ||
           (!is_global && scope->sync_after == BARRIER_SYNC_SPLIT);
}

static void visit_enhanced_barriers(struct recording *recording, const struct call *call,
                                    bool after)
{
    const struct barrier_group *groups = call_data(call, 1);
    for (uint32_t i = 0; i < call_length(call, 0, 1); i++) {
        bool is_global = groups[i].type == BARRIERS_GLOBAL;
        for (uint32_t j = 0; j < groups[i].count && groups[i].type != BARRIERS_TEXTURE; j++) {
            const struct global_barrier *scope =
                is_global ? &groups[i].globals[j] : &groups[i].buffers[j].scope;
            struct resource *buffer =
                is_global ? NULL : buffer_of(recording, groups[i].buffers[j].buffer);
            /* It may be for a write through another resource in the same memory. */
            uint32_t written_until = scope->sync_before == BARRIER_SYNC_SPLIT
                                         ? next_boundary(recording)
                                         : recording->now.after_writes;
            if (!is_global && !buffer)
                continue;
            if (!after)
                before_barrier(recording, buffer, allows_writes(recording, scope, is_global));
            else if (is_global)
                after_global_barrier(recording, written_until,
                                     allows_writes(recording, scope, true));
            else
                after_barrier(recording, buffer, STATE_ENHANCED, STATE_ENHANCED, written_until);
            if (after && buffer && scope->access_before & BARRIER_ACCESS_UNORDERED)
                after_unordered_access(recording, buffer);
            if (after)
                note_stop(recording, scope->access_after & BARRIER_ACCESS_PREDICATION);
        }
    }
}

void recording_enhanced_barriers(struct recording *recording, const struct call *call)
{
    if (!recording->gpu->has_enhanced_barriers)
        recording->gpu->has_enhanced_barriers = true;
    visit_enhanced_barriers(recording, call, false);
    recording_make(recording, recording_list(recording), call);
    visit_enhanced_barriers(recording, call, true);
}
