/* The parts of Direct3D 12 that are newer than Debian 12's headers, as far as we read them. The
 * names are ours, so that they cannot clash with a newer header's. */
#pragma once

#include "d3dkit/d3d12.h"

/* Enhanced barriers. Access bits for predication and copies equal the legacy states'. */

#define BARRIER_SYNC_SPLIT 0x80000000U
#define BARRIER_ACCESS_NONE 0x80000000U

enum {
    BARRIER_SYNC_ALL = 0x1,
    BARRIER_SYNC_COMPUTE = 0x80,
    BARRIER_SYNC_COPY = 0x200,
    BARRIER_SYNC_PREDICATION = 0x800,
};

enum {
    BARRIER_ACCESS_COMMON = 0, /* any access that the resource allows */
    BARRIER_ACCESS_UNORDERED = 0x10,
    BARRIER_ACCESS_STREAM_OUTPUT = 0x100,
    BARRIER_ACCESS_PREDICATION = 0x200,
    BARRIER_ACCESS_COPY_DEST = 0x400,
    BARRIER_ACCESS_COPY_SOURCE = 0x800,
    BARRIER_ACCESS_WRITES = 0x549538, /* every bit that allows a write */
};

struct global_barrier {
    uint32_t sync_before, sync_after, access_before, access_after;
};

struct buffer_barrier {
    struct global_barrier scope;
    ID3D12Resource *buffer;
    uint64_t offset, size;
};

struct texture_barrier {
    struct global_barrier scope;
    uint32_t layout_before, layout_after;
    ID3D12Resource *texture;
    uint32_t subresources[6], flags;
};

struct barrier_group {
    enum {
        BARRIERS_GLOBAL,
        BARRIERS_TEXTURE,
        BARRIERS_BUFFER
    } type;
    uint32_t count;
    union {
        const struct global_barrier *globals;
        const struct texture_barrier *textures;
        const struct buffer_barrier *buffers;
    };
};

/* Render passes. */

enum {
    PASS_ALLOWS_UAV_WRITES = 0x1,
    PASS_SUSPENDING = 0x2,
    PASS_RESUMING = 0x4,
};

enum pass_access {
    PASS_DISCARD,
    PASS_PRESERVE,
    PASS_CLEAR,
    PASS_RESOLVE = PASS_CLEAR, /* at the end, the same number means this */
    PASS_NO_ACCESS,
};

struct pass_beginning {
    enum pass_access type;
    D3D12_CLEAR_VALUE clear;
};

struct pass_ending {
    enum pass_access type;
    struct {
        ID3D12Resource *source, *target;
        UINT subresource_count;
        const void *subresources;
        uint32_t format, mode, preserves_source;
    } resolve;
};

struct pass_colour {
    D3D12_CPU_DESCRIPTOR_HANDLE view;
    struct pass_beginning beginning;
    struct pass_ending ending;
};

struct pass_depth {
    D3D12_CPU_DESCRIPTOR_HANDLE view;
    struct pass_beginning depth_beginning, stencil_beginning;
    struct pass_ending depth_ending, stencil_ending;
};

/* Rays and work graphs. */

struct dispatch_rays {
    uint64_t shader_tables[11];
    uint32_t width, height, depth;
};

enum {
    PROGRAM_WORK_GRAPH = 5,
    WORK_GRAPH_INITIALIZE = 0x1
};

struct set_program {
    uint32_t type;
    uint64_t identifier[4];
    uint32_t flags; /* from here on, only for a work graph */
    uint64_t memory[5];
};

struct node_input {
    uint32_t entry_point, record_count;
    const void *records;
    uint64_t stride;
};

struct dispatch_graph {
    enum {
        GRAPH_NODE_FROM_CPU,
        GRAPH_NODE_FROM_GPU,
        GRAPH_NODES_FROM_CPU,
        GRAPH_NODES_FROM_GPU
    } mode;
    union {
        struct node_input node;
        struct {
            uint32_t count;
            const void *inputs; /* each a struct node_input */
            uint64_t stride;
        } nodes;
    };
};

/* More values of older enumerations. */

enum {
    INDIRECT_DISPATCH_RAYS = 9,
    INDIRECT_DISPATCH_MESH,
    INDIRECT_INCREMENTING_CONSTANT,
};

enum {
    HEAP_FLAG_NOT_ZEROED = 0x1000
};
