"""The way into a Windows program."""
import os
import shutil
import signal
from pathlib import Path

import pytest
from harness import (COMMAND, PATIENCE, Capture, execute, need, predscope, preloaded, processes_naming,
                     program, record, refusal, settled, start)
from launching import check_skipped, game, seen, windows_line

pytestmark = pytest.mark.wine

ARGUMENTS = ["two words", "", 'a "quote"', "back\\slash\\", "żółć ☃", "$HOME;*"]


@pytest.mark.parametrize("wine", [[], ["wine"]], ids=str)
def test_arguments_streams_and_status(wine):
    folder = Path("gry i zabawy – żółć")
    folder.mkdir()
    shutil.copy(program("guest.exe"), folder / "mój program.exe")
    result = predscope("run", "-q", "--", *wine, folder / "mój program.exe", "echo", *ARGUMENTS,
                       input="a line\n", status=42, env={"LC_ALL": "C.UTF-8"})
    assert result.stdout.splitlines() == [f"[{word}]" for word in ARGUMENTS]
    assert result.stderr.startswith("a line\n")


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("*") if path.is_file()}


def test_folder_and_prefix_stay_as_they_were(prefix):
    Path("game ż").mkdir()
    shutil.copy(program("guest.exe"), "game ż")
    before = listing("game ż"), listing(prefix / "drive_c/windows")
    predscope("run", "-o", "zapis ż.db", "--", "game ż/guest.exe", "loads_late",
              env={"LC_ALL": "C.UTF-8"})
    assert Capture("zapis ż.db").log("outcome") == [("skipped",)]
    assert (listing("game ż"), listing(prefix / "drive_c/windows")) == before
    assert sorted(os.listdir()) == ["game ż", "zapis ż.db"]


def test_child_that_outlives_its_launcher():
    capture = record("guest.exe launches")
    assert capture.log("outcome") == [("skipped",)] and capture.states() == ["complete"]


def test_without_dwarf_sites_are_module_and_offset():
    execute("x86_64-w64-mingw32-strip", "-o", "bare.exe", program("guest.exe"))
    predscope("run", "--", "bare.exe", "loads_late")
    assert Capture().log("function")[0][0].startswith("bare.exe+0x")


@pytest.mark.parametrize("scenario", ["allocates_console", "is_shown", "removes_folder", "finds_owner",
                                      "terminates", "ends_last_thread"])
def test_program_fares_as_if_wine_had_started_it(scenario):
    Path("start").mkdir()
    # A 32-bit loader leaves Wine's own start.exe in the folder, with or without us.
    loader = [need("wine64", "wine64")] if scenario == "removes_folder" else []
    predscope("run", "-o", Path("predscope.db").resolve(), "--", *loader, program("plain.exe"),
              scenario, cwd="start")


def test_program_that_dies_on_the_linux_side_has_failed():
    own = Path(shutil.copy(game(), "doomed.exe")).resolve()
    run = start(COMMAND, "run", "--", own, "idles")
    assert run.stdout.readline() == "ready\n"
    pid, = [pid for pid in processes_naming(Capture().path)
            if Path(f"/proc/{pid}/comm").read_text() == "doomed.exe\n"]
    os.kill(pid, signal.SIGKILL)
    assert run.wait(PATIENCE) == 1


def test_prefix_without_a_drive_for_the_root(prefix):
    own = Path("prefix").resolve()
    (own / "dosdevices").mkdir(parents=True)
    for name in ("drive_c", "dosdevices/c:"):
        (own / name).symlink_to(prefix / "drive_c")
    (own / "dosdevices/g:").symlink_to(Path.cwd())
    for registry in prefix.glob("*.reg"):
        shutil.copy(registry, own)
    (own / ".update-timestamp").write_text("disable")
    shutil.copy(game(), "game.exe")
    try:
        execute("wine", "game.exe", "draws", env=preloaded("predscope.db", WINEPREFIX=own))
    finally:
        execute(need("wineserver", "wine"), "-k", status=None, env={"WINEPREFIX": own})
    check_skipped()


def test_no_wine():
    assert "apt install wine" in refusal("run", "--", program("guest.exe"),
                                         env={"PATH": "/nowhere"})


def test_no_display():
    assert "xvfb-run" in refusal("run", "--", program("guest.exe"),
                                 env={"DISPLAY": None, "WAYLAND_DISPLAY": None})


def test_program_for_another_processor():
    image = bytearray(program("guest.exe").read_bytes())
    header = int.from_bytes(image[60:64], "little")
    image[header + 4:header + 6] = b"\x64\xaa"
    Path("arm.exe").write_bytes(image)
    assert "another processor" in refusal("run", "--", "./arm.exe")


def test_child_with_its_own_environment_sees_it_and_has_the_runs_options():
    child = windows_line(game(), "waits_for", '"' + windows_line(game(), "draws").replace('"', "") + '"')
    predscope("run", "--hints=wait", "--", game(), "gives_environment", child)
    check_skipped()
    assert seen() == [("black", "64", "own", "-")]
    assert Capture().sql("SELECT hints FROM processes") == [("wait",)]


@pytest.mark.parametrize("name, words", [
    ("play it.bat", []), ("PLAY.CMD", ["waits_for"])], ids=["given to run", "started by a program"])
def test_batch_file(name, words):
    Path(name).write_text(f"@{windows_line(game())} %1\r\n@exit /b 5\r\n")
    Path(name).chmod(0o755)
    line = [game(), *words, f"{name} draws"] if words else [f"./{name}", "draws"]
    predscope("run", "--", *line, status=5)
    check_skipped()


def test_batch_file_that_names_its_own_capture():
    Path("play.bat").write_text("@set PREDSCOPE_OUTPUT=%cd%\\own.db\r\n"
                                f"@{windows_line(game())} draws\r\n")
    predscope("run", "--", "./play.bat")
    assert settled("own.db").log("outcome") == [("skipped",)]


def test_shell_execute_of_a_game_in_a_folder_named_like_wines(prefix):
    folder = prefix / "drive_c/WindowsNoEditor"
    folder.mkdir()
    shutil.copy(game(), folder / "services.exe")
    predscope("run", "--wait=100", "--", game(), "opens", r"C:\WindowsNoEditor\services.exe", "draws")
    check_skipped()


def test_child_that_makes_its_device_after_the_run_has_its_own_writer():
    script = '"$@" >log 2>&1'
    execute("sh", "-c", script, "sh", COMMAND, "run", "--wait=0", "--", game(), "leaves",
            windows_line(game(), "draws", "go"))
    Path("go").touch()
    settled()
    check_skipped()
    assert "not waited for: launcher11.exe (pid" in Path("log").read_text()


@pytest.mark.both_word_sizes
def test_launcher_and_game_of_different_word_sizes(bits, wine32):
    other = 96 - bits
    predscope("run", "--", game(), "gives_environment", windows_line(game(other), "draws"))
    check_skipped()
    assert seen() == [("black", str(other), "own", "-")]


def test_build_without_the_32_bit_compiler_names_it():
    for name in ("predscope", "predscope.dll", "predscope-start.exe"):
        shutil.copy(program(name), ".")
    result = execute("./predscope", "run", "--", game(32), "draws", status=2)
    assert "apt install gcc-mingw-w64-i686" in result.stderr
