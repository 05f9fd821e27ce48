"""Captures of each format version open whole."""
import os
import shutil

import pytest
from harness import LIBRARY, ROOT, Capture, as_json, execute, predscope, preloaded, program


def stored(name):
    return Capture(shutil.copy(ROOT / "tests/fixtures" / name, "."))


@pytest.mark.parametrize("name, commands, errors, hidden_by_hints", [
    ("version-1-d3d12.db", 61, 3, 0), ("version-1-d3d11.db", 48, 0, 144), ("version-2.db", 141, 3, 120),
    ("version-3.db", 60, 2, 0), ("version-4.db", 512, 0, 0)])
def test_stored_capture_opens_whole_and_is_left_alone(name, commands, errors, hidden_by_hints):
    capture = stored(name)
    before = capture.path.read_bytes()
    report = capture.report()
    assert report["total"]["commands"] == capture.count() == commands and report["errors"] == errors
    assert report["work"]["hint"]["saved"]["vertices"] == hidden_by_hints
    assert report["time"]["gpu_ns"] > 0 and report["sites"][0]["line"]
    assert len(predscope("log", "--format=jsonl", capture).stdout.splitlines()) == commands
    assert as_json("check", capture, status=min(errors, 1))["errors"] == errors
    for words in (["export"], ["report"], ["report", "--format=html"],
                  ["diff", "--max-loss=0", capture]):
        predscope(*words, capture)
    assert capture.path.read_bytes() == before and os.listdir() == [name]


def test_version_3_keeps_frames_and_what_the_program_denied():
    assert [(message["first_frame"], message["suppressed_by"]) for message in
            stored("version-3.db").report()["messages"]] == [(0, None), (3, None), (0, "program")]
    assert {message["first_frame"] for message in stored("version-2.db").report()["messages"]} == {None}


def test_version_4_keeps_its_audit():
    report = stored("version-4.db").report()
    assert report["time"]["basis"] == "measured" and report["audit"]["unpredicated"][0]["draws"] == 33
    assert (report["advice"][0]["pattern"], report["advice"][0]["predicates"]) == \
        ("stays-missing", ["visibility+320"])


def test_version_1_says_what_it_lacks():
    report = stored("version-1-d3d11.db").report()
    assert report["hint_curve"]["points"] == [] and "no distance" in report["hint_curve"]["model"]
    assert report["platform"] == "d3d11.dll, with a driver that is not known."
    assert report["per_frame"]["frame_gpu_ns"] is None and \
        "this capture lacks" in report["estimate_basis"]


def test_version_1_is_migrated_to_take_in_journals():
    capture = stored("version-1-d3d11.db")
    old_rows = capture.sql("SELECT * FROM predicated_commands")
    capture.sql("CREATE VIEW mine AS SELECT count(*) FROM predicated_commands")
    # With no command beside it, the library can start no writer.
    os.mkdir("alone")
    library = os.path.abspath(shutil.copy(LIBRARY, "alone"))
    execute(program("scenes12"), "counts", env=preloaded(capture, LD_PRELOAD=library, PATH="/absent"))
    assert capture.value("PRAGMA user_version") == 1
    assert capture.report()["total"]["commands"] == capture.value("SELECT * FROM mine") == 48 + 60
    assert capture.value("PRAGMA user_version") == 4
    assert capture.sql("SELECT * FROM predicated_commands LIMIT 48") == \
        [(*row, None, None, 0, None, None) for row in old_rows]
    assert capture.sql("SELECT runtime FROM devices") == [(None,), ("vkd3d",)]
