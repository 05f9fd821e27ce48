#include "analyzer/formats/report_words.h"

#include "analyzer/formats/figures.h"
#include "analyzer/model/judgement.h"
#include "capture/options.h"

static const char *verdict_without_commands(const struct report *report)
{
    if (!report_saw_device(report))
        return "No Direct3D device was seen, so there is nothing to measure.";
    if (report_is_narrowed(report))
        return "No predicated command matches the frames, API and process that were asked for.";
    if (findings_count(&report->findings, LEVEL_ERROR))
        return "No command ran under a predicate: mend the errors first.";
    if (report->audit.unpredicated.count)
        return "The program ran no command under a predicate. The audit shows what its draws would "
               "gain from one.";
    return "The program ran no command under a predicate, so there is nothing to measure.";
}

/* A saving is no part of the frame, and may be more than all of it. */
static void add_share(struct text *text, double ns, double frame_ns)
{
    if (frame_ns > 0)
        text_add_format(text, ", %s%s of the frame's GPU time", ns > frame_ns ? "as much as " : "",
                        figure_ratio(ns, frame_ns).text);
}

static void add_doubt(struct text *text, const struct tally *total,
                      const struct judgement *judgement, const char *per)
{
    uint64_t saved = tally_commands(total, FATE_SAVED);
    text_add(text, "predscope cannot tell whether predication gains time, as ");
    if (!judgement->is_floor)
        text_add_format(text, "the net gain is %s%s",
                        figure_ms_range(judgement->net.low, judgement->net.high).text, per);
    else if (judgement->has_net && total->estimated_commands == saved)
        text_add_format(text, "the net gain is an estimated %s%s, but may be as low as %s",
                        figure_ms(judgement->net.mid).text, per,
                        figure_ms(judgement->net.low).text);
    else if (total->commands_with_ceiling < saved)
        text_add_format(
            text, "too little is known of what %s would have cost",
            figure_plural(saved - total->commands_with_ceiling, "skipped command").text);
    else
        text_add(text, "some commands' savings were not seen");
    text_add(text, ". It skipped ");
}

/* Starts the sentence, up to the share that was skipped. Several programs have no frame in common.
 */
static void add_time(struct text *text, const struct profile *profile)
{
    const struct program *program = profile_only_program(profile);
    struct frame_figures frame =
        program ? judge_frame(program) : (struct frame_figures){judge(&profile->total)};
    struct estimate net = frame.judgement.net;
    const char *per = program ? " a frame" : " in all";
    const char *known = frame.judgement.is_all_measured ? "a measured" : "an estimated";
    bool has_all = profile->total.estimated_commands == tally_commands(&profile->total, FATE_SAVED);
    if (frame.judgement.result == RESULT_PAYS && !has_all) {
        text_add_format(text, "Predication pays at least %s%s", figure_ms(net.low).text, per);
        add_share(text, net.low, frame.gpu_ns);
    } else if (frame.judgement.result == RESULT_PAYS) {
        text_add_format(text, "Predication pays %s %s%s (%s)", known, figure_ms(net.mid).text, per,
                        figure_ms_range(net.low, net.high).text);
        add_share(text, net.mid, frame.gpu_ns);
    } else if (frame.judgement.result == RESULT_LOSES) {
        text_add_format(text, "Predication loses %s %s%s (%s)", known, figure_ms(-net.mid).text,
                        per, figure_ms_range(-net.high, -net.low).text);
        add_share(text, -net.mid, frame.gpu_ns);
    } else if (frame.judgement.result == RESULT_UNSURE &&
               tally_commands(&profile->total, FATE_SAVED)) {
        add_doubt(text, &profile->total, &frame.judgement, per);
        return;
    } else {
        text_add(text, "Predication skipped ");
        return;
    }
    text_add(text, ": it skipped ");
}

static void add_idle_queries(struct text *text, const struct report *report)
{
    const struct program *program = profile_only_program(&report->profile);
    struct idle_queries idle = report_idle_queries(report);
    if (idle.predicates)
        text_add_format(text, " The queries of %s",
                        figure_plural(idle.predicates, "predicate").text);
    if (idle.unused)
        text_add_format(text,
                        idle.predicates ? ", and %s that gated nothing," : " %s that gated nothing",
                        figure_plural(idle.unused, "query result").text);
    if (!idle.predicates && !idle.unused)
        return;
    text_add(text, " bought nothing");
    if (idle.ns > 0)
        text_add_format(
            text, ", and cost %s %s",
            figure_ms(idle.ns / (program ? (double)max_u64(program->timed_frames, 1) : 1)).text,
            program ? "a frame" : "in all");
    text_add(text, ".");
}

char *report_verdict(const struct report *report)
{
    const struct tally *total = &report->profile.total;
    uint64_t commands = tally_commands(total, FATE_COUNT),
             saved = tally_commands(total, FATE_SAVED), missed = tally_commands(total, FATE_MISSED),
             wrong = tally_commands(total, FATE_WRONGLY_SKIPPED);
    if (!commands)
        return mem_string(verdict_without_commands(report));
    struct text text = {0};
    add_time(&text, &report->profile);
    text_add_format(&text, "%s of %s%s", saved ? figure_share(saved, commands).text : "none",
                    figure_plural(commands, "command").text, wrong ? " rightly" : "");
    if (missed)
        text_add_format(&text, ", and could have skipped %s%s", saved ? "another " : "",
                        figure_share(missed, commands).text);
    text_add(&text, ".");
    if (wrong)
        text_add_format(&text, " %s %s wrongly skipped, which changes the result.",
                        figure_plural(wrong, "command").text, wrong == 1 ? "was" : "were");
    add_idle_queries(&text, report);
    return text_finish(&text);
}

static bool has_untimed_source(const struct profile *profile)
{
    ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE])
        if (traits_source(predicate->traits) == SOURCE_SHADER)
            return true;
    return false;
}

char *report_estimate_basis(const struct report *report)
{
    const struct profile *profile = &report->profile;
    const struct tally *total = &profile->total;
    uint64_t saved = tally_commands(total, FATE_SAVED);
    bool counts_submissions = false;
    struct text text = {0};
    if (!total->timed_commands)
        return mem_string(
            "GPU time was not measured: run with --timing to see what predication gains.");
    if (total->measured_commands)
        text_add_format(&text, "Time saved is measured%s%s, from %s that ran anyway. ",
                        total->measured_commands < saved ? " for " : "",
                        total->measured_commands < saved
                            ? figure_plural(total->measured_commands, "skipped command").text
                            : "",
                        figure_plural(total->forced_draws, "hidden draw").text);
    if (!judge(total).has_saving)
        text_add(&text, "There is no estimate of time saved: no site that was skipped was seen to "
                        "run a few times after its first use. ");
    else if (total->estimated_commands > total->measured_commands)
        text_add_format(&text, "%s is an estimate, from %s of the same call sites. ",
                        total->measured_commands ? "The rest" : "Time saved",
                        figure_plural(profile->timed_runs, "timed run").text);
    if (total->estimated_commands && total->estimated_commands < saved)
        text_add_format(&text, "It leaves out %s with no such basis. ",
                        figure_plural(saved - total->estimated_commands, "skipped command").text);
    text_add_format(&text, "Warm-up and stalls (%s) are left out of cost and saving alike%s. ",
                    figure_time(total->warm_up_ns).text,
                    profile->has_timestamp_cost
                        ? ", and so is the timestamps' own cost"
                        : ", but not the timestamps' own cost, which this capture lacks");
    ARRAY_EACH(program, &profile->programs)
        counts_submissions |= program->counts_submissions;
    if (counts_submissions)
        text_add(&text, "Where nothing is presented, each submission counts as a frame. ");
    if (has_untimed_source(profile))
        text_add(&text, "The cost of shaders that write predicates is not counted. ");
    if (!judge(total).is_all_measured)
        text_add_format(
            &text,
            "Hidden work may cost far less, or more, than the same work in sight: %spredscope diff "
            "against a run with --predication=off measures it. ",
            total->has_audit ? "" : "run --audit or ");
    text.items[--text.count] = '\0';
    return text_finish(&text);
}

/* The first process with hints that has the given policy, or NULL. */
static const struct process *decided_by(const struct profile *profile, enum hints policy)
{
    ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE]) {
        const struct process *process = predicate->sample->process;
        if (predicate->sample->hint && strcmp(process->hints, hints_names[policy]) == 0 &&
            strcmp(process->predication, predication_names[PREDICATION_EXACT]) == 0)
            return process;
    }
    return NULL;
}

char *report_hint_model(const struct report *report)
{
    const struct profile *profile = &report->profile;
    const struct process *modelled = decided_by(profile, HINTS_DISTANCE);
    struct text text = {0};
    if (!tally_amounts(&profile->total, HINT, FATE_COUNT).of[MEASURE_COMMANDS])
        return NULL;
    text_add(&text, "What hints save is a model, not a measurement: a GPU honours one if its query "
                    "ended enough draws and dispatches earlier, or before a Present or a wait.");
    if (modelled)
        text_add_format(&text, " This run assumed %s (--hint-distance).",
                        figure_count((uint32_t)modelled->hint_distance).text);
    if (decided_by(profile, HINTS_READY))
        text_add(&text, " Under --hints=ready the counts above depend on the CPU's speed instead.");
    if (profile->hint_curve.commands_without_distance)
        text_add_format(
            &text, " The capture has no distance for %s: record it again.",
            figure_plural(profile->hint_curve.commands_without_distance, "hidden command").text);
    return text_finish(&text);
}

char *process_mode(const struct process *process)
{
    struct text text = {0};
    text_add_format(&text, "predication %s", process->predication);
    if (process->apis & (IN_10 | IN_11))
        text_add_format(&text, ", hints %s", process->hints);
    if ((process->apis & (IN_10 | IN_11)) && process_uses_distance(process))
        text_add_format(&text, " (%s)", figure_count((uint32_t)process->hint_distance).text);
    text_add(&text, process->timing ? ", timed" : "");
    if (process->audit != AUDIT_OFF)
        text_add_format(&text, ", %s draws audited in %g%% of frames (seed %u)",
                        audit_names[process->audit], process->audit_rate * 100.0 / MILLION,
                        process->audit_seed);
    return text_finish(&text);
}

char *captures_platform(const struct captures *captures)
{
    struct text text = {0};
    struct map seen = {0};
    bool any_software = false;
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(process, &capture->processes) {
            ARRAY_EACH(device, &process->devices) {
                uint64_t key = hash_string(hash_string(0, device->runtime), device->driver);
                if (!map_get(&seen, key))
                    text_add_format(&text, "%s%s, with %s", seen.count ? "; " : "", device->runtime,
                                    device->driver ? device->driver : "a driver that is not known");
                map_put(&seen, key, 1);
                any_software |= device->is_software;
            }
        }
    }
    if (seen.count)
        text_add(&text, ".");
    if (any_software)
        text_add(
            &text,
            " That is a software driver: it draws on the CPU, so its times say little of a GPU's.");
    map_free(&seen);
    return text.items;
}
