"""The CI gate."""
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import COMMAND, ROOT, Capture, as_json, execute, need, predscope, record, refusal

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


def test_every_command_reads_the_variable(shared):
    Path("known.txt").write_text("offset-*\n")
    capture, env = shared("mistakes12"), {"PREDSCOPE_SUPPRESSIONS": "known.txt"}
    assert as_json("check", capture, env=env, status=1)["errors"] == 2
    assert as_json("diff", capture, capture, env=env)["after"]["errors"] == 2
    report = as_json("report", capture, env=env)
    assert report == capture.report("--suppressions=known.txt")
    assert [message["suppressed_by"] for message in report["messages"]] == [None, None, "file"]
    text = predscope("report", capture, env=env).stdout
    assert "2; 1 suppressed" in text and "offset-unaligned" not in text


def test_message_that_the_program_denies_is_suppressed(shared):
    capture = shared("debug12 denied")
    assert capture.stderr == "" and capture.sql("SELECT count, denied FROM messages") == [(1, 1)]
    assert [message["suppressed_by"] for message in as_json("check", capture)["messages"]] == ["program"]
    assert "info-queue filter: SetPredication" in predscope("check", "--fail-on=warning", capture).stdout
    assert as_json("check", shared("debug12 messages"), status=1)["errors"] == 3


def with_findings(shared, count, file="'/src/pass' || i || '.c'", severity="'error'"):
    capture = Capture(shutil.copy(shared("scenes12 nothing"), "many.db"))
    numbers = f"WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < {count})"
    capture.sql(f"{numbers} INSERT INTO stack (site, depth, function, file, line)"
                f" SELECT (1 << 32) + i, 0, 'Renderer::pass' || i || '_draw', {file}, i FROM n")
    capture.sql(f"{numbers} INSERT INTO message (site, api, rule, text, severity, count)"
                f" SELECT (1 << 32) + i, 'd3d12', 'invalid-op', 'text', {severity}, 1 FROM n")
    return capture


@pytest.mark.unsanitized
@pytest.mark.parametrize("entry", ["invalid-op function=Renderer::pass{}_draw", "* caller=*pass{}_*",
                                   "file=pass{}.?"])
def test_matching_suppressions_is_near_linear(shared, entry):
    def instructions(count):
        Path("known.txt").write_text("\n".join(entry.format(i + 1) for i in range(count)))
        result = execute(need("valgrind", "valgrind"), "--tool=callgrind",
                         "--callgrind-out-file=counts", COMMAND,
                         "check", "--suppressions=known.txt", with_findings(shared, count))
        assert result.stdout.count("\n") == 1
        return int(result.stderr.split("Collected :")[1].split()[0])

    assert instructions(1000) < 5 * instructions(250)


def test_github_keeps_to_ten_of_each_kind(shared):
    capture = with_findings(shared, 35, severity="iif(i <= 25, 'error', 'warning')")
    lines = predscope("check", "--format=github", "--source-root=/src", capture,
                      status=1).stdout.splitlines()
    errors, warnings = ([line for line in lines if line.startswith(f"::{level} ")]
                        for level in ("error", "warning"))
    assert (len(errors), len(warnings)) == (10, 10) and "16 more errors" in errors[-1]
    assert errors[0].startswith("::error file=pass1.c,line=1,title=invalid-op::pass1.c:1: text")
    assert all(sum(f"pass{i}.c:{i}: text" in line for line in lines) == 1 for i in range(1, 36))


def sarif_places(*words):
    run, = json.loads(predscope("check", "--format=sarif", *words, status=1).stdout)["runs"]
    assert all(rule["fullDescription"]["text"] for rule in run["tool"]["driver"]["rules"])
    return [result["locations"][0]["physicalLocation"]["artifactLocation"] for result in run["results"]]


def test_sarif_locates_a_result_in_its_own_capture():
    Path("root").mkdir()
    for name in ("root/a.db", "b.db"):
        predscope("run", "-o", name, "--", "true")
    assert sarif_places("--source-root=root", "root/a.db", "b.db") == [
        {"uri": Path("b.db").resolve().as_uri()}, {"uri": "a.db", "uriBaseId": "SRCROOT"}]


@pytest.mark.parametrize("file, place", [
    ("/src/a b.c", {"uri": "a%20b.c", "uriBaseId": "SRCROOT"}),
    ("/srcs/a.c", {"uri": "file:///srcs/a.c"}),
    ("../a.c", {"uri": "../a.c"}), (r"C:\sdk\a.c", {"uri": "file:///C:/sdk/a.c"})])
def test_sarif_labels_only_what_is_under_the_root(shared, file, place):
    assert sarif_places("--source-root=/src", with_findings(shared, 1, f"'{file}'")) == [place]


@pytest.mark.parametrize("spellings", [
    {r"C:\Build\GAME\src\RENDER\\water.CPP": "Src/Render/Water.cpp",
     "c:/build/game/main.cpp": "main.cpp",
     r"C:\build\game\src\éclair.h": "Src/Éclair.h", r"src\render\..\sun.c": "Src/sun.c",
     r"C:\vendor\main.cpp": "C:/vendor/main.cpp", r"C:\build\game\absent.c": "C:/build/game/absent.c",
     r"C:\build\game\deps\zlib\src\sun.c": "C:/build/game/deps/zlib/src/sun.c"},
    {r"\\server\share\game\src\render\water.cpp": "Src/Render/Water.cpp"}])
def test_windows_paths_map_onto_the_source_root(shared, spellings):
    Path("root/Src/Render").mkdir(parents=True)
    capture = with_findings(shared, len(spellings))
    for line, (stored, found) in enumerate(spellings.items(), 1):
        capture.sql("UPDATE stack SET file = ? WHERE line = ?", stored, line)
        if ":" not in found:
            Path("root", found).write_text("the source\n" * 9)
    report = capture.report("--source-root=root")
    assert {message["line"]: message["file"] for message in report["messages"]} == \
        dict(enumerate(spellings.values(), 1))
    assert report["sources"]["Src/Render/Water.cpp"]["1"] == "the source"


def test_released_fingerprints():
    capture = shutil.copy(ROOT / "tests/fixtures/version-1-d3d12.db", ".")
    messages = as_json("check", "--source-root=/src", capture, status=1)["messages"]
    assert [message["fingerprint"] for message in messages] == [
        "62068fccca68289e", "5c2dd10360720a38", "26d8aba5ecf95baf"]


@pytest.mark.parametrize("name, said", [
    ("never-skips", "Given when"), ("412", "getdata-invalid"), ("#1319", "resolve-never-issued"),
    ("734", "invalid-op")])
def test_rules_explains(name, said):
    assert said in predscope("rules", name).stdout


@pytest.mark.parametrize("name, hint", [
    ("flikers", "flickers"), ("left-set", "predicate-left-set"), ("banana", None), ("99999", None)])
def test_rules_suggests_only_what_is_near(name, hint):
    line = refusal("rules", name)
    assert f'"{hint}"?' in line if hint else "did you mean" not in line
