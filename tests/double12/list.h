/* A command list with every method up to ID3D12GraphicsCommandList10, around one of vkd3d's. */
#pragma once

#include "tests/double12/translator.h"

struct list {
    CommandList outer;
    struct translator translator; /* has vkd3d's list */
    struct recording *recording;
    struct progress {
        bool closed, refused, in_pass;
        int open_queries;
        enum method pipeline_set_by;
    } progress;
};

HRESULT STDMETHODCALLTYPE list_create(ID3D12Device *device, UINT node_mask,
                                      D3D12_COMMAND_LIST_TYPE type,
                                      ID3D12CommandAllocator *allocator,
                                      ID3D12PipelineState *pipeline, REFIID iid, void **made);
