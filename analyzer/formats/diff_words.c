#include "analyzer/formats/diff_words.h"

#include <math.h>

#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_words.h"

char *comparison_verdict(const struct comparison *comparison)
{
    double was = comparison->was.saved[MEASURE_COMMANDS],
           is = comparison->is.saved[MEASURE_COMMANDS];
    double ns = comparison->was.gpu_ns - comparison->is.gpu_ns;
    size_t programs = max_u64(profile_count_programs(&comparison->before->profile),
                              profile_count_programs(&comparison->after->profile));
    struct text text = {0};
    if (fabs(was - is) <= was * 1e-12)
        text_add_format(&text, "Both runs skipped %s command%s a frame", figure_average(is).text,
                        is == 1 ? "" : "s");
    else
        text_add_format(&text, "Skipped commands %s from %s to %s a frame",
                        is > was ? "rose" : "fell", figure_average(was).text,
                        figure_average(is).text);
    bool is_timed = comparison->was.is_timed && comparison->is.is_timed;
    if (is_timed && strcmp(figure_ms(ns).text, figure_ms(0).text) == 0)
        text_add(&text, ", and predicated work took the same GPU time, warm-up aside");
    else if (is_timed)
        text_add_format(
            &text, ", and predicated work took a measured %s %s GPU time a frame, warm-up aside",
            figure_ms(fabs(ns)).text, ns >= 0 ? "less" : "more");
    text_add(&text, ".");
    if (programs > 1)
        text_add_format(&text,
                        " Those figures hold one frame of each of %zu programs, which are judged "
                        "one by one: choose one with --process.",
                        programs);
    if (comparison->regressed)
        text_add_format(&text, " That is a regression: saved %s fell by %.1f%%.",
                        figure_measure_noun(comparison->worst_measure), comparison->worst_loss);
    return text_finish(&text);
}

static char *describe(const struct process *process, enum difference difference)
{
    if (difference == DIFFERENT_PROGRAM)
        return mem_string(text_file_name(process->program));
    if (difference == DIFFERENT_FRAMES)
        return mem_string(process->presented ? "presents" : "submissions");
    return process_mode(process);
}

static void add_side(struct text *text, const struct report *report, enum difference difference)
{
    struct map seen = {0};
    ARRAY_EACH(predicate, &report->profile.tables[BY_PREDICATE]) {
        char *words = describe(predicate->sample->process, difference);
        if (!map_get(&seen, hash_string(0, words)))
            text_add_format(text, "%s%s", seen.count ? " and " : "", words);
        map_put(&seen, hash_string(0, words), 1);
        free(words);
    }
    map_free(&seen);
}

static bool knows_driver(const struct report *report)
{
    ARRAY_EACH(predicate, &report->profile.tables[BY_PREDICATE])
        ARRAY_EACH(device, &predicate->sample->process->devices)
            if (!device->driver)
                return false;
    return true;
}

char *comparison_difference(const struct comparison *comparison, enum difference difference)
{
    static const char *const subjects[DIFFERENCES] = {[DIFFERENT_PROGRAM] = "program",
                                                      [DIFFERENT_MODE] = "mode",
                                                      [DIFFERENT_FRAMES] = "what a frame is"};
    if (difference == DIFFERENT_LENGTH)
        return text_format("The runs differ in length: %s before, and %s after. Per frame they are "
                           "alike only if they show the same scenes.",
                           figure_plural(comparison->frames_before, "frame").text,
                           figure_count(comparison->frames_after).text);
    if (difference == DIFFERENT_DRIVER)
        return mem_string(
            knows_driver(comparison->before) && knows_driver(comparison->after)
                ? "The runs differ in runtime or driver, so their times cannot be compared."
                : "The runs may differ in runtime or driver: a capture does not name its own.");
    struct text text = {0};
    text_add_format(&text, "The runs differ in %s: ", subjects[difference]);
    add_side(&text, comparison->before, difference);
    text_add(&text, " before; ");
    add_side(&text, comparison->after, difference);
    text_add(&text, " after.");
    return text_finish(&text);
}
