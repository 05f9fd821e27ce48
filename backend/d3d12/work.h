/* What a predicated command's arguments say: how much work it asks for, in which form, and which
 * buffers it copies between. */
#pragma once

#include "backend/d3d12/methods.h"
#include "backend/d3d12/objects.h"

/* Where ExecuteIndirect finds the arguments of its draws or dispatches. */
struct indirect_work {
    struct resource *arguments, *counter;
    uint64_t offset, counter_offset; /* `offset` is that of the first draw's own counts */
    uint32_t max_count, stride;      /* `max_count` is 0 for any other command */
};

struct work {
    struct command_record record;
    enum command kind;    /* the command itself, or what ExecuteIndirect runs */
    unsigned form;        /* as far as the arguments show it */
    bool may_use_shaders; /* a copy or resolve that Vulkan has no command for */
    struct indirect_work indirect;
};

struct work work_of(struct gpu *gpu, const struct call *call);

/* Each is NULL unless it is a buffer. The size is UINT64_MAX if any byte may be written. */
struct buffer_copy {
    struct resource *target, *source;
    uint64_t offset, source_offset, size;
};

struct buffer_copy buffer_copy_of(struct gpu *gpu, const struct call *call);

/* The textures that a copy, clear or resolve names. */
struct texture_use {
    struct resource *texture; /* NULL for none */
    UINT subresource;
    D3D12_RESOURCE_STATES state;
};

void textures_of(struct gpu *gpu, const struct call *call, struct texture_use uses[2]);
