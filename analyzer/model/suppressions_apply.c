/* Matches suppressions with findings, in time that grows with their sum and not their product. */
#include "analyzer/model/glob_index.h"
#include "analyzer/model/suppressions.h"

static bool matches(const struct suppression *entry, const struct finding *finding)
{
    const struct place *place = site_place(finding->site);
    const char *rule = entry->patterns[PATTERN_RULE], *function = entry->patterns[PATTERN_FUNCTION],
               *file = entry->patterns[PATTERN_FILE], *caller = entry->patterns[PATTERN_CALLER];
    return (!rule || glob_matches(rule, finding->rule)) &&
           (!function || (finding->api >= 0 && (glob_matches(function, place->function) ||
                                                glob_matches_address(function, place)))) &&
           (!file || glob_matches_file(file, place->file)) &&
           (!caller || stack_matches(caller, finding->site));
}

struct trial {
    struct suppressions *suppressions;
    struct finding *finding;
};

static void try_entry(void *context, size_t index)
{
    struct trial *trial = context;
    struct suppression *entry = &trial->suppressions->items[index];
    if ((entry->used && trial->finding->suppressed) || !matches(entry, trial->finding))
        return;
    entry->used = true;
    if (!trial->finding->suppressed)
        trial->finding->suppressed = SUPPRESSED_BY_FILE;
}

static void try_place(const struct glob_index *index, struct trial *trial,
                      const struct place *place, unsigned names, unsigned files)
{
    glob_index_visit(index, names, place->function, try_entry, trial);
    if (place->address)
        glob_index_visit(index, names, place->address, try_entry, trial);
    char *located = place->file ? text_format("%s:%d", place->file, place->line) : NULL;
    if (located)
        glob_index_visit(index, files, located, try_entry, trial);
    free(located);
}

void suppressions_apply(struct suppressions *suppressions, struct findings *findings)
{
    struct glob_index index = {0};
    bool names_callers = false;
    for (size_t i = 0; i < suppressions->count; i++) {
        char *const *patterns = suppressions->items[i].patterns;
        names_callers |= patterns[PATTERN_CALLER] != NULL;
        for (unsigned field = 0; field < PATTERN_COUNT; field++)
            if (patterns[field])
                glob_index_add(&index, i, field,
                               patterns[field] + (text_starts_with(patterns[field], "./") ? 2 : 0));
    }
    glob_index_close(&index, suppressions->count);
    for (size_t i = 0; i < findings->count && suppressions->count; i++) {
        struct trial trial = {suppressions, &findings->items[i]};
        const struct stack *site = trial.finding->site;
        glob_index_visit_rest(&index, try_entry, &trial);
        glob_index_visit(&index, PATTERN_RULE, trial.finding->rule, try_entry, &trial);
        try_place(&index, &trial, site_place(site), PATTERN_FUNCTION, PATTERN_FILE);
        for (size_t depth = 0; names_callers && depth < site->count; depth++)
            try_place(&index, &trial, &site->items[depth], PATTERN_CALLER, PATTERN_CALLER);
    }
    glob_index_free(&index);
}
