/* SARIF 2.1.0. */
#include <ctype.h>

#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/json.h"
#include "analyzer/model/source_root.h"

static char *uri_of(const char *path, const char *ending)
{
    struct text uri = {0};
    if (*path == '/') {
        text_add(&uri, path[1] == '/' ? "file:" : "file://");
    } else if (source_is_absolute(path)) {
        text_add_format(&uri, "file:///%.2s", path);
        path += 2;
    }
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        text_add_format(
            &uri, (*at < 0x80 && isalnum(*at)) || strchr("/._-~", *at) ? "%c" : "%%%02X", *at);
    text_add(&uri, text_ends_with(uri.items, "/") ? "" : ending);
    return text_finish(&uri);
}

/* In a SARIF message, square brackets make links and braces are placeholders. */
static void add_message(cJSON *parent, const char *key, const char *message)
{
    struct text text = {0};
    for (; *message; message++) {
        if (strchr("[]\\", *message))
            text_add(&text, "\\");
        text_add_bytes(&text, message, 1);
        if (strchr("{}", *message))
            text_add_bytes(&text, message, 1);
    }
    json_take_string(json_add_object(parent, key), "text", text_finish(&text));
}

static void fill_location(cJSON *location, const char *file, int line, const char *function)
{
    if (file) {
        cJSON *physical = json_add_object(location, "physicalLocation"),
              *artifact = json_add_object(physical, "artifactLocation");
        json_take_string(artifact, "uri", uri_of(file, ""));
        if (source_root_holds(file))
            json_add_string(artifact, "uriBaseId", "SRCROOT");
        if (line > 0)
            json_add_count(json_add_object(physical, "region"), "startLine", (uint64_t)line);
    }
    if (function) {
        cJSON *logical = json_add_object(json_add_array(location, "logicalLocations"), NULL);
        json_add_string(logical, "fullyQualifiedName", function);
        json_add_string(logical, "kind", "function");
    }
}

static void add_result(cJSON *results, const struct finding *finding,
                       const struct check_result *check)
{
    cJSON *result = json_add_object(results, NULL);
    char *message = check_message(finding);
    json_add_string(result, "ruleId", finding->rule);
    json_add_string(result, "level", severity_names[finding->severity]);
    add_message(result, "message", message);
    json_add_count(result, "occurrenceCount", max_u64(finding->count, 1));
    json_add_string(json_add_object(result, "partialFingerprints"), "predscope/v1",
                    finding->fingerprint);
    /* GitHub refuses a result with no file, so one with no source line gets its capture. */
    const struct place *caller = finding_caller(finding);
    char *capture = caller->file ? NULL : check_path(check, finding->capture->path);
    fill_location(json_add_object(json_add_array(result, "locations"), NULL),
                  capture ? capture : caller->file, caller->line,
                  finding->api < 0 ? NULL : caller->function);
    free(capture);
    if (finding->site->count) {
        cJSON *frames =
            json_add_array(json_add_object(json_add_array(result, "stacks"), NULL), "frames");
        ARRAY_EACH(place, finding->site)
            fill_location(json_add_object(json_add_object(frames, NULL), "location"), place->file,
                          place->line, place->function);
    }
    if (finding->suppressed)
        json_add_string(json_add_object(json_add_array(result, "suppressions"), NULL), "kind",
                        finding->suppressed == SUPPRESSED_BY_PROGRAM ? "inSource" : "external");
    free(message);
}

static void add_tool(cJSON *run)
{
    cJSON *driver = json_add_object(json_add_object(run, "tool"), "driver");
    json_add_string(driver, "name", "predscope");
    json_add_string(driver, "version", VERSION);
    cJSON *rules = json_add_array(driver, "rules");
    for (const struct rule_info *info = rule_table; info < rule_table + RULE_COUNT; info++) {
        cJSON *rule = json_add_object(rules, NULL);
        char *full = text_format("%s %s", info->explanation, info->cure);
        json_add_string(rule, "id", info->name);
        add_message(rule, "shortDescription", info->explanation);
        add_message(rule, "fullDescription", full);
        free(full);
        add_message(rule, "help", info->cure);
    }
}

static void add_invocation(cJSON *run, const struct check_result *result)
{
    cJSON *invocation = json_add_object(json_add_array(run, "invocations"), NULL);
    json_add_bool(invocation, "executionSuccessful", true);
    cJSON *notes = json_add_array(invocation, "toolConfigurationNotifications");
    char *file = result->suppressions->path ? check_path(result, result->suppressions->path) : NULL;
    ARRAY_EACH(entry, result->suppressions) {
        if (entry->used)
            continue;
        cJSON *note = json_add_object(notes, NULL);
        json_add_string(note, "level", "note");
        add_message(note, "message", UNUSED_SUPPRESSION);
        fill_location(json_add_object(json_add_array(note, "locations"), NULL), file,
                      (int)entry->line, NULL);
    }
    free(file);
}

void check_write_sarif(FILE *out, const struct check_result *result)
{
    cJSON *root = cJSON_CreateObject();
    json_add_string(root, "$schema", "https://json.schemastore.org/sarif-2.1.0.json");
    json_add_string(root, "version", "2.1.0");
    cJSON *run = json_add_object(json_add_array(root, "runs"), NULL);
    add_tool(run);
    add_invocation(run, result);
    json_take_string(json_add_object(json_add_object(run, "originalUriBaseIds"), "SRCROOT"), "uri",
                     uri_of(result->report->source_root, "/"));
    cJSON *results = json_add_array(run, "results");
    ARRAY_EACH(finding, result->findings)
        add_result(results, finding, result);
    json_write(out, root, true);
    fputc('\n', out);
}
