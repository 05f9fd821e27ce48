"""report, diff, log and export, on scenes whose answers are known by construction."""
import csv
import io
import json
import os
import pty

import pytest
from harness import COMMAND, as_json, environment, line_after, predscope, record

UNITS = "commands", "vertices", "thread_groups", "bytes"
WINE = pytest.mark.wine


def amounts(work):
    return tuple(work[unit] for unit in UNITS)


def check_parts_add_up(report):
    for unit in UNITS:
        work = report["work"]
        assert sum(fate[unit] for fate in work["all"].values()) == report["total"][unit]
        for fate, whole in work["all"].items():
            assert work["guaranteed"][fate][unit] + work["hint"][fate][unit] == whole[unit]
            for table in ("sites", "predicates", "commands", "frames", "markers"):
                assert sum(row["work"]["all"][fate][unit] for row in report[table]) == whole[unit]
        assert sum(part[unit] for part in report["missed_by_reason"].values()) == \
            work["all"]["missed"][unit]


def test_counts_under_direct3d_12(shared):
    report = shared("scenes12 counts").report()
    assert amounts(report["work"]["guaranteed"]["saved"]) == (36, 360, 288, 192)
    assert amounts(report["work"]["guaranteed"]["needed"]) == (24, 72, 0, 768)
    assert {row["label"]: row["total"]["commands"] for row in report["markers"]} == {
        "game > opaque": 36, "game": 24}
    assert (len(report["frames"]), len(report["sites"]), len(report["predicates"])) == (12, 5, 2)
    assert report["time"]["estimated_saved_ns"] is None
    check_parts_add_up(report)


def test_work_that_the_runtime_failed_to_skip(shared):
    report = shared("scenes12 counts", "--predication=native").report()
    assert amounts(report["missed_by_reason"]["runtime"]) == (12, 0, 0, 192)
    check_parts_add_up(report)


@WINE
@pytest.mark.parametrize("policy, saved, missed", [("wait", 144, 0), ("ignore", 0, 144)])
def test_counts_with_hints(shared, policy, saved, missed):
    report = shared("scenes11.exe counts", f"--hints={policy}").report()
    vertices = {kind: [fates[fate]["vertices"] for fate in ("saved", "missed", "needed")]
                for kind, fates in report["work"].items()}
    assert (vertices["guaranteed"], vertices["hint"]) == ([36, 0, 72], [saved, missed, 288])
    assert [row["label"] for row in report["markers"]] == ["props"]
    check_parts_add_up(report)


def test_selection_sorting_and_top(shared):
    capture = shared("scenes12 counts")
    assert capture.report("--frames=2-4")["total"]["commands"] == 15
    assert capture.report("--api=d3d11")["total"]["commands"] == 0
    report = capture.report("--sort=thread_groups", "--top=1")
    assert [row["command"] for row in report["sites"]] == ["Dispatch"]
    assert report["omitted"]["sites"] == 4


def test_many_captures_as_one(shared):
    report = shared("scenes12 counts").report(shared("scenes12 counts 6"))
    assert report["work"]["all"]["saved"]["vertices"] == 360 + 180 and len(report["sites"]) == 5
    check_parts_add_up(report)


def on_terminal(*words, env):
    ours, theirs = pty.openpty()
    pid = os.posix_spawn(COMMAND, [COMMAND, *words], environment({"TERM": "xterm", **env}),
                         file_actions=[(os.POSIX_SPAWN_DUP2, theirs, 1)])
    text = os.read(ours, 65536)
    os.waitpid(pid, 0)
    os.close(ours)
    os.close(theirs)
    return text


def test_text_fits_and_has_colour_only_on_a_terminal(shared):
    capture = shared("scenes12 counts", "--timing")
    text = predscope("report", capture).stdout
    assert "36 of 60 commands (60%)" in text and "\x1b" not in text
    assert max(map(len, text.splitlines())) <= 80
    assert b"\x1b[" in on_terminal("report", "--top=1", capture, env={"NO_COLOR": None})
    assert b"\x1b[" not in on_terminal("report", "--top=1", capture, env={"NO_COLOR": "1"})


def test_predicate_is_linked_to_its_query_through_a_copy(shared):
    capture = shared("scenes12 object 111111000000 1 500", "--timing")
    report = capture.report()
    assert report["predicates"][0]["query"]["line"] == line_after("scenes12.c", "the query ends")
    time = report["time"]
    assert time["query_ns"] == capture.value("SELECT sum(query_ns) FROM predicated_commands") > 0
    assert time["estimated_net_ns"] == pytest.approx(time["estimated_saved_ns"] - time["query_cost_ns"],
                                                     abs=1)
    assert "estimate" in report["estimate_basis"] and time["estimated_commands"] == 6


def test_no_estimate_for_a_site_that_never_ran():
    time = record("scenes12 object 000", "--timing").report()["time"]
    assert time["estimated_saved_ns"] is None and time["estimated_net_ns"] is None


@WINE
@pytest.mark.parametrize("command_line", ["scenes11.exe counts", "beacon10.exe"])
def test_timing_under_direct3d_10_and_11(command_line):
    capture = record(command_line, "--timing")
    assert capture.count("outcome = 'executed' AND gpu_ns IS NULL") == 0 < capture.count("gpu_ns")
    assert capture.report()["time"]["query_ns"] > 0


@pytest.mark.parametrize("kind, earns, does_not", [
    ("never-skips", "scenes12 object 111111111111", "scenes12 object 111111111110"),
    ("flickers", "scenes12 object 101010101010", "scenes12 object 111111000000"),
    ("inverted", "scenes12 object 10 1 1 2", "scenes12 object 10 1 1 3"),
    ("redundant-set", "scenes12 set_twice wrong", "scenes12 set_twice"),
    ("costs-more", "scenes12 object 111111000000 20000 1", "scenes12 object 111111000000 1 20000"),
    pytest.param("late-hint", "scenes11.exe late_hint wrong", "scenes11.exe late_hint", marks=WINE),
    pytest.param("getdata-spin", "scenes11.exe spin wrong", "scenes11.exe spin", marks=WINE)])
def test_advice(kind, earns, does_not):
    flags = ["--timing"] if kind == "costs-more" else []

    def given(command_line):
        return [one for one in record(command_line, *flags).report()["advice"] if one["kind"] == kind]

    advice, = given(earns)
    assert advice["evidence"] and advice["line"] and advice["file"].endswith(earns[:8] + ".c")
    assert given(does_not) == []


def test_diff_matches_moved_sites_and_fails_on_a_loss(shared):
    before, after = shared("scenes12 counts"), record("scenes12 counts 3")
    after.sql("UPDATE stack SET line = line + 40, file = '/elsewhere' || file")
    diff = as_json("diff", before, after)
    assert diff["saved_change"]["vertices"] == -90 and diff["measured_saved_ns"] is None
    assert len(diff["sites"]) == 5 and all(row["before"] and row["after"] for row in diff["sites"])
    predscope("diff", "--max-loss=24", before, after, status=1)
    predscope("diff", "--max-loss=25", before, after)
    predscope("diff", "--max-loss=0", "--unit=bytes", before, after)


def test_diff_measures_time(shared):
    off, exact = (shared("scenes12 counts", "--timing", f"--predication={mode}")
                  for mode in ("off", "exact"))
    query = "SELECT sum(gpu_ns) FROM predicated_commands"
    assert as_json("diff", off, exact)["measured_saved_ns"] == off.value(query) - exact.value(query)


@pytest.mark.parametrize("flag, condition", [
    ("--frames=10-", "frame >= 10"), ("--outcome=skipped", "outcome = 'skipped'"),
    ("--predicate=flags+8", "predicate_offset = 8"), ("--predicate=fl*", "1"),
    ("--site=counts", "1"), ("--site=elsewhere", "0"), ("--command=Copy*", "command LIKE 'Copy%'"),
    ("--limit=7", "sequence <= 7")])
def test_log_gives_the_views_rows(shared, flag, condition):
    capture = shared("scenes12 counts")
    lines = predscope("log", "--format=jsonl", flag, capture).stdout.splitlines()
    assert [tuple(json.loads(line).values()) for line in lines] == capture.sql(
        f"SELECT * FROM predicated_commands WHERE {condition} ORDER BY sequence")


def test_log_by_line_as_csv(shared):
    capture = shared("scenes12 counts")
    line = capture.value("SELECT line FROM predicated_commands WHERE command = 'Dispatch'")
    text = predscope("log", "--format=csv", f"--site=scenes12.c:{line}", capture).stdout
    assert [row["thread_groups"] for row in csv.DictReader(io.StringIO(text))] == ["24"] * 12


def test_perfetto_trace(shared):
    trace = json.loads(predscope("export", "--format=perfetto", shared("scenes12 counts")).stdout)
    names = [event["name"] for event in trace["traceEvents"] if event["ph"] in "BX"]
    assert sum("Dispatch" in name for name in names) == 12 and len(names) == 12 + 36 + 60
