#include "layer/markers.h"

#include "base/map.h"
#include "base/os.h"
#include "capture/journal.h"

enum {
    MAX_MARKERS = 1 << 16,
    PLENTY_OF_MARKERS = MAX_MARKERS / 2,
    MAX_PATH_SIZE = 2 * MAX_NAME_UNITS
};

struct marker {
    char *path;
    uint32_t parent;
};

static struct os_mutex mutex;
static ARRAY(struct marker) markers;
static struct map ids;

/* Gives 0 past the limits: a program may put the frame's number in a name. */
static uint32_t intern(uint32_t parent, const char *name)
{
    uint64_t key = hash_string(parent, name);
    uint32_t id = (uint32_t)map_get(&ids, key);
    const char *outer = parent ? markers.items[parent - 1].path : "";
    if (id || markers.count == MAX_MARKERS || strlen(outer) > MAX_PATH_SIZE)
        return id;
    char *path = text_format("%s%s%s", outer, parent ? " > " : "", name);
    *ARRAY_ADD(&markers) = (struct marker){path, parent};
    id = (uint32_t)markers.count;
    map_put(&ids, key, id);
    journal_append(RECORD_MARKER, &(struct name_record){.id = id}, sizeof(struct name_record), path,
                   strlen(path));
    return id;
}

bool marker_is_affordable(const struct marker_stack *stack, const char *name)
{
    os_lock(&mutex);
    bool is_affordable =
        markers.count < PLENTY_OF_MARKERS || map_get(&ids, hash_string(stack->current, name));
    os_unlock(&mutex);
    return is_affordable;
}

void marker_push(struct marker_stack *stack, char *name)
{
    os_lock(&mutex);
    uint32_t id = stack->unrecorded ? 0 : intern(stack->current, name);
    os_unlock(&mutex);
    if (id)
        stack->current = id;
    else
        stack->unrecorded++;
    free(name);
}

void marker_pop(struct marker_stack *stack)
{
    if (stack->unrecorded) {
        stack->unrecorded--;
    } else if (stack->current) {
        os_lock(&mutex);
        stack->current = markers.items[stack->current - 1].parent;
        os_unlock(&mutex);
    }
}

uint32_t marker_within(uint32_t outer, uint32_t inner)
{
    if (!outer || !inner)
        return outer ? outer : inner;
    os_lock(&mutex);
    uint32_t id = intern(outer, markers.items[inner - 1].path);
    os_unlock(&mutex);
    return id ? id : inner;
}

void markers_forget(void)
{
    mutex = (struct os_mutex){0};
    map_clear(&ids);
}
