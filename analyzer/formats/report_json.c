#include "analyzer/formats/advice_words.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/report_words.h"
#include "analyzer/model/judgement.h"

cJSON *json_add_amounts(cJSON *parent, const char *key, struct amounts amounts, bool timed)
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
    struct judgement judgement = judge(tally);
    cJSON *fates = json_add_object(work, kind_names[kind]);
    for (enum fate fate = 0; fate < FATE_COUNT; fate++) {
        cJSON *amounts = json_add_amounts(fates, fate_names[fate], tally_amounts(tally, kind, fate),
                                          tally->timed_commands);
        if (fate == FATE_SAVED && tally->timed_commands)
            json_add_rounded_if(amounts, "estimated_ns", judgement.has_saving,
                                (kind == EITHER ? judgement.saving : tally->saving[kind]).mid);
    }
}

void json_add_tally(cJSON *parent, const struct tally *tally)
{
    struct amounts total = tally_amounts(tally, EITHER, FATE_COUNT);
    cJSON *work = json_add_object(parent, "work");
    for (int kind = GUARANTEED; kind <= EITHER; kind++)
        add_work(work, tally, kind);
    json_add_amounts(parent, "total", total, tally->timed_commands);
    json_add_count(parent, "regions", tally->regions);
    double commands = (double)max_u64(total.of[MEASURE_COMMANDS], 1);
    json_add(parent, "skip_rate",
             cJSON_CreateNumber((double)tally_commands(tally, FATE_SAVED) / commands));
    json_add_time(parent, tally);
}

static void add_devices(cJSON *parent, const struct process *process)
{
    cJSON *devices = json_add_array(parent, "devices");
    ARRAY_EACH(device, &process->devices) {
        cJSON *object = json_add_object(devices, NULL);
        json_add_string(object, "api", api_names[device->api]);
        json_add_string(object, "runtime", device->runtime);
        json_add_string(object, "driver", device->driver);
        json_add(object, "software",
                 device->driver ? cJSON_CreateBool(device->is_software) : cJSON_CreateNull());
    }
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
            json_add_count_if(entry, "hint_distance", process->hint_distance >= 0,
                              (uint64_t)process->hint_distance);
            json_add_bool(entry, "timing", process->timing);
            json_add_string(entry, "audit", audit_names[process->audit]);
            json_add_string(entry, "frames_are", process->presented ? "presents" : "submissions");
            cJSON *apis = json_add_array(entry, "apis");
            for (enum api api = 0; api < API_COUNT; api++)
                if (process->apis >> api & 1)
                    json_add_string(apis, NULL, api_names[api]);
            add_devices(entry, process);
        }
    }
    json_take_string(parent, "platform", captures_platform(captures));
    json_add_bool(parent, "complete", all_complete);
}

void json_add_finding(cJSON *array, const struct finding *finding)
{
    static const char *const suppressors[] = {NULL, "file", "program"};
    cJSON *object = json_add_object(array, NULL);
    json_add_string(object, "rule", finding->rule);
    json_add_string(object, "severity", severity_names[finding->severity]);
    json_add_string(object, "api", finding->api < 0 ? NULL : api_names[finding->api]);
    json_add_count_if(object, "message_id", finding->message_id, (uint32_t)finding->message_id);
    json_add_string(object, "text", finding->text);
    json_add_count(object, "count", finding->count);
    json_add_string(object, "fingerprint", finding->fingerprint);
    json_add_count_if(object, "first_frame", finding->first_frame >= 0,
                      (uint64_t)finding->first_frame);
    json_add_bool(object, "suppressed", finding->suppressed);
    json_add_string(object, "suppressed_by", suppressors[finding->suppressed]);
    cJSON *others = json_add_array(object, "other_texts");
    ARRAY_EACH(text, &finding->other_texts)
        json_add_string(others, NULL, *text);
    json_add_count(object, "distinct_texts", finding->other_text_count + 1);
    json_add_site(object, finding->site);
    json_add_place(json_add_object(object, "caller"),
                   finding->site->count ? finding_caller(finding) : &(struct place){0});
}

void json_add_missing_lines(cJSON *root, const struct report *report)
{
    struct notes notes = report_missing_lines(report);
    cJSON *array = json_add_array(root, "missing_lines");
    ARRAY_EACH(note, &notes)
        json_add_string(array, NULL, *note);
    free(notes.items);
}

void json_describe_site(cJSON *row, enum table table, const struct group *group)
{
    const struct call *call = group->sample;
    json_add_string(row, "api", api_names[call->api]);
    if (table == BY_CALLER) {
        json_add_caller(row, call->site, call->caller_depth);
    } else {
        json_add_string(row, "command", command_table[call->command].name);
        json_add_site(row, call->site);
    }
}

static void describe_predicate(cJSON *row, const struct group *group)
{
    const struct call *call = group->sample;
    json_add_string(row, "predicate", call->predicate);
    json_add_count(row, "offset", call->offset);
    json_add_bool(row, "hint", call->hint);
    json_add_string(row, "source", source_names[traits_source(group->traits)]);
    json_add_count(row, "frames", group->traits->frames);
    json_add_count(row, "flips", group->traits->flips);
    json_add_bool(row, "pooled", group->traits->is_pooled);
    json_add_site(row, call->set_site);
    if (group->traits->query_site)
        json_add_site(json_add_object(row, "query"), group->traits->query_site);
    else
        json_add_string(row, "query", NULL);
}

static void add_row(cJSON *rows, enum table table, const struct group *group)
{
    cJSON *row = json_add_object(rows, NULL);
    json_add_string(row, "label", group->label);
    if (table == BY_PREDICATE)
        json_add_string(row, "api", api_names[group->sample->api]);
    if (table == BY_PREDICATE || table == BY_FRAME)
        json_add_string(row, "program", group->program->name);
    if (table == BY_CALLER || table == BY_SITE) {
        json_describe_site(row, table, group);
        json_add_count(row, "timed_runs", group->timed_runs);
    } else if (table == BY_PREDICATE) {
        describe_predicate(row, group);
    } else if (table == BY_FRAME) {
        json_add_count(row, "first", group->frames.first);
        json_add_count(row, "last", group->frames.last);
        json_add_bool(row, "audited", group->tally.audited_draws);
    }
    json_add_tally(row, &group->tally);
}

static void add_tables(cJSON *root, cJSON *omitted, const struct report *report)
{
    static const char *const names[TABLE_COUNT] = {"callers",  "sites",   "predicates",
                                                   "commands", "markers", [BY_FRAME] = "frames"};
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        const struct groups *groups = &report->profile.tables[table];
        if (!names[table])
            continue;
        const struct group **sorted =
            table == BY_FRAME ? NULL : groups_sorted(groups, report->request.sort);
        size_t shown =
            table == BY_FRAME ? groups->count : min_u64(groups->count, report->request.top);
        cJSON *rows = json_add_array(root, names[table]);
        for (size_t i = 0; i < shown; i++)
            add_row(rows, table, sorted ? sorted[i] : &groups->items[i]);
        json_add_count(omitted, names[table], groups->count - shown);
        free(sorted);
    }
}

static void add_rule(cJSON *rules, enum rule rule)
{
    if (rule == RULE_NONE || cJSON_HasObjectItem(rules, rule_table[rule].name))
        return;
    cJSON *object = json_add_object(rules, rule_table[rule].name);
    json_add_string(object, "explanation", rule_table[rule].explanation);
    json_add_string(object, "cure", rule_table[rule].cure);
}

/* Those that are suppressed come last, and so are the first to be left out. */
static void add_messages(cJSON *root, cJSON *omitted, const struct report *report)
{
    cJSON *messages = json_add_array(root, "messages"), *rules = json_add_object(root, "rules");
    uint64_t shown = 0;
    for (int suppressed = 0; suppressed < 2; suppressed++) {
        ARRAY_EACH(finding, &report->findings) {
            if ((finding->suppressed != NOT_SUPPRESSED) != suppressed ||
                shown == report->request.top)
                continue;
            json_add_finding(messages, finding);
            add_rule(rules, rule_find(finding->rule));
            shown++;
        }
    }
    json_add_count(omitted, "messages", report->findings.count - shown);
}

static void add_advice(cJSON *root, cJSON *omitted, const struct report *report)
{
    size_t shown = min_u64(report->advice.count, report->request.top);
    cJSON *array = json_add_array(root, "advice");
    for (size_t i = 0; i < shown; i++) {
        const struct advice *advice = &report->advice.items[i];
        cJSON *object = json_add_object(array, NULL);
        json_add_string(object, "kind", advice_names[advice->kind]);
        json_add_string(object, "title", advice_title(advice));
        json_take_string(object, "evidence", advice_evidence(advice));
        json_take_string(object, "suggestion", advice_suggestion(advice));
        if (advice->kind == ADVICE_LATE_HINT) {
            json_add_count(object, "distance_found", advice->traits.late.nearest);
            json_add_count(object, "distance_needed", advice->traits.late.needed);
        }
        json_add_bool(object, "changes_picture", advice_changes_picture(advice));
        json_add_rounded_if(object, "at_stake_ns", advice->at_stake_ns > 0, advice->at_stake_ns);
        json_add_audit_evidence(object, advice);
        json_add_caller(object, advice->site, advice->caller_depth);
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
    json_add_missing_lines(root, report);
    json_add_count(root, "errors", findings_count(&report->findings, LEVEL_ERROR));
    json_add_count(root, "warnings", findings_count(&report->findings, LEVEL_WARNING));
    json_add_programs(root, &report->profile);
    json_add_tally(root, total);
    json_add_hint_curve(root, report);
    json_take_string(root, "estimate_basis", report_estimate_basis(report));
    cJSON *reasons = json_add_object(root, "missed_by_reason");
    for (enum reason reason = REASON_NONE + 1; (int)reason < REASON_COUNT; reason++)
        json_add_amounts(reasons, reason_names[reason], total->missed[reason],
                         total->timed_commands);
    add_messages(root, omitted, report);
    add_advice(root, omitted, report);
    json_add_audit(root, omitted, report);
    add_tables(root, omitted, report);
    json_add_call_tree(root, omitted, report);
    json_add_count(root, "frames_per_row", report->profile.frames_per_row);
    json_add(root, "omitted", omitted);
    json_add_heat_map(root, report);
    json_add_sources(root, report->source_root);
    if (json_add_frame_details(root, report))
        return root;
    cJSON_Delete(root);
    return NULL;
}
