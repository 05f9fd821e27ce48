#include "analyzer/model/places.h"

#include <fnmatch.h>

#include "base/map.h"

const struct place *site_place(const struct stack *site)
{
    static const struct place unknown = {.function = "?"};
    return site->count ? site->items : &unknown;
}

uint64_t site_key(const struct stack *site, uint64_t tag)
{
    const struct place *place = site_place(site);
    return hash_string(hash_pair(place_key(place), tag), place->file);
}

struct stack stack_from(const struct stack *stack, size_t depth)
{
    return depth < stack->count ? (struct stack){stack->items + depth, stack->count - depth}
                                : (struct stack){0};
}

size_t stack_next_caller(const struct stack *stack, size_t depth)
{
    size_t last = depth;
    for (size_t i = depth + 1; i < stack->count; i++)
        if (stack->items[i].function_key == stack->items[depth].function_key)
            last = i;
    return last + 1;
}

uint64_t place_key(const struct place *place)
{
    return hash_pair(place->function_key, (uint32_t)place->line);
}

size_t place_stable_length(const char *function)
{
    const char *offset = strstr(function, "+0x");
    return offset ? (size_t)(offset - function) : strlen(function);
}

bool place_is_named(const struct place *place)
{
    return !place->function[place_stable_length(place->function)];
}

bool place_is_library_header(const struct place *place)
{
    return place->file &&
           (strstr(place->file, "/include/c++/") || strcasestr(place->file, "/VC/Tools/MSVC/"));
}

bool place_is_in_same_module(const struct place *a, const struct place *b)
{
    const char *first = a->address ? a->address : a->function,
               *second = b->address ? b->address : b->function;
    size_t length = place_stable_length(first);
    /* An older capture names no module for a frame with a symbol. */
    return !first[length] || strncmp(first, second, length + 1) == 0;
}

char *place_label(const struct place *place)
{
    return place->file
               ? text_format("%s:%d %s", text_file_name(place->file), place->line, place->function)
               : mem_string(place->function);
}

bool glob_matches(const char *glob, const char *text)
{
    return text && fnmatch(glob, text, FNM_CASEFOLD | FNM_NOESCAPE) == 0;
}

bool glob_matches_file(const char *glob, const char *file)
{
    if (text_starts_with(glob, "./"))
        glob += 2;
    while (!glob_matches(glob, file)) {
        if (!file || !(file = strchr(file, '/')))
            return false;
        file++;
    }
    return true;
}

bool place_matches(const char *glob, const struct place *place)
{
    /* A name with brackets in it matches as it is typed, too. */
    if (strcmp(glob, place->function) == 0 || glob_matches(glob, place->function) ||
        glob_matches_address(glob, place) || glob_matches_file(glob, place->file))
        return true;
    char *located =
        place->file && strchr(glob, ':') ? text_format("%s:%d", place->file, place->line) : NULL;
    bool found = glob_matches_file(glob, located);
    free(located);
    return found;
}

/* "game*" is not meant to match every frame of game.exe. */
bool glob_matches_address(const char *glob, const struct place *place)
{
    return strchr(glob, '+') && glob_matches(glob, place->address);
}

bool stack_matches(const char *glob, const struct stack *stack)
{
    ARRAY_EACH(place, stack)
        if (place_matches(glob, place))
            return true;
    return false;
}

bool place_matches_any(const char *globs, const struct place *place)
{
    bool found = false;
    while (!found && *(globs += strspn(globs, ", "))) {
        size_t length = 0;
        for (int nesting = 0; globs[length] && (globs[length] != ',' || nesting > 0); length++)
            nesting +=
                (strchr("<([", globs[length]) != NULL) - (strchr(">)]", globs[length]) != NULL);
        char *glob = text_format("%.*s", (int)length, globs);
        found = place_matches(glob, place);
        free(glob);
        globs += length;
    }
    return found;
}
