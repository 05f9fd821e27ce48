"""--audit on Direct3D 12, judged by what tests/programs/audit12.c reads back with and without it."""
import pytest
from double import DOUBLES, NO_GPU_GATE, WINE, layered
from test_lists12 import SYNCHRONIZATION, complaints

ALWAYS = ("--audit=all", "--audit-rate=1")
LOG = "frame, command, expected, outcome, reason, value, function, line, marker"
SAMPLES = 16  # of the whole stage
FORCED, RAN, HIDDEN = ("skipped", SAMPLES), ("executed", SAMPLES), ("executed", 0)
LEFT_SKIPPED, LEFT_RUN = ("skipped", None), ("executed", None)
IS_MEASURED, IS_FORCED, IS_PROXY = 1, 2, 4


def both(runtime, scenario, **options):
    """The runs without and with the audit, whose logs and messages must agree."""
    plain = layered(runtime, f"audit12 {scenario}", output="plain.db", **options)
    audited = layered(runtime, f"audit12 {scenario}", *ALWAYS, **options)
    assert audited.log(LOG) == plain.log(LOG) != []
    assert audited.rules() == plain.rules()
    assert plain.count("audited") == 0
    return plain, audited


def unchanged(runtime, scenario):
    plain, audited = both(runtime, scenario)
    assert audited.stdout == plain.stdout
    return audited


def measures(capture):
    return capture.log("outcome, audit_samples")


def flags(capture):
    return [each for each, in capture.sql("SELECT flags FROM audit ORDER BY execution")]


def colours(capture):
    return [colour for _, colour in capture.printed()]


def audited_frames(capture):
    return [frame for frame, in capture.sql(
        "SELECT DISTINCT frame FROM predicated_commands WHERE audited ORDER BY 1")]


@pytest.mark.parametrize("runtime", ["vkd3d", *DOUBLES, WINE])
def test_each_form_of_draw_is_forced_and_measured(runtime):
    count = 6 if runtime in DOUBLES else 4
    plain, audited = both(runtime, "forms newer" if runtime in DOUBLES else "forms")
    assert colours(plain) == ["black", "green", "green"] * count
    shown, measured = ["green"] * 3 * count, [FORCED, RAN] * count
    if runtime == "plain":  # a round trip gates its mesh draw
        shown[-3], measured[-2] = "black", LEFT_SKIPPED
    assert (colours(audited), measures(audited)) == (shown, measured)
    forms = [("DrawInstanced", 3, "draw"), ("DrawIndexedInstanced", 3, "draw_indexed"),
             ("ExecuteIndirect", None, "draw_indirect"), ("DrawInstanced", 3, "draw")]
    draws = audited.sql("SELECT command, vertices, function, samples FROM unpredicated_draws "
                        "ORDER BY sequence")
    assert len(draws) == count and draws[:4] == [(*form, SAMPLES) for form in forms]


def test_off_only_measures_and_unpredicated_draws_need_all():
    capture = layered("vkd3d", "audit12 forms", "--predication=off", "--audit", "--audit-rate=1")
    assert measures(capture) == [RAN] * 8
    assert capture.sql("SELECT * FROM unpredicated_draws") == []


def test_a_draw_that_a_round_trip_gates_is_only_measured():
    plain, audited = both("vkd3d", "forms", env=NO_GPU_GATE)
    assert audited.stdout == plain.stdout
    assert measures(audited) == [LEFT_SKIPPED, RAN] * 4


@pytest.mark.parametrize("runtime, words", [("vkd3d", ""), ("vkd3d", "apart"), ("proton", ""),
                                            pytest.param("wine", "", marks=pytest.mark.wine)])
def test_open_and_later_queries_keep_their_results(runtime, words):
    audited = unchanged(runtime, f"queries {words}")
    printed = {name: counts for name, *counts in audited.printed()}
    assert {counts[0] for counts in printed.values()} == {"16"}
    assert (printed["binary"][1], printed["occlusion"][1], printed["statistics"][1]) == ("0", "32", "9")
    assert measures(audited) == [FORCED] + [FORCED, RAN, HIDDEN] * 5
    assert audited.sql("SELECT samples FROM unpredicated_draws") == [(SAMPLES,)] * 5
    assert flags(audited)[:3] == [IS_MEASURED | IS_FORCED] * 2 + [IS_MEASURED]


def test_a_draw_has_the_age_of_the_query_behind_its_predicate():
    plain, audited = both("vkd3d", "ages")
    assert (colours(plain), colours(audited)) == (["black"] * 4, ["green"] * 4)
    assert [each >> 4 for each in flags(audited)] == [1, 2, 3, 0]


def test_only_a_draw_that_writes_nothing_is_a_proxy():
    _, audited = both("vkd3d", "own_query")
    assert audited.stdout.split() == "stage green stage black stage green results 0 0 1".split()
    assert measures(audited) == [FORCED, FORCED, LEFT_RUN]
    assert flags(audited) == [IS_MEASURED | IS_FORCED, IS_MEASURED | IS_FORCED | IS_PROXY]


@pytest.mark.parametrize("runtime", DOUBLES)
def test_in_a_pass_an_open_query_keeps_a_draw_from_being_forced(runtime):
    in_occlusion, in_statistics = [LEFT_SKIPPED, LEFT_RUN, LEFT_RUN], [LEFT_SKIPPED, RAN, HIDDEN]
    assert measures(unchanged(runtime, "queries pass")) == [
        LEFT_SKIPPED, *in_occlusion, *in_statistics, *in_statistics, *in_occlusion, FORCED, RAN, HIDDEN]


@pytest.mark.parametrize("scenario, printed, measured", [
    ("stencil", "unchanged 16", [FORCED, LEFT_SKIPPED, LEFT_SKIPPED]),
    ("side_effects", "uav untouched stream untouched uav written stream written",
     [LEFT_SKIPPED] * 2 + [LEFT_RUN] * 2),
    ("other_commands", "clear black dispatch 0 copy 0", [LEFT_SKIPPED] * 4),
    ("stream_predicate", "recorded-before black recorded-after black", [LEFT_SKIPPED] * 2),
])
def test_what_would_leave_a_trace_is_never_forced(scenario, printed, measured):
    audited = unchanged("vkd3d", scenario)
    assert (audited.stdout.split(), measures(audited)) == (printed.split(), measured)


def test_a_draw_is_not_forced_after_its_predicate_has_left_something_stale():
    plain, audited = both("vkd3d", "stale")
    assert set(colours(plain)) == {"black"}
    assert colours(audited) == ["black", "black", "green"] * 4 + ["green"] * 3


def test_what_is_stale_goes_by_the_order_of_submission():
    plain, audited = both("vkd3d", "stale_in_lists")
    assert set(colours(plain)) == {"black"}
    assert colours(audited) == ["black", "green"] + ["green"] * 3 + ["black"]
    assert audited.log("audited")[:5] == [(0,), (0,), (0,), (0,), (1,)]


@pytest.mark.parametrize("runtime, words", [("vkd3d", ""), ("proton", "pass")])
def test_a_draw_is_forced_only_against_a_depth_buffer_that_queries_test(runtime, words):
    plain, audited = both(runtime, f"depth_buffers {words}")
    assert colours(plain) == ["black"] * 8
    assert [name for name, colour in audited.printed() if colour == "green"] == [
        "flare-with-no-query", "object", "flare-by-cpu", "queried-reflection"]


@pytest.mark.parametrize("runtime", ["vkd3d", WINE])
def test_a_twin_adds_no_reference(runtime):
    assert measures(unchanged(runtime, "references")) == [FORCED]


@pytest.mark.parametrize("scenario", ["queries", "planted 1 2"])
def test_vulkans_validation_finds_nothing_more(scenario):
    plain, audited = both("vkd3d", scenario, env=SYNCHRONIZATION)
    assert complaints(audited) - complaints(plain) == set()


def test_a_twin_keeps_the_layout_of_the_depth_buffer():
    """Every pipeline here writes depth, so nothing calls for the layout that complaints() excuses."""
    audited = layered("vkd3d", "audit12 forms", *ALWAYS, env=SYNCHRONIZATION)
    assert [line for line in audited.stdout.splitlines() if line.startswith("draw_direct")] == [
        "draw_direct green"] * 3
    assert "DEPTH_STENCIL_READ_ONLY" not in audited.stdout + audited.stderr


def shown_frames(words, seed):
    """A wrongly culled object shows in the frames that are audited, and in no other."""
    capture = layered("vkd3d", f"audit12 frames 23 {words}", "--audit", "--audit-rate=1/4",
                      f"--audit-seed={seed}")
    shown = [int(frame) for frame, in capture.printed()]
    assert audited_frames(capture) == shown
    assert capture.count("audited") == 2 * len(shown) and capture.count("outcome = 'skipped'") == 46
    return shown


def test_the_seed_picks_the_frames_however_the_lists_were_recorded():
    sample = shown_frames("", 1)
    assert [frame // 4 for frame in sample if frame >= 4] == [1, 2, 3, 4, 5]
    assert shown_frames("", 2) != sample
    for words in ("ahead", "once", "fleeting"):
        assert shown_frames(words, 1) == sample


def test_a_list_with_no_transcript_goes_as_it_was_recorded():
    assert shown_frames("once fleeting", 1) in ([], list(range(1, 24)))


def test_a_rightly_culled_scene_keeps_its_pixels():
    audited = unchanged("vkd3d", "planted 3 3 sound")
    assert set(audited.log("outcome, audit_samples > 0")) == {("skipped", 0), ("executed", 1)}


def test_planted_faults_are_what_the_measures_show():
    capture = layered("vkd3d", "audit12 planted 7 3", *ALWAYS)
    found = capture.sql(
        "SELECT iif(outcome = 'skipped', 'culled-visible', 'drawn-invisible'), "
        "predicate_offset || '', function "
        "FROM predicated_commands WHERE (outcome = 'skipped') = (audit_samples > 0) UNION "
        "SELECT 'could-predicate', '-', function FROM unpredicated_draws WHERE samples = 0")
    assert sorted(found) == sorted(capture.printed())


def test_last_frames_result_costs_one_frame_of_pop_in():
    capture = layered("vkd3d", "audit12 pop-in 20", *ALWAYS)
    assert capture.sql("SELECT frame, outcome FROM predicated_commands "
                       "WHERE (outcome = 'skipped') = (audit_samples > 0) ORDER BY 1") == [
        (6, "skipped"), (11, "executed"), (16, "skipped")]


@pytest.mark.parametrize("runtime, abilities", [("vkd3d", ""), ("plain", "passes commands"),
                                                ("proton", "passes commands latching")])
@pytest.mark.parametrize("seed", [1, 3])
def test_random_lists_keep_their_buffers_and_queries(runtime, abilities, seed):
    capture = layered(runtime, f"random12 random_lists {seed} audited {abilities}", "--audit=all",
                      "--audit-rate=1/2")
    logged = [tuple(map(str, row)) for row in capture.log("marker, command, outcome, value")]
    assert sorted(logged) == sorted(capture.printed())
    assert capture.count("audited AND outcome = 'skipped'") > 0
