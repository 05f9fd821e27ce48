"""The line that matters, in programs that draw through wrappers."""
import json
import shutil
from pathlib import Path

import pytest
from fixed import MS, fixed, runs, skips, thing
from harness import ROOT, Capture, as_json, execute, line_after, predscope, program, record
from toolchains import build_with_pdb, start_libraries

PASSES = {"draw_shadows": 0.75, "draw_water": 0, "draw_flares": 1}
SOURCE = "tests/programs/engine12.c"


def rates(report, table="callers"):
    rows = {row["function"].split("::")[-1]: row["skip_rate"] for row in report[table]}
    assert len(rows) == len(report[table])
    return rows


def line(comment):
    return line_after("engine12.c", comment)


def messages(capture, *words, status=1):
    return as_json("check", f"--source-root={ROOT}", *words, capture, status=status)["messages"]


@pytest.mark.parametrize("command_line", [
    "engine12 engine", "engine12-inlined engine", "engine12 warmed_up", "engine12-inlined warmed_up",
    "layers12 engine", "layers12-inlined engine"])
def test_engine_gives_its_three_passes(shared, command_line):
    report = shared(command_line).report()
    assert rates(report) == PASSES
    assert [site["total"]["commands"] for site in report["sites"]] == [60]
    assert all(row["wrappers"][0]["function"] == report["sites"][0]["function"]
               for row in report["callers"])


@pytest.mark.wine
@pytest.mark.parametrize("source", ["engine12.c", "layers12.cpp"])
@pytest.mark.parametrize("flags", [[], ["-DINLINE_WRAPPERS"]], ids=["apart", "inlined"])
def test_engine_from_a_pdb(own_dxgi, source, flags):
    game = build_with_pdb("game.exe", [ROOT / "tests/programs" / source], flags,
                          [*start_libraries(), "-lpthread"], standard_library=source.endswith("pp"))
    predscope("run", "--", game, "engine")
    report = Capture().report(f"--source-root={ROOT}")
    assert rates(report) == PASSES
    assert {row["file"] for row in report["callers"]} == {f"tests/programs/{source}"}


def test_engine_without_symbols():
    execute("strip", "-o", "game", program("engine12"))
    predscope("run", "--", "./game", "engine")
    assert sorted(row["skip_rate"] for row in Capture().report()["callers"]) == [0, 0.75, 1]


@pytest.mark.parametrize("scenario, callers", [
    ("all_in_one", {"pass_of_water": 0, "pass_of_flares": 1}), ("mesh_helper", {"mesh_helper": 1}),
    ("no_wrapper", {"draw_sky": 1, "draw_ground": 1}), ("engine 0", {"draw_shadows": 0.75}),
    ("tangled", {"draw_trees": 1, "draw_rocks": 0.75, "draw_grass": 0}), ("stolen_job", {"job": 1})])
@pytest.mark.parametrize("name", ["engine12", "engine12-inlined"])
def test_other_shapes(shared, name, scenario, callers):
    assert rates(shared(f"{name} {scenario}").report()) == callers


@pytest.mark.parametrize("name", ["layers12", "layers12-inlined"])
def test_lambdas_are_their_own_callers(shared, name):
    rows = {row["line"]: row["skip_rate"] for row in shared(f"{name} graph").report()["callers"]}
    assert len(rows) == 3 and rows[line_after("layers12.cpp", "the first lambda draws")] == 0
    assert rows[line_after("layers12.cpp", "the second lambda draws")] == 1


def test_mistake_in_a_job_is_blamed_on_it_whichever_thread_runs_it(shared):
    assert sorted((message["caller"]["function"], message["stack"][2]["function"])
                  for message in messages(shared("engine12 stolen_job"))) == [
        ("job", "stolen_job"), ("job", "work")]


@pytest.mark.parametrize("value, functions",
                         [(0, ["pass_of_stars"]), (1, ["shared_slot", "pass_of_stars"])])
def test_advice_on_a_slot_that_callers_share(shared, value, functions):
    advice = shared(f"engine12 shared_slot {value}").report()["advice"]
    assert [each["function"] for each in advice] == functions
    assert all("set 10 times" in each["evidence"] for each in advice)


def test_text_begins_with_the_callers_and_has_the_tree(shared):
    tables = [block.splitlines() for block in
              predscope("report", shared("engine12 engine")).stdout.split("\n\n")
              if "Work saved" in block]
    assert [row.split()[:4] for row in tables[0][1:]] == [
        [f"engine12.c:{line('shadows are drawn')}", "draw_shadows", "40", "75%"],
        [f"engine12.c:{line('flares are drawn')}", "draw_flares", "10", "100%"],
        [f"engine12.c:{line('water is drawn')}", "draw_water", "10", "0%"]]
    assert tables[1][1].startswith(f"engine12.c:{line('the wrapper draws')} rhi_draw")
    assert tables[2][1].startswith("main") and tables[2][-1].split()[:5] == [
        "draw_water", ">", "rhi_draw", "10", "0%"]


def test_tree_adds_up(shared):
    node, = shared("engine12 engine").report()["tree"]
    path = []
    while len(node["children"]) == 1:
        path.append((node["function"], node["total"]["commands"]))
        node, = node["children"]
    assert path[0] == ("main", 60) and node["function"] == "draw_frame"
    assert [(child["function"], child["saved"]["commands"]) for child in node["children"]] == [
        ("draw_shadows", 30), ("draw_flares", 10), ("draw_water", 0)]
    assert shared("engine12 engine").report("--top=1")["omitted"]["tree"] == 2


@pytest.mark.parametrize("flags, functions", [
    (["nothing"], {"rhi::Device::draw"}),
    (["rhi::*"], {"game::Mesh<unsigned int, int>::render", "game::Passes::draw_flares"}),
    (["rhi::*, game::Mesh<unsigned int, int>::render"], {f"game::Passes::{name}" for name in PASSES}),
    (["rhi::*", "*::Mesh*", "*::Passes::*"], {"game::engine"}), (["layers12.cpp"], {"scenario_run"})])
def test_skip_frames(shared, flags, functions):
    report = shared("layers12 engine").report(*[f"--skip-frames={glob}" for glob in flags])
    assert {row["function"] for row in report["callers"]} == functions


def test_advice_is_by_caller(shared):
    advice = shared("engine12 engine").report()["advice"]
    assert [(each["function"], each["predicates"]) for each in advice] == [
        ("draw_shadows", ["values+16"]), ("draw_water", ["values+32"])]
    assert advice[1]["line"] == line("water is predicated")


def test_estimate_is_not_borrowed_from_another_caller():
    capture = fixed(thing(*runs(10, 5 * MS), line=1), thing(*skips(10), line=1))
    assert capture.report()["time"]["estimated_commands"] == 10
    capture.sql("INSERT INTO stack SELECT site, 1, 'pass' || (site & 3), file, 50, NULL FROM stack")
    assert capture.report()["time"]["estimated_commands"] == 0


def test_diff_is_by_caller_though_one_run_shows_no_sharing(shared):
    words = shared("engine12 all_in_one"), Capture(shutil.copy(shared("engine12 all_in_one"), "less.db"))
    words[1].sql("DELETE FROM execution WHERE call = 2")
    words[1].sql("DELETE FROM call WHERE id = 2")
    diff = as_json("diff", *words)
    assert [(row["function"], bool(row["before"]), bool(row["after"])) for row in diff["callers"]] == [
        ("pass_of_flares", True, False), ("pass_of_water", True, True)]
    assert [row["function"] for row in diff["sites"]] == ["draw_under"]
    assert "gone: engine12.c" in predscope("diff", *words).stdout


@pytest.mark.parametrize("name", ["engine12", "engine12-inlined"])
def test_one_mistake_from_two_callers(shared, name):
    capture = shared(f"{name} two_callers")
    theirs, ours = messages(capture)
    assert [(each["function"], each["caller"]["function"], each["stack"][1]["function"],
             each["first_frame"]) for each in (theirs, ours)] == [
        ("rhi_predicate", "third_party", "third_party", 0), ("rhi_predicate", "ours", "ours", 3)]
    assert capture.sql("SELECT count, first_frame FROM messages") == [(2, 0)]
    # The first is what e951138 gave for the two together.
    assert theirs["fingerprint"] == "c83eb2a0d74caa07" != ours["fingerprint"]
    text = predscope("check", f"--source-root={ROOT}", capture, status=1).stdout
    assert f"{SOURCE}:{line('our mistake')}: error" in text and "Seen in frame 3." in text


def test_one_mistake_on_many_predicates(shared):
    message, = messages(shared("engine12 many_predicates"))
    assert (message["count"], message["distinct_texts"]) == (40, 40) and '"ba"' in \
        message["other_texts"][0]
    assert message["fingerprint"] == "1eaa2966689b17cf"  # the first of e951138's 40


def test_recursion_makes_no_more_findings_and_stacks_are_printed_whole(shared):
    capture = shared("engine12 deep_mistake")
    assert [message["count"] for message in messages(capture)] == [6]
    first_live = capture.stderr.split("error")[1]
    assert "deep_mistake (" in first_live and "deep_mistake (" in \
        predscope("check", capture, status=1).stdout


@pytest.mark.parametrize("entry, suppressed", [
    ("offset-unaligned caller=third_*", [True, False]), ("* caller=two_callers", [True, True]),
    ("* function=rhi_predicate file=engine12.c", [True, True]), ("* function=ours", [False, False]),
    ("* function=engine12+*", [True, True]),
    (f"* caller=engine12.c:{line('our mistake')}", [False, True])])
def test_suppressing_by_caller(shared, entry, suppressed):
    Path("known.txt").write_text(entry)
    found = messages(shared("engine12 two_callers"), "--suppressions=known.txt",
                     status=1 - all(suppressed))
    assert [message["suppressed"] for message in found] == suppressed


def test_written_suppressions_name_the_caller(shared):
    text = predscope("check", "--write-suppressions=-", shared("engine12 two_callers")).stdout
    Path("known.txt").write_text("\n".join(text.splitlines()[:-1]))
    assert [message["suppressed"] for message in
            messages(shared("engine12 two_callers"), "--suppressions=known.txt")] == [True, False]


@pytest.mark.parametrize("flag, count", [
    ("--site=draw_water", 10), ("--site=rhi_draw", 60), ("--site=draw_f*", 60), ("--site=absent", 0),
    (f"--site=engine12.c:{line('shadows are drawn')}", 40), ("--outcome=saved", 40),
    ("--outcome=needed", 20),
    ("--outcome=missed", 0), ("--outcome=wrongly_skipped", 0)])
def test_log_filters(shared, flag, count):
    assert len(predscope("log", "--format=jsonl", flag,
                         shared("engine12 engine")).stdout.splitlines()) == count


def test_log_of_what_was_missed():
    rows = predscope("log", "--outcome=missed", "--format=jsonl",
                     record("engine12 engine", "--predication=off"))
    assert [json.loads(row)["expected"] for row in rows.stdout.splitlines()] == ["skip"] * 40


def test_text_log_has_the_value_and_the_operation(shared):
    rows = predscope("log", "--limit=3", shared("engine12 engine")).stdout.splitlines()
    assert rows[3].split()[-4:] == \
        ["values+16", "9", "EQUAL_ZERO", f"engine12.c:{line('shadows are drawn')}"]
    assert "NOT_EQUAL_ZERO" in predscope("log", "--command=Dispatch", shared("scenes12 counts")).stdout
