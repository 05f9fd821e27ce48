"""Each gets one line that names the cause, and nothing is lost."""
import os
import shutil
from pathlib import Path

import pytest
from harness import Capture, execute, predscope, preloaded, program, record, refusal, settled


@pytest.mark.parametrize("words, cause", [
    ("run -- ./absent", "./absent"), ("run -- /etc/passwd", "Permission denied"),
    ("run -o absent/x.db -- true", "absent/x.db"), ("run --hints=often -- true", "often"),
    ("run --hint-distance=-1 -- true", "-1"), ("run --hint-distance=4294967296 -- true", "draws"),
    ("run --audit=some -- true", "predicated or all"), ("run --audit= -- true", "needs a value"),
    ("run --audit --predication=native -- true", "native"),
    ("run --audit-rate=1 -- true", "needs --audit"),
    *((f"run --audit --audit-rate={rate} -- true", "share of the frames")
      for rate in ("0", "8", "1/0", "0,5", "101%", "-1", "1e-1", ".", "1/", "0.0000001")),
    ("run --audit --audit-seed=x -- true", "whole number"),
    ("run --timming -- true", "--timming"), ("run", "too few"), ("reprot", "reprot"),
    ("report absent.db", "No such file"), ("report --frames=9-3 x.db", "9-3"),
    ("report --top=many x.db", "many"), ("report .", "."), ("diff x.db", "too few"),
    ("diff --max-loss=101 a b", "101"), ("rules ofset-unaligned", "offset-unaligned")])
def test_command_line(words, cause):
    assert cause in refusal(*words.split())
    assert os.listdir() == []


def test_wrong_variable():
    env = {"PREDSCOPE_PREDICATION": "exakt"}
    assert "PREDSCOPE_PREDICATION" in refusal("run", "--", "true", env=env)
    assert execute(program("scenes12"), "nothing", env=preloaded(**env)).stderr.count("exakt") == 1
    settled()


def test_missing_program_leaves_the_last_capture():
    capture = record("scenes12 counts")
    refusal("run", "--", "./absent")
    assert capture.count() == 60


def test_other_files_are_never_overwritten(shared):
    Path("notes.db").write_text("mine")
    assert "not a capture" in refusal("run", "-o", "notes.db", "--", "true")
    assert "not a capture" in execute(program("scenes12"), "counts", env=preloaded("notes.db")).stderr
    settled("notes.db")
    assert Path("notes.db").read_text() == "mine" and os.listdir() == ["notes.db"]
    shutil.copy(shared("scenes12 counts"), "a.db")
    assert "would be lost" in refusal("report", "-o", "a.db", "a.db")


def test_unwritable_output_under_bare_preload():
    result = execute(program("endings12"), "frames", env=preloaded("absent/x.db"))
    assert result.stdout == "1\n2\n3\n" and result.stderr.count("\n") == 1
    assert "cannot write" in result.stderr


def test_full_output(shared):
    assert "cannot write" in refusal("report", "-o", "/dev/full", shared("scenes12 counts"))


def rewrite(change):
    return lambda capture: capture.path.write_bytes(change(capture.path.read_bytes()))


def with_sql(*statements):
    return lambda capture: [capture.sql(statement) for statement in statements]


@pytest.mark.parametrize("command", ["report", "check", "log", "export"])
@pytest.mark.parametrize("spoil, cause", [
    (rewrite(lambda data: b"some text"), "not a"), (rewrite(lambda data: b""), "empty"),
    (rewrite(lambda data: data[:len(data) // 2]), "cut short"),
    (rewrite(lambda data: data[:-100]), "cut short"),
    (rewrite(lambda data: data[:8192] + b"\xff" * (len(data) - 8192)), "damaged"),
    (with_sql("PRAGMA application_id = 0"), "not a"),
    (with_sql("PRAGMA user_version = 99"), "version 99"),
    (with_sql("DROP TABLE object", "CREATE VIEW object AS WITH RECURSIVE n(id) AS (SELECT 1 UNION"
              " SELECT id + 1 FROM n) SELECT id, 'x' AS name FROM n"), "not those of a capture")])
def test_bad_capture_is_refused_and_left(shared, command, spoil, cause):
    capture = Capture(shutil.copy(shared("scenes12 counts"), "bad.db"))
    spoil(capture)
    before = capture.path.read_bytes()
    assert cause in refusal(command, capture)
    assert capture.path.read_bytes() == before and os.listdir() == ["bad.db"]


def test_views_in_a_capture_are_not_run(shared):
    capture = Capture(shutil.copy(shared("scenes12 counts"), "theirs.db"))
    with_sql("DROP VIEW predicated_commands",
             "CREATE VIEW predicated_commands AS SELECT abs(-9223372036854775808)")(capture)
    assert capture.report()["total"]["commands"] == 60


@pytest.mark.parametrize("named, embedded", [("root/in.c", True), ("out.c", False),
                                             ("root/../out.c", False), ("root/link.c", False)])
def test_only_source_below_the_root_is_embedded(shared, named, embedded):
    capture = Capture(shutil.copy(shared("scenes12 counts"), "theirs.db"))
    Path("root").mkdir()
    for name in ("root/in.c", "out.c"):
        Path(name).write_text("a private line\n")
    Path("root/link.c").symlink_to("../out.c")
    capture.sql("UPDATE stack SET file = ?, line = 1", str(Path.cwd() / named))
    page = predscope("report", "--format=html", "--source-root=root", capture).stdout
    assert ("a private line" in page) == embedded
