#include "analyzer/model/glob_index.h"

#include <wctype.h>

#include "base/text.h"

/* A polynomial in the letters, so that any piece's hash follows from those of two prefixes. */
static const uint64_t BASE = 0x9e3779b97f4a7c15U;

enum {
    NO_PIECE = 0
};

static uint64_t add_letter(uint64_t hash, const char **cursor)
{
    return hash * BASE + towlower(text_next_point(cursor));
}

static uint64_t key_of(unsigned field, uint64_t hash)
{
    return hash_pair(hash, field) | 1;
}

/* Where plain text may go on after the special character at `at`. In doubt, nowhere. */
static const char *past_special(const char *at)
{
    if (*at != '[')
        return at + 1;
    const char *first = at + 1 + (at[1] == '!' || at[1] == '^');
    const char *end = *first ? strpbrk(first + 1, "[]") : NULL;
    bool opens_class = *first == '[' && first[1] != ']';
    return end && *end == ']' && !opens_class ? end + 1 : at + strlen(at);
}

void glob_index_add(struct glob_index *index, size_t entry, unsigned field, const char *glob)
{
    while (*glob) {
        uint64_t hash = 0;
        size_t length = 0;
        for (; *glob && !strchr("*?[", *glob); length++)
            hash = add_letter(hash, &glob);
        if (length)
            *ARRAY_ADD(&index->pieces) = (struct glob_piece){key_of(field, hash), entry, length};
        glob = *glob ? past_special(glob) : glob;
    }
}

void glob_index_close(struct glob_index *index, size_t entries)
{
    struct map uses = {0}, lengths = {0};
    ARRAY_EACH(piece, &index->pieces)
        map_put(&uses, piece->key, map_get(&uses, piece->key) + 1);
    index->nexts = mem_zeroed(entries, sizeof(*index->nexts));
    for (size_t entry = 0, at = 0; entry < entries; entry++) {
        struct glob_piece best = {NO_PIECE};
        for (; at < index->pieces.count && index->pieces.items[at].entry == entry; at++)
            if (!best.key || map_get(&uses, index->pieces.items[at].key) < map_get(&uses, best.key))
                best = index->pieces.items[at];
        index->nexts[entry] = map_get(&index->firsts, best.key);
        map_put(&index->firsts, best.key, entry + 1);
        if (best.length && !map_get(&lengths, best.length)) {
            map_put(&lengths, best.length, 1);
            *ARRAY_ADD(&index->lengths) = best.length;
        }
    }
    map_free(&uses);
    map_free(&lengths);
}

static void visit_filed(const struct glob_index *index, uint64_t key,
                        void (*visit)(void *context, size_t entry), void *context)
{
    for (size_t entry = map_get(&index->firsts, key); entry; entry = index->nexts[entry - 1])
        visit(context, entry - 1);
}

void glob_index_visit(const struct glob_index *index, unsigned field, const char *text,
                      void (*visit)(void *context, size_t entry), void *context)
{
    struct prefix {
        uint64_t hash, power;
    } *prefixes = mem_zeroed(strlen(text) + 1, sizeof(*prefixes));
    size_t count = 0;
    for (prefixes[0].power = 1; *text; count++)
        prefixes[count + 1] =
            (struct prefix){add_letter(prefixes[count].hash, &text), prefixes[count].power * BASE};
    ARRAY_EACH(length, &index->lengths)
        for (size_t end = *length; end <= count; end++)
            visit_filed(index,
                        key_of(field, prefixes[end].hash -
                                          prefixes[end - *length].hash * prefixes[*length].power),
                        visit, context);
    free(prefixes);
}

void glob_index_visit_rest(const struct glob_index *index,
                           void (*visit)(void *context, size_t entry), void *context)
{
    visit_filed(index, NO_PIECE, visit, context);
}

void glob_index_free(struct glob_index *index)
{
    free(index->pieces.items);
    free(index->lengths.items);
    free(index->nexts);
    map_free(&index->firsts);
}
