/* The exported functions that we stand in for. Each adapter lists its own, and the platform's
 * loader puts the hooks between the program and them. */
#pragma once

struct entry_point {
    const char *name; /* NULL ends a list */
    void *hook;
    void *_Atomic real; /* the loader's, where one function alone has this name */
};

/* The function that this thread's call of the hook was meant for. On Windows a wrapper and its
 * runtime share a hook, so ask before anything that may call an entry point. */
void *platform_real_entry(const struct entry_point *entry);

/* A hook and its entry point have one type, so this calls the real one. */
#define REAL_ENTRY(entry, hook) ((__typeof__(&(hook)))platform_real_entry(&(entry)))

extern struct entry_point d3d12_entry_points[];
extern struct entry_point d3d11_entry_points[];
extern struct entry_point dxgi_entry_points[];

/* Says once that a runtime is passed through untouched. */
void entry_point_warn_unsupported(const char *name, const void *runtime, const char *why);
