/* What the shared code needs from the system: elf/os.c for Linux, pe/os.c for Windows under Wine.
 * Paths are Unix paths on both. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/text.h"

enum {
    NS_PER_US = 1000,
    NS_PER_MS = 1000000,
    NS_PER_S = 1000000000,
};

/* Not recursive. All zeroes is an unlocked mutex, and there is nothing to free. */
struct os_mutex {
    uint64_t storage[5];
};

void os_lock(struct os_mutex *mutex);
void os_unlock(struct os_mutex *mutex);

/* Wakes one waiter, now or at its next wait. */
struct os_event;

/* On Linux one that is only ever waited for with no time-out, and is not given out as a descriptor,
 * can do without a file. */
struct os_event *os_event_create(bool needs_file);
void os_event_free(struct os_event *event);
void os_event_set(struct os_event *event);

/* Gives whether it was set. */
bool os_event_wait(struct os_event *event, uint32_t timeout_ms);

/* The HANDLE to give to a Direct3D runtime, or NULL if the system had no event to spare. Some on
 * Linux take a file descriptor. */
void *os_event_handle(struct os_event *event, bool as_descriptor);

/* For runtimes that signal through a callback: sets the event if `handle` is one of ours. */
bool os_event_set_handle(void *handle);

/* The thread is detached, and takes none of the program's signals. */
bool os_start_thread(void (*run)(void));
uint64_t os_thread_id(void);

/* One word of storage for each thread, zero at first. */
uintptr_t os_thread_word(void);
void os_set_thread_word(uintptr_t word);

uint32_t os_process_id(void);
uint64_t os_now_ns(void);
void os_sleep_us(uint32_t microseconds);

/* A copy of an environment variable for the caller to free; NULL if it is unset or empty. */
char *os_variable(const char *name);

/* Stores a pointer into memory that may be read-only, such as a vtable. */
bool os_patch_pointer(void **where, void *value);

void os_write_stderr(const char *string);

/* Writes "predscope: ", the message made printable, and a newline to stderr. */
PRINTF_LIKE(1, 2) void os_complain(const char *format, ...);

/* A file mapped for writing. Other processes see a lock on it until it is closed or we die. */
struct os_mapping {
    void *data;
    size_t size;
    intptr_t file;
};

/* Creates the file, and its folder if need be, with its disk space reserved: a store into it
 * cannot fault. Gives NULL, or the cause of the failure. */
const char *os_mapping_create(struct os_mapping *mapping, const char *folder, const char *name,
                              size_t size);
void os_mapping_close(struct os_mapping *mapping);
