#include "analyzer/formats/report_formats.h"

static cJSON *add_amounts(cJSON *parent, const char *key, struct amounts amounts, bool timed)
{
    cJSON *object = json_add_object(parent, key);
    json_add_count(object, "commands", amounts.of[MEASURE_COMMANDS]);
    for (size_t unit = 0; unit < UNIT_COUNT; unit++)
        json_add_count(object, unit_names[unit], amounts.of[unit]);
    if (timed)
        json_add_count(object, "gpu_ns", amounts.gpu_ns);
    return object;
}

static void add_work(cJSON *work, const struct tally *tally, int kind)
{
    static const char *const kind_names[] = {"guaranteed", "hint", "all"};
    cJSON *fates = json_add_object(work, kind_names[kind]);
    for (enum fate fate = 0; fate < FATE_COUNT; fate++) {
        cJSON *amounts = add_amounts(fates, fate_names[fate], tally_amounts(tally, kind, fate),
                                     tally->timed_commands);
        if (fate == FATE_SAVED && tally->timed_commands)
            json_add_rounded_if(amounts, "estimated_ns", tally_has_estimate(tally),
                                kind == EITHER ? tally_saved_ns(tally) : tally->saved_ns[kind]);
    }
}

void json_add_tally(cJSON *parent, const struct tally *tally)
{
    struct amounts total = tally_amounts(tally, EITHER, FATE_COUNT);
    cJSON *work = json_add_object(parent, "work");
    for (int kind = GUARANTEED; kind <= EITHER; kind++)
        add_work(work, tally, kind);
    add_amounts(parent, "total", total, tally->timed_commands);
    json_add_count(parent, "regions", tally->regions);
    double commands = (double)max_u64(total.of[MEASURE_COMMANDS], 1);
    json_add(parent, "skip_rate",
             cJSON_CreateNumber((double)tally_commands(tally, FATE_SAVED) / commands));

    cJSON *time = json_add_object(parent, "time");
    json_add_count_if(time, "gpu_ns", tally->timed_commands, total.gpu_ns);
    json_add_count_if(time, "query_ns", tally->timed_commands, tally->query_ns);
    json_add_rounded_if(time, "estimated_saved_ns", tally_has_estimate(tally),
                        tally_saved_ns(tally));
    json_add_rounded_if(time, "estimated_net_ns", tally_has_estimate(tally), tally_net_ns(tally));
    json_add_count(time, "estimated_commands", tally->estimated_commands);
    json_add_count(time, "emulation_wait_ns", tally->wait_ns);
}

void json_add_captures(cJSON *parent, const struct captures *captures)
{
    cJSON *array = json_add_array(parent, "captures");
    bool all_complete = true;
    ARRAY_EACH(capture, captures) {
        cJSON *object = json_add_object(array, NULL);
        json_add_string(object, "path", capture->path);
        cJSON *processes = json_add_array(object, "processes");
        ARRAY_EACH(process, &capture->processes) {
            cJSON *entry = json_add_object(processes, NULL);
            char *shortfall = process_shortfall(process);
            all_complete &= !shortfall;
            json_add_string(entry, "program", process->program);
            json_add_count(entry, "pid", process->pid);
            json_add_string(entry, "state", process->state);
            json_take_string(entry, "missing", shortfall);
            json_add_string(entry, "predication", process->predication);
            json_add_string(entry, "hints", process->hints);
            json_add_bool(entry, "timing", process->timing);
            json_add_string(entry, "frames_are", process->presented ? "presents" : "submissions");
            cJSON *apis = json_add_array(entry, "apis");
            for (enum api api = 0; api < API_COUNT; api++)
                if (process->apis >> api & 1)
                    json_add_string(apis, NULL, api_names[api]);
        }
    }
    json_add_bool(parent, "complete", all_complete);
}

void json_add_finding(cJSON *array, const struct finding *finding, const char *source_root)
{
    cJSON *object = json_add_object(array, NULL);
    json_add_string(object, "rule", finding->rule);
    json_add_string(object, "severity", severity_names[finding->severity]);
    json_add_string(object, "api", finding->api < 0 ? NULL : api_names[finding->api]);
    json_add_count_if(object, "message_id", finding->message_id, (uint32_t)finding->message_id);
    json_add_string(object, "text", finding->text);
    json_add_count(object, "count", finding->count);
    json_add_string(object, "fingerprint", finding->fingerprint);
    json_add_bool(object, "suppressed", finding->suppressed);
    json_add_site(object, finding->site, source_root);
}

static void describe_predicate(cJSON *row, const struct group *group, const char *source_root)
{
    const struct call *call = group->sample;
    json_add_string(row, "predicate", call->predicate);
    json_add_count(row, "offset", call->offset);
    json_add_bool(row, "hint", call->hint);
    json_add_string(row, "source", source_names[group->source]);
    json_add_count(row, "frames", group->frames_seen);
    json_add_count(row, "flips", group->flips);
    json_add_site(row, call->set_site, source_root);
    if (group->query_site)
        json_add_site(json_add_object(row, "query"), group->query_site, source_root);
    else
        json_add_string(row, "query", NULL);
}

static void add_row(cJSON *rows, enum table table, const struct group *group,
                    const char *source_root)
{
    cJSON *row = json_add_object(rows, NULL);
    json_add_string(row, "label", group->label);
    if (table == BY_SITE || table == BY_PREDICATE)
        json_add_string(row, "api", api_names[group->sample->api]);
    if (table == BY_SITE) {
        json_add_string(row, "command", command_table[group->sample->command].name);
        json_add_site(row, group->sample->site, source_root);
        json_add_count(row, "timed_runs", group->timed_runs);
    } else if (table == BY_PREDICATE) {
        describe_predicate(row, group, source_root);
    } else if (table == BY_FRAME) {
        json_add_count(row, "first", group->frames.first);
        json_add_count(row, "last", group->frames.last);
    }
    json_add_tally(row, &group->tally);
}

static void add_tables(cJSON *root, cJSON *omitted, const struct report *report)
{
    static const char *const names[TABLE_COUNT] = {"sites", "predicates", "commands", "markers",
                                                   "frames"};
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        const struct groups *groups = &report->profile.tables[table];
        const struct group **sorted =
            groups_sorted(groups, table == BY_FRAME ? SORT_NAME : report->request.sort);
        size_t shown =
            table == BY_FRAME ? groups->count : min_u64(groups->count, report->request.top);
        cJSON *rows = json_add_array(root, names[table]);
        for (size_t i = 0; i < shown; i++)
            add_row(rows, table, sorted[i], report->source_root);
        json_add_count(omitted, names[table], groups->count - shown);
        free(sorted);
    }
}

static void add_messages(cJSON *root, cJSON *omitted, const struct report *report)
{
    const struct findings *findings = &report->findings;
    size_t shown = min_u64(findings->count, report->request.top);
    cJSON *messages = json_add_array(root, "messages"), *rules = json_add_object(root, "rules");
    for (size_t i = 0; i < shown; i++) {
        json_add_finding(messages, &findings->items[i], report->source_root);
        enum rule rule = rule_find(findings->items[i].rule);
        if (rule != RULE_NONE && !cJSON_HasObjectItem(rules, rule_table[rule].name)) {
            cJSON *object = json_add_object(rules, rule_table[rule].name);
            json_add_string(object, "explanation", rule_table[rule].explanation);
            json_add_string(object, "cure", rule_table[rule].cure);
        }
    }
    json_add_count(omitted, "messages", findings->count - shown);
}

static void add_advice(cJSON *root, cJSON *omitted, const struct report *report)
{
    size_t shown = min_u64(report->advice.count, report->request.top);
    cJSON *array = json_add_array(root, "advice");
    for (size_t i = 0; i < shown; i++) {
        const struct advice *advice = &report->advice.items[i];
        cJSON *object = json_add_object(array, NULL);
        json_add_string(object, "kind", advice_texts[advice->kind].name);
        json_add_string(object, "title", advice_texts[advice->kind].title);
        json_add_string(object, "evidence", advice->evidence);
        json_add_string(object, "suggestion", advice_texts[advice->kind].suggestion);
        json_add_site(object, advice->site, report->source_root);
        cJSON *predicates = json_add_array(object, "predicates");
        for (size_t k = 0; k < min_u64(advice->predicates.count, report->request.top); k++)
            json_add_string(predicates, NULL, advice->predicates.items[k]->label);
    }
    json_add_count(omitted, "advice", report->advice.count - shown);
}

cJSON *report_json(const struct report *report)
{
    const struct tally *total = &report->profile.total;
    cJSON *root = json_document("predscope-report"), *omitted = cJSON_CreateObject();
    json_take_string(root, "verdict", report_verdict(report));
    json_add_captures(root, &report->captures);
    json_add_count(root, "errors", findings_count(&report->findings, LEVEL_ERROR));
    json_add_count(root, "warnings", findings_count(&report->findings, LEVEL_WARNING));
    json_add_tally(root, total);
    json_take_string(root, "estimate_basis", report_estimate_basis(report));
    cJSON *reasons = json_add_object(root, "missed_by_reason");
    for (enum reason reason = REASON_NONE + 1; (int)reason < REASON_COUNT; reason++)
        add_amounts(reasons, reason_names[reason], total->missed[reason], total->timed_commands);
    add_messages(root, omitted, report);
    add_advice(root, omitted, report);
    add_tables(root, omitted, report);
    json_add_count(root, "frames_per_row", report->profile.frames_per_row);
    json_add(root, "omitted", omitted);
    json_add_heat_map(root, report);
    json_add_sources(root, report->source_root);
    if (json_add_frame_details(root, report))
        return root;
    cJSON_Delete(root);
    return NULL;
}
