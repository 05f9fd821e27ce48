/* All the state that a program has set on a list, kept so that it can be set on another. */
#pragma once

#include "backend/d3d12/call_log.h"
#include "backend/d3d12/objects.h"
#include "backend/d3d12/views.h"

/* All zeroes is a new list's. */
struct bindings {
    struct call_log log;
    ID3D12PipelineState *pipeline; /* NULL if it is none, or not known */
    bool overrides_pipeline;       /* a call since has set state that a pipeline sets too */
    bool has_stencil_reference;
    struct view colour[D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT], depth;
    UINT colour_count;
    bool has_targets, has_depth, has_ambient;
    ID3D12DescriptorHeap *spare_colour, *spare_depth; /* for views that the program overwrote */
};

void bindings_note(struct bindings *bindings, const struct call *call);

/* ExecuteIndirect leaves at zero whatever its signature sets. */
void bindings_note_indirect(struct bindings *bindings, const struct signature *signature);
void bindings_note_targets(struct bindings *bindings, struct gpu *gpu, UINT count,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *colour, bool contiguous,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *depth);

/* A pass binds its own targets, so they are not set again. Only its depth view is kept. */
void bindings_note_pass(struct bindings *bindings, const struct pass_depth *depth);

/* Sets all but the targets and the ambient state; what belongs to the compute root signature only
 * if asked. It keeps the program's order, since vkd3d has one set of root constants for both. */
void bindings_apply(struct bindings *bindings, CommandList *list, bool for_compute);
void bindings_apply_targets(struct bindings *bindings, struct gpu *gpu, CommandList *list);

/* Sets a pipeline for a draw of ours, or the program's again, and changes nothing else. */
void bindings_switch_pipeline(const struct bindings *bindings, CommandList *list,
                              ID3D12PipelineState *pipeline);

/* Sets only the state that every command may use. */
void bindings_apply_ambient(struct bindings *bindings, CommandList *list);

/* Whether draws write to this view. It is unmeasured for another view of a bound texture. */
enum finding bindings_draw_to(const struct bindings *bindings, D3D12_CPU_DESCRIPTOR_HANDLE handle);
void bindings_clear(struct bindings *bindings);
void bindings_free(struct bindings *bindings, struct gpu *gpu);
