"""Whether predication pays: the logic on fixed captures, and what real runs record for it."""
import json
import shutil
from pathlib import Path

import pytest
from fixed import MS, US, fixed, runs, skips, thing
from harness import Capture, as_json, predscope, program, record, refusal

WINE = pytest.mark.wine
COLD = ("run", 40 * MS, 30 * MS)


def stated(capture):
    report = capture.report()
    words = [word for word in ("pays", "loses", "at least", "cannot tell") if word in report["verdict"]]
    return report, words


def kinds(report):
    return [advice["kind"] for advice in report["advice"]]


def test_time_is_per_frame_without_warm_up_and_before_the_totals():
    capture = fixed(thing(COLD, *runs(9, 2 * MS, 100 * US), *skips(30, 100 * US)), frame_ns=7 * MS)
    report, words = stated(capture)
    frame = report["per_frame"]
    assert (frame["estimated_saved_ns"], frame["query_cost_ns"]) == (1500 * US, 100 * US)
    assert frame["net_range_ns"]["low"] < frame["estimated_net_ns"] == 1400 * US < \
        frame["net_range_ns"]["high"]
    assert frame["net_share"] == pytest.approx(0.2) and frame["frames"] == 40
    assert words == ["pays"] and "1.40 ms a frame" in report["verdict"] and "20%" in report["verdict"]
    assert report["time"]["warm_up_ns"] == 38 * MS + 29900 * US and "Warm-up" in report["estimate_basis"]
    text = predscope("report", capture).stdout
    assert text.index("Per frame") < text.index("in all") and kinds(report) == []


@pytest.mark.parametrize("things, expected", [
    pytest.param([thing(COLD, *skips(199))], ["cannot tell"], id="drawn once"),
    pytest.param([thing(COLD, *skips(20), line=9), thing(None, None, COLD, *skips(20), line=9)],
                 ["cannot tell"], id="two drawn once by one line"),
    pytest.param([thing(*skips(40, MS)), thing(*runs(20, US, MS), *skips(20, MS))], ["cannot tell"],
                 id="always hidden"),
    pytest.param([thing(*skips(40, MS), line=9), thing(*runs(40, US, MS), line=9)], ["cannot tell"],
                 id="always hidden beside a cheap one"),
    pytest.param([thing(COLD, COLD, *skips(58))], ["cannot tell"], id="drawn twice, with two shaders"),
    pytest.param([thing(*skips(40, MS), line=9), *[thing(*runs(40, US, MS), line=9)] * 5],
                 ["cannot tell"], id="always hidden beside many cheap ones"),
    pytest.param([thing(*runs(10, MS, US), *[*skips(19, US), *skips(1, 150 * MS)] * 4)],
                 ["cannot tell"], id="a proxy that is heavy now and then"),
    pytest.param([thing(*skips(40, US)), thing(*runs(20, MS, US), *skips(20, US))], ["pays", "at least"],
                 id="always hidden beside one that pays"),
    pytest.param([thing(*runs(20, MS, 480 * US), *skips(20, 480 * US))], ["cannot tell"], id="even"),
    pytest.param([thing(*runs(20, 10 * US, MS), *skips(20, MS))], ["loses"], id="costly proxy"),
    pytest.param([thing(*runs(9, US, 50 * US), ("run", 900 * MS, 50 * US), *skips(30, 50 * US))],
                 ["loses"],
                 id="a late compile saves nothing"),
    pytest.param([thing(*runs(10, MS, US), *skips(15, US), *skips(1, 900 * MS), *skips(15, US))],
                 ["pays"],
                 id="a late compile costs nothing"),
    pytest.param([thing(*runs(10, MS, US), *skips(25, US), *skips(5, 90 * MS))], ["cannot tell"],
                 id="a proxy that comes close"),
    pytest.param([thing(*runs(10, 9 * MS, MS), *[("missed", US, MS)] * 5, *skips(25, MS))], ["loses"],
                 id="hidden runs outrank visible ones"),
    pytest.param([thing(*runs(20, US, MS), *skips(20, MS), ("unknown", 0, 0))], ["cannot tell"],
                 id="an outcome is unknown"),
    pytest.param([thing(*runs(20, US, MS), *[("off", US, MS)] * 20)], [], id="predication off"),
    pytest.param([thing(*runs(20, MS, 9 * MS), *skips(20, 9 * MS), source="stream-output")], ["pays"],
                 id="stream output is no cost")])
def test_verdict_and_advice_say_only_what_the_range_does(things, expected):
    report, words = stated(fixed(*things))
    assert words == expected
    low, high = report["time"]["net_range_ns"].values()
    assert ("pays" in words) == (low > 0) and ("loses" in words) == (high is not None and high < 0)
    net = report["time"]["estimated_net_ns"]
    assert (net is not None) if high is not None else (net is None or net > 0)
    losers = [row["label"] for row in report["predicates"] if row["time"]["result"] == "loses"]
    assert all(set(advice["predicates"]) <= set(losers)
               for advice in report["advice"] if advice["kind"] == "costs-more")


def test_a_saving_is_never_negative():
    time = fixed(thing(*runs(10, US), *[("skip", MS, 0)] * 10)).report()["time"]
    assert time["estimated_saved_ns"] == time["saved_range_ns"]["low"] == 0


def test_work_of_another_size_widens_the_range():
    others = [thing(*runs(20, MS), line=9) for _ in range(4)]
    frame = fixed(*others, thing(*skips(20), line=9, vertices=300)).report()["per_frame"]
    assert frame["saved_range_ns"]["low"] < MS and frame["estimated_saved_ns"] == pytest.approx(100 * MS)
    assert frame["saved_range_ns"]["high"] is None


def test_a_software_driver_is_forgiven_short_stalls():
    scene = thing(*runs(10, MS, US), *[*skips(19, US), *skips(1, 4 * MS)] * 4)
    costs = [fixed(scene, driver=driver).report()["time"]["query_cost_ns"]
             for driver in ("llvmpipe", "Some GPU")]
    assert costs == [90 * US, 86 * US + 16 * MS]


def test_verdict_mentions_idle_queries_and_wrong_skips():
    verdict = fixed(thing(*runs(10, MS, 250 * US)), thing(*runs(7, MS), *[("wrong", 0, 0)] * 3,
                                                          source="cpu")).report()["verdict"]
    assert "queries of 1 predicate bought nothing, and cost 0.25 ms a frame" in verdict
    assert "3 commands were wrongly skipped" in verdict


@pytest.mark.parametrize("command_line, unused", [
    ("advice12 spare_queries", 22), pytest.param("hints11.exe spare_queries", 18, marks=WINE)])
def test_results_that_gate_nothing_are_a_cost(command_line, unused):
    report = record(command_line, "--timing").report()
    assert f"{unused} query results that gated nothing bought nothing" in report["verdict"]
    assert report["time"]["query_cost_ns"] > report["predicates"][0]["time"]["query_cost_ns"]


def test_results_that_the_cpu_reads_are_used():
    assert "gated nothing" not in record("advice12 spare_queries read_back",
                                         "--timing").report()["verdict"]


@pytest.mark.parametrize("command_line", [
    "city12 --frames 4", pytest.param("city12.exe --frames 4", marks=WINE),
    pytest.param("city11.exe --frames 4", marks=WINE), pytest.param("beacon10.exe", marks=WINE)])
def test_every_frame_is_timed_and_timestamps_are_taken_out(command_line):
    capture = record(command_line, "--timing")
    assert capture.sql("SELECT frame FROM predicated_commands EXCEPT"
                       " SELECT frame FROM frame_time WHERE gpu_ns > 0") == []
    report = capture.report()
    assert report["per_frame"]["frame_gpu_ns"] > 0
    assert "and so is the timestamps' own cost" in report["estimate_basis"]


@pytest.mark.parametrize("command_line, runtimes", [
    ("scenes12 counts", ["vkd3d"]), pytest.param("scenes12.exe counts", ["vkd3d"], marks=WINE),
    pytest.param("scenes11.exe counts", ["wined3d on Wine", "DXVK on Wine"], marks=WINE)])
def test_every_format_names_the_runtime_and_the_driver(shared, command_line, runtimes):
    capture = shared(command_line)
    (runtime, driver, software), = capture.sql("SELECT runtime, driver, software FROM devices")
    assert runtime.startswith(tuple(runtimes)) and driver and software == ("llvmpipe" in driver)
    outputs = [predscope(*words, f"--format={form}").stdout for form in ("text", "json", "html")
               for words in (["report", capture], ["diff", capture, capture])]
    for text in (" ".join(output.split()) for output in outputs):
        assert runtime in text and driver in text and ("a software driver" in text) == bool(software)
    assert driver in predscope("export", capture).stdout


def test_a_gpu_is_not_called_software():
    assert fixed(thing(*skips(3))).report()["platform"] == "vkd3d, with Some GPU."


def halves(frames, hidden, **more):
    """Of four objects, so many are hidden."""
    return fixed(*[thing(*(skips(frames) if i < hidden else runs(frames, MS))) for i in range(4)],
                 **more)


def test_diff_is_per_frame():
    before = halves(20, 4, name="before.db")
    diff = as_json("diff", "--max-loss=0", before, halves(10, 4))
    assert diff["per_frame"]["saved_change"]["commands"] == 0
    assert [each["kind"] for each in diff["differences"]] == ["length"]
    assert "20 frames before, and 10 after" in predscope("diff", before, "fixed.db").stdout
    diff = as_json("diff", "--max-loss=49", before, halves(40, 2), status=1)
    assert "fell by 50.0%" in diff["verdict"] and diff["per_frame"]["measured_saved_ns"] == -2 * MS


def test_diff_sees_a_run_that_stops_saving_but_not_its_loading_screen():
    before = fixed(thing(*skips(20)), name="before.db", length=21)
    predscope("diff", "--max-loss=0", before, fixed(thing(*[None] * 7, *skips(25)), length=33))
    predscope("diff", "--max-loss=40", before, fixed(thing(*skips(10)), length=21), status=1)
    predscope("diff", "--max-loss=40", before, fixed(thing(*[None] * 10, *skips(10)), length=21),
              status=1)
    predscope("diff", "--max-loss=40", before, fixed(thing(*skips(20)), length=41), status=1)


def test_diff_sees_a_late_start_and_needs_no_length_of_its_base():
    before = fixed(thing(*skips(100)), name="before.db")
    late = fixed(thing(*[None] * 91, *skips(10)))
    assert "90.0%" in predscope("diff", "--max-loss=5", before, late, status=1).stdout
    predscope("diff", "--max-loss=0", before, fixed(thing(*[None] * 91, *skips(100))))
    before.sql("UPDATE process SET frames = NULL")
    predscope("diff", "--max-loss=5", before, fixed(thing(*skips(10)), length=100), status=1)
    predscope("diff", "--max-loss=0", before, fixed(thing(*skips(10)), length=11))


def test_diff_of_frames_that_are_several_submissions():
    short, long = (fixed(thing(*[None, None, *skips(1), None, None, None] * count), name=f"{count}.db",
                         presents=False) for count in (10, 100))
    predscope("diff", "--max-loss=0", short, long)
    predscope("diff", "--max-loss=0", long, short)
    assert "60 submissions" in predscope("report", short).stdout


def test_diff_of_a_site_that_two_programs_share():
    Path("other").symlink_to(program("endings12"))
    shutil.copy(program("endings12"), "twin")
    for name, lengths in (("a.db", (2, 20)), ("b.db", (20, 2))):
        predscope("run", "-q", "-o", name, "--", "sh", "-c", './other frames $0; ./twin frames $1',
                  *lengths)
    diff = as_json("diff", "--max-loss=0", "a.db", "b.db")
    assert {row["per_frame"]["saved_change"]["commands"] for row in diff["sites"]} == {0}


def test_diff_leaves_warm_up_out():
    off = fixed(thing(COLD, *[("off", MS, 0)] * 9), name="off.db", mode="off")
    assert as_json("diff", off, fixed(thing(*skips(10))))["per_frame"]["measured_saved_ns"] == MS


@pytest.mark.parametrize("change, kind", [
    ({"driver": "Another"}, "driver"), ({"mode": "native"}, "mode"), ({"program": "other"}, "program"),
    ({}, None)])
def test_diff_says_how_the_runs_differ(change, kind):
    before, after = halves(5, 1, name="before.db"), halves(5, 1, **change)
    assert [each["kind"] for each in as_json("diff", before, after)["differences"]] == \
        [kind][:bool(kind)]
    assert ("runs differ" in predscope("diff", before, after).stdout) == bool(kind)


@pytest.mark.parametrize("flag", ["--frames=15-", "--frames=99", "--api=d3d11", "--process=absent"])
def test_diff_refuses_an_empty_selection(flag):
    long, short = halves(20, 1, name="long.db"), halves(10, 1)
    for pair in ((long, short), (short, long)):
        assert "no" in refusal("diff", "--max-loss=100", flag, *pair)


def test_diff_with_a_program_that_predicates_nothing(shared):
    nothing, some = shared("scenes12 nothing"), shared("scenes12 counts")
    assert "nothing to compare" in refusal("diff", nothing, nothing)
    assert "nothing to compare" in refusal("diff", "--max-loss=5", nothing, some)
    predscope("diff", "--max-loss=99", some, nothing, status=1)
    predscope("diff", nothing, some)


def test_programs_are_not_added_frame_by_frame():
    game, editor = halves(3, 1, name="game.db"), halves(2, 4, name="editor.db", program="bin/editor")
    report = game.report(editor)
    assert [(row["program"], row["first"], row["total"]["commands"]) for row in report["frames"]] == [
        ("game", 0, 4), ("game", 1, 4), ("game", 2, 4), ("editor", 0, 4), ("editor", 1, 4)]
    assert report["per_frame"] is None and "a frame" not in report["verdict"]
    assert [(each["program"], each["frames"]) for each in report["programs"]] == \
        [("game", 3), ("editor", 2)]
    assert len(report["predicates"]) == 8 and len(game.report(game)["frames"]) == 3
    assert game.report(editor, "--process=edit*")["total"] == editor.report()["total"]


def test_filter_by_process(shared):
    predscope("run", "-q", "--", "sh", "-c", '"$0" counts; "$1"', program("scenes12"),
              program("mistakes12"))
    capture = Capture()
    pid = capture.value("SELECT pid FROM processes WHERE process = 1")
    for pattern in ("scenes12", "scen*", pid):
        report = capture.report(f"--process={pattern}")
        assert (report["total"]["commands"], report["errors"]) == (60, 0)
    assert capture.report("--process=mistakes12")["errors"] == 3
    lines = predscope("log", "--format=jsonl", "--process=2", capture).stdout.splitlines()
    assert [json.loads(line)["process"] for line in lines] == [2] * capture.count("process = 2") != []
    assert "scenes12" not in predscope("export", "--process=2", capture).stdout
    assert "mistakes12" in refusal("report", "--process=absent", capture)
    alone = shared("scenes12 counts")
    predscope("diff", "--max-loss=0", "--process=scenes12", capture, alone)
