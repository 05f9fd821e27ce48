#include "analyzer/model/marker_path.h"

#include <string.h>

struct marker_path marker_path_split(const char *path)
{
    static const char between[] = " > ";
    struct marker_path split = {0};
    while (path) {
        const char *end = split.count + 1 < MAX_MARKER_DEPTH ? strstr(path, between) : NULL;
        split.names[split.count++] =
            (struct marker_name){path, end ? (size_t)(end - path) : strlen(path)};
        path = end ? end + strlen(between) : NULL;
    }
    return split;
}

size_t marker_path_shared(const struct marker_path *a, const struct marker_path *b)
{
    size_t depth = 0;
    while (depth < a->count && depth < b->count &&
           a->names[depth].length == b->names[depth].length &&
           memcmp(a->names[depth].start, b->names[depth].start, a->names[depth].length) == 0)
        depth++;
    return depth;
}
