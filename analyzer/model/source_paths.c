#include "analyzer/model/source_paths.h"

#include <dirent.h>
#include <sys/stat.h>
#include <wctype.h>

#include "analyzer/model/source_root.h"
#include "base/elf/files.h"

/* One way to split a Windows path: the folder that the root was on that machine, and the rest. */
struct reading {
    uint64_t prefix;
    char *found;
};

struct source_file {
    char *spelt;
    ARRAY(struct reading) readings; /* the longest rest first */
    const struct reading *chosen;
};

struct mapping {
    const char *root;
    ARRAY(struct source_file) sources;
    struct map indices; /* 1 + index, by the path as it is stored */
    struct map votes;   /* for each prefix, the files that it explains */
    struct map entries; /* of the folders that have been listed */
    ARRAY(char *) names;
};

static uint64_t hash_in_any_case(const char *text, size_t length)
{
    uint64_t hash = 0;
    for (const char *at = text; at < text + length;)
        hash = hash_pair(hash, towlower(text_next_point(&at)));
    return hash;
}

/* Each entry is known by its exact name, and by its name in any case. */
static void list_folder(struct mapping *mapping, const char *path)
{
    uint64_t key = hash_string(0, path);
    DIR *folder = map_get(&mapping->entries, key) ? NULL : opendir(path);
    map_put(&mapping->entries, key, 1);
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        char *name = *ARRAY_ADD(&mapping->names) = mem_string(entry->d_name);
        map_put(&mapping->entries, hash_pair(key, hash_in_any_case(name, strlen(name))),
                (uintptr_t)name);
        map_put(&mapping->entries, hash_bytes(key, name, strlen(name)), (uintptr_t)name);
    }
    if (folder)
        closedir(folder);
}

/* Adds to `path` the entry of that folder which has this name, in that letter case if it can. */
static bool add_entry(struct mapping *mapping, struct text *path, const char *name, size_t length)
{
    uint64_t key = hash_string(0, path->items);
    list_folder(mapping, path->items);
    const char *entry = map_get_pointer(&mapping->entries, hash_bytes(key, name, length));
    if (!entry)
        entry = map_get_pointer(&mapping->entries, hash_pair(key, hash_in_any_case(name, length)));
    if (!entry || strcmp(entry, "..") == 0)
        return false;
    if (strcmp(entry, ".") != 0)
        text_add_format(path, "/%s", entry);
    return true;
}

/* Gives the file's true spelling below the root, or NULL. */
static char *find_below(struct mapping *mapping, const char *rest)
{
    struct text path = {0};
    struct stat status;
    bool found = true;
    text_add(&path, mapping->root);
    for (size_t length; found && *(rest += strspn(rest, "/")); rest += length)
        found = add_entry(mapping, &path, rest, length = strcspn(rest, "/"));
    found = found && stat(path.items, &status) == 0 && S_ISREG(status.st_mode);
    char *spelt =
        found ? text_from_units(path.items + strlen(mapping->root) + 1, 1, SIZE_MAX) : NULL;
    free(path.items);
    return spelt;
}

/* Takes over the path, and folds ".." in it as Windows does. */
static char *with_forward_slashes(char *path)
{
    for (char *slash = path; (slash = strchr(slash, '\\'));)
        *slash = '/';
    if (text_starts_with(path, "../") || !strstr(path, "/../"))
        return path;
    char *folded = path_absolute("/", path);
    char *spelt = text_format("%s%s", *path == '/' ? "//" : "", folded + 1);
    free(folded);
    free(path);
    return spelt;
}

static void add_source(struct mapping *mapping, const char *file)
{
    struct source_file *source = ARRAY_ADD(&mapping->sources);
    bool is_windows = source_is_windows_path(file);
    source->spelt = mem_string(is_windows ? file : source_root_relative(mapping->root, file));
    if (is_windows)
        source->spelt = with_forward_slashes(source->spelt);
    /* A build that maps its paths leaves them relative, in whichever case it was given. */
    bool may_differ = is_windows || *file != '/';
    for (const char *rest = source->spelt; may_differ && rest;
         rest = is_windows ? strchr(rest + 1, '/') : NULL) {
        struct reading reading = {hash_in_any_case(source->spelt, (size_t)(rest - source->spelt)),
                                  find_below(mapping, rest)};
        if (reading.found) {
            *ARRAY_ADD(&source->readings) = reading;
            map_put(&mapping->votes, reading.prefix, map_get(&mapping->votes, reading.prefix) + 1);
        }
    }
}

static uint64_t votes_for(const struct mapping *mapping, const struct reading *reading)
{
    return reading ? map_get(&mapping->votes, reading->prefix) : 0;
}

/* The folder that explains most files wins. A library's main.cpp must not be taken for ours, so a
 * folder that explains one file counts only if none does better. */
static void choose_readings(struct mapping *mapping)
{
    uint64_t most = 0;
    ARRAY_EACH(source, &mapping->sources) {
        ARRAY_EACH(reading, &source->readings)
            if (votes_for(mapping, reading) > votes_for(mapping, source->chosen))
                source->chosen = reading;
        if (source_is_absolute(source->spelt))
            most = max_u64(most, votes_for(mapping, source->chosen));
    }
    ARRAY_EACH(source, &mapping->sources)
        if (source_is_absolute(source->spelt) && most > 1 &&
            votes_for(mapping, source->chosen) == 1)
            source->chosen = NULL;
}

static void collect(struct mapping *mapping, struct place *place)
{
    uint64_t key = hash_string(0, place->file);
    if (!map_get(&mapping->indices, key)) {
        add_source(mapping, place->file);
        map_put(&mapping->indices, key, mapping->sources.count);
    }
}

static void respell(struct mapping *mapping, struct place *place)
{
    const struct source_file *source =
        &mapping->sources.items[map_get(&mapping->indices, hash_string(0, place->file)) - 1];
    free(place->file);
    place->file = mem_string(source->chosen ? source->chosen->found : source->spelt);
}

static void each_place(struct captures *captures, struct mapping *mapping,
                       void (*visit)(struct mapping *mapping, struct place *place))
{
    ARRAY_EACH(capture, captures)
        ARRAY_EACH(stack, &capture->stacks)
            ARRAY_EACH(place, stack)
                if (place->file && *place->file)
                    visit(mapping, place);
}

void source_paths_map(struct captures *captures, const char *root)
{
    struct mapping mapping = {root};
    each_place(captures, &mapping, collect);
    choose_readings(&mapping);
    if (mapping.sources.count)
        each_place(captures, &mapping, respell);
    ARRAY_EACH(source, &mapping.sources) {
        ARRAY_EACH(reading, &source->readings)
            free(reading->found);
        free(source->readings.items);
        free(source->spelt);
    }
    ARRAY_EACH(name, &mapping.names)
        free(*name);
    free(mapping.names.items);
    map_free(&mapping.entries);
    free(mapping.sources.items);
    map_free(&mapping.indices);
    map_free(&mapping.votes);
}
