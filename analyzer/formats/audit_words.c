#include "analyzer/formats/audit_words.h"

#include "analyzer/formats/figures.h"

enum {
    FRAMES_QUOTED = 6
};

const char *const pattern_names[PATTERNS] = {"unknown", "pop-in", "stays-missing"};

static void add_nothing_audited(struct text *text, const struct report *report)
{
    const struct process *process = report->audit.sample;
    if (!tally_commands(&report->profile.total, FATE_COUNT) && process->audit != AUDIT_ALL)
        text_add(text, "No draw was audited. --audit=all looks at those with no predicate too.");
    else if (report->profile.total.unforced_draws || process->audit_rate == MILLION)
        text_add(text, "No draw was audited.");
    else if (!process->presented && !process->frames)
        text_add(text,
                 "No draw was audited: the program never presents or flushes, so all of it is one "
                 "frame. Pass --audit-rate=1.");
    else
        text_add(text, "No draw was audited: the sample has no frame with one that may be. Raise "
                       "--audit-rate, or run for more frames.");
}

static void add_audited(struct text *text, const struct report *report)
{
    const struct tally *total = &report->profile.total;
    uint64_t unpredicated = 0, ran = total->audited_draws - total->forced_draws;
    ARRAY_EACH(caller, &report->audit.unpredicated)
        unpredicated += caller->draws;
    text_add_format(text, "In %s, ", figure_plural(report->audit.frames, "frame").text);
    if (total->audited_draws)
        text_add_format(text, "%s %s run anyway, and %s that ran %s measured",
                        figure_plural(total->forced_draws, "skipped draw").text,
                        total->forced_draws == 1 ? "was" : "were", figure_count(ran).text,
                        ran == 1 ? "was" : "were");
    if (total->audited_draws && unpredicated)
        text_add_format(text, ", with %s under no predicate", figure_count(unpredicated).text);
    else if (!total->audited_draws)
        text_add_format(text, "%s under no predicate %s measured",
                        figure_plural(unpredicated, "draw").text,
                        unpredicated == 1 ? "was" : "were");
    text_add(text, ".");
}

char *audit_summary(const struct report *report)
{
    uint64_t unforced = report->profile.total.unforced_draws;
    struct text text = {0};
    if (!report->audit.sample)
        return NULL;
    (report->audit.frames ? add_audited : add_nothing_audited)(&text, report);
    if (unforced)
        text_add_format(&text,
                        " %s in the sample could not be run safely, or would have told nothing, "
                        "and %s not judged.",
                        figure_plural(unforced, "skipped draw").text, unforced == 1 ? "is" : "are");
    return text_finish(&text);
}

const char *audit_advice_title(const struct advice *advice)
{
    if (advice->kind != ADVICE_CULLED_VISIBLE)
        return NULL;
    return advice->pattern == PATTERN_LASTING ? "a visible object is culled, and stays missing"
           : advice->pattern == PATTERN_BRIEF ? "pop-in, which an old result costs by design"
                                              : NULL;
}

static void add_frames(struct text *text, const struct frame_list *frames)
{
    bool has_more = frames->has_more || frames->count > FRAMES_QUOTED;
    uint32_t count = (uint32_t)min_u64(frames->count, FRAMES_QUOTED);
    text_add(text, count == 1 ? "frame " : "frames ");
    for (uint32_t i = 0; i < count; i++)
        text_add_format(text, "%s%u",
                        i == 0                      ? ""
                        : i + 1 < count || has_more ? ", "
                                                    : " and ",
                        frames->items[i]);
    text_add(text, has_more ? " and more" : "");
}

static void add_culled(struct text *text, const struct advice *advice)
{
    static const char *const sequels[PATTERNS] = {
        "The frames after do not tell for how long.",
        "The next result drew it, so it was late, and no more.",
        "The next result skipped it too.",
    };
    text_add(text, "skipped in ");
    add_frames(text, &advice->frames);
    text_add_format(
        text, ", where it would have passed %s%s. %s Later draws may have covered those samples.",
        advice->frames.count > 1 || advice->objects.count > 1 ? "up to " : "",
        figure_plural(advice->samples, "sample").text,
        advice->pattern == PATTERN_LASTING && advice->objects.items[0]->had_fresh_result
            ? "The result was of that same frame, so its age is not the cause."
            : sequels[advice->pattern]);
}

static void add_hidden_draws(struct text *text, const struct unpredicated_caller *caller)
{
    text_add_format(text, "%s of its %s passed no sample, and took %s a frame. ",
                    figure_share(caller->hidden_draws, caller->draws).text,
                    figure_plural(caller->draws, "audited draw").text,
                    figure_time(caller->hidden_ns).text);
    if (caller->hidden_frames >= 2)
        text_add_format(text, "One that is hidden stays so at every audit for %s on average. ",
                        figure_plural((uint64_t)(caller->hidden_frames + 0.5), "frame").text);
    else if (caller->frames_with_hidden > 1)
        text_add(text, "They are seldom hidden at two audits in a row. ");
    double gain = unpredicated_gain(caller);
    text_add_format(text, "A query for each draw would cost an estimated %s a frame, and %s %s.",
                    figure_time(caller->query_cost_ns).text, gain > 0 ? "gain up to" : "lose",
                    figure_time(gain > 0 ? gain : -gain).text);
}

void audit_add_evidence(struct text *text, const struct advice *advice)
{
    if (advice->kind == ADVICE_COULD_PREDICATE) {
        add_hidden_draws(text, advice->unpredicated);
    } else if (advice->kind == ADVICE_CULLED_VISIBLE) {
        add_culled(text, advice);
    } else {
        text_add(text, "drawn in ");
        add_frames(text, &advice->frames);
        text_add_format(text, " and passed no sample, which loses %s a frame.",
                        figure_time(advice->at_stake_ns).text);
    }
}

/* As in "the proxy of the query at scene.c:12", for the caller to free. */
static char *proxy_of(const struct advice *advice)
{
    const struct stack *query = advice->predicates.items[0]->traits->query_site;
    const struct place *place = query ? site_place(query) : NULL;
    return place && place->file ? text_format("the proxy of the query that ends at %s:%d",
                                              text_file_name(place->file), place->line)
                                : mem_string("the query's proxy");
}

char *audit_advice_suggestion(const struct advice *advice)
{
    bool is_culled = advice->kind == ADVICE_CULLED_VISIBLE;
    if (advice->source != SOURCE_OCCLUSION)
        return mem_string(is_culled
                              ? "If the value is meant to say that the object is hidden, check "
                                "what writes it, and that the slot is this object's and not stale."
                              : "If the value is meant to say that the object is in sight, the "
                                "test behind it is too generous.");
    char *proxy = proxy_of(advice);
    char *text =
        !is_culled ? text_format("Fit %s closer to the object, split the object, or draw the proxy "
                                 "after more of its occluders.",
                                 proxy)
        : advice->pattern == PATTERN_BRIEF
            ? text_format("If it shows, enlarge %s, or predicate on this frame's result.", proxy)
            : text_format("Check that %s is not too small for the object, that the camera is not "
                          "inside it, and that the slot is this object's and not stale.",
                          proxy);
    free(proxy);
    return text;
}
