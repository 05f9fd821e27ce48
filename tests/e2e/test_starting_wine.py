"""Wine that something else starts: under LD_PRELOAD, or further down in a run."""
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest
from harness import (LIBRARY, PATIENCE, Capture, execute, need, predscope, preloaded,
                     processes_naming, program, settled, start, wait_until)
from launching import check_skipped, game, windows_line
from runtimes import quietly

pytestmark = [pytest.mark.wine, pytest.mark.foreign]


@pytest.fixture
def own_wine():
    """The 64-bit loader alone, in another place, with links to the rest of Wine."""
    loader = Path(need("wine64", "wine64")).resolve()
    Path("proton/files/bin").mkdir(parents=True)
    Path("proton/files/x86_64-linux-gnu").symlink_to(loader.parents[1] / "x86_64-linux-gnu")
    Path("proton/share").symlink_to(loader.parents[2] / "share")
    return Path(shutil.copy(loader, "proton/files/bin")).resolve()


def test_preload_leaves_a_whole_capture_and_no_noise():
    # Streams that the writer held open would make us wait for it.
    execute("sh", "-c", 'LD_PRELOAD=$0 wine "$1" draws >log 2>&1 && cp predscope.db copy.db', LIBRARY,
            game())
    check_skipped()
    assert Capture("copy.db").states() == ["complete"] and Path("log").read_text() == ""
    assert sorted(os.listdir()) == ["copy.db", "log", "predscope.db", "seen"]


def test_preload_into_the_loader_itself_prints_messages(own_wine):
    result = execute(own_wine, game(), "errs_and_dies", status=9,
                     env=preloaded("żółć.db", LC_ALL="C"))
    os.rename("żółć.db", "predscope.db")
    check_skipped()
    assert "error: SetPredication" in result.stderr and Capture().states() == ["cut-short"]


@pytest.mark.parametrize("given, seen", [
    ("LANG=xx_XX.UTF-8", "LC_CTYPE=C.UTF-8"), ("LC_ALL=xx_XX.UTF-8", "LC_ALL=C.UTF-8"),
    ("LC_ALL=C.utf-8", "LC_ALL=C.utf-8")])
def test_only_a_locale_that_is_not_installed_is_replaced(given, seen):
    result = execute("env", "-u", "LC_ALL", "-u", "LC_CTYPE", given, "wine", "cmd", "/c", "set LC_",
                     env=preloaded("żółć.db"))
    assert seen in result.stdout.split()


def test_preload_gives_a_script_one_capture_and_does_not_hold_it_up():
    script = 'wine "$0" leaves "$1" && wine "$0" draws && touch go'
    execute("sh", "-c", script, game(), windows_line(game(), "draws", "go"), env=preloaded())
    settled()
    check_skipped(2)


def test_wine_that_outlives_a_preloaded_script_adds_to_its_capture():
    os.mkfifo("line")
    script = 'wine "$0" draws; (read l <line; wine "$0" draws; touch ended) >log 2>&1 &'
    execute("sh", "-c", script, game(), env=preloaded())
    Path("line").write_text("\n")
    wait_until(Path("ended").exists)
    check_skipped(2)


PYTHON = [sys.executable, "-c"]
KEPT = "{k: v for k, v in os.environ.items() if not k.startswith(('PREDSCOPE', 'LD_'))}"


@pytest.mark.parametrize("words", [
    pytest.param(["sh", "-c", 'xvfb-run -a env DISPLAY=$DISPLAY wine "$@"', "sh"], id="xvfb-run"),
    pytest.param(["sh", "-c", 'echo "add_test(game wine $*)" >CTestTestfile.cmake; ctest', "sh"],
                 id="ctest"),
    pytest.param(["env", "LD_PRELOAD=libz.so.1", "wine", "start", "/unix"], id="other preload"),
    pytest.param([*PYTHON, f"import os, subprocess, sys; subprocess.run(['wine', *sys.argv[1:]],"
                           f" env={KEPT}, check=True)"], id="own environment")])
def test_wine_further_down(words):
    shutil.copy(game(), "game.exe")
    result = predscope("run", "-q", "--wait=100", "--", *words, Path("game.exe").resolve(), "draws")
    check_skipped()
    # A game that outlives `start` by seconds is remarked on.
    noise = [line for line in result.stderr.splitlines() if "a device is still recorded" not in line]
    assert not any("ELF class" in line or "predscope" in line for line in noise)


def test_launcher_with_its_own_wine(own_wine, prefix):
    launcher = f"""import os, sys
os.environ["PATH"] = os.path.dirname(sys.argv[1])
variables = {{**{KEPT}, "WINELOADER": sys.argv[1], "WINELOADERNOEXEC": "1"}}
os.waitpid(os.posix_spawnp("wine64", sys.argv[1:], variables), 0)"""
    steam = Path(shutil.copy(game(), prefix / "drive_c/windows/system32/steam.exe"))
    try:
        predscope("run", "--", *PYTHON, launcher, own_wine, r"c:\windows\system32\steam.exe",
                  "waits_for", windows_line(game(), "draws"))
    finally:
        steam.unlink()
    check_skipped()


def test_loader_that_is_started_by_its_descriptor(own_wine):
    launcher = f"import os, sys; os.execve(os.open(sys.argv[1], os.O_RDONLY), sys.argv[1:], {KEPT})"
    predscope("run", "--", *PYTHON, launcher, own_wine, game(), "draws")
    check_skipped()


@pytest.mark.parametrize("bits, starter", [(32, "predscope-start32.exe"), (64, "predscope-start.exe")])
def test_wrapper_script_gets_the_starter_of_the_programs_word_size(bits, starter):
    Path("wine").write_text('#!/bin/sh\nbasename "$1"\n')
    Path("wine").chmod(0o755)
    assert predscope("run", "--", "./wine", game(bits)).stdout == starter + "\n"


def test_without_wine32_the_cure_is_named(own_wine):
    result = predscope("run", "--", own_wine, game(32), "draws", status=None)
    # Where the prefix has 32-bit files, Wine 8 makes the process and lets it die.
    assert result.returncode == (2 if "cannot run" in result.stderr else 1)
    assert "apt install wine32:i386" in result.stderr


@pytest.mark.parametrize("words", [
    ["--version"], [], ["winepath", "-w", "."], ["cmd", "/c", "echo a  b& exit 7"], ["nosuch"],
    ["guest.exe", "echo", "two words", "", 'a "quote"', "żółć"]], ids=lambda words: "".join(words[:1]))
def test_wine_does_as_without_the_preload(words):
    shutil.copy(program("guest.exe"), ".")
    alone, under = (execute("wine", *words, status=None, input="a line\n",
                            env={"LC_ALL": "C.UTF-8", **more}) for more in ({}, preloaded()))
    assert (under.returncode, under.stdout, under.stderr) == (
        alone.returncode, alone.stdout, alone.stderr)
    assert os.listdir() == ["guest.exe"]


def test_other_preloads_reach_wine_and_ours_does_not(own_wine):
    result = execute(own_wine, "cmd", "/c", "echo %LD_PRELOAD%",
                     env=preloaded(LD_PRELOAD=f"libz.so.1 {LIBRARY}:libm.so.6"))
    assert result.stdout == "libz.so.1:libm.so.6\n"


def test_another_program_named_wine_keeps_its_arguments():
    shutil.copy(need("echo", "coreutils"), "wine")
    assert execute("env", "./wine", "red", env=preloaded()).stdout == "red\n"


def test_signals_to_wine_reach_the_program(own_wine):
    shutil.copy(game(), "game.exe")
    with start(own_wine, "game.exe", "idles", env=preloaded(), start_new_session=True) as wine:
        assert wine.stdout.readline() == "ready\n"
        wine.send_signal(signal.SIGINT)
        assert wine.stdout.readline() == "interrupted\n"
        wine.terminate()
        wait_until(lambda: not processes_naming(Capture().path))
        assert wine.wait(PATIENCE) == -signal.SIGTERM


def test_services_that_a_run_starts_are_not_waited_for():
    server = need("wineserver", "wine")
    quietly(server, "-k")
    quietly(server, "-w")
    try:
        # They hold the streams open, so those go to a file. Waiting would never end.
        execute("sh", "-c", '"$@" >log 2>&1', "sh", program("predscope"), "run", "-q", "--wait=1000",
                "--", "sh", "-c", '"$0" -p; wine "$1" draws', server, game())
    finally:
        quietly(server, "-p")
    check_skipped()
    assert Path("log").read_text() == ""
