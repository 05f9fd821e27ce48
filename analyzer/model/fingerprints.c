/* A fingerprint belongs to a statement at an innermost place, whoever the caller. A finding takes
 * that of the lowest of the statements that it was the first to make. One with no such statement
 * gets another, made with its callers' names. */
#include "analyzer/model/fingerprints.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "analyzer/model/source_root.h"
#include "base/map.h"

struct statement {
    const struct finding *message; /* the first with it */
    uint64_t fingerprint;
    size_t rank;
};

/* One about a capture holds paths, and no details. */
static size_t statement_length(const struct finding *finding)
{
    return finding->api < 0 ? strlen(finding->text) : message_statement_length(finding->text);
}

static const char *function_of(const struct finding *finding, const struct place *place)
{
    return finding->api < 0 ? "" : place->function;
}

int findings_compare_at(const struct finding *a, const struct place *here, const struct finding *b,
                        const struct place *there)
{
    int order = (int)b->severity - (int)a->severity;
    order = order ? order : strcmp(here->file ? here->file : "", there->file ? there->file : "");
    order = order ? order : (here->line > there->line) - (here->line < there->line);
    order = order ? order : strverscmp(function_of(a, here), function_of(b, there));
    order = order ? order : strcmp(a->rule, b->rule);
    return order ? order : strverscmp(a->text, b->text);
}

static int compare_statements(const void *left, const void *right)
{
    const struct finding *a = (*(struct statement *const *)left)->message,
                         *b = (*(struct statement *const *)right)->message;
    int order = findings_compare_at(a, site_place(a->site), b, site_place(b->site));
    return order ? order : (a > b) - (a < b);
}

/* Leaves out what a rebuild changes: the line, a module offset, the folder of a file outside the
 * root, and the text's numbers and details. */
static uint64_t lasting_hash(const struct finding *finding)
{
    const struct place *place = site_place(finding->site);
    const char *function = function_of(finding, place), *file = place->file;
    uint64_t hash =
        hash_bytes(hash_string(0, finding->rule), function, place_stable_length(function));
    hash = hash_string(hash, file && source_is_absolute(file) ? text_file_name(file) : file);
    const char *end = finding->text + statement_length(finding);
    for (const char *letter = finding->text; letter < end; letter++)
        if (!isdigit((unsigned char)*letter))
            hash = hash_pair(hash, (unsigned char)*letter);
    return hash;
}

/* Those that are alike are told apart by their order. */
static uint64_t numbered(struct map *twins, uint64_t hash)
{
    map_put(twins, hash, map_get(twins, hash) + 1);
    return hash_pair(hash, map_get(twins, hash));
}

static uint64_t hash_with_callers(const struct finding *finding)
{
    uint64_t hash = hash_string(lasting_hash(finding), "callers");
    for (size_t depth = 1; depth <= finding->parting_depth; depth++) {
        const char *function = finding->site->items[depth].function;
        hash = hash_bytes(hash, function, place_stable_length(function));
    }
    return hash;
}

/* Fills `statements` with the distinct ones, and `of_message` with each message's. */
static void list_statements(struct statement *statements, struct statement **of_message,
                            const struct findings *messages)
{
    struct map known = {0}, twins = {0};
    struct statement **sorted = mem_zeroed(messages->count, sizeof(struct statement *));
    for (size_t i = 0; i < messages->count; i++) {
        const struct finding *message = &messages->items[i];
        uint64_t key =
            hash_bytes(hash_string(site_key(message->site, (uint8_t)message->api), message->rule),
                       message->text, statement_length(message));
        if (!map_get(&known, key)) {
            statements[known.count].message = message;
            sorted[known.count] = &statements[known.count];
            map_put(&known, key, (uintptr_t)&statements[known.count]);
        }
        of_message[i] = map_get_pointer(&known, key);
    }
    qsort(sorted, known.count, sizeof(struct statement *), compare_statements);
    for (size_t i = 0; i < known.count; i++) {
        sorted[i]->fingerprint = numbered(&twins, lasting_hash(sorted[i]->message));
        sorted[i]->rank = i;
    }
    free(sorted);
    map_free(&known);
    map_free(&twins);
}

void fingerprints_give(struct findings *findings, const struct findings *messages,
                       const size_t *owners)
{
    size_t count = messages->count;
    struct statement *statements = mem_zeroed(count, sizeof(*statements));
    struct statement **of_message = mem_zeroed(count, sizeof(struct statement *)),
                     **taken = mem_zeroed(findings->count, sizeof(struct statement *));
    struct map twins = {0};
    list_statements(statements, of_message, messages);
    for (size_t i = 0; i < count; i++) {
        struct statement *statement = of_message[i], **own = &taken[owners[i]];
        if (statement->message == &messages->items[i] && (!*own || statement->rank < (*own)->rank))
            *own = statement;
    }
    for (size_t i = 0; i < findings->count; i++) {
        struct finding *finding = &findings->items[i];
        snprintf(finding->fingerprint, sizeof(finding->fingerprint), "%016" PRIx64,
                 taken[i] ? taken[i]->fingerprint : numbered(&twins, hash_with_callers(finding)));
    }
    map_free(&twins);
    free(taken);
    free(of_message);
    free(statements);
}
