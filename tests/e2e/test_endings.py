"""Whatever happens to the program, the writer or the disk, the capture keeps what was complete."""
import contextlib
import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest
from harness import (COMMAND, PATIENCE, Capture, execute, predscope, preloaded, processes_naming,
                     program, record, settled, start, wait_until)


def check_whole(capture, commands, complete):
    report = capture.report()  # this finishes it
    assert report["complete"] == complete
    assert capture.sql("PRAGMA integrity_check") == [("ok",)]
    outcomes = [outcome for outcome, in capture.log("outcome")]
    assert outcomes[:commands] == ["skipped", "executed"] * (commands // 2)
    assert os.listdir() == [capture.path.name] and not processes_naming(capture.path)
    return len(outcomes)


@pytest.mark.parametrize("ending, status, commands, complete", [
    ("killed", 137, 30, False), ("crashes", 134, 30, False), ("leaves", 0, 30, False),
    pytest.param("execs", 0, 30, False, marks=pytest.mark.foreign), ("forks", 0, 60, True)])
@pytest.mark.parametrize("launcher", [True, False])
def test_ending(ending, status, commands, complete, launcher):
    if launcher:
        record(f"endings12 {ending}", status=status)
    else:
        execute(program("endings12"), ending, env=preloaded(), status=status and 128 - status)
    assert check_whole(settled(), commands, complete) == commands


@pytest.mark.parametrize("launcher", [True, False])
def test_program_whose_standard_streams_are_closed(launcher):
    def close_streams():
        os.closerange(0, 3)

    words = program("endings12"), "frames"
    if launcher:
        execute(COMMAND, "run", "--", *words, preexec_fn=close_streams)
    else:
        execute(*words, env=preloaded(), preexec_fn=close_streams)
    assert check_whole(settled(), 30, True) == 30


def test_work_still_pending_at_exit_is_logged():
    assert record("endings12 exits_without_waiting", status=None).count() == 31


def launch(*arguments, **options):
    return start(COMMAND, "run", "-q", "-o", Capture(), "--", program("endings12"), *arguments,
                 **options)


def finish(run, text=None):
    """Gives the frames that the program had waited for, and its messages."""
    printed, messages = run.communicate(text, timeout=PATIENCE)
    return int((["1"] + printed.split())[-1]), messages


@pytest.mark.parametrize("seed", range(100))
def test_kill_at_a_random_moment(seed):
    victim = ["program", "launcher", "writer", "all"][seed % 4]
    load = "frames", 60, 400
    run = (start(program("endings12"), *load, env=preloaded(), bufsize=1) if victim == "writer"
           else launch(*load, bufsize=1))
    assert os.read(run.stdout.fileno(), 2) == b"1\n"
    time.sleep(random.Random(seed).uniform(0, 0.05))
    everyone = set(processes_naming(Capture().path))
    for pid in {"launcher": {run.pid}, "all": everyone}.get(victim, everyone - {run.pid}):
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    frames, _ = finish(run)
    capture = settled()
    ended_well = frames == 60 and capture.report()["complete"]
    assert ended_well or victim in ("program", "all")
    assert check_whole(capture, frames * 400, ended_well) <= (frames + 1) * 400


def test_segment_that_a_killed_program_had_only_begun_is_tidied_away():
    capture = record("endings12 killed", status=137)
    Path("predscope.db.journals").mkdir()
    Path("predscope.db.journals/0123-45.1").write_bytes(bytes(4096))
    check_whole(capture, 30, False)


def test_ctrl_c():
    run = launch("frames", 10**6, start_new_session=True,
                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    os.read(run.stdout.fileno(), 2)
    os.killpg(run.pid, signal.SIGINT)
    frames, _ = finish(run)
    assert run.returncode in (130, -signal.SIGINT)
    check_whole(Capture(), frames * 10, False)


def test_report_while_the_program_runs():
    run = launch("paused")
    os.read(run.stdout.fileno(), 2)
    wait_until(lambda: Capture().report()["total"]["commands"] == 10)
    assert not Capture().report()["complete"]
    assert "another run" in predscope("run", "--", "true", status=2).stderr
    finish(run, "\n")
    assert check_whole(Capture(), 40, True) == 40


def test_report_on_a_read_only_capture():
    capture = record("scenes12 counts")
    before = capture.path.read_bytes()
    capture.path.chmod(0o444)
    Path().chmod(0o555)
    assert capture.report()["total"]["commands"] == 60
    assert os.listdir() == ["predscope.db"] and capture.path.read_bytes() == before
    Path().chmod(0o755)


# The first is just under a full journal segment. Mesa 25 keeps device memory in a file, and needs
# the room.
@pytest.mark.parametrize("limit", [1_000_000, 5_000_000], ids=["journal", "capture"])
def test_no_room(limit):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    capture = record("endings12 frames 600 1000", preexec_fn=limit_files,
                     env={"MESA_SHADER_CACHE_DISABLE": "true"})
    assert capture.stdout.split()[-1] == "600" and capture.stderr.count("warning: cannot write") == 1
    report = capture.report()
    assert capture.count() > 0 and (capture.count() == 600_000) == report["complete"]
    assert report["complete"] or "could not write" in report["captures"][0]["processes"][0]["missing"]


def test_vanished_folder():
    Path("out").mkdir()
    run = start(COMMAND, "run", "-o", "out/x.db", "--", program("endings12"), "paused", 100, 1000)
    os.read(run.stdout.fileno(), 2)
    shutil.rmtree("out")
    frames, messages = finish(run, "\n")
    assert (frames, run.returncode, messages.count("warning")) == (100, 0, 1)
    assert os.listdir() == []
