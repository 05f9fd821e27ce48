/* A context's event markers, by either of the interfaces that have them. */
#include "layer/d3d11/context.h"

/* `self` is a context or its annotation. The visit is left open. */
static struct visit mark(const void *self, bool begins, const WCHAR *name)
{
    struct visit visit = visit_begin(self, API_D3D11, NULL);
    if (visit.context && begins)
        marker_push(&visit.context->markers,
                    name ? text_from_units(name, sizeof(WCHAR), MAX_NAME_UNITS)
                         : mem_string("event"));
    else if (visit.context)
        marker_pop(&visit.context->markers);
    return visit;
}

static void STDMETHODCALLTYPE begin_event(ID3D11DeviceContext2 *self, const WCHAR *name, int data)
{
    struct visit visit = mark(self, true, name);
    REAL(self)->BeginEventInt(self, name, data);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE end_event(ID3D11DeviceContext2 *self)
{
    struct visit visit = mark(self, false, NULL);
    REAL(self)->EndEvent(self);
    visit_end(&visit);
}

/* MinGW's headers leave ID3DUserDefinedAnnotation without a C vtable. */
enum {
    SLOT_BeginEvent = 3,
    SLOT_EndEvent,
    ANNOTATION_SLOTS = 7
};

static INT STDMETHODCALLTYPE begin_annotation(void *self, const WCHAR *name)
{
    struct visit visit = mark(self, true, name);
    INT depth = REAL_SLOT(self, SLOT_BeginEvent, begin_annotation)(self, name);
    visit_end(&visit);
    return depth;
}

static INT STDMETHODCALLTYPE end_annotation(void *self)
{
    struct visit visit = mark(self, false, NULL);
    INT depth = REAL_SLOT(self, SLOT_EndEvent, end_annotation)(self);
    visit_end(&visit);
    return depth;
}

void context_hook_annotation(struct context *context)
{
    static const struct hook hooks[] = {{SLOT_BeginEvent, begin_annotation},
                                        {SLOT_EndEvent, end_annotation}};
    context->annotation = d3d11_as(context->object, &IID_ID3DUserDefinedAnnotation);
    if (!context->annotation)
        return;
    registry_add(context->annotation, TRACKED_RECORDER, context);
    vtable_patch(context->annotation, ANNOTATION_SLOTS, &(struct hook_set){hooks, COUNT_OF(hooks)},
                 1);
    vtable_remember(context->annotation);
}

static const struct hook context_hooks[] = {
    HOOK(ID3D11DeviceContext2, BeginEventInt, begin_event),
    HOOK(ID3D11DeviceContext2, EndEvent, end_event),
};

const struct hook_set annotation_hooks = {context_hooks, COUNT_OF(context_hooks)};
