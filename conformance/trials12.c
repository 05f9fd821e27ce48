#include "conformance/trials12.h"

#include "conformance/trials12_commands.h"
#include "conformance/trials12_inputs.h"

#define SKIP_ON_ZERO D3D12_PREDICATION_OP_EQUAL_ZERO

static const struct {
    bool exists;
    unsigned form_bits;
} trial_table[COMMAND_COUNT] = {
    [COMMAND_DrawInstanced] = {true},
    [COMMAND_DrawIndexedInstanced] = {true},
    [COMMAND_Dispatch] = {true},
    [COMMAND_ExecuteIndirect] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_CopyResource] = {true, FORM_OTHER},
    [COMMAND_CopyBufferRegion] = {true},
    [COMMAND_CopyTextureRegion] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_ClearRenderTargetView] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_ClearDepthStencilView] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_ClearUnorderedAccessViewUint] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_ClearUnorderedAccessViewFloat] = {true, FORM_PART | FORM_OTHER},
    [COMMAND_ResolveSubresource] = {true},
    [COMMAND_ResolveSubresourceRegion] = {true, FORM_PART},
};

bool trial12_exists(enum command command)
{
    return trial_table[command].exists;
}

unsigned trial12_form_bits(enum command command)
{
    return trial_table[command].form_bits;
}

struct predicate12 predicate12_of(struct rig12 *rig, uint64_t value, D3D12_PREDICATION_OP operation)
{
    return (struct predicate12){rig12_keep(rig, d3d12_upload(rig->device, &value, sizeof(value))),
                                0, operation};
}

struct predicate12 predicate12_in_combined_state(struct rig12 *rig, uint64_t value)
{
    ID3D12Resource *source = predicate12_of(rig, value, SKIP_ON_ZERO).buffer;
    ID3D12Resource *buffer =
        rig12_filled_buffer(rig, &(uint64_t){!value}, 8, 0, STATE(COPY_SOURCE));
    if (!source || !buffer || FAILED(rig12_run(rig)))
        return (struct predicate12){0};
    d3d12_transition(rig->list, buffer, STATE(COPY_SOURCE), STATE(COPY_DEST));
    ID3D12GraphicsCommandList_CopyResource(rig->list, buffer, source);
    d3d12_transition(rig->list, buffer, STATE(COPY_DEST),
                     STATE(PREDICATION) | STATE(NON_PIXEL_SHADER_RESOURCE));
    return (struct predicate12){buffer, 0, SKIP_ON_ZERO};
}

/* Fills the target with zeroes, and leaves it in the command's state. */
static void reset_target(const struct trial_objects *objects, struct trial_target target)
{
    CommandList *list = objects->rig->list;
    ID3D12Resource *resource = objects->resources[target.which],
                   *inputs = objects->resources[SOURCE_INPUTS];
    if (target.which == TARGET_BUFFER) {
        ID3D12GraphicsCommandList_CopyBufferRegion(list, resource, 0, inputs, INPUT_AT(zeroes), 4);
    } else {
        D3D12_TEXTURE_COPY_LOCATION to = {resource},
                                    from = trial_footprint(inputs, INPUT_AT(zeroes), resource);
        ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
    }
    /* vkd3d orders two copies only if a barrier is between them. */
    D3D12_RESOURCE_STATES state = STATE(COPY_DEST);
    if (target.state == state) {
        d3d12_transition(list, resource, state, STATE(COPY_SOURCE));
        state = STATE(COPY_SOURCE);
    }
    d3d12_transition(list, resource, state, target.state);
}

/* Copies the target to the next place in the results, and leaves it in COPY_DEST. */
static void read_target(const struct trials12 *trials, struct trial_target target)
{
    CommandList *list = trials->objects.rig->list;
    ID3D12Resource *resource = trials->objects.resources[target.which];
    uint64_t offset = trials->count * IMAGE_SIZE;
    d3d12_transition(list, resource, target.state, STATE(COPY_SOURCE));
    if (target.which == TARGET_BUFFER) {
        ID3D12GraphicsCommandList_CopyBufferRegion(list, trials->results, offset, resource, 0, 4);
    } else {
        D3D12_TEXTURE_COPY_LOCATION to = trial_footprint(trials->results, offset, resource),
                                    from = {resource};
        ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from, NULL);
    }
    d3d12_transition(list, resource, STATE(COPY_SOURCE), STATE(COPY_DEST));
}

static bool make_target_and_results(struct trials12 *trials, struct trial_target target)
{
    struct rig12 *rig = trials->objects.rig;
    if (!trials->results)
        trials->results = rig12_keep(rig, d3d12_buffer(rig->device, D3D12_HEAP_TYPE_READBACK,
                                                       (uint64_t)MAX_TRIALS * IMAGE_SIZE, 0));
    return trials->results && trial_resource(&trials->objects, target.which);
}

static CommandList *make_bundle(const struct trial_objects *objects, enum command command)
{
    struct rig12 *rig = objects->rig;
    ID3D12CommandAllocator *allocator =
        rig12_keep(rig, d3d12_allocator(rig->device, D3D12_COMMAND_LIST_TYPE_BUNDLE));
    CommandList *bundle = rig12_keep(
        rig, allocator ? d3d12_list(rig->device, D3D12_COMMAND_LIST_TYPE_BUNDLE, allocator) : NULL);
    if (!bundle)
        return NULL;
    trial_prepare_bundle(objects, command, bundle);
    trial_record(objects, command, 0, bundle);
    return SUCCEEDED(ID3D12GraphicsCommandList_Close(bundle)) ? bundle : NULL;
}

static void overwrite_with_zero(const struct trial_objects *objects, ID3D12Resource *predicate)
{
    CommandList *list = objects->rig->list;
    d3d12_transition(list, predicate, STATE(PREDICATION), STATE(COPY_DEST));
    ID3D12GraphicsCommandList_CopyBufferRegion(
        list, predicate, 0, objects->resources[SOURCE_INPUTS], INPUT_AT(zeroes), 8);
    d3d12_transition(list, predicate, STATE(COPY_DEST), STATE(PREDICATION));
}

static bool record_predicated(struct trial_objects *objects, struct trial12 trial)
{
    struct rig12 *rig = objects->rig;
    struct predicate12 predicate = trial.predicate;
    /* The state is PREDICATION alone, so vkd3d-proton does not read the value before this copy. */
    if (trial.overwritten)
        predicate = (struct predicate12){
            rig12_filled_buffer(rig, &(uint64_t){1}, 8, 0, STATE(PREDICATION)), 0, SKIP_ON_ZERO};
    if (rig->failed || !trial_prepare(objects, trial.command, trial.form))
        return false;
    CommandList *bundle = trial.in_bundle ? make_bundle(objects, trial.command) : NULL;
    if (trial.in_bundle && !bundle)
        return false;

    if (predicate.buffer)
        ID3D12GraphicsCommandList_SetPredication(rig->list, predicate.buffer, predicate.offset,
                                                 predicate.operation);
    if (trial.overwritten)
        overwrite_with_zero(objects, predicate.buffer);
    if (bundle)
        ID3D12GraphicsCommandList_ExecuteBundle(rig->list, bundle);
    else
        trial_record(objects, trial.command, trial.form, rig->list);
    if (predicate.buffer)
        ID3D12GraphicsCommandList_SetPredication(rig->list, NULL, 0, 0);
    return true;
}

void trials12_add(struct trials12 *trials, struct trial12 trial, enum trace *trace)
{
    struct trial_target target = trial_target_of(trial.command, trial.form);
    if (trials->count == MAX_TRIALS)
        trials12_run(trials);
    *trace = TRACE_UNTRIED;
    trials->objects.rig->failed = false;
    if (!trial12_exists(trial.command) || !make_target_and_results(trials, target))
        return;
    reset_target(&trials->objects, target);
    bool recorded = record_predicated(&trials->objects, trial);
    read_target(trials, target);
    trials->traces[trials->count++] = recorded ? trace : NULL;
}

/* Gives NULL if the list did not run. Unmap the results afterwards. */
static const uint32_t *run_and_map(struct trials12 *trials)
{
    return SUCCEEDED(rig12_run(trials->objects.rig)) ? d3d12_map(trials->results) : NULL;
}

void trials12_run(struct trials12 *trials)
{
    const uint32_t *words = trials->count ? run_and_map(trials) : NULL;
    for (size_t i = 0; words && i < trials->count; i++)
        if (trials->traces[i])
            *trials->traces[i] =
                words[i * IMAGE_SIZE / 4] == MARK_BITS ? TRACE_PRESENT : TRACE_ABSENT;
    if (words)
        ID3D12Resource_Unmap(trials->results, 0, &(D3D12_RANGE){0});
    trials->count = 0;
}

uint32_t trials12_binary_occlusion(struct trials12 *trials)
{
    const D3D12_QUERY_TYPE type = D3D12_QUERY_TYPE_BINARY_OCCLUSION;
    struct trial_objects *objects = &trials->objects;
    struct rig12 *rig = objects->rig;
    struct trial_target target = trial_target_of(COMMAND_DrawInstanced, 0);
    ID3D12QueryHeap *heap =
        rig12_keep(rig, d3d12_query_heap(rig->device, D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1));
    if (!heap || !make_target_and_results(trials, target))
        return 0;

    reset_target(objects, target);
    /* Mesa 22's lavapipe crashes in a BeginQuery that follows root constants and no draw. */
    ID3D12GraphicsCommandList_BeginQuery(rig->list, heap, type, 0);
    if (trial_prepare(objects, COMMAND_DrawInstanced, 0))
        trial_record(objects, COMMAND_DrawInstanced, 0, rig->list);
    ID3D12GraphicsCommandList_EndQuery(rig->list, heap, type, 0);
    /* It can also resolve a query to 0 while the draw is still running, but not past a barrier. */
    d3d12_transition(rig->list, objects->resources[target.which], target.state, STATE(COPY_DEST));
    ID3D12GraphicsCommandList_ResolveQueryData(rig->list, heap, type, 0, 1, trials->results, 0);

    const uint32_t *words = run_and_map(trials);
    if (!words)
        return 0;
    uint32_t result = words[0];
    ID3D12Resource_Unmap(trials->results, 0, &(D3D12_RANGE){0});
    return result;
}

enum trace trial12_alone(struct rig12 *rig, struct trial12 trial)
{
    struct trials12 trials = {{rig}};
    enum trace trace;
    trials12_add(&trials, trial, &trace);
    trials12_run(&trials);
    return trace;
}

enum trace trial12(struct rig12 *rig, enum command command, struct predicate12 predicate)
{
    return trial12_alone(rig, (struct trial12){command, 0, predicate});
}

enum trace trial12_bundle(struct rig12 *rig, struct predicate12 predicate)
{
    return trial12_alone(rig,
                         (struct trial12){COMMAND_DrawInstanced, 0, predicate, .in_bundle = true});
}

enum trace trial12_overwritten(struct rig12 *rig)
{
    return trial12_alone(rig, (struct trial12){COMMAND_Dispatch, .overwritten = true});
}
