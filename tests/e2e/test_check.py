"""The CI gate."""
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import ROOT, Capture, as_json, predscope, record, refusal

RULES = ["resolve-never-issued", "buffer-wrong-state", "offset-unaligned"]
SOURCE = "examples/mistakes12.c"


@pytest.fixture
def check(shared):
    def run(*words, status=1):
        return predscope("check", f"--source-root={ROOT}", *words, shared("mistakes12"),
                         status=status).stdout

    return run


@pytest.fixture
def lines(shared):
    return [line for line, in shared("mistakes12").sql("SELECT line FROM messages ORDER BY line")]


def test_text(check, lines):
    firsts = [line for line in check().splitlines() if not line.startswith(" ")]
    assert firsts.pop() == "3 errors and 0 warnings: failed" and len(firsts) == 3
    for text, line, rule in zip(firsts, lines, RULES):
        assert text.startswith(f"{SOURCE}:{line}: error: ") and text.endswith(f"[{rule}]")


def test_sarif(check, lines):
    log = json.loads(check("--format=sarif"))
    run, = log["runs"]
    places = [result["locations"][0]["physicalLocation"] for result in run["results"]]
    assert log["version"] == "2.1.0" and [result["ruleId"] for result in run["results"]] == RULES
    assert [(place["artifactLocation"]["uri"], place["region"]["startLine"])
            for place in places] == [(SOURCE, line) for line in lines]
    assert set(RULES) <= {rule["id"] for rule in run["tool"]["driver"]["rules"]}
    assert all(result["partialFingerprints"] for result in run["results"])


def test_junit(check):
    suite = ElementTree.fromstring(check("--format=junit")).find("testsuite")
    assert len(suite.findall("testcase/failure")) == int(suite.get("failures")) == 3


def test_github(check, lines):
    assert check("--format=github").startswith(
        f"::error file={SOURCE},line={lines[0]},title={RULES[0]}::")


def test_fingerprints_survive_moved_lines_and_shards_merge(shared):
    moved = record("mistakes12")
    moved.sql("UPDATE stack SET line = line + 9")

    def prints(*captures):
        return [(message["fingerprint"], message["count"])
                for message in as_json("check", *captures, status=1)["messages"]]

    assert prints(moved) == prints(shared("mistakes12")) and len(set(prints(moved))) == 3
    again = record("mistakes12", output="again.db")
    assert [count for _, count in prints(shared("mistakes12"), again)] == [2, 2, 2]


@pytest.mark.parametrize("level, status", [("error", 0), ("warning", 1), ("none", 0)])
def test_levels(level, status):
    capture = record("rules12 never_written wrong", f"--fail-on={level}", status=status)
    predscope("check", f"--fail-on={level}", capture, status=status)


@pytest.mark.foreign
def test_no_device_does_not_pass():
    assert "no Direct3D device" in predscope("run", "--fail-on=error", "--", "true", status=1).stderr
    assert "[no-device]" in predscope("check", Capture(), status=1).stdout


def test_incomplete_capture_is_reported():
    assert "[capture-incomplete]" in predscope("check", record("endings12 killed", status=137)).stdout
    assert predscope("check", record("endings12 frames")).stdout == "0 errors and 0 warnings: passed\n"


def test_written_suppressions_pass_and_are_not_overwritten(check, shared):
    check("--write-suppressions=known.txt", status=0)
    assert "3 more suppressed: passed" in check("--suppressions=known.txt", status=0)
    record("mistakes12", "--fail-on=error", "--suppressions=known.txt")
    assert "exists" in refusal("check", "--write-suppressions=known.txt", shared("mistakes12"))


ENTRIES = """# ours
offset-* function=draw_shadows # why
* file=mistakes12.c function=test_*
invalid-op
"""


@pytest.mark.parametrize("data", [
    ENTRIES.encode(), ENTRIES.encode("utf-8-sig"), ENTRIES.encode("utf-16"),
    ENTRIES.encode("utf-16-be"), ENTRIES.replace("\n", "\r\n").encode(), ENTRIES.upper().encode(),
    ENTRIES.replace("=", " = ").replace("\n", " \t\n  ").encode()], ids=range(7))
def test_suppressions_however_saved(check, data):
    Path("known.txt").write_bytes(data)
    result = json.loads(check("--format=json", "--suppressions=known.txt"))
    assert [message["suppressed"] for message in result["messages"]] == [True, False, True]
    assert [entry["line"] for entry in result["unused_suppressions"]] == [4]


def test_misspelt_rule(shared):
    Path("known.txt").write_text("invalid-op\nofset-unalined\n")
    line = refusal("check", "--suppressions=known.txt", shared("mistakes12"))
    assert "known.txt:2:" in line and '"offset-unaligned"' in line
