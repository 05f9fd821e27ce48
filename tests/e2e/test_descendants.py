"""Linux processes that a program starts, whatever it gives them and wherever it leaves them."""
import os
import re
import shutil
import signal
import sys
from pathlib import Path

import pytest
from harness import (COMMAND, LIBRARY, PATIENCE, Capture, execute, predscope, preloaded,
                     processes_naming, program, refusal, settled, start, wait_until)

pytestmark = pytest.mark.foreign

EVERY_CALL = """import ctypes, os, shlex, sys
libc, path = ctypes.CDLL(None), sys.argv[1].encode()
libc.popen.restype = ctypes.c_void_p
for name in [name for name in os.environ if name.startswith(("PREDSCOPE", "LD_PRELOAD"))]:
    del os.environ[name]
os.environ["PATH"] = os.path.dirname(sys.argv[1])
name, words = os.path.basename(path), [path, b"frames", b"1", b"2", None]
listed, given = (ctypes.c_char_p * 5)(*words), ctypes.c_void_p.in_dll(libc, "environ")
for function, *arguments in [
        ("execl", path, *words), ("execle", path, *words, given), ("execlp", name, *words),
        ("execv", path, listed), ("execve", path, listed, given), ("execvp", name, listed),
        ("execvpe", name, listed, given), ("fexecve", os.open(path, os.O_RDONLY), listed, given),
        ("execveat", os.open(os.environ["PATH"], os.O_RDONLY), name, listed, given, 0)]:
    if os.fork() == 0:
        getattr(libc, function)(*arguments)
        os._exit(1)
os.posix_spawn(path, words[:-1], os.environ)
os.posix_spawnp(name, words[:-1], os.environ)
line = f"{shlex.quote(sys.argv[1])} 'frames' 1 2; exit 3"
assert os.system(line) == 3 << 8
stream = ctypes.c_void_p(libc.popen(line.encode(), b"r"))
assert libc.fgetc(stream) == ord("1") and libc.pclose(stream) == 3 << 8
assert [os.wait()[1] for _ in range(11)] == [0] * 11
"""


def test_every_call_that_starts_a_program_with_a_cleaned_environment():
    predscope("run", "-o", "it's here.db", "--predication=off", "--", sys.executable, "-c", EVERY_CALL,
              program("endings12"))
    capture = Capture("it's here.db")
    assert capture.sql("SELECT state, predication FROM processes") == [("complete", "off")] * 13
    assert capture.count() == 26


@pytest.mark.parametrize("folder", ["lib", "my lib"])
@pytest.mark.parametrize("item", ["./libpredscope.so", "libpredscope.so"])
def test_preload_outlasts_a_change_of_folder_and_library_path(folder, item):
    os.mkdir(folder)
    library = Path(shutil.copy(LIBRARY, folder)).resolve()
    result = execute("env", "-C", folder, "LD_LIBRARY_PATH=.", f"LD_PRELOAD={item} libz.so.1",
                     "sh", "-c", "cd /; LD_LIBRARY_PATH=/nowhere cat /proc/self/maps")
    assert str(library) in result.stdout and "libz.so" in result.stdout and result.stderr == ""


def test_library_path_of_a_subfolder_does_not_pass_for_ours():
    os.mkdir("My Game")
    library = Path(shutil.copy(LIBRARY, "My Game")).resolve()
    result = execute("env", "-C", "My Game", "LD_PRELOAD=./libpredscope.so",
                     "sh", "-c", 'LD_LIBRARY_PATH="$PWD/lib64" cat /proc/self/maps')
    assert str(library) in result.stdout and result.stderr == ""


@pytest.mark.parametrize("size, is_followed", [(90_000, True), (128 * 1024 - 1, False)])
def test_system_takes_a_command_that_is_too_long_to_quote(size, is_followed):
    code = f"""import os
del os.environ["LD_PRELOAD"]
os.system(("cat /proc/self/maps; :" + " ''" * 29_000).ljust({size}))"""
    maps = execute(sys.executable, "-c", code, env=preloaded()).stdout
    assert "libc.so" in maps and ("libpredscope" in maps) == is_followed


def test_child_can_be_kept_out():
    result = predscope("run", "--", "env", "-i", "PREDSCOPE_FOLLOW=0", "/usr/bin/env")
    assert result.stdout == "PREDSCOPE_FOLLOW=0\n"


def test_option_that_a_script_unsets_stays_unset():
    result = execute("env", "-u", "PREDSCOPE_TIMING", "env", env=preloaded(PREDSCOPE_TIMING=1))
    assert "PREDSCOPE_OUTPUT" in result.stdout and "PREDSCOPE_TIMING" not in result.stdout


def check_gate_sees_the_job(wait, shell, script, before=()):
    # The status alone proves nothing, since a run with no device fails the gate too.
    result = execute(*before, COMMAND, "run", wait, "--fail-on=error", "--", shell, "-c", script,
                     program("mistakes12"), status=1)
    assert "3 errors" in result.stderr and "still running" not in result.stderr


@pytest.mark.parametrize("script", [
    '(sleep 0.5; "$0") &', 'setsid --fork sh -c \'sleep 0.5; exec "$0"\' "$0"'], ids=["&", "setsid"])
def test_error_in_a_background_test_fails_the_gate(script):
    check_gate_sees_the_job("--wait=5", "sh", script)


def test_job_that_keeps_handing_itself_on_is_waited_for():
    check_gate_sees_the_job("--wait=100", "sh", f'"{program("relay")}" fork 2000 "$0" &')


@pytest.mark.parametrize("how, name", [("fork", ""), ("leaderless", "relay (pid ")])
def test_job_that_goes_on_past_the_wait_is_mentioned_and_left(how, name):
    job = program("relay"), how, 10**6, program("endings12"), "frames", 1
    script = '"$@" >/dev/null 2>&1 & while grep -qs . /proc/$!/cmdline; do :; done'
    try:
        result = predscope("run", "--wait=0", "--", "sh", "-c", script, "sh", *job)
    finally:
        Path("enough").touch()
    assert f"still running, and not waited for: {name}" in result.stderr
    assert settled().count() == 10


def test_job_that_is_busy_in_short_processes_gets_longer_than_the_wait():
    script = '(sleep 3; touch enough) & (until [ -e enough ]; do seq 200000 >/dev/null; done; "$0") &'
    check_gate_sees_the_job("--wait=2", "sh", script)


def test_job_whose_wine_makes_a_prefix_gets_longer_still():
    wineboot = r"exec -a 'C:\windows\system32\wineboot.exe' sh -c 'until [ -e enough ]; do :; done'"
    script = f'({wineboot}) & (sleep 4.5; "$0"; touch enough) &'
    check_gate_sees_the_job("--wait=1", "bash", script)


def test_device_is_waited_for_past_the_wait():
    os.mkfifo("line")
    script = '"$0" paused <>line >frames & until [ -s frames ]; do sleep 0.05; done'
    with start(COMMAND, "run", "--wait=0", "--", "sh", "-c", script, program("endings12")) as run:
        assert "waiting for endings12 (pid" in run.stderr.readline()
        Path("line").write_text("\n")
        assert "40 predicated commands" in run.communicate(timeout=PATIENCE)[1]


def test_daemon_is_named_and_left_and_its_late_device_is_recorded():
    os.mkfifo("line")
    os.mkfifo("ready")
    daemon = 'echo >ready; read l <line; exec "$0" frames 1'
    script = f"setsid --fork sh -c '{daemon}' \"$0\" >/dev/null 2>&1; read l <ready; exit 4"
    result = predscope("run", "-q", "--wait=0", "--", "sh", "-c", script, program("endings12"),
                       status=4)
    assert re.search(r"still running, and not waited for: sh \(pid \d+\);", result.stderr)
    Path("line").write_text("\n")
    assert settled().count() == 10


def test_preloaded_script_is_one_run_even_after_it_has_ended():
    os.mkfifo("line")
    script = '"$0" frames 1 >/dev/null; (read l <line; "$0" frames 2 >/dev/null; echo done) &'
    with start("sh", "-c", script, program("endings12"), env=preloaded()) as shell:
        shell.wait(PATIENCE)
        Path("line").write_text("\n")
        assert shell.stdout.readline() == "done\n"
    assert settled().count() == 30


def test_commands_of_a_shell_that_exports_the_preload_are_a_run_each():
    execute("sh", "-c", 'export LD_PRELOAD=$1; "$0" frames 1; "$0" frames 2', program("endings12"),
            LIBRARY)
    assert settled().count() == 20


@pytest.mark.parametrize("words, is_named", [("/desktop", False), ("/desktop game.exe", True)])
def test_explorer_is_wines_desktop_only_with_no_program_to_start(words, is_named):
    # yes takes any words, and stops at a full pipe.
    script = rf"exec -a 'C:\windows\explorer.exe' yes {words} 1<>line 2>&1 & read l <line; echo $!"
    os.mkfifo("line")
    result = predscope("run", "--wait=0", "--", "bash", "-c", script)
    os.kill(int(result.stdout), signal.SIGKILL)
    assert ("still running" in result.stderr) == is_named


def test_signal_ends_the_wait_and_reaches_what_is_left():
    script = "sleep 1000 & echo $$"
    with start(COMMAND, "run", "--wait=1000", "--", "sh", "-c", script) as run:
        shell = Path("/proc", run.stdout.readline().strip())
        wait_until(lambda: not shell.exists())
        run.send_signal(signal.SIGTERM)
        assert "still running" not in run.communicate(timeout=PATIENCE)[1]
    assert not processes_naming(Capture().path)


def test_hangup_under_nohup_does_not_end_the_wait():
    script = '(while [ -e /proc/$$ ]; do sleep 0.05; done; kill -HUP $PPID; sleep 1.5; "$0") &'
    check_gate_sees_the_job("--wait=100", "sh", script, before=["nohup"])


def test_child_of_the_shell_that_became_the_launcher_is_not_ours():
    result = execute("bash", "-c", 'exec "$0" run --wait=1000 -- echo through > >(cat)', COMMAND)
    assert result.stdout == "through\n" and "still running" not in result.stderr


def test_wait_must_be_a_number():
    assert "--wait" in refusal("run", "--wait=soon", "--", "true")
