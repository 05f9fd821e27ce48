/* Measures what a runtime does with predication, by trials on its own device. */
#pragma once

#include "backend/outcome.h"
#include "d3dkit/d3d12.h"

enum finding {
    FINDING_UNMEASURED,
    FINDING_NO,
    FINDING_YES
};

struct behaviour {
    enum treatment commands[COMMAND_COUNT];
    enum finding reads_64_bits, latches, executes_bundles;
};

/* Both wait for the GPU, on a queue of their own. */
void probe_behaviour(ID3D12Device *device, struct behaviour *behaviour);
bool probe_has_conditional_rendering(ID3D12Device *device);
