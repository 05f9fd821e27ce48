#include "backend/d3d11/audit.h"

#include "backend/d3d11/effects.h"
#include "backend/vtable.h"

enum {
    DRAWS_PER_EMPTY_MEASURE = 16,
    STAGES = 5,
    SLOTS = D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT,
    BOUND_BUFFERS = STAGES * SLOTS,
};

/* The query is outside the timestamps, since a runtime may let the pipeline drain at its end. */
static void measure_start(struct meter *meter, struct measure *measure)
{
    measure->range = range_begin(meter, 1U << SAMPLES, false);
    timer_start(meter, &measure->timer);
}

static void measure_stop(struct meter *meter, struct measure *measure)
{
    timer_stop(meter, &measure->timer);
    range_end(measure->range);
}

/* `ns` has the cost of a timestamp in it, and is UINT64_MAX for a failure. */
static bool measure_poll(struct meter *meter, const struct measure *measure, enum patience patience,
                         uint64_t *ns)
{
    *ns = UINT64_MAX;
    return !measure->range || (range_poll(measure->range, patience) &&
                               timer_poll_whole(meter, &measure->timer, patience, ns));
}

static void measure_free(struct meter *meter, struct measure *measure)
{
    ref_drop(measure->range);
    measure->range = NULL;
    timer_free(meter, &measure->timer);
}

/* 0 unless it is a constant buffer that only this device's commands can read and write. */
static UINT size_of_constants(ID3D11Buffer *buffer)
{
    D3D11_BUFFER_DESC desc = {0};
    if (buffer)
        ID3D11Buffer_GetDesc(buffer, &desc);
    bool is_plain = desc.Usage == D3D11_USAGE_DEFAULT && !desc.CPUAccessFlags && !desc.MiscFlags;
    return is_plain && desc.BindFlags == D3D11_BIND_CONSTANT_BUFFER ? desc.ByteWidth : 0;
}

/* Gives the bytes of those that are left, which stay in order. */
static size_t drop_overwritten(struct range *range, const struct skipped_update *later)
{
    size_t kept = 0, size = 0;
    ARRAY_EACH(update, &range->skipped_updates) {
        if (update->buffer == later->buffer && update->start >= later->start &&
            update->end <= later->end) {
            free(update->bytes);
        } else {
            size += update->end - update->start;
            range->skipped_updates.items[kept++] = *update;
        }
    }
    range->skipped_updates.count = kept;
    return size;
}

bool audit_keep_update(struct range *range, const struct call11 *call, uint64_t binding)
{
    if (!call11_is_update(call) || call->arguments[1].word || !call->arguments[3].pointer)
        return false;
    ID3D11Buffer *buffer = d3d11_as(call->arguments[0].pointer, &IID_ID3D11Buffer);
    const D3D11_BOX whole = {0, 0, 0, size_of_constants(buffer), 1, 1};
    const D3D11_BOX *box = call->arguments[2].pointer ? call->arguments[2].pointer : &whole;
    if (box->left >= box->right || box->right > whole.right || box->top || box->front ||
        box->bottom != 1 || box->back != 1)
        return false;
    struct skipped_update update = {buffer,     binding,      box->left,
                                    box->right, call->method, box != &whole};
    size_t size = update.end - update.start;
    if (drop_overwritten(range, &update) + size > SCRATCH_SIZE ||
        range->skipped_updates.count == MOST_SKIPPED_UPDATES)
        return false;
    if (binding)
        update.bytes = memcpy(mem_zeroed(1, size), call->arguments[3].pointer, size);
    *ARRAY_ADD(&range->skipped_updates) = update;
    return true;
}

static void get_bound(Context *context, ID3D11Buffer *bound[BOUND_BUFFERS])
{
    const __typeof__(REAL(context)->VSGetConstantBuffers) getters[STAGES] = {
        REAL(context)->VSGetConstantBuffers, REAL(context)->HSGetConstantBuffers,
        REAL(context)->DSGetConstantBuffers, REAL(context)->GSGetConstantBuffers,
        REAL(context)->PSGetConstantBuffers};
    for (size_t i = 0; i < STAGES; i++)
        getters[i](context, 0, SLOTS, bound + i * SLOTS);
}

/* The size is checked again, since another buffer may have that address by now. */
static ID3D11Buffer *find_bound(ID3D11Buffer *const bound[BOUND_BUFFERS],
                                const struct skipped_update *update)
{
    for (size_t i = 0; i < BOUND_BUFFERS; i++)
        if (bound[i] == update->buffer)
            return size_of_constants(bound[i]) >= update->end ? bound[i] : NULL;
    return NULL;
}

static void copy_span(Context *context, ID3D11Resource *to, UINT to_start, ID3D11Resource *from,
                      UINT from_start, UINT size)
{
    const D3D11_BOX box = {from_start, 0, 0, from_start + size, 1, 1};
    REAL(context)->CopySubresourceRegion(context, to, 0, to_start, 0, 0, from, 0, &box);
}

/* Without the program's DISCARD or NO_OVERWRITE, which do not allow for our copies. */
static void make_update(Context *context, ID3D11Buffer *buffer, const struct skipped_update *update)
{
    D3D11_BOX box = {update->start, 0, 0, update->end, 1, 1};
    call11_make(context, &(struct call11){.method = update->method,
                                          .arguments[0].pointer = buffer,
                                          .arguments[2].pointer = update->has_box ? &box : NULL,
                                          .arguments[3].pointer = update->bytes});
}

static bool displace_bound(struct displaced_constants *displaced, struct meter *meter,
                           const struct range *range, uint64_t binding,
                           ID3D11Buffer *const bound[BOUND_BUFFERS])
{
    ARRAY_EACH(update, &range->skipped_updates)
        if (update->binding != binding && find_bound(bound, update))
            return false;
    displaced->scratch = meter_take(meter, SCRATCH_BUFFER);
    if (!displaced->scratch)
        return false;
    UINT used = 0;
    ARRAY_EACH(update, &range->skipped_updates) {
        ID3D11Buffer *buffer = find_bound(bound, update);
        if (!buffer)
            continue;
        ID3D11Buffer_AddRef(buffer);
        const struct displaced_span span = {(ID3D11Resource *)buffer, update->start,
                                            update->end - update->start, used};
        copy_span(meter->context, displaced->scratch, span.saved_at, span.buffer, span.start,
                  span.size);
        make_update(meter->context, buffer, update);
        displaced->spans[displaced->count++] = span;
        used += span.size;
    }
    return true;
}

/* Makes the kept updates of the buffers that are bound. It fails, and changes nothing, if one is of
 * an earlier binding, since the program may have written the buffer in between. */
static bool displace_constants(struct displaced_constants *displaced, struct meter *meter,
                               const struct range *range, uint64_t binding)
{
    if (!range->skipped_updates.count)
        return true;
    ID3D11Buffer *bound[BOUND_BUFFERS] = {0};
    get_bound(meter->context, bound);
    bool is_done = displace_bound(displaced, meter, range, binding, bound);
    for (size_t i = 0; i < BOUND_BUFFERS; i++)
        d3d11_release(bound[i]);
    return is_done;
}

/* Last first, since spans may overlap. */
static void restore_constants(struct displaced_constants *displaced, struct meter *meter)
{
    while (displaced->count) {
        const struct displaced_span *span = &displaced->spans[--displaced->count];
        copy_span(meter->context, span->buffer, span->start, displaced->scratch, span->saved_at,
                  span->size);
        d3d11_release(span->buffer);
    }
    meter_give_back(meter, SCRATCH_BUFFER, displaced->scratch);
    displaced->scratch = NULL;
}

/* The twin is made for each draw and not kept. The runtime gives equal states the same object, so a
 * kept one could show in the count of one of the program's, and would use up one of its 4096. */
static bool displace_state(struct displaced_state *displaced, const struct meter *meter,
                           const struct draw_effects *effects)
{
    Context *context = meter->context;
    *displaced = (struct displaced_state){0};
    if (effects->writes_depth_stencil) {
        D3D11_DEPTH_STENCIL_DESC desc = effects->depth_stencil;
        desc.DepthWriteMask = D3D11_DEPTH_WRITE_MASK_ZERO;
        desc.StencilWriteMask = 0;
        if (FAILED(REAL(meter->device)
                       ->CreateDepthStencilState(meter->device, &desc, &displaced->twin)))
            return false;
        REAL(context)->OMGetDepthStencilState(context, &displaced->depth_stencil,
                                              &displaced->stencil_reference);
        REAL(context)->OMSetDepthStencilState(context, displaced->twin,
                                              displaced->stencil_reference);
    }
    /* A runtime that predicates by itself could skip the draw after all. */
    REAL(context)->GetPredication(context, &displaced->predicate, &displaced->predicate_value);
    REAL(context)->SetPredication(context, NULL, FALSE);
    return true;
}

static void restore_state(const struct displaced_state *displaced, Context *context)
{
    REAL(context)->SetPredication(context, displaced->predicate, displaced->predicate_value);
    if (displaced->twin)
        REAL(context)->OMSetDepthStencilState(context, displaced->depth_stencil,
                                              displaced->stencil_reference);
    d3d11_release(displaced->predicate);
    d3d11_release(displaced->depth_stencil);
    d3d11_release(displaced->twin);
}

static bool prepare_to_force(struct auditor *auditor, struct meter *meter,
                             const struct audited_draw *subject, const struct draw_effects *effects)
{
    if (!displace_state(&auditor->displaced, meter, effects))
        return false;
    /* Before the copies, which a runtime may make with a shader. */
    meter_pause_ranges(meter, true);
    if (displace_constants(&auditor->constants, meter, subject->range, subject->binding))
        return true;
    restore_state(&auditor->displaced, meter->context);
    meter_pause_ranges(meter, false);
    return false;
}

static void measure_nothing(struct meter *meter, struct measured_draw *draw)
{
    timer_start(meter, &draw->empty_timer);
    timer_stop(meter, &draw->empty_timer);
    timer_start(meter, &draw->empty_measure.timer);
    range_end(draw->empty_measure.range = range_begin(meter, 1U << SAMPLES, false));
    timer_stop(meter, &draw->empty_measure.timer);
}

void audit_note_draw(struct meter *meter)
{
    ARRAY_EACH(range, &meter->open)
        if ((*range)->is_occlusion_predicate && !(*range)->tested_depth)
            (*range)->tested_depth = tested_depth_of(meter->context);
}

static bool tests_other_depth(const struct range *range, Context *context)
{
    return range->tested_depth && range->tested_depth != tested_depth_of(context);
}

static uint8_t flags_of(const struct audited_draw *subject, bool is_proxy)
{
    return AUDIT_IS_MEASURED | (subject->is_skipped ? AUDIT_IS_FORCED : 0) |
           (is_proxy ? AUDIT_IS_PROXY : 0) |
           (subject->range ? audit_age_flags(subject->range->end_frame, subject->frame) : 0);
}

bool audit_begin(struct auditor *auditor, struct meter *meter, struct audits *audits,
                 const struct audited_draw *subject)
{
    bool is_skipped = subject->is_skipped;
    /* Before any call, so that the time of a proxy's query has none of ours in it. */
    if (!is_skipped && meter_feeds_predicate(meter))
        return false;
    struct draw_effects effects = draw_effects_of(meter->context, &meter->workarounds);
    bool is_proxy = !effects.writes_colour && !effects.writes_depth_stencil;
    if (is_skipped && effects.writes_without_samples)
        subject->range->has_skipped_writes = true;
    if (effects.writes_without_samples || (is_proxy && !is_skipped))
        return false;
    if (is_skipped && tests_other_depth(subject->range, meter->context))
        return false;
    struct gap *gap = gap_begin(meter);
    if (is_skipped && !prepare_to_force(auditor, meter, subject, &effects)) {
        gap_end(meter, gap);
        gap_release(gap, 0);
        return false;
    }
    struct measured_draw *draw = auditor->open = ARRAY_ADD(&audits->draws);
    *draw = (struct measured_draw){subject->command, flags_of(subject, is_proxy), gap};
    /* The first few all have one, so that a short run has a median too. */
    uint64_t number = auditor->draws_measured++;
    if (number < DRAWS_PER_EMPTY_MEASURE || number % DRAWS_PER_EMPTY_MEASURE == 0)
        measure_nothing(meter, draw);
    measure_start(meter, &draw->measure);
    return true;
}

void audit_end(struct auditor *auditor, struct meter *meter)
{
    measure_stop(meter, &auditor->open->measure);
    if (auditor->open->flags & AUDIT_IS_FORCED) {
        restore_constants(&auditor->constants, meter);
        restore_state(&auditor->displaced, meter->context);
        meter_pause_ranges(meter, false);
    }
    gap_end(meter, auditor->open->gap);
    auditor->open = NULL;
}

static void make_room(struct audits *audits, size_t commands)
{
    while (audits->records.count < commands)
        *ARRAY_ADD(&audits->records) = (struct audit_record){0};
}

/* Gives whether it is in. `record` stays as it is if the draw could not be measured. */
static bool read_draw(struct measured_draw *draw, struct auditor *auditor, struct meter *meter,
                      enum patience patience, struct audit_record *record)
{
    uint64_t ns, empty_ns;
    if (!timer_poll_empty(meter, &draw->empty_timer, patience) ||
        !measure_poll(meter, &draw->empty_measure, patience, &empty_ns) ||
        !measure_poll(meter, &draw->measure, patience, &ns))
        return false;
    if (empty_ns != UINT64_MAX)
        timestamp_cost_add(&auditor->empty_cost, empty_ns);
    uint64_t typical_ns = auditor->empty_cost.typical_ns;
    if (ns != UINT64_MAX && !draw->measure.range->failed)
        *record = (struct audit_record){
            .samples = draw->measure.range->counts[0],
            .gpu_ns =
                (uint32_t)min_u64(timestamp_cost_deduct(&meter->timestamp_cost, ns, 1), UINT32_MAX),
            .query_ns = (uint32_t)timestamp_cost_deduct(&meter->timestamp_cost, typical_ns, 1),
            .flags = draw->flags,
        };
    return true;
}

bool audits_poll(struct audits *audits, struct auditor *auditor, struct meter *meter,
                 enum patience patience)
{
    for (; audits->draws_read < audits->draws.count; audits->draws_read++) {
        struct measured_draw *draw = &audits->draws.items[audits->draws_read];
        struct audit_record record = {0};
        if (!read_draw(draw, auditor, meter, patience, &record))
            return false;
        make_room(audits, draw->command);
        *ARRAY_ADD(&audits->records) = record;
        gap_release(draw->gap, draw->flags & AUDIT_IS_FORCED ? 0 : record.gpu_ns);
        draw->gap = NULL;
    }
    return true;
}

const struct audit_record *audits_records(struct audits *audits, size_t commands)
{
    if (audits->records.count)
        make_room(audits, commands);
    return audits->records.items;
}

void audits_free(struct audits *audits, struct meter *meter)
{
    ARRAY_EACH(draw, &audits->draws) {
        if (draw->gap)
            gap_release(draw->gap, 0);
        measure_free(meter, &draw->measure);
        measure_free(meter, &draw->empty_measure);
        timer_free(meter, &draw->empty_timer);
    }
    free(audits->draws.items);
    free(audits->records.items);
}
