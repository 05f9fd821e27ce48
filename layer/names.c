#include "layer/names.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/map.h"
#include "base/os.h"
#include "capture/journal.h"

static struct os_mutex mutex;
static struct map names_by_id;

static void label(struct name *name, enum noun noun)
{
    static const char *const nouns[NOUN_COUNT] = {"buffer", "texture", "heap", "query",
                                                  "predicate"};
    static uint32_t counts[NOUN_COUNT];
    if (!name->noun) {
        name->noun = nouns[noun];
        name->ordinal = ++counts[noun];
    }
}

static struct quoted label_text(const struct name *name)
{
    struct quoted quoted;
    snprintf(quoted.text, sizeof(quoted.text), "%s#%" PRIu32, name->noun, name->ordinal);
    return quoted;
}

static void write_name(const struct name *name, uint32_t id)
{
    struct quoted fallback = label_text(name);
    const char *text = name->given ? name->given : fallback.text;
    journal_append(RECORD_OBJECT, &(struct name_record){.id = id}, sizeof(struct name_record), text,
                   strlen(text));
}

void name_set(struct name *name, char *given)
{
    if (given && !*given) {
        free(given);
        given = NULL;
    }
    os_lock(&mutex);
    free(name->given);
    name->given = given;
    if (name->id)
        write_name(name, name->id);
    os_unlock(&mutex);
}

void name_set_from_private_data(struct name *name, const void *guid, const void *data, size_t size,
                                size_t wchar_size)
{
    /* WKPDID_D3DDebugObjectName and WKPDID_D3DDebugObjectNameW, as they lie in memory. */
    static const uint32_t narrow[] = {0x429b8c22, 0x4b0c9188, 0xb0ac4287, 0x00c285bf};
    static const uint32_t wide[] = {0x4cca5fd8, 0x42c8921f, 0xca706685, 0x41b7a9f2};
    size_t unit = memcmp(guid, narrow, sizeof(narrow)) == 0 ? 1
                  : memcmp(guid, wide, sizeof(wide)) == 0   ? wchar_size
                                                            : 0;
    if (unit)
        name_set(name,
                 data ? text_from_units(data, unit, min_u64(size / unit, MAX_NAME_UNITS)) : NULL);
}

uint32_t name_publish(struct name *name, enum noun noun)
{
    static uint32_t last_id;
    if (!name->id) {
        os_lock(&mutex);
        if (!name->id) {
            label(name, noun);
            write_name(name, ++last_id);
            map_put(&names_by_id, last_id, (uintptr_t)name);
            name->id = last_id;
        }
        os_unlock(&mutex);
    }
    return name->id;
}

static struct quoted quote(const struct name *name)
{
    enum {
        ROOM = sizeof(struct quoted) - sizeof("\"...\"")
    };
    struct quoted quoted = label_text(name);
    if (name->given) {
        int length = (int)min_u64(strlen(name->given), ROOM);
        while ((name->given[length] & 0xc0) == 0x80)
            length--;
        snprintf(quoted.text, sizeof(quoted.text), "\"%.*s%s\"", length, name->given,
                 name->given[length] ? "..." : "");
    }
    return quoted;
}

struct quoted name_quote(struct name *name, enum noun noun)
{
    os_lock(&mutex);
    label(name, noun);
    struct quoted quoted = quote(name);
    os_unlock(&mutex);
    return quoted;
}

struct quoted name_quote_id(uint32_t id)
{
    os_lock(&mutex);
    const struct name *name = map_get_pointer(&names_by_id, id);
    struct quoted quoted = name ? quote(name) : (struct quoted){"a destroyed object"};
    os_unlock(&mutex);
    return quoted;
}

void name_free(struct name *name)
{
    if (name->id) {
        os_lock(&mutex);
        map_remove(&names_by_id, name->id);
        os_unlock(&mutex);
    }
    free(name->given);
}
