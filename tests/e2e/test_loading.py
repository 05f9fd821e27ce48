"""The ways into a Linux program, and what must stay as it was."""
import os
import signal
import time
from pathlib import Path

import pytest
from harness import (COMMAND, Capture, execute, line_after, need, predscope, preloaded,
                     processes_naming, program, record, settled, start, wait_until)

FOREIGN = pytest.mark.foreign


@pytest.mark.parametrize("words", [
    "libvkd3d-utils.so.1 D3D12CreateDevice", "libvkd3d-utils.so.1 D3D12CreateDeviceVKD3D",
    "libvkd3d.so.1 vkd3d_create_device", "libvkd3d.so.1 vkd3d_create_instance",
    pytest.param("libvkd3d-utils.so.1 D3D12CreateDevice deepbind", marks=FOREIGN)])
def test_dlopen_and_each_entry_point(words):
    assert record(f"loader12 {words}").log("predicate, outcome") == [("wide", "skipped")]


def test_bare_preload():
    result = execute(program("mistakes12"), env=preloaded())
    assert "[offset-unaligned]" in result.stderr
    assert len(settled().rules()) == 3 and Capture().states() == ["complete"]
    assert os.listdir() == ["predscope.db"]


def test_bare_preload_replaces_the_last_run():
    for frames in (3, 2):
        execute(program("endings12"), "frames", frames, env=preloaded())
        assert settled().count() == 10 * frames


@FOREIGN
def test_process_without_a_device_is_untouched():
    result = execute("sh", "-c", "ls /proc/$$/task | wc -l", env=preloaded())
    assert (result.stdout, result.stderr, os.listdir()) == ("1\n", "", [])


@FOREIGN
@pytest.mark.parametrize("launcher", [True, False])
def test_several_processes_lose_nothing(launcher):
    script = ["sh", "-c", '"$0" frames 20 & "$0" frames 30 & wait; "$0" frames 5',
              program("endings12")]
    if launcher:
        predscope("run", "--", *script)
    else:
        execute(*script, env=preloaded())
    assert settled().sql("SELECT count(*) FROM predicated_commands GROUP BY process ORDER BY 1") == [
        (50,), (200,), (300,)]


@FOREIGN
def test_streams_and_status_pass_through():
    result = predscope("run", "-q", "--", "sh", "-c", 'cat; echo "$1" >&2; exit 7', "sh", "a 'b'",
                       input="in", status=7)
    assert result.stdout == "in" and result.stderr.startswith("a 'b'\n")


def test_cpp_program_with_its_own_sqlite_and_another_preload():
    capture = record("neighbour", env={"LD_PRELOAD": "libz.so.1"})
    assert capture.stdout == "thrown\n"
    (function, line, outcome), = capture.log("function, line, outcome")
    assert function.startswith("game::Renderer<unsigned int>::draw")
    assert (line, outcome) == (line_after("neighbour.cpp", "the draw"), "skipped")


@FOREIGN
def test_other_preloads_stay():
    result = predscope("run", "--", "cat", "/proc/self/maps", env={"LD_PRELOAD": "libz.so.1"})
    assert "libz.so" in result.stdout and "libpredscope.so" in result.stdout


def test_unknown_runtime_is_passed_through():
    capture = record("foreign")
    assert capture.stdout == "1234 12345678\n" * 2
    assert capture.stderr.count("passed through") == 1


def test_stripped_program_gets_module_and_offset():
    execute("strip", "-o", "bare", program("scenes12"))
    predscope("run", "--", "./bare", "counts")
    assert all(function.startswith("bare+0x") and file is None
               for function, file in Capture().log("function, file"))
    assert Capture().count() == 60


@FOREIGN
@pytest.mark.parametrize("demo", ["vkd3d-gears", "vkd3d-triangle"])
def test_debians_demos(demo, display):
    output = Path("demo.db").resolve()
    run = start(COMMAND, "run", "-o", output, "--", need(demo, "vkd3d-demos"))
    wait_until(lambda: ": d3d12" in predscope("report", output, status=None).stdout)
    time.sleep(1)  # they draw until they are closed
    run.terminate()
    run.communicate()
    assert run.returncode == 128 + signal.SIGTERM
    assert Capture(output).rules() == set() and not processes_naming(output)


@pytest.mark.wine
def test_all_26_commands_in_the_linux_library():
    capture = record("native11")
    assert [outcome for _, outcome in capture.printed()] == ["executed"] * 26 + ["skipped"] * 26
    assert capture.log("command, outcome") == capture.printed()
    assert set(capture.log("predicate, marker, function")) == {("visible", "all \U0001F600", "main")}
