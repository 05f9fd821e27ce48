/* What the programs that break Direct3D 12's rules share. rules12.c explains their scenarios. */
#pragma once

#include <stdio.h>

#include "d3dkit/d3d12_newer.h"
#include "tests/programs/start12.h"

#define WRONG scenario_is_wrong()
#define ALLOWS_VIEWS D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS

static inline void print_close(HRESULT result)
{
    printf("close %s\n", FAILED(result) ? "failed" : "succeeded");
}

static inline void finish(void)
{
    print_close(rig12_run(&rig));
}

static inline ID3D12Resource *committed_buffer(uint64_t size, D3D12_RESOURCE_FLAGS flags,
                                               int heap_flags)
{
    const D3D12_HEAP_PROPERTIES heap = {D3D12_HEAP_TYPE_DEFAULT};
    D3D12_RESOURCE_DESC desc = d3d12_desc(plain_buffer(size));
    desc.Flags = flags;
    void *buffer = NULL;
    ON(rig.device, CreateCommittedResource, &heap, (D3D12_HEAP_FLAGS)heap_flags, &desc,
       STATE(COMMON), NULL, &IID_ID3D12Resource, &buffer);
    return rig12_keep(&rig, buffer);
}
