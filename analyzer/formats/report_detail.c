/* The parts of the JSON report that are mostly for the page. Each has a budget, so that the page
 * stays small however large the capture is. */
#include "analyzer/cli.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/model/source_root.h"

enum {
    HEAT_ROWS_SHOWN = 200,
    DETAIL_BUDGET = 30000,      /* commands in all */
    COMMANDS_PER_DETAIL = 2000, /* in one frame */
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

void json_add_heat_map(cJSON *root, const struct report *report)
{
    const struct profile *profile = &report->profile;
    const struct groups *predicates = &profile->tables[BY_PREDICATE];
    cJSON *map = json_add_object(root, "heat_map");
    json_add_count(map, "first_frame", profile->first_heat_frame);
    json_add_count(map, "frames_per_cell", profile->frames_per_heat_cell);
    cJSON *rows = json_add_array(map, "rows");

    /* If not all fit, those that earned advice come first in line. */
    size_t advised = 0, shown = 0;
    ARRAY_EACH(predicate, predicates)
        advised += predicate->heat && advice_kinds_of(&report->advice, predicate);
    size_t room_for_others = HEAT_ROWS_SHOWN - min_u64(advised, HEAT_ROWS_SHOWN);
    const struct group **sorted = groups_sorted(predicates, SORT_NAME);
    for (size_t i = 0; i < predicates->count && shown < HEAT_ROWS_SHOWN; i++) {
        unsigned kinds = advice_kinds_of(&report->advice, sorted[i]);
        if (!sorted[i]->heat || !(kinds || room_for_others))
            continue;
        room_for_others -= !kinds;
        add_heat_row(rows, sorted[i], kinds, profile->heat_columns);
        shown++;
    }
    json_add_count(map, "omitted", predicates->count - shown);
    free(sorted);
}

struct detail {
    int api;
    const char *program;
    cJSON *calls, *regions, *commands;
    struct map call_indices;
    const struct call *previous;
    uint64_t shown;
};

static uint64_t index_of_call(struct detail *detail, const struct call *call)
{
    if (!map_get(&detail->call_indices, (uintptr_t)call)) {
        struct stack caller = call_caller(call);
        const struct place *place = site_place(&caller);
        cJSON *object = json_add_object(detail->calls, NULL);
        json_add_string(object, "command", command_table[call->command].name);
        json_add_string(object, "unit", unit_names[call->unit]);
        json_take_string(object, "predicate", call_predicate_label(call));
        json_add_bool(object, "hint", call->hint);
        json_take_string(object, "site",
                         place->file
                             ? text_format("%s:%d", text_file_name(place->file), place->line)
                             : mem_string(place->function));
        json_add_string(object, "marker", call->marker);
        map_put(&detail->call_indices, (uintptr_t)call, detail->call_indices.count + 1);
    }
    return map_get(&detail->call_indices, (uintptr_t)call) - 1;
}

static bool add_detail_row(void *context, const struct row *row)
{
    struct detail *detail = context;
    if ((detail->api >= 0 && (int)row->call->api != detail->api) ||
        strcmp(text_file_name(row->call->process->program), detail->program) != 0)
        return true;
    if (!detail->previous || detail->previous->object != row->call->object ||
        (row->verdict & VERDICT_OPENS_REGION)) {
        cJSON *region = json_add_object(detail->regions, NULL);
        /* A string, since JavaScript's numbers have only 53 bits. */
        json_take_string(region, "value",
                         row->has_value ? text_format("%llu", (unsigned long long)row->value)
                                        : NULL);
        json_add_string(region, "expected", expected_names[verdict_expected(row->verdict)]);
        detail->commands = json_add_array(region, "commands");
    }
    detail->previous = row->call;
    cJSON *command = json_add_array(detail->commands, NULL);
    json_add_count(command, NULL, index_of_call(detail, row->call));
    json_add_string(command, NULL, outcome_names[verdict_outcome(row->verdict)]);
    json_add_string(command, NULL, reason_names[verdict_reason(row->verdict)]);
    json_add_count_if(command, NULL, row->amount != AMOUNT_UNKNOWN, row->amount);
    json_add_count_if(command, NULL, row->timed, row->gpu_ns);
    return ++detail->shown < COMMANDS_PER_DETAIL;
}

static void add_log_commands(cJSON *parent, const struct captures *captures)
{
    cJSON *commands = json_add_array(parent, "log_commands");
    ARRAY_EACH(capture, captures) {
        char *word = cli_shell_word(capture->path);
        json_take_string(commands, NULL, text_format("predscope log %s", word));
        free(word);
    }
}

bool json_add_frame_details(cJSON *root, const struct report *report)
{
    const struct groups *rows = &report->profile.tables[BY_FRAME];
    cJSON *details = json_add_object(root, "frame_details");
    struct detail detail = {report->request.selection.api,
                            .calls = json_add_array(details, "calls")};
    cJSON *frames = json_add_array(details, "frames");
    add_log_commands(details, &report->captures);

    /* Spreads the budget evenly over the run. */
    uint64_t wanted = 0;
    ARRAY_EACH(row, rows)
        wanted += min_u64(tally_commands(&row->tally, FATE_COUNT) /
                              (row->frames.last - row->frames.first + 1),
                          COMMANDS_PER_DETAIL);
    uint64_t stride = wanted / (DETAIL_BUDGET + 1) + 1, spent = 0;
    bool whole = true;
    for (size_t i = 0; i < rows->count && whole && spent < (uint64_t)2 * DETAIL_BUDGET;
         i += stride) {
        const struct group *row = &rows->items[i];
        cJSON *frame = json_add_object(frames, NULL);
        json_add_string(frame, "program", detail.program = row->program->name);
        json_add_count(frame, "frame", row->frames.first);
        detail.regions = json_add_array(frame, "regions");
        detail.previous = NULL;
        detail.shown = 0;
        ARRAY_EACH(run, &row->runs)
            if (whole && detail.shown < COMMANDS_PER_DETAIL)
                whole = rows_scan(
                    run->capture,
                    (struct scan){
                        {row->frames.first, row->frames.first}, run->ids, add_detail_row, &detail});
        json_add_count(frame, "shown", detail.shown);
        spent += detail.shown;
    }
    map_free(&detail.call_indices);
    return whole;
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

void json_add_sources(cJSON *root, const char *source_root)
{
    static const char *const sections[] = {"messages", "advice", "callers", "sites", "predicates"};
    struct excerpts excerpts = {source_root, json_add_object(root, "sources")};
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        const cJSON *place;
        cJSON_ArrayForEach(place, cJSON_GetObjectItem(root, sections[i]))
        {
            excerpt_place(&excerpts, place);
            excerpt_place(&excerpts, cJSON_GetObjectItem(place, "caller"));
        }
    }
    for (size_t i = 0; i < excerpts.texts.capacity; i++)
        if (excerpts.texts.entries[i].value > 1)
            free((char *)(uintptr_t)excerpts.texts.entries[i].value);
    map_free(&excerpts.texts);
    map_free(&excerpts.added);
}
