"""A capture that is damaged, or was never finished, does not pass."""
import os
import shutil
import signal
from pathlib import Path

import pytest
from harness import (COMMAND, PATIENCE, Capture, as_json, predscope, processes_naming, program,
                     refusal, start,
                     wait_until)

PAGE = 4096


def test_every_zeroed_page_is_found(shared):
    data = shared("endings12 frames 4 500").path.read_bytes()
    for at in range(0, len(data), PAGE):
        Path("bad.db").write_bytes(data[:at] + bytes(PAGE) + data[at + PAGE:])
        for command in ("check", "report"):
            assert ("damaged" if at else "not a") in refusal(command, "bad.db")


@pytest.mark.parametrize("change", [
    "execution SET verdict = 255", "execution SET verdict = 6", "execution SET frame = -1",
    "execution SET frame = 1 << 40", "execution SET amount = -5", "execution SET gpu_ns = 1 << 62",
    "execution SET query_ns = -1", "execution SET amount = 'many'", "execution SET call = 999",
    "message SET count = -1", "message SET count = 0", "message SET severity = 'none'",
    "message SET denied = 2",
    "process SET last_frame = -1", "process SET state = 'asleep'", "process SET lost_records = -1",
    "stack SET line = -3", "stack SET line = 1.5", "call SET hint = 7", "call SET process = 9",
    "device SET api = 'd3d9'", "device SET process = 9"])
@pytest.mark.parametrize("command", ["check", "report"])
def test_impossible_value(shared, command, change):
    capture = Capture(shutil.copy(shared("mistakes12"), "bad.db"))
    capture.sql(f"UPDATE {change}")
    assert "bad.db is damaged" in refusal(command, capture)


@pytest.fixture
def killed():
    """A run whose processes were all killed after its first frame, past its first segment."""
    run = start(COMMAND, "run", "-o", Capture(), "--", program("endings12"), "paused", 1, 1, 4000)
    os.read(run.stdout.fileno(), 2)
    wait_until(lambda: Capture().report()["total"]["commands"] == 4000)
    for pid in [run.pid, *set(processes_naming(Capture().path)) - {run.pid}]:
        os.kill(pid, signal.SIGKILL)
    run.communicate(timeout=PATIENCE)
    wait_until(lambda: not processes_naming(Capture().path))
    Path("copy").mkdir()


@pytest.mark.parametrize("with_journals", [False, True])
def test_copied_without_its_log(killed, with_journals):
    shutil.copy("predscope.db", "copy")
    if with_journals:
        shutil.copytree("predscope.db.journals", "copy/predscope.db.journals")
    for command in ("check", "check", "report"):
        line = refusal(command, "copy/predscope.db")
        assert "predscope.db-wal" in line and "predscope.db.journals" in line and "device" not in line
    shutil.copy("predscope.db-wal", "copy")
    assert Capture("copy/predscope.db").report()["total"]["commands"] == 4000


def test_copied_without_its_journals(killed):
    for name in ("predscope.db", "predscope.db-wal"):
        shutil.copy(name, "copy")
    message, = as_json("check", "--fail-on=warning", "copy/predscope.db", status=1)["messages"]
    assert message["rule"] == "capture-incomplete" and "lacks its journals" in message["text"]


def test_older_capture_copied_alone():
    capture = Capture(shutil.copy(Path(__file__).parents[1] / "fixtures/version-1-d3d12.db", "old.db"))
    for table in ("process", "device", "call", "execution", "message"):
        capture.sql(f"DELETE FROM {table}")
    assert "[no-device]" in predscope("check", capture, status=1).stdout
    capture.sql("PRAGMA journal_mode = WAL")
    assert "write-ahead log" in refusal("check", capture)
