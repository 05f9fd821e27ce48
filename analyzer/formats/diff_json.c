#include "analyzer/formats/diff_words.h"
#include "analyzer/formats/report_formats.h"

static void add_frame_side(cJSON *parent, const char *key, const struct per_frame *frame)
{
    cJSON *side = json_add_object(parent, key), *saved = json_add_object(side, "saved");
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        json_add(saved, measure_names[i], cJSON_CreateNumber(frame->saved[i]));
    json_add_rounded_if(side, "gpu_ns", frame->is_timed, frame->gpu_ns);
    json_add_rounded_if(side, "query_ns", frame->is_timed, frame->query_ns);
}

static void add_frame_change(cJSON *parent, const struct per_frame *was, const struct per_frame *is)
{
    cJSON *frame = json_add_object(parent, "per_frame"),
          *change = json_add_object(frame, "saved_change");
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        json_add(change, measure_names[i], cJSON_CreateNumber(is->saved[i] - was->saved[i]));
    json_add_rounded_if(frame, "measured_saved_ns", was->is_timed && is->is_timed,
                        was->gpu_ns - is->gpu_ns);
    add_frame_side(frame, "before", was);
    add_frame_side(frame, "after", is);
}

static void add_differences(cJSON *root, const struct comparison *comparison)
{
    cJSON *differences = json_add_array(root, "differences");
    for (enum difference difference = 0; difference < DIFFERENCES; difference++) {
        if (!(comparison->differences >> difference & 1))
            continue;
        cJSON *object = json_add_object(differences, NULL);
        json_add_string(object, "kind", difference_names[difference]);
        json_take_string(object, "text", comparison_difference(comparison, difference));
    }
    json_add_count(root, "frames_before", comparison->frames_before);
    json_add_count(root, "frames_after", comparison->frames_after);
}

static void add_change(cJSON *parent, const struct comparison *comparison,
                       const struct tally *before, const struct tally *after)
{
    struct amounts was = tally_amounts(before, EITHER, FATE_SAVED),
                   is = tally_amounts(after, EITHER, FATE_SAVED);
    cJSON *change = json_add_object(parent, "saved_change");
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        json_add_rounded_if(change, measure_names[i], true,
                            (double)((int64_t)is.of[i] - (int64_t)was.of[i]));
    double ns;
    bool timed = measured_saving(comparison, before, after, &ns);
    json_add_rounded_if(parent, "measured_saved_ns", timed, ns);
}

static void add_side(cJSON *row, const char *key, const struct group *site)
{
    if (!site) {
        json_add_string(row, key, NULL);
        return;
    }
    cJSON *side = json_add_object(row, key);
    json_add_string(side, "label", site->label);
    json_add_tally(side, &site->tally);
}

static void add_pairs(cJSON *root, const struct comparison *comparison, enum table table,
                      const char *key, const char *omitted_key)
{
    const struct site_pairs *pairs = &comparison->pairs[table];
    size_t shown = min_u64(pairs->count, comparison->after->request.top);
    cJSON *rows = json_add_array(root, key);
    for (size_t i = 0; i < shown; i++) {
        const struct site_pair *pair = &pairs->items[i];
        const struct group *site = pair->after ? pair->after : pair->before;
        cJSON *row = json_add_object(rows, NULL);
        json_add_string(row, "label", site->label);
        json_describe_site(row, table, site);
        add_side(row, "before", pair->before);
        add_side(row, "after", pair->after);
        add_frame_change(row, &pair->was, &pair->is);
        add_change(row, comparison, tally_or_none(pair->before), tally_or_none(pair->after));
    }
    json_add_count(root, omitted_key, pairs->count - shown);
}

cJSON *comparison_json(const struct comparison *comparison)
{
    const struct report *before = comparison->before, *after = comparison->after;
    cJSON *report = report_json(after);
    if (!report)
        return NULL;
    cJSON *root = json_document("predscope-diff");
    json_take_string(root, "verdict", comparison_verdict(comparison));
    json_add_bool(root, "regressed", comparison->regressed);
    add_differences(root, comparison);
    add_frame_change(root, &comparison->was, &comparison->is);
    add_change(root, comparison, &before->profile.total, &after->profile.total);

    add_pairs(root, comparison, BY_CALLER, "callers", "omitted_callers");
    add_pairs(root, comparison, BY_SITE, "sites", "omitted_sites");
    cJSON *summary = json_add_object(root, "before");
    json_add_captures(summary, &before->captures);
    json_add_tally(summary, &before->profile.total);
    json_add(root, "after", report);
    return root;
}
