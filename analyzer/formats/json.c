#include "analyzer/formats/json.h"

#include <inttypes.h>

cJSON *json_add(cJSON *parent, const char *key, cJSON *item)
{
    if (key)
        cJSON_AddItemToObject(parent, key, item);
    else
        cJSON_AddItemToArray(parent, item);
    return item;
}

cJSON *json_add_object(cJSON *parent, const char *key)
{
    return json_add(parent, key, cJSON_CreateObject());
}

cJSON *json_add_array(cJSON *parent, const char *key)
{
    return json_add(parent, key, cJSON_CreateArray());
}

void json_add_string(cJSON *parent, const char *key, const char *string)
{
    json_add(parent, key, string ? cJSON_CreateString(string) : cJSON_CreateNull());
}

void json_take_string(cJSON *parent, const char *key, char *string)
{
    json_add_string(parent, key, string);
    free(string);
}

void json_add_count(cJSON *parent, const char *key, uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof(digits), "%" PRIu64, count);
    json_add(parent, key, cJSON_CreateRaw(digits));
}

void json_add_count_if(cJSON *parent, const char *key, bool known, uint64_t count)
{
    if (known)
        json_add_count(parent, key, count);
    else
        json_add(parent, key, cJSON_CreateNull());
}

void json_add_rounded_if(cJSON *parent, const char *key, bool known, double value)
{
    json_add(parent, key,
             known ? cJSON_CreateNumber(__builtin_round(value) + 0.0) : cJSON_CreateNull());
}

void json_add_bool(cJSON *parent, const char *key, bool value)
{
    json_add(parent, key, cJSON_CreateBool(value));
}

cJSON *json_document(const char *format)
{
    cJSON *root = cJSON_CreateObject();
    json_add_string(root, "format", format);
    json_add_count(root, "version", 1);
    return root;
}

void json_add_place(cJSON *parent, const struct place *place)
{
    json_add_string(parent, "function", place->function);
    json_add_string(parent, "file", place->file);
    json_add_count_if(parent, "line", place->file, (uint32_t)place->line);
}

static void add_places(cJSON *parent, const char *key, const struct stack *stack, size_t first,
                       size_t end)
{
    cJSON *array = json_add_array(parent, key);
    for (size_t depth = first; depth < end; depth++)
        json_add_place(json_add_object(array, NULL), &stack->items[depth]);
}

static void add_from(cJSON *parent, const struct stack *site, size_t depth)
{
    json_add_place(parent, site->count ? &site->items[depth] : &(struct place){0});
    add_places(parent, "stack", site, depth, site->count);
}

void json_add_site(cJSON *parent, const struct stack *site)
{
    add_from(parent, site, 0);
}

void json_add_caller(cJSON *parent, const struct stack *site, size_t depth)
{
    add_from(parent, site, depth);
    add_places(parent, "wrappers", site, 0, depth);
}

void json_write(FILE *out, cJSON *item, bool indented)
{
    char *text = mem_checked(indented ? cJSON_Print(item) : cJSON_PrintUnformatted(item));
    cJSON_Delete(item);
    struct text safe = {0};
    /* Outside strings there is only ASCII punctuation, which this leaves alone. */
    for (const char *at = text; *at;) {
        uint32_t point = text_next_point(&at);
        if (point == '<' || (point >= 0x7f && point < 0xa0) || (point >= 0x2028 && point < 0x2070))
            text_add_format(&safe, "\\u%04x", point);
        else
            text_add_point(&safe, point);
    }
    fwrite(safe.items, 1, safe.count, out);
    free(safe.items);
    free(text);
}
