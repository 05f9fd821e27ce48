/* Measures what a runtime does with predication, by trials on its own device. Both probes wait for
 * the GPU, on queues of their own, and release all that they make. */
#pragma once

#include "backend/outcome.h"
#include "capture/options.h"
#include "d3dkit/d3d12.h"

enum finding {
    FINDING_UNMEASURED,
    FINDING_NO,
    FINDING_YES
};

struct behaviour {
    /* conformance/trial.h has the forms. A bit that a command lacks makes no difference. */
    enum treatment commands[COMMAND_COUNT][FORM_COUNT];

    /* These three are unmeasured unless Dispatch is gated. A runtime moves reads if a predicate
     * misses a write earlier in its list, behind a barrier to more states than PREDICATION. */
    enum finding reads_64_bits, latches, moves_reads;

    enum finding executes_bundles;
    enum finding counts_binary_occlusion; /* such a query can give more than 1 */
};

/* Measures only what the mode needs. `off` needs the last two findings. `exact` needs to know
 * whether all forms of a clear, copy or resolve are gated, so it stops where the first is not,
 * and leaves resolves and UAV clears out unless texture copies are gated. */
void probe_behaviour(ID3D12Device *device, enum predication mode, struct behaviour *behaviour);

/* FORM_ANY gives the treatment that all forms share, or TREATMENT_UNMEASURED. */
enum treatment behaviour_treatment(const struct behaviour *behaviour, enum command command,
                                   unsigned form);

/* Whether a queue of this type runs past a Wait for a value that nothing has yet been told to
 * signal. Gives false if that cannot be measured. */
bool probe_ignores_early_waits(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type);
