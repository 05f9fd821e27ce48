/* The calls that set state, and those that we only steer to the open segment. Their hooks are
 * generated from tables: see backend/d3d12/calls.h. */
#include "layer/d3d12/list.h"

static void set_state(CommandList *self, const struct call *call)
{
    struct list *list = list_of(self);
    if (!list || !list->open) {
        call_make(self, call);
    } else if (!list->recording) {
        bundle_add_call(list, call);
    } else {
        if (call->slot == LIST_SLOT(SOSetTargets))
            note_unseen_write(&list->validation);
        if (call->slot == LIST_SLOT(SetDescriptorHeaps) ||
            call->slot == LIST_SLOT(SetGraphicsRootUnorderedAccessView))
            note_unseen_views(&list->validation);
        recording_set_state(list->recording, call);
    }
}

#define STATE_HOOK(slot_number, name) \
    static void STDMETHODCALLTYPE hook_##name(CommandList *self, uint64_t a, uint64_t b, \
                                              uint64_t c, uint64_t d) \
    { \
        if ((slot_number) == LIST_SLOT(SetComputeRootUnorderedAccessView) && \
            recording_list_of(self)) \
            note_root_access_view(&list_of(self)->validation, (uint32_t)a, b, CALLER); \
        set_state(self, &(struct call){.slot = (slot_number), .words = {a, b, c, d}}); \
    }

/* A hook takes more words than its method may have. The spare ones come from the caller's frame,
 * and nothing reads them. */
#define X(name, array, length, size, key, root) STATE_HOOK(LIST_SLOT(name), name)
STATE_METHODS(X)
#undef X
#define X(slot, name, array, length, size) STATE_HOOK(slot, name)
NEWER_STATE_METHODS(X)
#undef X

static void STDMETHODCALLTYPE set_depth_bounds(CommandList *self, float low, float high)
{
    set_state(self, &(struct call){.slot = LIST_SLOT(OMSetDepthBounds),
                                   .words = {word_of_float(low), word_of_float(high)}});
}

static void STDMETHODCALLTYPE set_depth_bias(CommandList *self, float bias, float clamp,
                                             float slope)
{
    set_state(self, &(struct call){.slot = SLOT_RSSetDepthBias,
                                   .words = {word_of_float(bias), word_of_float(clamp),
                                             word_of_float(slope)}});
}

static void STDMETHODCALLTYPE set_sample_positions(CommandList *self, UINT samples, UINT pixels,
                                                   void *positions)
{
    set_state(self, &(struct call){.slot = LIST_SLOT(SetSamplePositions),
                                   .words = {samples, pixels, (uintptr_t)positions,
                                             (uint64_t)samples * pixels}});
}

static void STDMETHODCALLTYPE set_targets(CommandList *self, UINT count,
                                          const D3D12_CPU_DESCRIPTOR_HANDLE *colour,
                                          BOOL contiguous, const D3D12_CPU_DESCRIPTOR_HANDLE *depth)
{
    struct list *list = recording_list_of(self);
    if (list)
        recording_set_targets(list->recording, count, colour, contiguous, depth);
    else
        REAL(self)->OMSetRenderTargets(self, count, colour, contiguous, depth);
}

static void STDMETHODCALLTYPE clear_state(CommandList *self, ID3D12PipelineState *pipeline)
{
    struct list *list = recording_list_of(self);
    if (list)
        recording_clear_state(list->recording, pipeline);
    else
        REAL(self)->ClearState(self, pipeline);
}

enum effect {
    WORKS,
    STARTS_PASS,
    WRITES_BUFFERS,
    CHANGES_STATES
};

#define OTHER_METHODS(X) \
    X(51, DiscardResource, WORKS) \
    X(60, AtomicCopyBufferUINT, WRITES_BUFFERS) \
    X(61, AtomicCopyBufferUINT64, WRITES_BUFFERS) \
    X(64, ResolveSubresourceRegion, WORKS) \
    X(66, WriteBufferImmediate, WRITES_BUFFERS) \
    X(68, BeginRenderPass, STARTS_PASS) \
    X(69, EndRenderPass, WORKS) \
    X(70, InitializeMetaCommand, WORKS) \
    X(71, ExecuteMetaCommand, WORKS) \
    X(72, BuildRaytracingAccelerationStructure, WORKS) \
    X(73, EmitRaytracingAccelerationStructurePostbuildInfo, WORKS) \
    X(74, CopyRaytracingAccelerationStructure, WORKS) \
    X(76, DispatchRays, WORKS) \
    X(79, DispatchMesh, WORKS) \
    X(80, Barrier, CHANGES_STATES) \
    X(84, SetProgram, WORKS) \
    X(85, DispatchGraph, WORKS)

#define NINE_WORDS \
    uint64_t a, uint64_t b, uint64_t c, uint64_t d, uint64_t e, uint64_t f, uint64_t g, \
        uint64_t h, uint64_t i

static void steer(CommandList *self, void **caller, size_t slot, enum effect effect, NINE_WORDS)
{
    struct list *list = recording_list_of(self);
    if (list && effect == STARTS_PASS)
        recording_settle(list->recording);
    if (list && effect == WRITES_BUFFERS)
        note_unseen_write(&list->validation);
    if (list && effect == CHANGES_STATES)
        note_enhanced_barriers(&list->validation, (uint32_t)a, (const void *)(uintptr_t)b, caller);
    CommandList *target =
        list ? recording_other_work(list->recording, effect >= WRITES_BUFFERS) : self;
    if (target)
        ((void(STDMETHODCALLTYPE *const *)(CommandList *, NINE_WORDS))vtable_original(
            target))[slot](target, a, b, c, d, e, f, g, h, i);
}

#define X(slot, name, effect) \
    static void STDMETHODCALLTYPE hook_##name(CommandList *self, NINE_WORDS) \
    { \
        steer(self, CALLER, slot, effect, a, b, c, d, e, f, g, h, i); \
    }
OTHER_METHODS(X)
#undef X

// clang-format off
static const struct hook hooks[] = {
#define X(name, ...) {LIST_SLOT(name), hook_##name},
    STATE_METHODS(X)
#undef X
#define X(slot, name, ...) {slot, hook_##name},
    NEWER_STATE_METHODS(X)
    OTHER_METHODS(X)
#undef X
    {LIST_SLOT(OMSetDepthBounds), set_depth_bounds},
    {LIST_SLOT(SetSamplePositions), set_sample_positions},
    {LIST_SLOT(ClearState), clear_state},
    {SLOT_RSSetDepthBias, set_depth_bias},
    LIST_HOOK(OMSetRenderTargets, set_targets),
};
// clang-format on

const struct hook_set list_state_hooks = {hooks, COUNT_OF(hooks)};
