"""Fences and queues stay the runtime's. The programs judge by what they read back."""
import pytest
from double import DOUBLES, WINE, alone, check_outcomes, layered, traced
from harness import settled

LOADS = pytest.mark.parametrize("load", ["draw", "copy"])
SCENARIOS = ["many_submissions", "wait_then_signal", "wait_before_signal", "relayed",
             "relayed_backwards", "several_waiters", "pulsed", "pulsed_by_a_queue", "lowered",
             "reused", "released_while_waited_for"]
# Wine's vkd3d misses a pulse that comes before the queue does, and a release frees no waiter.
NOT_UNDER_WINE = ["pulsed_behind_held_work", "released_with_no_signal"]


def program_order():
    """For each queue, its fence calls, mappings and copies, less those of the layer's own."""
    queues = {}
    for queue, *words in traced():
        if words[0] in ("Signal", "Wait", "UpdateTileMappings") and words[1] != "-" or (
                words[:2] == ["call", "CopyBufferRegion"] and words[2] in ("results", "baton")):
            queues.setdefault(queue, []).append(words)
    return queues


def check_all_logged(capture):
    assert capture.count() == capture.count("outcome = 'executed'") == int(capture.stdout) > 0
    assert capture.rules() == set()


@LOADS
@pytest.mark.parametrize("runtime", ["vkd3d", WINE])
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_fences(runtime, scenario, load):
    check_all_logged(layered(runtime, f"fences12 {scenario} {load}"))


@LOADS
@pytest.mark.parametrize("scenario", [*NOT_UNDER_WINE, "released_with_two_waits",
                                      "lowered_behind_held_work"])
def test_fences_that_wine_lacks(scenario, load):
    check_all_logged(layered("vkd3d", f"fences12 {scenario} {load}"))


@LOADS
@pytest.mark.parametrize("scenario", SCENARIOS + NOT_UNDER_WINE)
def test_fence_calls_arrive_unchanged_and_in_order(scenario, load):
    def arrived():
        # A Wait that was held until its pulse or its fence had gone can no longer be passed on.
        gone = {"pulsed": "gate", "released": "brief"}.get(scenario.split("_")[0])
        return {queue: [words for words in calls if words[:2] != ["Wait", gone]]
                for queue, calls in program_order().items()}

    alone("proton", f"fences12 {scenario} {load}")
    expected = arrived()
    check_all_logged(layered("proton", f"fences12 {scenario} {load}"))
    assert arrived() == expected != {}


@pytest.mark.parametrize("runtime", DOUBLES)
def test_tile_mappings_stay_behind_held_work(runtime):
    check_outcomes(layered(runtime, "queues12 tile_mappings 2"))
    work = [words for words in program_order()["main"] if words[0] != "Wait"]
    assert [words[0] for words in work] == ["call", "UpdateTileMappings"] * 3
    assert [words[1:] for words in work[1::2]] == [["tiled", count] for count in "123"]


@LOADS
@pytest.mark.parametrize("runtime, way", [
    *[pytest.param(runtime, way, marks=[pytest.mark.wine] * (runtime == "wine"))
      for runtime in ("vkd3d", "proton", "wine")
      for way in ("event", "early-event", "polling", "other-queue", "other-queue polling")],
    pytest.param("wine", "null-event", marks=pytest.mark.wine)])
def test_killed_program_has_all_that_it_waited_for(runtime, way, load):
    waited_for = int(layered(runtime, f"fences12 killed {way} {load}", status=137).stdout)
    assert settled().count("outcome = 'executed'") == waited_for == 10


@pytest.mark.parametrize("mode", ["exact", "native"])
@pytest.mark.parametrize("scenario", ["fence_released_with_vulkan_queue",
                                      "first_list_recorded_with_vulkan_queue",
                                      "fence_awaited_with_vulkan_queue"])
def test_program_holds_the_vulkan_queue(scenario, mode):
    check_outcomes(layered("vkd3d", f"queues12 {scenario}", f"--predication={mode}"), mode)


def test_short_soak():
    assert layered("vkd3d", "queues12 soak 500").count() == 2000
