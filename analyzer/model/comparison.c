#include "analyzer/model/comparison.h"

#include <math.h>

#include "analyzer/model/sorting.h"

const char *const difference_names[DIFFERENCES] = {"length", "program", "driver", "mode", "frames"};

const struct tally *tally_or_none(const struct group *site)
{
    static const struct tally none;
    return site ? &site->tally : &none;
}

/* What a rebuild leaves alone: the command, the function, and the file's own name. */
static uint64_t family_of(const struct group *site)
{
    const struct place *place = site_place(&site->place);
    uint64_t hash = hash_bytes((uint64_t)site->sample->api << 8 | site->sample->command,
                               place->function, place_stable_length(place->function));
    return hash_string(hash, place->file ? text_file_name(place->file) : NULL);
}

static int compare_sites(const void *left, const void *right)
{
    const struct group *a = *(const struct group *const *)left,
                       *b = *(const struct group *const *)right;
    uint64_t first = family_of(a), second = family_of(b);
    return first != second ? (first > second) - (first < second) : strverscmp(a->label, b->label);
}

struct side {
    const struct group **sites, **end;
};

static struct side side_of(const struct report *report, enum table table)
{
    const struct groups *groups = &report->profile.tables[table];
    const struct group **sites = groups_sorted(groups, SORT_NAME);
    qsort(sites, groups->count, sizeof(const struct group *), compare_sites);
    return (struct side){sites, sites + groups->count};
}

static struct side take_family(struct side *side, uint64_t family)
{
    struct side taken = {side->sites, side->sites};
    while (taken.end < side->end && family_of(*taken.end) == family)
        taken.end++;
    side->sites = taken.end;
    return taken;
}

static bool is_alike(const struct group *a, const struct group *b)
{
    return a->sample->offset == b->sample->offset &&
           strcmp(a->sample->predicate, b->sample->predicate) == 0;
}

/* Sites of one family pair up in line order. Where one side has more, those whose predicate does
 * not match are the ones that came or went. */
static void pair_family(struct site_pairs *pairs, struct side before, struct side after)
{
    while (before.sites < before.end || after.sites < after.end) {
        ptrdiff_t surplus = (before.end - before.sites) - (after.end - after.sites);
        bool both = before.sites < before.end && after.sites < after.end &&
                    (!surplus || is_alike(*before.sites, *after.sites));
        *ARRAY_ADD(pairs) = (struct site_pair){
            both || surplus > 0 ? *before.sites++ : NULL,
            both || surplus < 0 ? *after.sites++ : NULL,
        };
    }
}

static double change_of(const struct site_pair *pair)
{
    return fabs(pair->is.saved[MEASURE_COMMANDS] - pair->was.saved[MEASURE_COMMANDS]);
}

static int compare_pairs(const void *left, const void *right)
{
    const struct site_pair *a = left, *b = right;
    int order = (change_of(a) < change_of(b)) - (change_of(a) > change_of(b));
    return order ? order
                 : strverscmp((a->after ? a->after : a->before)->label,
                              (b->after ? b->after : b->before)->label);
}

/* The same program in the other report, or NULL. Two lone ones are the same whatever their names.
 */
static const struct program *partner_of(const struct program *program, const struct report *own,
                                        const struct report *other)
{
    if (profile_only_program(&own->profile) == program && profile_only_program(&other->profile))
        return profile_only_program(&other->profile);
    ARRAY_EACH(candidate, &other->profile.programs)
        if (candidate->frames && strcmp(candidate->name, program->name) == 0)
            return candidate;
    return NULL;
}

static uint64_t excess(uint64_t value, uint64_t limit)
{
    return value - min_u64(value, limit);
}

/* Frames before the first predicated command and after the last are a program's loading and its
 * ending, and do not count. But a run that has more of them than the other may have stopped saving.
 * Loading takes no fixed time, and the other's ending may not be known: those count only as far as
 * they stand in for predicated frames. */
static uint64_t frames_of(const struct program *program, const struct report *own,
                          const struct report *other)
{
    enum {
        USUAL_ENDING = 2
    };
    const struct program *partner = partner_of(program, own, other);
    if (!partner)
        return program->frames;
    uint64_t doubtful = excess(program->frames_before, partner->frames_before),
             frames = program->frames;
    if (partner->is_length_known)
        frames += excess(program->frames_after, partner->frames_after);
    else
        doubtful += program->frames_after > USUAL_ENDING ? program->frames_after : 0;
    return frames + min_u64(doubtful, excess(partner->frames, frames));
}

static void add_frame(struct per_frame *sum, const struct tally *tally, uint64_t frames)
{
    struct amounts saved = tally_amounts(tally, EITHER, FATE_SAVED);
    double count = (double)max_u64(frames, 1);
    sum->commands += (double)tally_commands(tally, FATE_COUNT) / count;
    sum->missed += (double)tally_commands(tally, FATE_MISSED) / count;
    for (int i = 0; i < MEASURE_COUNT; i++)
        sum->saved[i] += (double)saved.of[i] / count;
    sum->gpu_ns += tally->warm_ns / count;
    sum->query_ns += tally->query_cost.mid / count;
    sum->is_timed |= tally->timed_commands > 0;
}

static void add_site(struct per_frame *sum, const struct group *site, const struct report *own,
                     const struct report *other)
{
    if (!site->shares.count)
        add_frame(sum, &site->tally, frames_of(site->program, own, other));
    ARRAY_EACH(share, &site->shares)
        add_frame(sum, &share->tally, frames_of(share->program, own, other));
}

static uint64_t add_programs(struct per_frame *sum, const struct report *own,
                             const struct report *other)
{
    uint64_t all = 0;
    ARRAY_EACH(program, &own->profile.programs) {
        uint64_t frames = program->frames ? frames_of(program, own, other) : 0;
        add_frame(sum, &program->tally, frames);
        all += frames;
    }
    return all;
}

static void find_worst_loss(struct comparison *comparison, const struct program *program,
                            int measure)
{
    const struct report *before = comparison->before, *after = comparison->after;
    const struct program *partner = partner_of(program, before, after);
    struct per_frame was = {0}, is = {0};
    add_frame(&was, &program->tally, frames_of(program, before, after));
    if (partner)
        add_frame(&is, &partner->tally, frames_of(partner, after, before));
    for (int i = MEASURE_COUNT; i-- > 0;) {
        /* Rounded, so that the error of a division is no loss. */
        double loss = was.saved[i] > 0 ? round(1e11 * (1 - is.saved[i] / was.saved[i])) / 1e9 : 0;
        if ((measure < 0 || measure == i) && loss > comparison->worst_loss) {
            comparison->worst_loss = loss;
            comparison->worst_measure = i;
        }
    }
}

static uint64_t hash_of_trait(const struct process *process, enum difference trait)
{
    uint64_t hash = 0;
    switch (trait) {
    case DIFFERENT_PROGRAM:
        return hash_string(0, text_file_name(process->program));
    case DIFFERENT_DRIVER:
        ARRAY_EACH(device, &process->devices)
            hash |= hash_string(hash_string(0, device->runtime), device->driver);
        return hash;
    case DIFFERENT_MODE:
        if (process->apis & (IN_10 | IN_11))
            hash =
                hash_string(process_uses_distance(process) ? (uint64_t)process->hint_distance : 0,
                            process->hints);
        return hash_string(hash_pair(hash, process->timing), process->predication);
    default:
        return process->presented;
    }
}

/* It does not depend on the order of the processes, or on how many are alike. */
static uint64_t hash_of_runs(const struct report *report, enum difference trait)
{
    struct map seen = {0};
    uint64_t sum = 0;
    ARRAY_EACH(predicate, &report->profile.tables[BY_PREDICATE]) {
        uint64_t hash = hash_u64(hash_of_trait(predicate->sample->process, trait) + 1);
        sum += map_get(&seen, hash) ? 0 : hash;
        map_put(&seen, hash, 1);
    }
    map_free(&seen);
    return sum;
}

static void compare_per_frame(struct comparison *comparison, int measure, double max_loss)
{
    const struct report *before = comparison->before, *after = comparison->after;
    comparison->frames_before = add_programs(&comparison->was, before, after);
    comparison->frames_after = add_programs(&comparison->is, after, before);
    ARRAY_EACH(program, &before->profile.programs)
        find_worst_loss(comparison, program, measure);
    comparison->regressed = comparison->worst_loss > max_loss;
    if (!comparison->frames_before || !comparison->frames_after)
        return;
    comparison->differences = comparison->frames_before != comparison->frames_after;
    for (enum difference trait = DIFFERENT_PROGRAM; trait < DIFFERENCES; trait++)
        comparison->differences |= (hash_of_runs(before, trait) != hash_of_runs(after, trait))
                                   << trait;
}

static struct site_pairs pair_table(const struct report *before, const struct report *after,
                                    enum table table)
{
    struct site_pairs pairs = {0};
    struct side first = side_of(before, table), second = side_of(after, table), left = first,
                right = second;
    while (left.sites < left.end || right.sites < right.end) {
        uint64_t family = min_u64(left.sites < left.end ? family_of(*left.sites) : UINT64_MAX,
                                  right.sites < right.end ? family_of(*right.sites) : UINT64_MAX);
        pair_family(&pairs, take_family(&left, family), take_family(&right, family));
    }
    ARRAY_EACH(pair, &pairs) {
        if (pair->before)
            add_site(&pair->was, pair->before, before, after);
        if (pair->after)
            add_site(&pair->is, pair->after, after, before);
    }
    if (pairs.count)
        qsort(pairs.items, pairs.count, sizeof(struct site_pair), compare_pairs);
    free(first.sites);
    free(second.sites);
    return pairs;
}

void comparison_make(struct comparison *comparison, const struct report *before,
                     const struct report *after, int measure, double max_loss)
{
    *comparison = (struct comparison){
        before, after, {pair_table(before, after, BY_CALLER), pair_table(before, after, BY_SITE)}};
    compare_per_frame(comparison, measure, max_loss);
}

void comparison_free(struct comparison *comparison)
{
    free(comparison->pairs[BY_CALLER].items);
    free(comparison->pairs[BY_SITE].items);
}

bool measured_saving(const struct comparison *comparison, const struct tally *before,
                     const struct tally *after, double *ns)
{
    double scale = (double)comparison->frames_after / (double)max_u64(comparison->frames_before, 1);
    *ns = (double)tally_amounts(before, EITHER, FATE_COUNT).gpu_ns * scale -
          (double)tally_amounts(after, EITHER, FATE_COUNT).gpu_ns;
    return before->timed_commands && after->timed_commands;
}
