/* The parts of the JSON report on what an audit found. */
#include "analyzer/formats/audit_words.h"
#include "analyzer/formats/report_formats.h"

enum {
    OBJECTS_LISTED = 32
};

static void add_frames(cJSON *parent, const struct frame_list *frames)
{
    cJSON *array = json_add_array(parent, "frames");
    for (uint32_t i = 0; i < frames->count; i++)
        json_add_count(array, NULL, frames->items[i]);
}

static void add_hidden_draws(cJSON *object, const struct unpredicated_caller *caller)
{
    json_add(object, "hidden_share",
             cJSON_CreateNumber((double)caller->hidden_draws / (double)max_u64(caller->draws, 1)));
    json_add_rounded_if(object, "hidden_frames", caller->hidden_draws, caller->hidden_frames);
    json_add_rounded_if(object, "hidden_ns", true, caller->hidden_ns);
    json_add_rounded_if(object, "query_cost_ns", true, caller->query_cost_ns);
    json_add_rounded_if(object, "gain_ns", true, unpredicated_gain(caller));
}

void json_add_audit_evidence(cJSON *object, const struct advice *advice)
{
    if (advice->unpredicated)
        add_hidden_draws(object, advice->unpredicated);
    if (!advice->objects.count)
        return;
    if (advice->kind == ADVICE_CULLED_VISIBLE)
        json_add_string(object, "pattern", pattern_names[advice->pattern]);
    add_frames(object, &advice->frames);
    json_add_count(object, "samples", advice->samples);
    cJSON *objects = json_add_array(object, "objects");
    for (size_t i = 0; i < min_u64(advice->objects.count, OBJECTS_LISTED); i++) {
        const struct misjudged_object *misjudged = advice->objects.items[i];
        cJSON *entry = json_add_object(objects, NULL);
        json_add_string(entry, "predicate", misjudged->predicate->label);
        add_frames(entry, &misjudged->frames);
        json_add_count(entry, "samples", misjudged->samples);
        json_add_rounded_if(entry, "lost_ns", !misjudged->was_skipped, misjudged->lost_ns);
    }
}

static void add_caller(cJSON *rows, const struct unpredicated_caller *caller)
{
    struct stack stack = stack_from(caller->site, caller->depth);
    cJSON *row = json_add_object(rows, NULL);
    json_take_string(row, "label", place_label(site_place(&stack)));
    json_add_string(row, "api", api_names[caller->api]);
    json_add_caller(row, caller->site, caller->depth);
    json_add_count(row, "draws", caller->draws);
    json_add_count(row, "hidden_draws", caller->hidden_draws);
    json_add_rounded_if(row, "gpu_ns", true, caller->gpu_ns);
    add_hidden_draws(row, caller);
}

void json_add_audit(cJSON *root, cJSON *omitted, const struct report *report)
{
    const struct audit_results *audit = &report->audit;
    const struct tally *total = &report->profile.total;
    size_t shown = min_u64(audit->unpredicated.count, report->request.top);
    json_add_count(omitted, "unpredicated", audit->unpredicated.count - shown);
    if (!audit->sample) {
        json_add_string(root, "audit", NULL);
        return;
    }
    cJSON *object = json_add_object(root, "audit");
    json_take_string(object, "summary", audit_summary(report));
    json_add_string(object, "scope", audit_names[audit->sample->audit]);
    json_add(object, "rate", cJSON_CreateNumber((double)audit->sample->audit_rate / MILLION));
    json_add_count(object, "seed", audit->sample->audit_seed);
    json_add_count(object, "frames", audit->frames);
    json_add_count(object, "forced_draws", total->forced_draws);
    json_add_count(object, "unforced_draws", total->unforced_draws);
    json_add_count(object, "measured_draws", total->audited_draws - total->forced_draws);
    cJSON *rows = json_add_array(object, "unpredicated");
    for (size_t i = 0; i < shown; i++)
        add_caller(rows, &audit->unpredicated.items[i]);
}
