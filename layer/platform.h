/* What the layer needs from the platform that it was loaded into: elf/ or pe/. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Walks this thread's stack from the return address at `first`. Gives where each return address
 * lies on the stack, `first` included. */
size_t platform_unwind(void **first, void **slots[], size_t capacity);

/* The Unix path of the file that holds `address`, for the caller to free; NULL if none does. */
char *platform_module_of(const void *address, uint64_t *offset);

/* Keeps that file loaded, since its vtables now lead into us. */
void platform_pin(const void *address);

/* For the caller to free. */
char *platform_program_path(void);
char *platform_capture_path(const char *output);
char *platform_run_id(void);

/* Called once the journal exists. Sees to it that a writer drains it, and that
 * session_finish_gpu_work and session_end are called at exit. */
void platform_start(const char *capture_path, const char *journal, const char *run);

/* Whether Direct3D 10 and 11 would be drawn by llvmpipe through OpenGL. It takes a moment. */
bool platform_has_software_opengl(void);

void platform_break(void);
