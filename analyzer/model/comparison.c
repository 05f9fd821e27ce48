#include "analyzer/model/comparison.h"

#include <math.h>

#include "analyzer/formats/figures.h"

const struct tally *tally_or_none(const struct group *site)
{
    static const struct tally none;
    return site ? &site->tally : &none;
}

/* What a rebuild leaves alone: the command, the function, and the file's own name. */
static uint64_t family_of(const struct group *site)
{
    const struct place *place = site_place(site->sample->site);
    const char *offset = strstr(place->function, "+0x");
    uint64_t hash =
        hash_bytes((uint64_t)site->sample->api << 8 | site->sample->command, place->function,
                   offset ? (size_t)(offset - place->function) : strlen(place->function));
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

static struct side side_of(const struct report *report)
{
    const struct groups *groups = &report->profile.tables[BY_SITE];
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
static void pair_family(struct comparison *comparison, struct side before, struct side after)
{
    while (before.sites < before.end || after.sites < after.end) {
        ptrdiff_t surplus = (before.end - before.sites) - (after.end - after.sites);
        bool both = before.sites < before.end && after.sites < after.end &&
                    (!surplus || is_alike(*before.sites, *after.sites));
        *ARRAY_ADD(&comparison->sites) = (struct site_pair){
            both || surplus > 0 ? *before.sites++ : NULL,
            both || surplus < 0 ? *after.sites++ : NULL,
        };
    }
}

static double change_of(const struct site_pair *pair)
{
    return fabs((double)tally_commands(tally_or_none(pair->after), FATE_SAVED) -
                (double)tally_commands(tally_or_none(pair->before), FATE_SAVED));
}

static int compare_pairs(const void *left, const void *right)
{
    const struct site_pair *a = left, *b = right;
    int order = (change_of(a) < change_of(b)) - (change_of(a) > change_of(b));
    return order ? order
                 : strverscmp((a->after ? a->after : a->before)->label,
                              (b->after ? b->after : b->before)->label);
}

static void judge(struct comparison *comparison, int measure, double max_loss)
{
    struct amounts before = tally_amounts(&comparison->before->profile.total, EITHER, FATE_SAVED);
    struct amounts after = tally_amounts(&comparison->after->profile.total, EITHER, FATE_SAVED);
    for (int i = MEASURE_COUNT; i-- > 0;) {
        double loss = after.of[i] < before.of[i]
                          ? 100 * (double)(before.of[i] - after.of[i]) / (double)before.of[i]
                          : 0;
        if ((measure < 0 || measure == i) && loss > comparison->worst_loss) {
            comparison->worst_loss = loss;
            comparison->worst_measure = i;
        }
    }
    comparison->regressed = comparison->worst_loss > max_loss;
}

void comparison_make(struct comparison *comparison, const struct report *before,
                     const struct report *after, int measure, double max_loss)
{
    *comparison = (struct comparison){before, after};
    struct side first = side_of(before), second = side_of(after), left = first, right = second;
    while (left.sites < left.end || right.sites < right.end) {
        uint64_t family = min_u64(left.sites < left.end ? family_of(*left.sites) : UINT64_MAX,
                                  right.sites < right.end ? family_of(*right.sites) : UINT64_MAX);
        pair_family(comparison, take_family(&left, family), take_family(&right, family));
    }
    if (comparison->sites.count)
        qsort(comparison->sites.items, comparison->sites.count, sizeof(struct site_pair),
              compare_pairs);
    free(first.sites);
    free(second.sites);
    judge(comparison, measure, max_loss);
}

void comparison_free(struct comparison *comparison)
{
    free(comparison->sites.items);
}

bool measured_saving(const struct tally *before, const struct tally *after, double *ns)
{
    *ns = (double)tally_amounts(before, EITHER, FATE_COUNT).gpu_ns -
          (double)tally_amounts(after, EITHER, FATE_COUNT).gpu_ns;
    return before->timed_commands && after->timed_commands;
}

char *comparison_verdict(const struct comparison *comparison)
{
    const struct tally *before = &comparison->before->profile.total,
                       *after = &comparison->after->profile.total;
    uint64_t was = tally_commands(before, FATE_SAVED), is = tally_commands(after, FATE_SAVED);
    struct text text = {0};
    if (was == is)
        text_add_format(&text, "Both runs skipped %s", figure_plural(is, "command").text);
    else
        text_add_format(&text, "Skipped commands %s from %s to %s", is > was ? "rose" : "fell",
                        figure_count(was).text, figure_count(is).text);
    double ns;
    if (measured_saving(before, after, &ns))
        text_add_format(&text, ", and predicated work took a measured %s %s GPU time",
                        figure_time(fabs(ns)).text, ns >= 0 ? "less" : "more");
    text_add(&text, ".");
    if (comparison->regressed)
        text_add_format(&text, " That is a regression: saved %s fell by %.1f%%.",
                        figure_measure_noun(comparison->worst_measure), comparison->worst_loss);
    return text_finish(&text);
}
