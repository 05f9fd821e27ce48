"""What the report makes of an audit, on captures whose times and samples the test chooses."""
import pytest
from fixed import MS, US, audited, fixed, runs, skips, thing, unpredicated
from harness import as_json, predscope


def hidden(*times, query=0):
    """An object that is always skipped, and is audited in every fourth frame."""
    return [frame for ns in times for frame in audited(ns, query=query) + skips(3, query)]


def report_of(*things, words=(), **options):
    return fixed(*things, audit="predicated", **options).report(*words)


def findings(report):
    return [(advice["kind"], advice.get("pattern"), advice["predicates"]) for advice in report["advice"]
            if advice["kind"] in ("culled-visible", "drawn-invisible")]


def test_object_that_is_always_hidden_is_measured_in_every_table():
    report = report_of(thing(*hidden(MS, MS, MS, MS, query=100 * US)),
                       thing(*hidden(3 * MS, 3 * MS, 3 * MS, 3 * MS, query=100 * US)))
    assert report["time"]["measured_saved_ns"] == 16 * 4 * MS
    assert report["per_frame"]["measured_net_ns"] == 4 * MS - 200 * US
    for table in ("callers", "predicates"):
        assert [(row["time"]["measured_saved_ns"], row["time"]["measured_net_ns"])
                for row in report[table]] == [(16 * MS, 16 * 900 * US), (48 * MS, 16 * 2900 * US)]
    assert (report["time"]["result"], report["time"]["basis"]) == ("pays", "measured")
    assert report["verdict"].startswith("Predication pays a measured 3.80 ms a frame")
    assert report["work"]["all"]["missed"]["commands"] == 0 and report["advice"] == []
    assert [row["first"] for row in report["frames"] if row["audited"]] == [0, 4, 8, 12]


def test_measure_overrules_the_cost_of_the_object_in_sight():
    frames = runs(12, 5 * MS, 200 * US) + hidden(*[20 * US] * 8, query=200 * US)
    assert report_of(thing(*frames))["time"]["result"] == "loses"
    assert fixed(thing(*[frame[:3] for frame in frames])).report()["time"]["result"] == "pays"


def test_interval_widens_with_noise_and_with_few_frames():
    def width(*times):
        time = report_of(thing(*hidden(*times)))["time"]
        interval = time["measured_saved_interval_ns"]
        assert interval["low"] < time["measured_saved_ns"] < interval["high"]
        return (interval["high"] - interval["low"]) / time["measured_saved_ns"]

    noisy = [MS, 2 * MS]
    assert width(*[MS] * 8) == pytest.approx(0.1)
    assert width(*[MS] * 8) < width(*noisy * 4) < width(*noisy * 2) < width(*noisy)


@pytest.mark.parametrize("times", [(80, 1, 1, 1), (3, 1, 1, 1), (1, 1, 80, 1), (80, 1)], ids=str)
def test_compiling_a_shader_is_no_saving(times):
    report = report_of(thing(*hidden(*(time * MS for time in times))))
    assert report["per_frame"]["measured_saved_ns"] == MS


@pytest.mark.parametrize("driver, saved", [("llvmpipe", 8 * MS), ("Some GPU", 10 * MS)])
def test_only_a_software_driver_loses_time_to_other_threads(driver, saved):
    steady = [thing(*hidden(MS, MS, MS, MS), line=1) for _ in range(7)]
    report = report_of(*steady, thing(*hidden(MS, 5 * MS, MS, 5 * MS), line=1), driver=driver)
    assert report["per_frame"]["measured_saved_ns"] == saved


def test_first_audited_frame_is_warm_up():
    report = report_of(*(thing(*hidden(2 * MS, MS, MS), line=1) for _ in range(3)))
    assert report["per_frame"]["measured_saved_ns"] == 3 * MS


def test_one_forced_draw_is_no_basis():
    time = report_of(thing(*hidden(80 * MS)))["time"]
    assert (time["measured_saved_ns"], time["basis"], time["result"]) == \
        (None, "estimated", "cannot-tell")


def test_heavy_object_among_light_ones_keeps_its_time():
    light = [thing(*hidden(10 * US, 10 * US), line=1) for _ in range(20)]
    report = report_of(*light, thing(*hidden(MS, MS), line=1))
    assert report["per_frame"]["measured_saved_ns"] == MS + 20 * 10 * US


def test_commands_that_cannot_be_forced_stay_an_estimate():
    report = report_of(thing(*hidden(MS, MS, MS, MS)), thing(*runs(8, 2 * MS), *skips(8)))
    time = report["time"]
    assert time["measured_saved_ns"] == 16 * MS and time["estimated_saved_ns"] == pytest.approx(32 * MS)
    assert (time["basis"], time["measured_commands"]) == ("estimated", 16)
    assert time["measured_net_interval_ns"]["high"] is None
    assert "measured for 16 skipped commands" in report["estimate_basis"]


def test_without_an_audit_nothing_is_measured():
    report = fixed(thing(*runs(8, MS), *skips(8))).report()
    assert report["audit"] is None and report["time"]["measured_saved_ns"] is None


def test_empty_sample_says_what_to_do():
    assert "--audit-rate" in report_of(thing(*skips(2)))["audit"]["summary"]


SEEN, UNSEEN = audited(MS, samples=500), audited(MS, fate="run")
MISSING, POP_IN = ("culled-visible", "stays-missing"), ("culled-visible", "pop-in")


@pytest.mark.parametrize("frames, source, finding", [
    (skips(2) + SEEN + skips(2), "occlusion", MISSING),
    (skips(2) + SEEN + runs(2, MS), "occlusion", POP_IN),
    (skips(2) + SEEN + SEEN + runs(2, MS), "occlusion", MISSING),
    (skips(2) + SEEN, "occlusion", ("culled-visible", "unknown")),
    (skips(2) + SEEN + skips(2) + runs(2, MS), "cpu", POP_IN),
    (skips(2) + SEEN + SEEN + SEEN + runs(2, MS), "cpu", POP_IN),
    (skips(2) + SEEN + skips(3), "cpu", MISSING),
    (skips(2) + audited(MS, 500, age=0) + runs(2, MS), "occlusion", MISSING),
    (skips(2) + audited(MS, 500, age=2) * 2 + runs(2, MS), "occlusion", POP_IN),
    (skips(2) + audited(MS, 500, age=2) + skips(2), "occlusion", MISSING),
    (runs(2, MS) + audited(MS, fate="run", age=0) + skips(2), "occlusion", ("drawn-invisible", None)),
    (runs(2, MS) + audited(MS, fate="run", age=2) * 2 + skips(2), "occlusion", None),
    (runs(2, MS) + UNSEEN + runs(2, MS), "occlusion", ("drawn-invisible", None)),
    (runs(2, MS) + UNSEEN + skips(2), "occlusion", None),
    (runs(2, MS) + UNSEEN, "occlusion", None),
    (runs(2, MS) + UNSEEN + runs(4, MS), "stream-output", None),
    (runs(2, MS) + audited(MS, 1, "run") + runs(2, MS), "occlusion", None),
    (hidden(MS, MS), "occlusion", None)])
def test_old_result_is_told_from_a_lasting_fault(frames, source, finding):
    assert findings(report_of(thing(*frames, source=source))) == \
        ([(*finding, ["thing 1"])] if finding else [])


@pytest.mark.parametrize("between, finding", [(runs(1, MS), POP_IN), (skips(1), MISSING)])
def test_object_is_followed_through_slots_that_take_turns(between, finding):
    even = thing(*skips(1), None, *SEEN, None, *skips(1), None, *skips(1), line=1)
    odd = thing(None, *skips(1), None, *between, None, *skips(1), line=1)
    assert findings(report_of(even, odd)) == [(*finding, ["thing 1"])]


def test_each_slot_of_a_ring_is_judged():
    ring = [thing(*[None] * slot, *(audited(MS, 500, age=2) + [None] * 2) * 3, line=1)
            for slot in range(3)]
    assert findings(report_of(*ring)) == [(*MISSING, ["thing 1", "thing 2", "thing 3"])]


def test_other_object_of_the_next_submission_is_no_witness():
    missing = thing(*(audited(MS, 500, age=2) + [None]) * 3, line=1)
    shown = thing(*([None] + runs(1, MS)) * 3, line=1)
    assert findings(report_of(missing, shown, presents=False)) == [(*MISSING, ["thing 1"])]


def test_place_is_no_witness_once_the_order_has_changed():
    """Each predicate is used once, so only the place can tell."""
    def later(vertices):
        return thing(None, *skips(1), line=1, vertices=vertices)

    assert findings(report_of(thing(*SEEN, line=1), later(3))) == [(*MISSING, ["thing 1"])]
    for others in ([later(6)], [later(3), later(3)]):
        assert findings(report_of(thing(*SEEN, line=1), *others)) == \
            [("culled-visible", "unknown", ["thing 1"])]


def test_draws_that_were_not_forced_are_counted():
    audit = report_of(thing(*skips(2), *audited(MS) * 2), thing(*skips(4)))["audit"]
    assert audit["unforced_draws"] == 1 and "1 skipped draw in the sample could not" in audit["summary"]


def test_silhouette_that_is_drawn_when_hidden_is_no_fault():
    body = thing(*runs(2, MS), *audited(MS, 500, "run"), *runs(2, MS))
    silhouette = thing(*skips(2), *SEEN, *skips(2), slot=1, skip_if_nonzero=True)
    assert findings(report_of(body, silhouette)) == []


def test_findings_have_their_evidence_and_faults_come_first():
    capture = fixed(thing(*(runs(1, MS) + UNSEEN) * 2, *runs(1, MS)),
                    thing(*(runs(1, 9 * MS) + audited(9 * MS, fate="run")) * 2, *runs(1, 9 * MS)),
                    thing(*skips(1), *SEEN, *skips(1), *audited(MS, 700), *skips(1)), audit="predicated")
    culled, heavy, light = capture.report()["advice"]
    assert (culled["line"], culled["frames"], culled["samples"], culled["changes_picture"]) == \
        (3, [1, 3], 700, True)
    assert culled["objects"] == \
        [{"predicate": "thing 3", "frames": [1, 3], "samples": 700, "lost_ns": None}]
    assert "Later draws may have covered" in culled["evidence"] and "game.c:3" in culled["suggestion"]
    assert [(each["line"], each["at_stake_ns"]) for each in (heavy, light)] == [(2, 9 * MS), (1, MS)]
    assert capture.report("--frames=3-")["advice"][0]["frames"] == [3]
    text = predscope("report", capture).stdout
    assert "Culled, but visible" in text and "game.c:3: a visible object is culled" in text


def test_callers_are_ranked_by_the_time_that_they_draw_nothing():
    capture = unpredicated({
        "draw_trees": lambda frame: [(0, MS), (9, MS)],
        "draw_cellars": lambda frame: [(0, 2 * MS)] * 2,
        "draw_sky": lambda frame: [(9, 8 * MS)],
        "draw_birds": lambda frame: [(frame % 2, MS)],
        "first_frame": lambda frame: [(0, 3 * MS)] * (frame == 0),
        "draw_crowd": lambda frame: [(0, MS)] + [(9, MS)] * 200})
    report = capture.report()
    assert [(each["function"], each["hidden_ns"], each["hidden_frames"], each["gain_ns"])
            for each in report["advice"] if each["kind"] == "could-predicate"] == [
        ("draw_cellars", 4 * MS, 31, 3990 * US), ("draw_trees", MS, 31, 990 * US),
        ("draw_birds", MS / 2, 1, 495 * US)]
    assert [(row["function"], row["hidden_share"]) for row in report["audit"]["unpredicated"]] == [
        ("draw_cellars", 1), ("draw_crowd", pytest.approx(1 / 201)), ("draw_trees", 0.5),
        ("first_frame", 1), ("draw_birds", 0.5), ("draw_sky", 0)]
    assert report["advice"][0]["wrappers"][0]["function"] == "submit"
    assert capture.count() == 0 and "game.c:11 draw_cellars" in predscope("report", capture).stdout
    assert as_json("report", capture, "--api=d3d11")["advice"] == []


@pytest.mark.parametrize("vertices, gain", [(36000, 995 * US), ("NULL", 996 * US), (36, -4 * US)])
def test_query_costs_what_a_hidden_box_does_and_not_a_wall(vertices, gain):
    advice, = unpredicated({"draw_wall": lambda _: [(9999, 2 * MS, 6)],
                            "draw_rest": lambda _: [(0, MS, vertices)]}).report()["advice"]
    assert advice["gain_ns"] == gain and ("would not pay" in advice["suggestion"]) == (gain < 0)


@pytest.mark.parametrize("query_line, vertices, advised", [(11, 36, 0), (20, 36, 1), (11, 36000, 1)])
def test_proxy_that_writes_colour_is_no_candidate(query_line, vertices, advised):
    capture = unpredicated({"draw": lambda _: [(0, MS, vertices)]},
                           predicated=[thing(*runs(2, MS), line=query_line)])
    assert len(capture.report()["advice"]) == advised
