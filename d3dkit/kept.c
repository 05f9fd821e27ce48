#include "d3dkit/kept.h"

#include <stdlib.h>

bool kept_add(struct kept *kept, void *object)
{
    void **objects = object ? realloc(kept->objects, (kept->count + 1) * sizeof(*objects)) : NULL;
    if (objects) {
        kept->objects = objects;
        objects[kept->count++] = object;
    }
    return objects != NULL;
}

void kept_release(struct kept *kept, void (*release)(void *object))
{
    while (kept->count)
        release(kept->objects[--kept->count]);
    free(kept->objects);
    kept->objects = NULL;
}
