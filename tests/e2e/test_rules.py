"""Each rule fires on the line that breaks it, and not on its near miss. The cases are the comments
"SCENARIO fires RULE" in the programs."""
import re

import pytest
from harness import ROOT, as_json, line_after, predscope, record

RULES = {rule["name"]: rule for rule in as_json("rules")["rules"]}


def text_of(source):
    return (ROOT / "tests/programs" / source).read_text()


def scenarios(source):
    return re.findall(r"(\w+) fires ([\w-]+)", text_of(source))


PROGRAMS12 = ("rules12", "buffer_rules12", "enhanced_rules12", "proxy_rules12")
CASES12 = [(name, *case) for name in PROGRAMS12 for case in scenarios(name + ".c")]
CASES = [pytest.param(name, "d3d12", *case) for name, *case in CASES12] + [
    pytest.param("rules11.exe", api, *case, marks=[pytest.mark.wine, *marks],
                 id="-".join([name, api, *case]))
    for name, marks in {"rules11.exe": [], "rules11-32bit": [pytest.mark.as_32_bit]}.items()
    for case in scenarios("rules11.c") for api in ("d3d11", "d3d10")
    if api == "d3d11" or not case[0].startswith(("deferred", "only11"))]


def assert_shows_earlier_call(capture, source, scenario):
    for method in re.findall(rf" {scenario} recalls (.*) \*/", text_of(source)):
        place = f" -- see {method} in {scenario} ({source}:{line_after(source, f' {scenario} recalls')})"
        assert place in capture.stderr and place in capture.sql("SELECT text FROM messages")[0][0]
        for form in ("text", "json", "sarif"):
            assert place in predscope("check", f"--format={form}", capture, status=None).stdout


def env_for(name):
    return {"DOUBLE12": "plain"} if name == "enhanced_rules12" else {}


def flags_for(rule):
    return ["--predication=native"] if rule == "runtime-deviates" else []


@pytest.mark.parametrize("name, api, scenario, rule", CASES)
def test_rule_fires_on_its_line(name, api, scenario, rule):
    capture = record(f"{name} {scenario} wrong {api}", *flags_for(rule), env=env_for(name))
    source = name.removesuffix(".exe") + ".c"
    (file, line, severity, logged_api), = capture.sql(
        "SELECT file, line, severity, api FROM messages WHERE rule = ?", rule)
    first = line_after(source, f" {scenario} fires")
    lines = text_of(source).split("\n")
    while lines[first - 1].lstrip().startswith("* "):  # the comment goes on
        first += 1
    # A call that goes through either API takes a line for each.
    assert line == first + (api == "d3d11" and "device10 ?" in lines[first - 1])
    assert (file, logged_api) == (str(ROOT / "tests/programs" / source), api)
    assert re.search(rf"^{source}:{line}: {severity}: .* \[{rule}\]$", capture.stderr, re.M)
    assert capture.rules() - {rule} == ({"offset-unaligned"} if scenario == "failed_list" else set())
    if capture.stdout.startswith("close"):
        fails = RULES[rule]["fails_close"] and scenario != "types_differ"
        assert ("failed" in capture.stdout) == fails
        for shown in (capture.stderr, predscope("check", capture, status=None).stdout):
            assert ("Close() will fail" in shown) == fails
    assert api == "d3d12" or "Close()" not in capture.stderr
    assert_shows_earlier_call(capture, source, scenario)


@pytest.mark.parametrize("name, api, scenario, rule", CASES)
def test_near_miss_is_silent(name, api, scenario, rule):
    capture = record(f"{name} {scenario} right {api}", *flags_for(rule), env=env_for(name))
    assert capture.rules() == set() and "failed" not in capture.stdout
    assert capture.sql("SELECT api FROM device") == [(api,)]


def test_every_rule_has_a_case():
    about_captures = {"capture-incomplete", "no-device"}  # test_check.py has these
    assert {case.values[3] for case in CASES} == set(RULES) - about_captures


@pytest.mark.parametrize("mode, printed", [("exact", "device removed\nlist dropped\n"),
                                           ("native", "device fine\nlist ran\n")])
def test_submitting_a_failed_list(mode, printed):
    assert record("rules12 failed_list wrong", f"--predication={mode}").stdout == printed


@pytest.mark.parametrize("name, scenario, rule",
                         [case for case in CASES12 if case[2] != "failed-list-submitted"])
def test_native_reports_and_carries_on(name, scenario, rule):
    capture = record(f"{name} {scenario} wrong", "--predication=native", env=env_for(name))
    assert rule in capture.rules() and "failed" not in capture.stdout
    assert "Close() will fail" not in capture.stderr


def test_every_unissued_query_is_named():
    (text,), = record("rules12 resolve_gaps wrong").sql("SELECT text FROM messages")
    assert text.endswith("query 4 of heap#1 has never ended -- in all, queries 4 to 15 and 17 have not")


def test_details_are_no_part_of_a_fingerprint():
    capture = record("rules12 open_at_close wrong")
    before, = as_json("check", capture, status=1)["messages"]
    capture.sql("UPDATE message SET text = substr(text, 1, instr(text, ' -- ') - 1)")
    after, = as_json("check", capture, status=1)["messages"]
    assert before["fingerprint"] == after["fingerprint"] and before != after


def test_repeats_are_counted_and_not_printed():
    capture = record("rules12 repeated")
    assert capture.sql("SELECT count, message_id FROM messages") == [(50, 734)]
    assert capture.stderr.count("[offset-unaligned]") == 3


@pytest.mark.wine
@pytest.mark.both_word_sizes
def test_direct3d_12_rule_under_wine():
    capture = record("rules12.exe missing_barrier wrong")
    assert capture.sql("SELECT rule, function, line FROM messages") == [
        ("buffer-wrong-state", "missing_barrier", line_after("rules12.c", "missing_barrier fires"))]
