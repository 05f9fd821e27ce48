#include "analyzer/model/basis.h"

#include <math.h>

/* One time may be off against another of the same run by the first factor. Hidden work often costs
 * less than the same work in sight, and a few runs, or a few other objects', say less than many. */
static const double NOISE = 1.2, HIDDEN_SHARE = 0.7, THIN_BASIS = 1.5;

enum {
    FEWEST_RUNS = 2, /* a lone one may be the first with another shader */
    ENOUGH_RUNS = 4,
    ENOUGH_FIRST_RUNS = 8,
    ENOUGH_LENDERS = 4
};

/* Timings that count once their first use is over: its frame, or in a run of one frame, its
 * region. For commands they are in nanoseconds for each unit of work. */
struct timings {
    bool has_begun;
    uint64_t cold_frame, cold_region;
    struct series later_frames, first_frame;
    const struct series *warm; /* one of those, once they are closed */
    double work, rows;         /* of all that were added */
    uint64_t lenders;          /* at a site: the predicates that have warm runs there */
    uint64_t unusual_in_a_row; /* of queries, as far as basis_time has got */
};

enum part {
    /* Of one site under one predicate. */
    RUNS,
    HIDDEN_RUNS,
    SKIPS,

    /* Of the site: warm runs, and all runs, which under one-off predicates are all first uses. */
    SITE_WARM_RUNS,
    SITE_RUNS,
    COMMAND_PARTS,

    QUERIES = COMMAND_PARTS,
    SITE_QUERIES,
    PARTS
};

/* Commands whose work is not known are timed apart, as one unit each. */
struct call_basis {
    struct timings *parts[2][PARTS];
};

static struct timings *part_of(struct basis *basis, struct basis_key *key, const struct row *row,
                               enum part part)
{
    if (!key->found)
        key->found = mem_zeroed(1, sizeof(*key->found));
    bool is_unsized = part < COMMAND_PARTS && row->amount == AMOUNT_UNKNOWN;
    struct timings **timings = &key->found->parts[is_unsized][part];
    if (*timings)
        return *timings;
    uint64_t site = part == SITE_QUERIES ? (uintptr_t)row->call->query_site
                    : part == QUERIES    ? 0
                                         : key->of.site;
    uint64_t predicate = part <= SKIPS || part == QUERIES ? key->of.predicate : 0;
    uint64_t hash = hash_pair(hash_pair(site, predicate), (uint64_t)part * 2 + is_unsized);
    if (!map_get(&basis->parts, hash))
        map_put(&basis->parts, hash, (uintptr_t)mem_zeroed(1, sizeof(**timings)));
    return *timings = map_get_pointer(&basis->parts, hash);
}

/* Gives the series that it went into, or NULL if it was the first use. */
static const struct series *add_warm(struct timings *timings, const struct basis *basis,
                                     const struct row *row, double value, bool is_warm)
{
    if (!timings->has_begun) {
        timings->has_begun = true;
        timings->cold_frame = row->frame;
        timings->cold_region = basis->regions;
    }
    timings->work += row_work(row);
    timings->rows++;
    if (!is_warm && timings->cold_region == basis->regions && timings->cold_frame == row->frame)
        return NULL;
    bool is_later = basis->has_frames && (is_warm || row->frame != timings->cold_frame);
    struct series *series = is_later ? &timings->later_frames : &timings->first_frame;
    series_add(series, value);
    return series;
}

static void learn_run(struct basis *basis, struct basis_key *key, const struct row *row)
{
    double pace = (double)row->gpu_ns / row_work(row);
    struct timings *runs = part_of(basis, key, row, RUNS);
    add_warm(part_of(basis, key, row, SITE_RUNS), basis, row, pace, false);
    const struct series *own = add_warm(runs, basis, row, pace, false);
    if (!own || (basis->has_frames && own != &runs->later_frames))
        return;
    struct timings *site = part_of(basis, key, row, SITE_WARM_RUNS);
    if (basis->has_frames && !site->later_frames.count)
        site->lenders = 0;
    site->lenders += own->count == 1;
    add_warm(site, basis, row, pace, true);
    if (verdict_expected(row->verdict) == EXPECTED_SKIP)
        add_warm(part_of(basis, key, row, HIDDEN_RUNS), basis, row, pace, true);
}

/* What an overflow predicate's range holds would be drawn without it. */
static bool has_query_cost(const struct row *row)
{
    return row->query_ns && row->call->source != SOURCE_STREAM_OUTPUT;
}

void basis_learn(struct basis *basis, struct basis_key *key, const struct row *row)
{
    if (!basis->has_rows)
        basis->first_frame = row->frame;
    basis->has_rows = true;
    basis->has_frames |= row->frame != basis->first_frame;
    basis->regions += row->verdict & VERDICT_OPENS_REGION;
    forced_times_learn(&basis->forced, &key->of, row);
    if (has_query_cost(row)) {
        add_warm(part_of(basis, key, row, QUERIES), basis, row, (double)row->query_ns, false);
        add_warm(part_of(basis, key, row, SITE_QUERIES), basis, row, (double)row->query_ns, false);
    }
    if (row->timed && verdict_outcome(row->verdict) == OUTCOME_SKIPPED)
        add_warm(part_of(basis, key, row, SKIPS), basis, row, (double)row->gpu_ns, true);
    else if (row->timed && verdict_outcome(row->verdict) == OUTCOME_EXECUTED && row->amount)
        learn_run(basis, key, row);
}

void basis_close(struct basis *basis)
{
    forced_times_close(&basis->forced, !basis->is_on_gpu);
    for (size_t i = 0; i < basis->parts.capacity; i++) {
        struct timings *timings = (struct timings *)(uintptr_t)basis->parts.entries[i].value;
        if (!timings)
            continue;
        series_close(&timings->first_frame);
        series_close(&timings->later_frames);
        timings->warm = basis->has_frames ? &timings->later_frames : &timings->first_frame;
    }
}

/* A part that was first asked for after basis_close has nothing. */
static uint64_t warm_count(const struct timings *timings)
{
    return timings->warm ? timings->warm->count : 0;
}

/* The best runs of a command's site that are not under its own predicate. NULL if none will do. */
static const struct timings *lender_for(struct basis *basis, struct basis_key *key,
                                        const struct row *row)
{
    const struct timings *warm = part_of(basis, key, row, SITE_WARM_RUNS),
                         *all = part_of(basis, key, row, SITE_RUNS);
    return warm_count(warm) >= ENOUGH_RUNS        ? warm
           : warm_count(all) >= ENOUGH_FIRST_RUNS ? all
                                                  : NULL;
}

static void estimate_saving(struct basis *basis, struct basis_key *key, const struct row *row,
                            struct row_time *time)
{
    const struct timings *hidden = part_of(basis, key, row, HIDDEN_RUNS),
                         *own = part_of(basis, key, row, RUNS),
                         *skips = part_of(basis, key, row, SKIPS);
    const struct timings *from = warm_count(hidden) >= ENOUGH_RUNS ? hidden
                                 : warm_count(own) >= FEWEST_RUNS  ? own
                                                                   : lender_for(basis, key, row);
    time->has_basis = time->has_ceiling = from || !row->amount;
    if (!from || !row->amount)
        return;
    bool is_lent = from != hidden && from != own;
    bool is_thin = is_lent ? from->lenders < ENOUGH_LENDERS : warm_count(from) < ENOUGH_RUNS;
    double spread = NOISE * (is_thin ? THIN_BASIS : 1);
    /* An object that never ran may be any amount heavier than those that did. */
    time->has_ceiling = !is_lent;

    /* Whether the cost is fixed or goes by the work, nobody can tell from runs of one size. */
    double size = skips->work > 0 ? skips->work / skips->rows / (from->work / from->rows) : 1;
    double low = from->warm->lower / spread / fmax(size, 1) * (from == hidden ? 1 : HIDDEN_SHARE);
    double high = from->warm->upper * spread / fmin(size, 1);
    double work = row_work(row), skip = warm_count(skips) ? skips->warm->median : 0;
    time->saving =
        (struct estimate){fmax(low * work - skip, 0), fmax(from->warm->median * work - skip, 0),
                          fmax(high * work - skip / spread, 0)};
}

static bool is_first_use(const struct basis *basis, const struct timings *timings,
                         const struct row *row)
{
    return basis->has_frames ? row->frame == timings->cold_frame : !warm_count(timings);
}

bool basis_is_stall(const struct basis *basis, const struct series *series, double value, double ns)
{
    return series_is_stall(series, value, !basis->is_on_gpu && ns < PREEMPTION_NS);
}

static double warm_time_of(struct basis *basis, struct basis_key *key, const struct row *row)
{
    double ns = (double)row->gpu_ns, work = row_work(row);
    enum outcome outcome = verdict_outcome(row->verdict);
    if (outcome == OUTCOME_UNKNOWN || (outcome == OUTCOME_EXECUTED && !row->amount))
        return ns;
    const struct timings *own = part_of(basis, key, row, outcome == OUTCOME_SKIPPED ? SKIPS : RUNS);
    if (outcome == OUTCOME_SKIPPED)
        return warm_count(own) && series_is_stall(own->warm, ns, true) ? own->warm->median : ns;
    const struct timings *like = warm_count(own) ? own : lender_for(basis, key, row);
    if (!like)
        return 0;
    return is_first_use(basis, own, row) || basis_is_stall(basis, like->warm, ns / work, ns)
               ? fmin(ns, like->warm->median * work)
               : ns;
}

/* On a driver that draws in batches, timestamps also part a query from the work around it. */
struct estimate basis_cost(const struct basis *basis, double ns, double typical, double queries)
{
    return (struct estimate){fmax(fmin(ns, typical) - basis->timestamp_ns * queries, 0) / NOISE, ns,
                             ns * NOISE};
}

static struct estimate query_cost_of(struct basis *basis, struct basis_key *key,
                                     const struct row *row)
{
    double ns = (double)row->query_ns;
    struct timings *own = part_of(basis, key, row, QUERIES);
    const struct timings *like = warm_count(own) ? own : part_of(basis, key, row, SITE_QUERIES);
    if (!warm_count(like))
        return (struct estimate){0, 0, ns};
    bool is_cold = is_first_use(basis, own, row),
         is_unusual = basis_is_stall(basis, like->warm, ns, ns);
    struct estimate cost =
        basis_cost(basis, is_cold || is_unusual ? fmin(ns, like->warm->median) : ns,
                   like->warm->median, row->verdict & VERDICT_OPENS_REGION);
    /* Slow ones in a row may well be a proxy that has come close. */
    if (row->verdict & VERDICT_OPENS_REGION)
        own->unusual_in_a_row = is_unusual && !is_cold ? own->unusual_in_a_row + 1 : 0;
    if (own->unusual_in_a_row > 1)
        cost.high = fmax(cost.high, ns);
    return cost;
}

struct row_time basis_time(struct basis *basis, struct basis_key *key, const struct row *row)
{
    struct row_time time = {0};
    if (has_query_cost(row)) {
        time.query = query_cost_of(basis, key, row);
        time.warm_up_ns = (double)row->query_ns - time.query.mid;
    }
    if (!row->timed)
        return time;
    time.warm_ns = warm_time_of(basis, key, row);
    time.warm_up_ns += (double)row->gpu_ns - time.warm_ns;
    if (verdict_expected(row->verdict) != EXPECTED_SKIP)
        return time;
    time.is_measured = time.has_basis = time.has_ceiling =
        forced_times_of(&basis->forced, &key->of, row, &time.measured);
    time.saving.mid = time.measured.ns;
    if (!time.is_measured)
        estimate_saving(basis, key, row, &time);
    return time;
}

void basis_free(struct basis *basis)
{
    for (size_t i = 0; i < basis->parts.capacity; i++) {
        struct timings *timings = (struct timings *)(uintptr_t)basis->parts.entries[i].value;
        if (timings) {
            free(timings->first_frame.samples.items);
            free(timings->later_frames.samples.items);
        }
        free(timings);
    }
    forced_times_free(&basis->forced);
    map_free(&basis->parts);
}
