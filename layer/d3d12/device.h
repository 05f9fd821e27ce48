/* The Direct3D 12 adapter's root: a device, and the hooks that see its objects being made. */
#pragma once

#include "backend/d3d12/gpu.h"
#include "base/map.h"
#include "layer/d3d12/com.h"
#include "layer/markers.h"
#include "layer/messages.h"

/* What the program's way of making the device tells us. */
struct runtime_traits {
    size_t wchar_size;
    enum handle_kind events;
};

/* With vkd3d on Linux, our events work only where layer/elf/vkd3d.c stepped in. */
#define D3D12_DEFAULT_TRAITS \
    ((struct runtime_traits){sizeof(WCHAR), EVENT_IS_DESCRIPTOR  ? EVENTS_AS_DESCRIPTORS \
                                            : sizeof(WCHAR) == 2 ? EVENTS_OF_SYSTEM \
                                                                 : EVENTS_UNUSABLE})

struct device {
    struct gpu gpu;
    size_t wchar_size;
    struct info_queue info_queue;
    atomic_bool removed;
    atomic_bool writes_unseen; /* stream output, say, may write to any buffer */
    atomic_bool has_enhanced_barriers;
    atomic_bool has_reserved_resources; /* whose tiles may alias any placed buffer */

    struct os_mutex submission_mutex; /* guards what validation knows of buffers and queries */
    uint64_t submissions;
};

/* Starts watching a device, given by any of its interfaces. Doing so again does nothing. */
void d3d12_attach(void *unknown, struct runtime_traits traits);

/* Gives the device if the program, not we, has just made an object on it. */
struct device *device_of_maker(ID3D12Device *self, HRESULT result, void **made);

/* Gives devices made from now on an info queue. */
void d3d12_enable_debug_layer(bool enabled);

static inline struct call_info call_on(const struct device *device, uint32_t site)
{
    return (struct call_info){.api = API_D3D12, .site = site, .store = device->info_queue.store};
}

static inline bool device_is_native(const struct device *device)
{
    return device->gpu.options->predication == PREDICATION_NATIVE;
}

/* The text of a BeginEvent call that is to go on `markers`, for the caller to free. */
char *device_event_name(const struct device *device, const struct marker_stack *markers,
                        UINT metadata, const void *data, UINT size);
