#include "analyzer/model/findings.h"

#include "analyzer/model/fingerprints.h"

enum column {
    COLUMN_SITE,
    COLUMN_API,
    COLUMN_RULE,
    COLUMN_TEXT,
    COLUMN_SEVERITY,
    COLUMN_ID,
    COLUMN_COUNT,
    COLUMN_DENIED,
    COLUMN_FIRST_FRAME
};

static void add_message(struct findings *messages, const struct capture *capture, sqlite3_stmt *row,
                        uint64_t count, enum suppressor suppressed)
{
    if (count)
        *ARRAY_ADD(messages) = (struct finding){
            .rule = database_string(row, COLUMN_RULE),
            .text = database_string(row, COLUMN_TEXT),
            .api = column_choice(row, COLUMN_API, api_names, API_COUNT),
            .severity =
                (enum severity)column_choice(row, COLUMN_SEVERITY, severity_names, LEVEL_COUNT),
            .message_id = sqlite3_column_int(row, COLUMN_ID),
            .count = count,
            .first_frame = sqlite3_column_int64(row, COLUMN_FIRST_FRAME),
            .capture = capture,
            .site = capture_stack(capture, sqlite3_column_int64(row, COLUMN_SITE)),
            .suppressed = suppressed,
        };
}

static bool load_messages(struct findings *messages, const struct capture *capture, int api)
{
    sqlite3_stmt *rows = database_query(
        capture->db,
        "SELECT site, api, rule, text, severity, message_id, count, denied, ifnull(first_frame, -1)"
        " FROM message",
        "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        uint64_t count = (uint64_t)sqlite3_column_int64(rows, COLUMN_COUNT),
                 denied = (uint64_t)sqlite3_column_int64(rows, COLUMN_DENIED);
        if (denied > count ||
            column_choice(rows, COLUMN_SEVERITY, severity_names, LEVEL_COUNT) <= 0)
            break;
        if ((api >= 0 && column_choice(rows, COLUMN_API, api_names, API_COUNT) != api) ||
            !capture_selects_site(capture, sqlite3_column_int64(rows, COLUMN_SITE)))
            continue;
        add_message(messages, capture, rows, count - denied, NOT_SUPPRESSED);
        add_message(messages, capture, rows, denied, SUPPRESSED_BY_PROGRAM);
    }
    return capture_end_query(capture, rows, status);
}

static void add_about_capture(struct findings *messages, const struct capture *capture,
                              enum rule rule, const char *text)
{
    char *joined = text_format("%s: %s", capture->path, text);
    *ARRAY_ADD(messages) = (struct finding){
        .rule = mem_string(rule_table[rule].name),
        .text = text_from_units(joined, 1, SIZE_MAX),
        .api = -1,
        .severity = rule_use(rule, API_D3D12).severity,
        .count = 1,
        .first_frame = -1,
        .capture = capture,
        .site = capture_stack(capture, -1),
    };
    free(joined);
}

static void add_shortfalls(struct findings *messages, const struct capture *capture)
{
    if (!capture_saw_device(capture) && !capture->is_filtered)
        add_about_capture(messages, capture, RULE_NO_DEVICE,
                          "no Direct3D device was seen, so nothing was validated");
    ARRAY_EACH(process, &capture->processes) {
        char *shortfall = process_shortfall(process);
        if (shortfall)
            add_about_capture(messages, capture, RULE_CAPTURE_INCOMPLETE, shortfall);
        free(shortfall);
    }
}

/* Names and numbers in the text make no other mistake, but another earlier call does. */
static uint64_t mistake_of(const struct finding *message)
{
    const char *earlier =
        strstr(message->text + message_statement_length(message->text), DETAILS_SEE);
    uint64_t key =
        hash_pair(hash_string(message->api + 1, message->rule), (uint32_t)message->message_id);
    key = hash_string(key, message->site->count ? earlier : message->text);
    for (size_t depth = 0; depth <= message->parting_depth;
         depth = stack_next_caller(message->site, depth)) {
        struct stack rest = stack_from(message->site, depth);
        key = hash_pair(key, site_key(&rest, 0));
    }
    return key;
}

struct search {
    const struct wrappers *wrappers;
    bool has_moved;
};

/* Messages show wrappers that no command does, as when every call through one is refused. In doubt
 * two stacks are two findings, but the blame stays where it was. */
static void part_callers(void *context, struct ascent **group, size_t count)
{
    struct search *search = context;
    if (!ascents_part(group, count))
        return;
    struct parting parting = wrappers_describe_parting(search->wrappers, group, count);
    bool shows_callers = parting_shows_callers(parting, !group[0]->start);
    bool is_repeat = group[0]->start && !parting.has_functions; /* as of a scene drawn twice */
    if (!shows_callers && (parting.is_crowded || parting.is_foreign || is_repeat))
        return;
    for (size_t i = 0; i < count; i++) {
        struct finding *message = (struct finding *)group[i]->owner;
        if (!ascent_place(group[i]))
            continue;
        if (shows_callers && message->caller_depth == message->parting_depth)
            message->caller_depth = group[i]->at;
        message->parting_depth = group[i]->at;
        search->has_moved = true;
    }
}

static void find_callers(struct findings *messages, const struct wrappers *wrappers)
{
    ARRAY_EACH(message, messages)
        message->caller_depth = message->parting_depth =
            wrappers_shared_depth(wrappers, message->site);
    struct ascent *ascents = mem_zeroed(messages->count, sizeof(*ascents));
    struct search search = {wrappers, .has_moved = !wrappers->globs};
    while (search.has_moved) {
        for (size_t i = 0; i < messages->count; i++) {
            const struct finding *message = &messages->items[i];
            ascents[i] = (struct ascent){message->site, message->parting_depth,
                                         message->parting_depth, mistake_of(message), message};
        }
        search.has_moved = false;
        ascents_each_group(ascents, messages->count, part_callers, &search);
    }
    free(ascents);
}

static void add_to_finding(struct finding *finding, const struct finding *message, bool is_new_text)
{
    finding->count = capped_sum(finding->count, message->count);
    if (finding->first_frame < 0 ||
        (message->first_frame >= 0 && message->first_frame < finding->first_frame))
        finding->first_frame = message->first_frame;
    if (is_new_text && finding->other_text_count++ < MAX_OTHER_TEXTS)
        *ARRAY_ADD(&finding->other_texts) = mem_string(message->text);
}

/* Fills `owners` with the index of the finding that each message went into. */
static void merge(struct findings *findings, const struct findings *messages, size_t *owners)
{
    struct map indices = {0}, texts = {0};
    for (size_t i = 0; i < messages->count; i++) {
        const struct finding *message = &messages->items[i];
        uint64_t key = hash_pair(mistake_of(message), message->suppressed);
        uint64_t text = hash_bytes(key, message->text, message_statement_length(message->text));
        if (map_get(&indices, key)) {
            add_to_finding(&findings->items[map_get(&indices, key) - 1], message,
                           !map_get(&texts, text));
        } else {
            *ARRAY_ADD(findings) = *message;
            ARRAY_LAST(findings)->rule = mem_string(message->rule);
            ARRAY_LAST(findings)->text = mem_string(message->text);
            map_put(&indices, key, findings->count);
        }
        map_put(&texts, text, 1);
        owners[i] = map_get(&indices, key) - 1;
    }
    map_free(&indices);
    map_free(&texts);
}

static int compare_findings(const void *left, const void *right)
{
    const struct finding *a = left, *b = right;
    int order = findings_compare_at(a, finding_caller(a), b, finding_caller(b));
    return order ? order : strcmp(a->fingerprint, b->fingerprint);
}

bool findings_gather(struct findings *findings, const struct captures *captures,
                     struct findings_request request)
{
    struct findings messages = {0};
    bool whole = true;
    *findings = (struct findings){0};
    ARRAY_EACH(capture, captures) {
        whole = whole && load_messages(&messages, capture, request.api);
        add_shortfalls(&messages, capture);
    }
    /* Each by its own stack, so that an entry for one caller lets no other pass. */
    if (request.suppressions)
        suppressions_apply(request.suppressions, &messages);
    find_callers(&messages, request.wrappers);
    size_t *owners = mem_zeroed(messages.count, sizeof(*owners));
    merge(findings, &messages, owners);
    fingerprints_give(findings, &messages, owners);
    if (findings->count)
        qsort(findings->items, findings->count, sizeof(*findings->items), compare_findings);
    free(owners);
    findings_free(&messages);
    return whole;
}

void findings_free(struct findings *findings)
{
    ARRAY_EACH(finding, findings) {
        ARRAY_EACH(text, &finding->other_texts)
            free(*text);
        free(finding->other_texts.items);
        free(finding->rule);
        free(finding->text);
    }
    ARRAY_FREE(findings);
}

size_t findings_count_suppressed(const struct findings *findings)
{
    return findings->count - findings_count(findings, LEVEL_ERROR) -
           findings_count(findings, LEVEL_WARNING);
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
