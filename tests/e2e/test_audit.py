"""--audit from end to end: its options, its sample, and the findings on real scenes."""
import json
from pathlib import Path

import pytest
from harness import execute, predscope, preloaded, program, record, settled

CITIES = ["city12", pytest.param("city11.exe", marks=pytest.mark.wine)]


def advice_of(capture, *kinds):
    return [advice for advice in capture.report()["advice"] if advice["kind"] in kinds]


@pytest.mark.parametrize("flags, env, stored", [
    (["--audit"], {}, ("predicated", 0.0625, 0, 1)),
    (["--audit=all", "--audit-rate=1/4", "--audit-seed", "7"], {}, ("all", 0.25, 7, 1)),
    (["--audit", "--audit-rate", "12.5%"], {"PREDSCOPE_TIMING": 0}, ("predicated", 0.125, 0, 1)),
    ([], {"PREDSCOPE_AUDIT": "all", "PREDSCOPE_AUDIT_RATE": ".5"}, ("all", 0.5, 0, 1)),
    (["--audit=off"], {"PREDSCOPE_AUDIT": 1, "PREDSCOPE_AUDIT_RATE": 1}, (None, None, None, 0))])
def test_options_reach_the_layer(flags, env, stored):
    capture = record("scenes12 counts", *flags, env=env)
    assert capture.sql("SELECT audit, audit_rate, audit_seed, timing FROM processes") == [stored]


def test_variable_is_enough_without_the_launcher():
    execute(program("city12"), "--frames", "4", env=preloaded(PREDSCOPE_AUDIT=1))
    assert settled().count("audited AND outcome = 'skipped' AND gpu_ns NOT NULL") > 0


def test_help_says_that_the_picture_may_change():
    assert "wrongly culled does show" in " ".join(predscope("run", "--help").stdout.split())


@pytest.mark.parametrize("name", CITIES)
def test_city_keeps_its_results_and_has_no_missing_tower(name):
    plain = record(f"{name} --frames 6 --image plain.ppm", output="plain.db")
    audited = record(f"{name} --frames 6 --image audited.ppm", "--audit=all", "--audit-rate=1")
    assert Path("plain.ppm").read_bytes() == Path("audited.ppm").read_bytes()
    columns = "frame, predicate, predicate_offset, expected, outcome, reason, hint_distance"
    assert plain.stdout == audited.stdout and plain.log(columns) == audited.log(columns)
    report = audited.report()
    assert report["time"]["measured_commands"] == audited.count("outcome = 'skipped'") > 0
    assert report["work"]["all"]["missed"]["commands"] == plain.count("reason NOT NULL")
    assert advice_of(audited, "culled-visible") == []
    assert "draw_occluders" in {row["function"] for row in report["audit"]["unpredicated"]}


@pytest.mark.parametrize("name, tower", [("city12", "visibility+320"),
                                         pytest.param("city11.exe", "tower 40", marks=pytest.mark.wine)])
def test_shrunken_proxy_is_found_at_the_default_rate(shared, name, tower):
    capture = shared(f"{name} --frames 6 --shrink-proxy", "--audit=all")
    advice, = advice_of(capture, "culled-visible")
    assert (advice["pattern"], advice["predicates"], advice["function"]) == \
        ("stays-missing", [tower], "draw_tower")
    assert advice["samples"] > 100 and advice["frames"] in ([2], [3])
    assert "draw_visible_towers" in [place["function"] for place in advice["stack"]]


def test_log_marks_what_was_audited(shared):
    capture = shared("city12 --frames 6 --shrink-proxy", "--audit=all")
    lines = predscope("log", "--audited", capture).stdout.splitlines()[1:]
    assert len(lines) == capture.count("audited") == 128
    assert sum("(audited: run anyway" in line for line in lines) == \
        capture.count("audited AND outcome = 'skipped'")
    rows = map(json.loads, predscope("log", "--format=jsonl", capture).stdout.splitlines())
    assert [(row["audited"], row["audit_samples"], row["audit_ns"]) for row in rows] == \
        capture.log("audited, audit_samples, audit_ns")
    events = json.loads(predscope("export", capture).stdout)["traceEvents"]
    assert sum("audit_samples" in event.get("args", {}) for event in events) == 128


SCENES = [("audit12", lambda slot: f"visibility+{slot}".removesuffix("+0")),
          pytest.param("audit11.exe", str, marks=pytest.mark.wine)]
AUDIT_KINDS = "culled-visible", "drawn-invisible", "could-predicate"


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("name, label_of", SCENES, ids=["d3d12", "d3d11"])
def test_every_planted_fault_is_found_and_nothing_else(name, label_of, seed):
    capture = record(f"{name} planted {seed} 36", "--audit=all", "--audit-rate=1/8",
                     f"--audit-seed={seed}")
    advice = advice_of(capture, *AUDIT_KINDS)
    found = {(each["kind"], predicate, each["function"]) for each in advice
             for predicate in each["predicates"] or ["-"]}
    assert found == {(kind, "-" if slot == "-" else label_of(slot), function)
                     for kind, slot, function in capture.printed()}
    assert {each["kind"] for each in advice} == set(AUDIT_KINDS) and advice[0]["pattern"] == \
        "stays-missing"


@pytest.mark.parametrize("name", ["audit12", pytest.param("audit11.exe", marks=pytest.mark.wine)])
def test_last_frames_result_is_only_pop_in(name):
    advice, = advice_of(record(f"{name} pop-in 19", "--audit", "--audit-rate=1"), *AUDIT_KINDS)
    assert (advice["pattern"], advice["changes_picture"], len(advice["frames"])) == ("pop-in", False, 2)
