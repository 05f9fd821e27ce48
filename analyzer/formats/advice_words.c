#include "analyzer/formats/advice_words.h"

#include "analyzer/formats/audit_words.h"
#include "analyzer/formats/figures.h"
#include "analyzer/model/judgement.h"

enum {
    NAMES_LISTED = 3
};

static const struct {
    const char *title, *explanation, *suggestion;
} texts[ADVICE_KINDS] = {
    [ADVICE_INVERTED] = {"likely inverted",
                         "An occlusion result is only ever set to skip what is visible.",
                         "To skip what is hidden, pass FALSE in Direct3D 10 and 11, and "
                         "D3D12_PREDICATION_OP_EQUAL_ZERO in Direct3D 12."},
    [ADVICE_HALF_WRITTEN] = {"only 4 of its 8 bytes are written",
                             "Only 4 of a Direct3D 12 predicate's 8 bytes are written, and the "
                             "others are left to chance.",
                             "Direct3D 12 tests all 64 bits, where Vulkan tests 32. Write all 8 "
                             "bytes, or clear the other 4 once."},
    [ADVICE_LATE_HINT] =
        {"hint is usually late",
         "A hint is used too soon after its query for over half the commands that it could skip.",
         "End its query earlier, or predicate on a query that ended before the last Present."},
    [ADVICE_COSTS_MORE] = {"costs more than it saves",
                           "An occlusion predicate skips all that it can, and its queries still "
                           "take longer than that work would.",
                           "Draw it without a query, use a simpler proxy, or let one query cover "
                           "more objects."},
    [ADVICE_NEVER_SKIPS] = {"never skips", "A predicate never has a value that skips.",
                            "If this run is typical, drop the query and draw without it."},
    [ADVICE_FLICKERS] =
        {"result flickers",
         "An occlusion result changes in 40% or more of the steps from frame to frame.",
         "Enlarge the proxy, or keep an object visible for a few frames after it "
         "was last seen."},
    [ADVICE_GETDATA_SPIN] = {"CPU spins on GetData",
                             "The CPU polls an occlusion query 3 times or more in a row.",
                             "Make the query a predicate and call SetPredication, so that the GPU "
                             "decides and the CPU goes on."},
    [ADVICE_ABANDONED_RESULT] =
        {"results are asked for, not ready, and abandoned",
         "Results are asked for before they are ready, and are then neither read nor set.",
         "S_FALSE passes SUCCEEDED(), but gives no data. Keep a few queries "
         "in turn and read each once it gives S_OK, or make it a predicate "
         "and call SetPredication."},
    [ADVICE_SINGLE_RESOLVES] =
        {"queries are resolved one at a time",
         "Command lists resolve 4 or more occlusion queries one at a time.",
         "Issue the queries first, in neighbouring slots of one heap, and resolve them into one "
         "buffer with one call. Each resolve waits for its query."},
    [ADVICE_REDUNDANT_SET] =
        {"redundant SetPredication",
         "SetPredication sets what is already set, and the value cannot have changed.",
         "Set the predicate once for all the commands that it gates."},
    [ADVICE_CULLED_VISIBLE] = {"a visible object is culled",
                               "Under --audit, a skipped draw would have passed samples.",
                               "If it stays missing, check that the proxy holds all of the object, "
                               "that the camera is not inside "
                               "it, and that the slot is not stale. One frame of pop-in is the "
                               "price of last frame's result."},
    [ADVICE_DRAWN_INVISIBLE] = {"drawn, but never seen",
                                "Under --audit, the draws under a predicate ran and passed no "
                                "sample, and an old result is not the cause.",
                                "The proxy is loose. Fit it closer to the object, split the "
                                "object, or draw the proxy after more of its occluders."},
    [ADVICE_COULD_PREDICATE] =
        {"spends time drawing nothing",
         "Under --audit=all, a caller spends time on draws with no predicate that pass no sample.",
         "Draw a box around each object in an occlusion query, after the "
         "occluders, and predicate the object on the result."},
};

const char *advice_kind_explanation(enum advice_kind kind)
{
    return texts[kind].explanation;
}

const char *advice_kind_cure(enum advice_kind kind)
{
    return texts[kind].suggestion;
}

const char *advice_title(const struct advice *advice)
{
    const char *own = audit_advice_title(advice);
    return own ? own : texts[advice->kind].title;
}

char *advice_suggestion(const struct advice *advice)
{
    const struct lateness *late = &advice->traits.late;
    if (advice->objects.count)
        return audit_advice_suggestion(advice);
    if (advice->unpredicated && unpredicated_gain(advice->unpredicated) <= 0)
        return mem_string("A query for each draw would not pay. Let one cover many objects that "
                          "are hidden together, or leave them.");
    if (advice->kind == ADVICE_LATE_HINT)
        return text_format("End its query at least %s earlier, or predicate on a query that ended "
                           "before the last Present.",
                           figure_plural(late->needed - late->nearest, "draw").text);
    if (advice->kind == ADVICE_NEVER_SKIPS && advice->source != SOURCE_OCCLUSION)
        return text_format("If this run is typical, drop the SetPredication. If not, check %s.",
                           advice->source == SOURCE_CPU      ? "what the CPU writes there"
                           : advice->source == SOURCE_SHADER ? "the shader that writes the value"
                                                             : "what writes the value");
    return mem_string(texts[advice->kind].suggestion);
}

static void add_names(struct text *text, const struct advice *advice)
{
    size_t count = advice->predicates.count, listed = min_u64(count, NAMES_LISTED);
    for (size_t i = 0; i < listed; i++)
        text_add_format(text, "%s%s",
                        i == 0          ? ""
                        : i + 1 < count ? ", "
                                        : " and ",
                        advice->predicates.items[i]->label);
    if (count > listed)
        text_add_format(text, " and %s more", figure_count(count - listed).text);
    text_add(text, ": ");
}

static void add_lateness(struct text *text, const struct advice *advice)
{
    const struct lateness *late = &advice->traits.late;
    text_add(text, "used ");
    if (late->nearest < late->farthest)
        text_add_format(text, "%s to ", figure_count(late->nearest).text);
    text_add_format(text,
                    "%s after its query ended, where the model needs %s, so it missed %s of the %s "
                    "that it could have skipped.",
                    figure_plural(late->farthest, "draw").text, figure_count(late->needed).text,
                    figure_count(late->commands).text,
                    figure_plural(tally_hidden_commands(&advice->tally), "command").text);
}

static void add_half_writes(struct text *text, const struct advice *advice)
{
    if (advice->traits.half_written_uses)
        text_add_format(text, "in %s of %s, the last write to it was of 4 bytes.",
                        figure_count(advice->traits.half_written_uses).text,
                        figure_plural(advice->tally.regions, "use").text);
    else
        text_add_format(text,
                        "its high 4 bytes never change and are not 0, so it was not 0 in the %s "
                        "where its low 4 were.",
                        figure_plural(advice->traits.low_word_zero_uses, "use").text);
}

static void add_predicates(struct text *text, const struct advice *advice)
{
    const struct tally *sum = &advice->tally;
    add_names(text, advice);
    switch (advice->kind) {
    case ADVICE_CULLED_VISIBLE:
    case ADVICE_DRAWN_INVISIBLE:
        audit_add_evidence(text, advice);
        break;
    case ADVICE_INVERTED:
        text_add_format(text,
                        "set to skip when the occlusion query saw samples, and to run when it saw "
                        "none (%s and %s commands).",
                        figure_count(tally_hidden_commands(sum)).text,
                        figure_count(tally_commands(sum, FATE_NEEDED)).text);
        break;
    case ADVICE_HALF_WRITTEN:
        add_half_writes(text, advice);
        break;
    case ADVICE_LATE_HINT:
        add_lateness(text, advice);
        break;
    case ADVICE_COSTS_MORE:
        text_add_format(
            text,
            judge(sum).is_all_measured
                ? "queries took %s, and skipping saved a measured %s."
                : "queries took %s, and skipping saved an estimated %s, if hidden work costs "
                  "what it does in sight.",
            figure_time(sum->query_cost.mid).text, figure_time(judge(sum).saving.mid).text);
        break;
    case ADVICE_NEVER_SKIPS:
        text_add_format(text, "set %s times, and never with a value that skips",
                        figure_count(sum->regions).text);
        text_add_format(text, sum->query_cost.mid > 0 ? "; queries took %s." : ".",
                        figure_time(sum->query_cost.mid).text);
        break;
    default:
        text_add_format(text, "the value changed in %s of %s steps from frame to frame.",
                        figure_count(advice->traits.flips).text,
                        figure_count(advice->traits.frame_steps).text);
    }
}

char *advice_evidence(const struct advice *advice)
{
    struct text text = {0};
    switch (advice->kind) {
    case ADVICE_GETDATA_SPIN:
        return text_format("The CPU polled an occlusion query %s times in %s, for %s in all.",
                           figure_count(advice->calls).text,
                           figure_plural(advice->times, "wait").text,
                           figure_time((double)advice->cpu_ns).text);
    case ADVICE_ABANDONED_RESULT:
        return text_format("GetData gave S_FALSE for %s that were never read or set afterwards.",
                           figure_plural(advice->times, "result").text);
    case ADVICE_SINGLE_RESOLVES:
        return text_format("%s in %s resolved one occlusion query each.",
                           figure_plural(advice->calls, "call").text,
                           figure_plural(advice->times, "command list").text);
    case ADVICE_REDUNDANT_SET:
        return text_format("%s set the predicate that was already set.",
                           figure_plural(advice->times, "call").text);
    case ADVICE_COULD_PREDICATE:
        audit_add_evidence(&text, advice);
        return text_finish(&text);
    default:
        add_predicates(&text, advice);
        return text_finish(&text);
    }
}
