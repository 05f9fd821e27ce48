/* Remembers how each render-target and depth-stencil descriptor was made. A list consumes them
 * when it records, so the program may overwrite one that we must later bind again. Thread-safe. */
#pragma once

#include "d3dkit/d3d12.h"

struct view {
    D3D12_CPU_DESCRIPTOR_HANDLE handle;
    uint64_t serial; /* differs for each view made; 0 if nothing is known of the handle */
    ID3D12Resource *resource;
    bool has_desc;
    union {
        D3D12_RENDER_TARGET_VIEW_DESC colour;
        D3D12_DEPTH_STENCIL_VIEW_DESC depth;
        D3D12_UNORDERED_ACCESS_VIEW_DESC access; /* only for the size of a clear */
        uint32_t words[sizeof(D3D12_UNORDERED_ACCESS_VIEW_DESC) / 4];
    };
};

/* Gives the view a serial and files it under its handle. */
void views_note(struct view view);
void views_copy(D3D12_CPU_DESCRIPTOR_HANDLE to, D3D12_CPU_DESCRIPTOR_HANDLE from);
void views_forget(D3D12_CPU_DESCRIPTOR_HANDLE first, size_t count, size_t increment);

/* Whether its handle still has that view, or another just like it. */
bool views_still_hold(const struct view *view);
struct view views_find(D3D12_CPU_DESCRIPTOR_HANDLE handle);
