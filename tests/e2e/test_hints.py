"""The distance between a hint's query and its use, and what is made of it."""
import contextlib
import subprocess
import sys

import pytest
from harness import predscope, record

pytestmark = pytest.mark.wine


def leads(capture):
    return capture.sql("SELECT DISTINCT hint_distance, hint_boundary, outcome, reason"
                       " FROM predicated_commands WHERE hint")


def check(capture, distance, boundary, honoured):
    assert leads(capture) == [(distance, boundary, *(("skipped", None) if honoured else
                                                     ("executed", "hint-not-ready")))]
    assert int(capture.stdout) == (0 if honoured else 10)
    assert capture.count("NOT hint AND hint_distance IS NOT NULL") == 0


@pytest.mark.parametrize("between, distance, boundary", [
    ("draws 0", 0, None), ("draws 15", 15, None), ("draws 16", 16, None), ("draws 500", 500, None),
    ("dispatches 20", 20, None), ("clears 20", 0, None), ("list 20", 20, None),
    ("nested_lists 9", 18, None), ("skipped_draws 15", 16, None), ("skipped_draws 3", 4, None),
    ("replayed_list 15", 16, None), ("flush", 0, None), ("present", 0, "present"),
    ("later_read", 0, "wait"), ("read_after_list", 0, "wait"), ("earlier_read", 0, None),
    ("later_event", 0, "wait"), ("earlier_event", 0, None), ("one_look", 0, None),
    ("flush_and_spin", 0, "wait"), ("read_beside_list", 0, None),
    ("draws 16 d3d10", 16, None), ("draws 1 d3d10", 1, None),
    ("later_read 0 d3d10", 0, "wait"), ("earlier_read 0 d3d10", 0, None),
    ("later_event 0 d3d10", 0, "wait")])
def test_what_lies_between_decides(between, distance, boundary):
    check(record(f"hints11.exe between {between}"), distance, boundary, distance >= 16 or bool(boundary))


@pytest.mark.parametrize("flags, env, honoured", [
    (["--hint-distance=5"], {}, True), (["--hint-distance=6"], {}, False),
    ([], {"PREDSCOPE_HINT_DISTANCE": 0}, True), (["--hints=wait"], {}, True), (["--timing"], {}, False)])
def test_options(flags, env, honoured):
    check(record("hints11.exe between draws 5", *flags, env=env), 5, None, honoured)


@pytest.mark.parametrize("flag",
                         ["--hints=distance", "--hints=ignore", "--hints=ready", "--predication=off"])
def test_one_capture_gives_the_curve(shared, flag):
    capture = shared("hints11.exe spread", flag)
    curve = capture.report()["hint_curve"]
    assert [(point["distance"], point["saved"]["commands"]) for point in curve["points"]] == [
        (0, 70), (1, 60), (4, 50), (16, 40), (64, 30), (256, 20), (None, 10)]
    assert curve["guaranteed"]["vertices"] == (0 if "off" in flag else 30)
    text = predscope("report", capture).stdout
    assert "is a model" in text and "needs a frame" in text and "By guaranteed predicates" in text


@pytest.mark.parametrize("needed, saved", [(1, 60), (64, 30)])
def test_the_curve_foretells_other_runs(needed, saved):
    capture = record("hints11.exe spread", f"--hint-distance={needed}")
    assert capture.count("hint AND outcome = 'skipped'") == saved


def late_hints(capture):
    return [advice for advice in capture.report()["advice"] if advice["kind"] == "late-hint"]


def test_following_late_hint_works():
    late = record("hints11.exe between draws 3")
    advice, = late_hints(late)
    assert (advice["distance_found"], advice["distance_needed"], late.stdout) == (3, 16, "10\n")
    assert "used 3 draws after" in advice["evidence"] and \
        "at least 13 draws earlier" in advice["suggestion"]
    for between in ("draws 16", "present"):
        mended = record(f"hints11.exe between {between}")
        assert late_hints(mended) == [] and mended.stdout == "0\n"
        assert late_hints(record(f"hints11.exe between {between}", "--hints=ready")) == []


@contextlib.contextmanager
def busy_cores():
    spinners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def test_the_city_has_the_same_counts_whatever_the_load():
    logs = []
    for load in (contextlib.nullcontext, busy_cores):
        with load():
            capture = record("city11.exe --frames 16")
        logs.append(capture.log("frame, predicate, expected, outcome, hint_distance, hint_boundary"))
    assert logs[0] == logs[1]
    assert capture.count("reason = 'hint-not-ready'") == capture.count(
        "expected = 'skip' AND hint_distance < 16 AND hint_boundary IS NULL") > 0
