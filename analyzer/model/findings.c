#include "analyzer/model/findings.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "analyzer/model/source_root.h"

static uint64_t hash_place(const struct finding *finding)
{
    return hash_string(hash_string(hash_string(0, finding->rule), finding->function),
                       finding->file);
}

/* How much of the text identifies the finding. One about a capture holds paths, and no details. */
static size_t statement_length(const struct finding *finding)
{
    return finding->api < 0 ? strlen(finding->text) : message_statement_length(finding->text);
}

/* Takes over the finding's strings. */
static void merge(struct findings *findings, struct map *indices, struct finding finding)
{
    uint64_t key =
        hash_pair(hash_bytes(hash_place(&finding), finding.text, statement_length(&finding)),
                  (uint64_t)finding.line << 8 | (uint8_t)finding.api);
    uint64_t index = map_get(indices, key);
    if (index) {
        findings->items[index - 1].count += finding.count;
        free(finding.rule);
        free(finding.text);
    } else {
        *ARRAY_ADD(findings) = finding;
        map_put(indices, key, findings->count);
    }
}

static bool gather_messages(struct findings *findings, struct map *indices, struct capture *capture,
                            const char *root, int wanted_api)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT site, api, rule, text, severity, message_id, count FROM message ORDER BY rowid",
        "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        int api = column_choice(rows, 1, api_names, API_COUNT),
            severity = column_choice(rows, 4, severity_names, LEVEL_COUNT);
        if (api < 0 || severity <= 0 || !sqlite3_column_text(rows, 2) ||
            !sqlite3_column_text(rows, 3))
            break;
        if ((wanted_api >= 0 && api != wanted_api) ||
            !capture_selects_site(capture, sqlite3_column_int64(rows, 0)))
            continue;
        const struct stack *site = capture_stack(capture, sqlite3_column_int64(rows, 0));
        merge(findings, indices,
              (struct finding){
                  .rule = database_string(rows, 2),
                  .text = database_string(rows, 3),
                  .api = api,
                  .severity = (enum severity)severity,
                  .message_id = sqlite3_column_int(rows, 5),
                  .count = (uint64_t)sqlite3_column_int64(rows, 6),
                  .site = site,
                  .function = site_place(site)->function,
                  .file = source_root_relative(root, site_place(site)->file),
                  .line = site_place(site)->line,
              });
    }
    return capture_end_query(capture, rows, status);
}

static struct finding about_capture(const struct capture *capture, enum rule rule, const char *text)
{
    static const struct stack nowhere;
    char *joined = text_format("%s: %s", capture->path, text);
    struct finding finding = {
        .rule = mem_string(rule_table[rule].name),
        .text = text_from_units(joined, 1, SIZE_MAX),
        .api = -1,
        .severity = rule_use(rule, API_D3D12).severity,
        .count = 1,
        .site = &nowhere,
    };
    free(joined);
    return finding;
}

static void gather_shortfalls(struct findings *findings, struct map *indices,
                              const struct capture *capture)
{
    if (!capture_saw_device(capture) && !capture->is_filtered)
        merge(findings, indices,
              about_capture(capture, RULE_NO_DEVICE,
                            "no Direct3D device was seen, so nothing was validated"));
    ARRAY_EACH(process, &capture->processes) {
        char *shortfall = process_shortfall(process);
        if (shortfall)
            merge(findings, indices, about_capture(capture, RULE_CAPTURE_INCOMPLETE, shortfall));
        free(shortfall);
    }
}

static int compare_findings(const void *left, const void *right)
{
    const struct finding *a = left, *b = right;
    int order = (int)b->severity - (int)a->severity;
    order = order ? order : strcmp(a->file ? a->file : "", b->file ? b->file : "");
    order = order ? order : (a->line > b->line) - (a->line < b->line);
    order =
        order ? order : strverscmp(a->function ? a->function : "", b->function ? b->function : "");
    order = order ? order : strcmp(a->rule, b->rule);
    return order ? order : strverscmp(a->text, b->text);
}

/* Leaves out what a rebuild changes: the line, a module offset, the folder of a file outside the
 * root, and the text's numbers and details. Findings that are then alike are told apart by their
 * order. */
static void fingerprint(struct finding *finding, struct map *twins)
{
    const char *function = finding->function ? finding->function : "";
    const char *offset = strstr(function, "+0x"), *file = finding->file;
    uint64_t hash = hash_bytes(hash_string(0, finding->rule), function,
                               offset ? (size_t)(offset - function) : strlen(function));
    hash = hash_string(hash, file && *file == '/' ? text_file_name(file) : file);
    const char *end = finding->text + statement_length(finding);
    for (const char *letter = finding->text; letter < end; letter++)
        if (!isdigit((unsigned char)*letter))
            hash = hash_pair(hash, (unsigned char)*letter);
    map_put(twins, hash, map_get(twins, hash) + 1);
    snprintf(finding->fingerprint, sizeof(finding->fingerprint), "%016" PRIx64,
             hash_pair(hash, map_get(twins, hash)));
}

bool findings_gather(struct findings *findings, struct captures *captures, const char *source_root,
                     int api)
{
    struct map map = {0};
    bool whole = true;
    *findings = (struct findings){0};
    ARRAY_EACH(capture, captures) {
        whole = whole && gather_messages(findings, &map, capture, source_root, api);
        gather_shortfalls(findings, &map, capture);
    }
    if (findings->count)
        qsort(findings->items, findings->count, sizeof(*findings->items), compare_findings);
    map_clear(&map);
    ARRAY_EACH(finding, findings)
        fingerprint(finding, &map);
    map_free(&map);
    return whole;
}

void findings_free(struct findings *findings)
{
    ARRAY_EACH(finding, findings) {
        free(finding->rule);
        free(finding->text);
    }
    ARRAY_FREE(findings);
}

size_t findings_count(const struct findings *findings, enum severity severity)
{
    size_t count = 0;
    ARRAY_EACH(finding, findings)
        count += finding->severity == severity && !finding->suppressed;
    return count;
}

bool findings_fail(const struct findings *findings, enum severity fail_on)
{
    return (fail_on != LEVEL_NONE && findings_count(findings, LEVEL_ERROR)) ||
           (fail_on == LEVEL_WARNING && findings_count(findings, LEVEL_WARNING));
}
