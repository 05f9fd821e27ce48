/* The info queue's methods, each a thin call into its message store: see com.h. */
#include "layer/com.h"
#include "layer/platform.h"

#define METHOD(type) static type STDMETHODCALLTYPE

static HRESULT result_of(bool valid)
{
    return valid ? S_OK : E_INVALIDARG;
}

METHOD(HRESULT) set_limit(struct info_queue *self, UINT64 limit)
{
    message_store_set_limit(self->store, limit);
    return S_OK;
}

METHOD(void) clear_messages(struct info_queue *self)
{
    message_store_clear(self->store);
}

METHOD(HRESULT)
get_message(struct info_queue *self, UINT64 index, struct stored_message *out, size_t *size)
{
    return result_of(size && message_store_get(self->store, index, out, size));
}

METHOD(HRESULT)
add_message(struct info_queue *self, UINT category, UINT severity, UINT id, const char *text)
{
    if (text && message_store_add(self->store, category, severity, id, text))
        platform_break();
    return result_of(text);
}

METHOD(HRESULT) add_application_message(struct info_queue *self, UINT severity, const char *text)
{
    return add_message(self, STORED_APPLICATION_DEFINED, severity, APPLICATION_MESSAGE_ID, text);
}

/* There is no debug output to mute: stderr and the capture get every message. */
METHOD(void) set_muted(struct info_queue *self, BOOL muted)
{
    self->muted = muted;
}

METHOD(BOOL) get_muted(struct info_queue *self)
{
    return self->muted;
}

static void call_program(const struct message_callback *callback, uint32_t category,
                         uint32_t severity, uint32_t id, const char *text)
{
    void(STDMETHODCALLTYPE * function)(uint32_t, uint32_t, uint32_t, const char *, void *) =
        callback->function;
    function(category, severity, id, text, callback->context);
}

METHOD(HRESULT)
add_callback(struct info_queue *self, void *callback, UINT flags, void *context, DWORD *cookie)
{
    enum {
        IGNORE_FILTERS = 1
    };
    if (callback && cookie)
        *cookie = message_store_add_callback(
            self->store, (struct message_callback){call_program, callback, context},
            flags & IGNORE_FILTERS);
    return result_of(callback && cookie);
}

METHOD(HRESULT) remove_callback(struct info_queue *self, DWORD cookie)
{
    return result_of(message_store_remove_callback(self->store, cookie));
}

// clang-format off
#define FIGURE_METHOD(name, figure) \
    METHOD(UINT64) name(struct info_queue *self) \
    { return message_store_figure(self->store, figure); }

#define BREAK_METHODS(name, trait) \
    METHOD(HRESULT) set_break_on_##name(struct info_queue *self, UINT value, BOOL enabled) \
    { message_store_set_break(self->store, trait, value, enabled); return S_OK; } \
    METHOD(BOOL) breaks_on_##name(struct info_queue *self, UINT value) \
    { return message_store_breaks(self->store, trait, value); }

#define FILTER_METHODS(name, role) \
    METHOD(HRESULT) name##_extend(struct info_queue *self, const struct message_filter *filter) \
    { if (filter) message_store_extend_filter(self->store, role, filter); \
      return result_of(filter); } \
    METHOD(HRESULT) name##_get(struct info_queue *self, struct message_filter *out, size_t *size) \
    { return result_of(size && message_store_get_filter(self->store, role, out, size)); } \
    METHOD(void) name##_clear(struct info_queue *self) \
    { message_store_clear_filter(self->store, role); } \
    METHOD(HRESULT) name##_push_empty(struct info_queue *self) \
    { message_store_push_filter(self->store, role, false); return S_OK; } \
    METHOD(HRESULT) name##_push_copy(struct info_queue *self) \
    { message_store_push_filter(self->store, role, true); return S_OK; } \
    METHOD(HRESULT) name##_push(struct info_queue *self, const struct message_filter *filter) \
    { if (filter) name##_push_empty(self); \
      return name##_extend(self, filter); } \
    METHOD(void) name##_pop(struct info_queue *self) \
    { message_store_pop_filter(self->store, role); } \
    METHOD(UINT) name##_depth(struct info_queue *self) \
    { return message_store_filter_depth(self->store, role); }

#define FILTER_SLOTS(name) \
    name##_extend, name##_get, name##_clear, name##_push_empty, name##_push_copy, name##_push, \
    name##_pop, name##_depth

FIGURE_METHOD(count_allowed, FIGURE_ALLOWED)
FIGURE_METHOD(count_denied, FIGURE_DENIED)
FIGURE_METHOD(count_stored, FIGURE_STORED)
FIGURE_METHOD(count_retrievable, FIGURE_RETRIEVABLE)
FIGURE_METHOD(count_discarded, FIGURE_DISCARDED)
FIGURE_METHOD(get_limit, FIGURE_LIMIT)
BREAK_METHODS(category, TRAIT_CATEGORY)
BREAK_METHODS(severity, TRAIT_SEVERITY)
BREAK_METHODS(id, TRAIT_ID)
FILTER_METHODS(storage, FILTER_STORAGE)
FILTER_METHODS(retrieval, FILTER_RETRIEVAL)

static void *const info_queue_methods[] = {
    TEAR_OFF_METHODS,
    set_limit, clear_messages, get_message,
    count_allowed, count_denied, count_stored, count_retrievable, count_discarded, get_limit,
    FILTER_SLOTS(storage),
    FILTER_SLOTS(retrieval),
    add_message, add_application_message,
    set_break_on_category, set_break_on_severity, set_break_on_id,
    breaks_on_category, breaks_on_severity, breaks_on_id,
    set_muted, get_muted,
    add_callback, remove_callback, /* ID3D12InfoQueue1 only */
};
// clang-format on

void info_queue_init(struct info_queue *queue, void *device)
{
    queue->tear_off = (struct tear_off){info_queue_methods, device};
    queue->store = message_store_create();
}
