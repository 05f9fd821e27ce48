"""No command harms a file when it fails."""
import json
import os
import resource
import shutil
import signal
import stat
from pathlib import Path

import pytest
from harness import COMMAND, Capture, execute, predscope, program, record, refusal


def limited(what, limit):
    def apply():
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)  # Python ignores it
        resource.setrlimit(what, (limit, limit))

    return {"preexec_fn": apply}


@pytest.fixture
def capture(shared):
    return Capture(shutil.copy(shared("scenes12 counts"), "a.db"))


@pytest.mark.parametrize("command", ["report", "check", "log", "export", "diff a.db"])
def test_failed_write_keeps_the_old_file(capture, command):
    Path("out").write_text("old")
    assert "File too large" in \
        refusal(*command.split(), "-o", "out", capture, **limited(resource.RLIMIT_FSIZE, 10))
    assert Path("out").read_text() == "old" and sorted(os.listdir()) == ["a.db", "out"]


@pytest.mark.parametrize("command", ["log", "export"])
def test_damage_found_halfway_keeps_the_old_file(capture, command):
    Path("out").write_text("old")
    capture.sql("UPDATE execution SET call = 999 WHERE id = 50")
    assert "damaged" in refusal(command, "-o", "out", capture)
    assert Path("out").read_text() == "old" and sorted(os.listdir()) == ["a.db", "out"]


def test_links_and_modes_survive(capture):
    Path("real").write_text("old")
    Path("real").chmod(0o640)
    Path("link").symlink_to("real")
    Path("dangling").symlink_to("new")
    for name in ("link", "dangling"):
        predscope("report", "-o", name, capture, umask=0o022)
        assert Path(name).is_symlink() and Path(name).read_text().startswith("Errors")
    assert [stat.S_IMODE(os.stat(name).st_mode) for name in ("real", "new")] == [0o640, 0o644]
    execute("sh", "-c", '"$0" check -o /dev/stdout a.db >> real', COMMAND)
    assert Path("real").read_text().startswith("Errors") and "passed" in Path("real").read_text()


@pytest.mark.parametrize("words", [
    "check --suppressions=known -o known a.db", "report --suppressions=known -o alias a.db",
    "run --suppressions=known -o known -- true", "report -o a.db-wal a.db",
    "log -o a.db.journals/1.0 a.db"])
def test_input_is_no_output(capture, words):
    Path("known").write_text("")
    os.link("known", "alias")
    assert "cannot write" in refusal(*words.split())
    assert Path("known").read_text() == "" and sorted(os.listdir()) == ["a.db", "alias", "known"]


def test_suppressions_are_spared_by_commands_that_do_not_use_them(capture):
    Path("known").write_text("invalid-op")
    assert "an input" in \
        refusal("export", "-o", "known", capture, env={"PREDSCOPE_SUPPRESSIONS": "known"})


def test_standard_output_is_no_input_either(capture):
    before = capture.path.read_bytes()
    assert "capture" in execute("sh", "-c", '"$0" report a.db >> a.db', COMMAND, status=2).stderr
    assert capture.path.read_bytes() == before


@pytest.mark.parametrize("text, status",
                         [("\x7fELF", 2), ("#!/absent\n", 2), ("#!/bin/sh\n./absent\n", 127)])
def test_capture_stays_until_the_program_has_started(capture, text, status):
    before = capture.path.read_bytes()
    Path("game").write_text(text)
    Path("game").chmod(0o755)
    predscope("run", "-o", capture, "--", "./game", status=status)
    assert capture.path.read_bytes() == before


@pytest.mark.parametrize("name, status", [("true", 0), ("false", 1)])
def test_program_with_no_device_leaves_no_stale_capture(capture, name, status):
    predscope("run", "-o", capture, "--", name, status=status)
    assert "[no-device]" in predscope("check", capture, status=1).stdout


@pytest.mark.parametrize("script, commands", [("", 0), ('kill -STOP $PPID; "$0" frames;', 30)])
def test_killed_run_replaces_the_earlier_capture_too(capture, script, commands):
    predscope("run", "-o", capture, "--", "sh", "-c", script + " kill -9 $PPID", program("endings12"),
              status=-9)
    assert capture.report()["total"]["commands"] == commands and os.listdir() == ["a.db"]


@pytest.mark.parametrize("name", ["scenes12", pytest.param("scenes12.exe", marks=pytest.mark.wine)])
def test_dot_dot_after_a_link(name):
    Path("real/below").mkdir(parents=True)
    Path("link").symlink_to("real/below")
    record(f"{name} counts", output="link/../x.db")
    predscope("report", "-o", "link/../x.json", "link/../x.db")
    assert json.loads(Path("real/x.json").read_text())["total"]["commands"] == 60
    assert sorted(os.listdir()) == ["link", "real"]


@pytest.mark.parametrize("words, start", [
    ("report -o x.html", "<!DOCTYPE"), ("report -o X.JSON", "{"), ("diff a.db -o x.htm", "<!DOCTYPE"),
    ("check -o x.sarif", '{\n\t"$schema'), ("check -o x.sarif.json", '{\n\t"$schema'),
    ("check -o x.xml", "<?xml"),
    ("log -o x.csv", "api,"), ("log -o x.jsonl", '{"api"'), ("report --format=text -o x.html", "Errors"),
    ("report -o x.csv", "Errors")])
def test_ending_implies_the_format(capture, words, start):
    predscope(*words.split(), capture)
    assert Path(words.split()[-1]).read_text().startswith(start)


def test_file_size_limit_does_not_kill_run(capture):
    before = capture.path.read_bytes()
    assert "File too large" in \
        refusal("run", "-o", capture, "--", "true", **limited(resource.RLIMIT_FSIZE, 4096))
    assert capture.path.read_bytes() == before
    result = predscope("run", "--fail-on=error", "--", program("endings12"), "frames", 600, 1000,
                       status=1,
                       env={"MESA_SHADER_CACHE_DISABLE": "true"},
                       **limited(resource.RLIMIT_FSIZE, 5_000_000))
    assert result.stdout.split()[-1] == "600" and "cannot write" in result.stderr
    predscope("run", "-o", "b.db", "--", "sh", "-c", "exec head -c 2000000 /dev/zero > big",
              status=128 + signal.SIGXFSZ, **limited(resource.RLIMIT_FSIZE, 1_000_000))


@pytest.mark.unsanitized
@pytest.mark.parametrize("words", ["report --format=json", "check --format=sarif", "log"])
def test_out_of_memory(capture, words):
    capture.sql("WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 300)"
                " INSERT INTO message SELECT 0, 'd3d12', 'invalid-op', printf('%d%.2000c', i, 'x'),"
                " 'warning', 1, 1, 0, 0 FROM n")
    whole, failures = predscope(*words.split(), capture).stdout, 0
    for kilobytes in range(256, 1 << 16, 128):
        Path("out").write_text("old")
        result = predscope(*words.split(), "-o", "out", capture, status=None,
                           **limited(resource.RLIMIT_DATA, kilobytes << 10))
        if result.returncode == 0:
            break
        if "predscope: " in result.stderr and "shared libraries" not in result.stderr:
            assert (result.returncode, result.stderr) == (2, "predscope: out of memory\n")
            failures += 1
        assert Path("out").read_text() == "old" and sorted(os.listdir()) == ["a.db", "out"]
    assert failures and Path("out").read_text() == whole
