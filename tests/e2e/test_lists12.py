"""A list means the same under the layer, wherever its predicates get their values, and is left
alone where the runtime needs no help."""
import re

import pytest
from double import DOUBLES, NO_GPU_GATE, TIMING, WINE, alone, check_outcomes, layered, traced

GATED = pytest.mark.parametrize("gated", ["draw", "copy"])
OLDER_VALUES = ["transition", "transition shader", "transition query", "transition binary",
                "combined_state", "combined_state shader", "combined_state query", "split_barrier",
                "upload_heap", "upload_heap binary", "readback_heap", "readback_heap binary",
                "earlier_list", "earlier_list query", "fresh_zero", "walkthrough binary"]
NEWER_VALUES = ["transition immediate", "combined_state immediate",
                *[f"enhanced {scope} {way}" for scope in ("buffer", "global")
                  for way in ("", "shader", "query", "immediate")]]
QUERIES = [*[f"{scenario} {kind}" for kind in ("counting", "binary", "statistics")
             for scenario in ("static_resolve", "static_resolve_and_use", "lists_run_out_of_order",
                              "mixed_range")],
           "resolve_before_first_predicate counting",
           "static_resolve_and_use counting gates", "static_resolve_and_use binary gates"]


@GATED
@TIMING
@pytest.mark.parametrize("runtime, form", [*[("vkd3d", form) for form in OLDER_VALUES],
                                           *[("plain", form) for form in NEWER_VALUES],
                                           *[("proton", f) for f in OLDER_VALUES + NEWER_VALUES]])
def test_value_is_never_read_before_it_is_written(runtime, form, gated, flags):
    check_outcomes(layered(runtime, f"values12 {form} {gated}", *flags))


@pytest.mark.wine
@pytest.mark.parametrize("form", ["transition shader", "combined_state", "upload_heap",
                                  "readback_heap binary", "fresh_zero", "walkthrough binary"])
def test_values_under_wine(form):
    check_outcomes(layered("wine", f"values12 {form} copy"))


@pytest.mark.parametrize("form", ["transition shader", "readback_heap", "earlier_list"])
@pytest.mark.parametrize("runtime", ["vkd3d", "proton"])
def test_value_is_logged_with_predication_off(runtime, form):
    check_outcomes(layered(runtime, f"values12 {form} copy", "--predication=off"), "off")


@pytest.mark.parametrize("mode", ["exact", "native"])
def test_forgotten_transition_gives_the_pixels_of_the_runtime(mode):
    expected = alone("vkd3d", "values12 uav_barrier_only").stdout
    assert expected.split()[2::3] == ["executed", "skipped"] * 2
    assert layered("vkd3d", "values12 uav_barrier_only", f"--predication={mode}").stdout == expected


@pytest.mark.parametrize("scenario", QUERIES)
@pytest.mark.parametrize("runtime, flags", [
    ("vkd3d", []), ("vkd3d", ["--timing"]), ("proton", []), ("proton", ["--timing"]),
    pytest.param("wine", [], marks=pytest.mark.wine)], ids=str)
def test_no_query_result_is_lost_to_a_cut(runtime, scenario, flags):
    assert layered(runtime, f"queries12 {scenario}", *flags).rules() == set()


@pytest.mark.parametrize("mode", ["native", "off"])
@pytest.mark.parametrize("runtime", ["vkd3d", "proton"])
@pytest.mark.parametrize("scenario", ["static_resolve_and_use", "mixed_range statistics"])
def test_query_results_in_the_other_modes(runtime, scenario, mode):
    layered(runtime, f"queries12 {scenario}", f"--predication={mode}", "--timing")


@pytest.mark.parametrize("flags", [[], ["--predication=native"]], ids=str)
@pytest.mark.parametrize("runtime, kind", [
    ("plain", "counting"), ("plain", "statistics"),
    ("proton", "counting"), ("proton", "statistics"), ("proton", "binary")])
def test_lists_arrive_uncut_and_alone_if_nothing_is_predicated(runtime, kind, flags):
    def arrived():
        return [words[:2] if words[0] == "call" else words for words in traced("main")
                if words[0] != "Signal" and words[:2] != ["call", "SetPredication"]]

    alone(runtime, f"queries12 never_predicates {kind}")
    expected = arrived()
    assert expected.count(["Execute", "counts", "resolve"]) == 2
    assert layered(runtime, f"queries12 never_predicates {kind}", *flags).count() == 0
    assert arrived() == expected


@pytest.mark.parametrize("runtime", DOUBLES)
def test_timing_does_not_cut_them_either(runtime):
    def drawing_lists():
        names = []
        for words in traced("main"):
            if words[0] == "list":
                name = words[1]
            elif words[:3] == ["call", "DrawInstanced", "3"]:
                names.append(name)
        return names

    alone(runtime, "queries12 never_predicates counting")
    expected = drawing_lists()
    layered(runtime, "queries12 never_predicates counting", "--timing")
    assert drawing_lists() == expected and "counts" in expected


@pytest.mark.parametrize("mode", ["exact", "native"])
def test_runtime_that_latches_is_handed_the_predicate(mode):
    check_outcomes(layered("proton", "queries12 predicates_only_draws", f"--predication={mode}"),
                   mode)
    draws, lists, predicate = [], [], None
    for words in traced("main"):
        if words[0] == "list":
            lists.append(words[1])
        elif words[:2] == ["call", "SetPredication"]:
            predicate = words[2]
        elif words[:3] == ["call", "DrawInstanced", "3"]:
            draws.append((len(lists), lists[-1], predicate))
    assert draws == [(draws[0][0], "frame", name) for name in ["flags", "written"] * 2]


@pytest.mark.parametrize("mode", ["exact", "native", "off"])
@pytest.mark.parametrize("lead_up", ["p", "pd", "dp", "pdb", "pdt"])
@pytest.mark.parametrize("runtime", ["vkd3d", "proton"])
def test_log_agrees_with_each_form_of_clear(runtime, lead_up, mode):
    # Which calls after a draw end vkd3d-proton's Vulkan render pass is not measured.
    unsure = (runtime, mode) == ("proton", "native") and lead_up not in ("pd", "dp")
    check_outcomes(layered(runtime, f"clears12 clears {lead_up}", f"--predication={mode}"), mode,
                   only="Clear%", may_be_unknown=unsure)


@pytest.mark.parametrize("runtime", ["vkd3d", "proton", WINE])
@pytest.mark.parametrize("mode", ["exact", "native"])
def test_timing_leaves_the_log_of_clears_true(runtime, mode):
    check_outcomes(layered(runtime, "clears12 clears pd", f"--predication={mode}", "--timing"),
                   mode, only="Clear%")


SYNCHRONIZATION = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT:"
                        "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT"}


def complaints(run):
    """Each validation message's id, with the commands that it names. vkd3d gets the layout of a
    depth buffer wrong, which has one of two ids, by whether it shows within a list or between two."""
    # Newer layers put the text on a second line.
    messages = re.findall(r"Validation \w+: \[ (\S+) \](.*(?:\nvk.*)?)", run.stdout + run.stderr)
    return {(name, *sorted(set(re.findall(r"\bvkCmd\w+", text)))) for name, text in messages
            if "VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL" not in text}


def test_synchronization_validation_is_on():
    assert ("SYNC-HAZARD-WRITE-AFTER-WRITE", "vkCmdCopyBuffer") in complaints(
        alone("vkd3d", "values12 hazard", env=SYNCHRONIZATION))


@pytest.mark.parametrize("flags", [[], ["--timing"], ["--predication=native"]], ids=str)
@pytest.mark.parametrize("command_line", [
    "values12 transition binary copy", "values12 transition shader", "values12 readback_heap copy",
    "values12 upload_heap binary", "values12 earlier_list copy", "values12 walkthrough binary",
    "queries12 static_resolve_and_use", "queries12 mixed_range statistics", "clears12 clears pd"])
def test_what_we_insert_is_synchronized(command_line, flags):
    without = complaints(alone("vkd3d", command_line, env=SYNCHRONIZATION, status=None))
    under = complaints(layered("vkd3d", command_line, *flags, env=SYNCHRONIZATION))
    # vkd3d's upload buffers cannot be copied to. The program's own resolve breaks the same rule.
    if "upload_heap" in command_line:
        assert any("dstBuffer" in name for name, *_ in without)
        under = {complaint for complaint in under if "dstBuffer-00120" not in complaint[0]}
    assert under - without == set()


ABILITIES = {"plain": "passes commands", "proton": "passes commands latching"}


@pytest.mark.parametrize("runtime, seed, env", [
    *[(runtime, seed, {}) for runtime in ["vkd3d", *DOUBLES] for seed in range(1, 21)],
    *[("vkd3d", seed, NO_GPU_GATE) for seed in range(21, 26)],
    *[pytest.param("wine", seed, {}, marks=pytest.mark.wine) for seed in range(26, 30)]])
def test_random_lists_agree_with_the_model(runtime, seed, env):
    def by_script(rows):
        return sorted((tuple(map(str, row)) for row in rows), key=lambda row: int(row[0]))

    capture = layered(runtime, f"random12 random_lists {seed} {ABILITIES.get(runtime, '')}",
                      *["--timing"][:seed % 2], env=env)
    assert by_script(capture.log("marker, command, outcome, value")) == by_script(capture.printed())
    assert capture.count() > 0
    # A script may well skip the draw that its own predicate's next value is counted from.
    assert capture.rules() <= {"predicate-gates-own-query"}
