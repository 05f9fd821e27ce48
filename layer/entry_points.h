/* The exported functions that we stand in for. Each adapter lists its own, and the platform's
 * loader puts the hooks between the program and them. */
#pragma once

struct entry_point {
    const char *name; /* NULL ends a list */
    void *hook;
    void *_Atomic real; /* set by the loader before the hook can be called */
};

/* A hook and its entry point have one type, so this calls the real one. */
#define REAL_ENTRY(entry, hook) ((__typeof__(&(hook)))(entry).real)

extern struct entry_point d3d12_entry_points[];
extern struct entry_point d3d11_entry_points[];
extern struct entry_point dxgi_entry_points[];

/* Says once that a runtime is passed through untouched. */
void entry_point_warn_unsupported(const char *name, const void *runtime, const char *why);
