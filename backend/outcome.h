/* What the backends share about outcomes: how a runtime was measured to treat predication, and the
 * finished region that they hand to the layer. */
#pragma once

#include <stddef.h>

#include "capture/record.h"
#include "conformance/trial.h"

enum treatment {
    TREATMENT_UNMEASURED, /* also a command that the runtime lacks */
    TREATMENT_GATED,
    TREATMENT_ALWAYS_RUN,
};

/* From the trial of a command that should have been skipped. */
enum treatment treatment_from(enum trace trace);

/* What the runtime does with a command, left to itself, given the value that it sees. */
enum outcome native_outcome(enum treatment treatment, enum expected as_runtime_sees_it);

struct finished_region {
    struct region_record head;
    struct command_record *commands;
    size_t count;
    /* Direct3D 12: a skipped draw whose query feeds this same predicate, or NULL. */
    const struct command_record *gated_proxy;

    /* With --audit: one for each command, or NULL. Draws under no predicate are delivered as a
     * region too, of whose head only `frame` and `api` count. */
    const struct audit_record *audits;
    bool is_unpredicated;
};

/* A region is timed as a whole. This shares its time among the commands that ran, by their
 * amounts of work where those are alike, and among all of them if none ran. */
void region_share_time(struct finished_region *region, uint64_t gpu_ns);

/* The time between two timestamps. */
uint64_t ticks_to_ns(const uint64_t stamps[2], uint64_t frequency);

/* What a timestamp adds to the time that it ends, from pairs with nothing between them. All zeroes
 * has no samples, and takes nothing out. */
struct timestamp_cost {
    uint32_t samples[15];
    uint64_t count;
    uint32_t typical_ns;
};

enum {
    REGIONS_PER_EMPTY_PAIR = 16
};

void timestamp_cost_add(struct timestamp_cost *cost, uint64_t ns);

/* `ns` less so many timestamps. It stays above 0, which stands for a time that was not measured. */
uint64_t timestamp_cost_deduct(const struct timestamp_cost *cost, uint64_t ns, uint64_t timestamps);

/* The work that the arguments of an indirect draw or dispatch ask for. */
uint64_t indirect_amount(enum unit unit, const void *arguments);

enum {
    INDIRECT_ARGUMENTS_SIZE = 12
}; /* all that indirect_amount reads */
