/* The heat map and the source lines, which are for the page. Each has a budget, so that the page
 * stays small however large the capture is. */
#include "analyzer/formats/report_formats.h"
#include "analyzer/model/source_root.h"

enum {
    HEAT_ROWS_SHOWN = 200,
    LINES_AROUND = 4,
    MAX_SOURCE_LINE = 200,
    SOURCE_BUDGET = 5000, /* lines */
};

static void add_heat_row(cJSON *rows, const struct group *predicate, unsigned kinds,
                         uint64_t columns)
{
    cJSON *row = json_add_object(rows, NULL);
    json_add_string(row, "label", predicate->label);
    json_add_string(row, "program", predicate->program->name);
    json_add_string(row, "api", api_names[predicate->sample->api]);
    json_add_bool(row, "hint", predicate->sample->hint);
    cJSON *advice = json_add_array(row, "advice");
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++)
        if (kinds >> kind & 1)
            json_add_string(advice, NULL, advice_names[kind]);
    struct text cells = {0};
    for (const struct heat_cell *cell = predicate->heat; cell < predicate->heat + columns; cell++) {
        text_add(&cells, cell == predicate->heat ? "[[" : ",[");
        for (enum fate fate = 0; fate < FATE_COUNT; fate++)
            text_add_format(&cells, "%u,", cell->commands[fate]);
        text_add_format(&cells, "%u]", cell->flips);
    }
    text_add(&cells, "]");
    json_add(row, "cells", cJSON_CreateRaw(cells.items));
    free(cells.items);
}

/* As many as fit in the heat map, from the gravest advice down. */
static struct map advised_predicates(const struct advice_list *list)
{
    struct map advised = {0};
    ARRAY_EACH(advice, list)
        ARRAY_EACH(predicate, &advice->predicates)
            if ((*predicate)->heat && advised.count < HEAT_ROWS_SHOWN)
                map_put(&advised, (uintptr_t)*predicate, 1);
    return advised;
}

void json_add_heat_map(cJSON *root, const struct report *report)
{
    const struct profile *profile = &report->profile;
    const struct groups *predicates = &profile->tables[BY_PREDICATE];
    cJSON *map = json_add_object(root, "heat_map");
    json_add_count(map, "first_frame", profile->first_heat_frame);
    json_add_count(map, "frames_per_cell", profile->frames_per_heat_cell);
    cJSON *rows = json_add_array(map, "rows");

    struct map first_in_line = advised_predicates(&report->advice);
    size_t room_for_others = HEAT_ROWS_SHOWN - first_in_line.count, shown = 0;
    const struct group **sorted = groups_sorted(predicates, SORT_NAME);
    for (size_t i = 0; i < predicates->count; i++) {
        bool has_place = map_get(&first_in_line, (uintptr_t)sorted[i]);
        if (!sorted[i]->heat || !(has_place || room_for_others))
            continue;
        room_for_others -= !has_place;
        add_heat_row(rows, sorted[i], advice_kinds_of(&report->advice, sorted[i]),
                     profile->heat_columns);
        shown++;
    }
    map_free(&first_in_line);
    json_add_count(map, "omitted", predicates->count - shown);
    free(sorted);
}

struct excerpts {
    const char *root;
    cJSON *files;
    struct map texts; /* by path; the value 1 marks a file that cannot be shown */
    struct map added;
};

static void add_lines(struct excerpts *excerpts, const char *file, const char *text, long centre)
{
    cJSON *lines = cJSON_GetObjectItemCaseSensitive(excerpts->files, file);
    if (!lines)
        lines = json_add_object(excerpts->files, file);
    for (long number = 1; *text && number <= centre + LINES_AROUND; number++) {
        size_t length = strcspn(text, "\n");
        uint64_t key = hash_string((uint64_t)number, file);
        if (number >= centre - LINES_AROUND && !map_get(&excerpts->added, key)) {
            char *name = text_format("%ld", number);
            json_take_string(
                lines, name,
                text_from_units(text, 1, min_u64(strcspn(text, "\r\n"), MAX_SOURCE_LINE)));
            map_put(&excerpts->added, key, 1);
            free(name);
        }
        text += length + (text[length] != '\0');
    }
}

static void excerpt_place(struct excerpts *excerpts, const cJSON *place)
{
    const char *file = cJSON_GetStringValue(cJSON_GetObjectItem(place, "file"));
    const cJSON *line = cJSON_GetObjectItem(place, "line");
    if (!file || !cJSON_IsRaw(line) || excerpts->added.count >= SOURCE_BUDGET)
        return;
    uint64_t key = hash_string(0, file);
    if (!map_get(&excerpts->texts, key))
        map_put(&excerpts->texts, key,
                max_u64((uintptr_t)source_root_read(excerpts->root, file), 1));
    if (map_get(&excerpts->texts, key) != 1)
        add_lines(excerpts, file, map_get_pointer(&excerpts->texts, key),
                  strtol(line->valuestring, NULL, 10));
}

static void excerpt_places(struct excerpts *excerpts, const cJSON *places)
{
    const cJSON *place;
    cJSON_ArrayForEach(place, places)
    {
        excerpt_place(excerpts, place);
        excerpt_place(excerpts, cJSON_GetObjectItem(place, "caller"));
    }
}

void json_add_sources(cJSON *root, const char *source_root)
{
    static const char *const sections[] = {"messages", "advice", "callers", "sites", "predicates"};
    struct excerpts excerpts = {source_root, json_add_object(root, "sources")};
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        excerpt_places(&excerpts, cJSON_GetObjectItem(root, sections[i]));
    excerpt_places(&excerpts,
                   cJSON_GetObjectItem(cJSON_GetObjectItem(root, "audit"), "unpredicated"));
    for (size_t i = 0; i < excerpts.texts.capacity; i++)
        if (excerpts.texts.entries[i].value > 1)
            free((char *)(uintptr_t)excerpts.texts.entries[i].value);
    map_free(&excerpts.texts);
    map_free(&excerpts.added);
}
