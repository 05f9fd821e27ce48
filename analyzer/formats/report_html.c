/* The page is ui/, joined into one file by the build. This puts the JSON into it.
 *
 * A report repeats its keys, stacks and zeroes thousands of times, so the page gets a list that has
 * each distinct value once, with the document last. An entry is a string, or [KEYS, MEMBER...]:
 * KEYS is null for an array, and a member that is a string is the index, in hexadecimal, of an
 * earlier entry. ui/unpack.js undoes it. */
#include "analyzer/formats/report_formats.h"

extern const char embedded_page_html[];

struct pack {
    cJSON *entries;
    struct map indices; /* 1 + index, by the entry's text */
};

/* Deletes the entry, and gives the member that stands for it. */
static cJSON *add_entry(struct pack *pack, cJSON *entry)
{
    char *text = mem_checked(cJSON_PrintUnformatted(entry));
    uint64_t key = hash_string(0, text);
    if (!map_get(&pack->indices, key)) {
        json_add(pack->entries, NULL, cJSON_CreateRaw(text));
        map_put(&pack->indices, key, pack->indices.count + 1);
    }
    char index[24];
    snprintf(index, sizeof(index), "%llx", (unsigned long long)map_get(&pack->indices, key) - 1);
    free(text);
    cJSON_Delete(entry);
    return cJSON_CreateString(index);
}

/* The keys are a plain array inside an entry of their own. */
static cJSON *pack_keys(struct pack *pack, const cJSON *object)
{
    cJSON *entry = cJSON_CreateArray();
    json_add_string(entry, NULL, NULL);
    cJSON *keys = json_add_array(entry, NULL);
    for (const cJSON *member = object->child; member; member = member->next)
        json_add(keys, NULL, cJSON_CreateStringReference(member->string));
    return add_entry(pack, entry);
}

static cJSON *pack_value(struct pack *pack, const cJSON *value)
{
    if (cJSON_IsString(value))
        return add_entry(pack, cJSON_CreateStringReference(value->valuestring));
    if (!cJSON_IsArray(value) && !cJSON_IsObject(value))
        return cJSON_Duplicate(value, false);
    cJSON *entry = cJSON_CreateArray();
    json_add(entry, NULL, cJSON_IsObject(value) ? pack_keys(pack, value) : cJSON_CreateNull());
    for (const cJSON *member = value->child; member; member = member->next)
        json_add(entry, NULL, pack_value(pack, member));
    return add_entry(pack, entry);
}

/* Lists within lists can be far longer than any table. The page shows few of them. */
static void trim_report(cJSON *report)
{
    enum {
        OBJECT_BUDGET = 2000,
        OBJECTS_PAST_BUDGET = 2
    };
    int objects = 0;
    cJSON *item;
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(report, "messages"))
    {
        cJSON_DeleteItemFromObject(item, "other_texts");
    }
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(report, "advice"))
    {
        cJSON *list = cJSON_GetObjectItem(item, "objects");
        cJSON_DeleteItemFromObject(item, "predicates");
        while (objects >= OBJECT_BUDGET && cJSON_GetArraySize(list) > OBJECTS_PAST_BUDGET)
            cJSON_DeleteItemFromArray(list, OBJECTS_PAST_BUDGET);
        objects += cJSON_GetArraySize(list);
    }
}

void page_write(FILE *out, cJSON *document)
{
    static const char slot[] = "{{report}}";
    const char *at = strstr(embedded_page_html, slot);
    cJSON *second_run = cJSON_GetObjectItem(document, "after");
    trim_report(second_run ? second_run : document);
    if (second_run)
        cJSON_DeleteItemFromObject(document, "sites");
    struct pack pack = {cJSON_CreateArray()};
    cJSON_Delete(pack_value(&pack, document));
    cJSON_Delete(document);
    map_free(&pack.indices);
    fwrite(embedded_page_html, 1, (size_t)(at - embedded_page_html), out);
    json_write(out, pack.entries, false);
    fputs(at + strlen(slot), out);
}
