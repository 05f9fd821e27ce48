/* What the layer needs from the platform that it was loaded into: elf/ or pe/. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "layer/frames.h"

/* Called for each new device, with no lock held, so that no later call waits for the loader. */
void platform_load_unwinder(void);

/* Walks this thread's stack from a hook's CALLER, and gives at least that frame. */
size_t platform_unwind(struct frame frame, struct unwound frames[], size_t capacity);

/* From `sp` up to here, memory can be read. That is the whole stack, or the part of a coroutine's
 * that is known so far. */
uintptr_t platform_stack_limit(uintptr_t sp);

/* frame_leave, for a frame that reaches past the known part of a coroutine's stack. It moves the
 * limit to suit the caller's frame. */
bool platform_leave_far_frame(struct frame *frame, struct frame_rule rule, uintptr_t *limit);

READS_STACK static inline bool platform_leave_frame(struct frame *frame, struct frame_rule rule,
                                                    uintptr_t *limit)
{
    return frame_leave(frame, rule, *limit) ||
           (rule.base != BASE_NONE && platform_leave_far_frame(frame, rule, limit));
}

/* The Unix path of the file that holds `address`, for the caller to free; NULL if none does. */
char *platform_module_of(const void *address, uint64_t *offset);

/* It does not need the loader's lock. */
bool platform_same_module(const void *address, const void *other);

/* Keeps the file that holds `address` loaded, since its vtables now lead into us. */
void platform_pin(const void *address);

/* For the caller to free. */
char *platform_program_path(void);
char *platform_capture_path(const char *output);
char *platform_run_id(void);

/* Like os_variable, for one of the run's. The environment need not be where it is kept. */
char *platform_variable(const char *name);

/* Called once the journal exists. Sees to it that a writer drains it, and that
 * session_finish_gpu_work and session_end are called at exit. */
void platform_start(const char *capture_path, const char *journal, const char *run);

/* d3d12_flush_for_outside_use, in each copy of the backend that this platform has. */
void platform_flush_d3d12_queue(const void *queue);

/* NULL if this is no process of Wine's. */
const char *platform_wine_version(void);

/* The OpenGL renderer under wined3d, or "" if the process has neither. The first call takes a
 * moment. */
void platform_opengl_renderer(char name[256]);

/* The start of VkPhysicalDeviceProperties. Mesa's lavapipe gives 1 as the driver's version, so it
 * is the API's that tells its releases apart: 1.3.230 is Mesa 22.3, and 1.4.305 is Mesa 25.0. */
struct vulkan_driver {
    uint32_t api_version, driver_version, vendor_id, device_id, device_type;
    char name[256];
};

#define VULKAN_DEVICE_TYPE_CPU 4
#define VULKAN_VENDOR_MESA 0x10005 /* lavapipe; Mesa's drivers for GPUs give the card's vendor */
#define VULKAN_VERSION(major, minor, patch) ((uint32_t)(major) << 22 | (minor) << 12 | (patch))

/* The driver behind an ID3D12Device of vkd3d, Wine's included. Gives false for any other. */
bool platform_vulkan_driver(void *device, struct vulkan_driver *driver);

/* The same, for a VkPhysicalDevice. */
bool platform_describe_vulkan_device(void *physical, struct vulkan_driver *driver);

void platform_break(void);
