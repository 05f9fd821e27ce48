"""Functions, files and lines, wherever a build has left them, and the note when it has not."""
import os
import re
import shutil
import signal
import struct
import sys
import time
import uuid
from pathlib import Path

import pytest
from harness import (BUILD, COMMAND, PATIENCE, ROOT, Capture, Windows, execute, line_after, need,
                     predscope, preloaded, record, settled, start, wait_until)
from toolchains import WINDOWS_FLAGS, build_with_pdb, mingw, start_libraries

SOURCES = ROOT / "tests/programs/symbols"
GAME = [SOURCES / name for name in ("pass.c", "play.c", "game.c")]
CURE = "put this build's beside it, or name the folder with --symbol-path"
NO_DEBUG_INFO = ("some or all of the calling code has no debug information; build it with -g{}, and do "
                 "not strip it")

pytestmark = pytest.mark.usefixtures("own_dxgi")
wine = pytest.mark.wine
foreign = pytest.mark.foreign


def place(function, source, comment, folder=SOURCES):
    return function, f"{folder}/{source}", line_after(f"symbols/{source}", comment)


def game_stack(folder=SOURCES):
    return [place("draw_mesh", "pass.c", "the draw", folder),
            place("draw_object", "pass.c", "the mesh", folder),
            place("draw_pass", "pass.c", "the object", folder),
            place("play", "play.c", "the frame", folder), place("main", "game.c", "the game", folder)]


def engine_stack(entry):
    return [place("rhi::Context<int>::draw", "engine.cpp", "the draw"),
            place("rhi::Context<int>::draw_if", "engine.cpp", "the mesh"),
            place("rhi::(anonymous namespace)::shadows", "engine.cpp", "the shadows"),
            place("play", "play.c", "the frame"), place(entry, "engine.cpp", "the game")]


def stack(capture, columns="function, file, line"):
    """That of the last draw."""
    return capture.sql(f"SELECT {columns} FROM stack WHERE site = (SELECT max(site) FROM call)"
                       " ORDER BY depth")


def run(program, *flags, **options):
    return Capture(result=predscope("run", "-q", *flags, "--", Path(program).resolve(), **options))


def printed_notes(stderr):
    return re.findall(r"^predscope: note: (.*)$", stderr, re.MULTILINE)


def notes(capture):
    """What was printed, which must be what is stored."""
    stored = capture.sql("SELECT DISTINCT missing_lines FROM module WHERE missing_lines IS NOT NULL")
    assert sorted(printed_notes(capture.stderr)) == sorted(note for note, in stored)
    return printed_notes(capture.stderr)


def check_lines(capture, expected=None):
    assert stack(capture) == (expected or game_stack())
    assert notes(capture) == [] and "predscope:" not in capture.stderr


def move(file, destination):
    Path(destination).parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.move(file, destination)).resolve()


def build_with_mingw(sources, *flags, output="game.exe"):
    execute(mingw("gcc"), *WINDOWS_FLAGS, *flags, "-o", output, *sources, *start_libraries())
    return output


@pytest.fixture(scope="session")
def builds(tmp_path_factory):
    return tmp_path_factory.mktemp("builds")


@pytest.fixture
def objects(builds):
    """GAME as MinGW compiles it with -g. That takes much longer than linking."""
    made = [builds / f"{source.stem}-{Windows.bits}.o" for source in GAME]
    for source, output in zip(GAME, made):
        if not output.exists():
            execute(mingw("gcc"), *WINDOWS_FLAGS, "-g", "-c", "-o", output, source)
    return made


def build_for_linux(*flags, compiler="gcc"):
    vkd3d = execute("pkg-config", "--cflags", "--libs", "libvkd3d-utils", "libvkd3d").stdout.split()
    words = [need(compiler, compiler), "-O2", "-fno-optimize-sibling-calls", f"-I{ROOT}",
             f"-I{ROOT}/d3dkit/elf", *flags]
    sources = [*GAME, ROOT / "d3dkit/program12.c"]
    execute(*words, *(word for word in vkd3d if word.startswith("-I")), "-c", *sources)
    execute(*words, "-o", "game", *(f"{source.stem}.o" for source in sources), BUILD / "libkit12.a",
            BUILD / "libcommon.a", *vkd3d, "-lm")
    return "game"


RECORDED_PATH = r"D:\Out/x64\Shipping.PDB"


@pytest.fixture
def game(builds):
    """game.exe and game.pdb in the test's folder, as if linked on another machine."""
    built = builds / str(Windows.bits)
    if not (built / "game.exe").exists():
        built.mkdir(exist_ok=True)
        build_with_pdb(built / "game.exe", GAME, ["-Xlinker", f"-Xlink=-pdbaltpath:{RECORDED_PATH}"],
                       start_libraries())
    shutil.copytree(built, ".", dirs_exist_ok=True)
    return Path("game.exe")


def identity(program):
    """The GUID and age that a program asks of its PDB, as they are in both files."""
    return re.search(rb"RSDS(.{16})(.{4})D:", program.read_bytes(), re.DOTALL).groups()


def write_stale_pdb(program, destination):
    guid, _ = identity(program)
    Path(destination).parent.mkdir(parents=True, exist_ok=True)
    Path(destination).write_bytes(Path("game.pdb").read_bytes().replace(guid, guid[::-1]))


@wine
@pytest.mark.both_word_sizes
def test_pdb_gives_lines_and_inlined_calls(game):
    capture = run(game)
    check_lines(capture)
    addresses = [address for address, in stack(capture, "address")]
    assert len(set(addresses[:3])) == 1

    os.remove("game.pdb")
    capture = run(game)
    assert stack(capture, "function, address")[:3] == [(address, address) for address in addresses[2:]]
    assert notes(capture) == [f"no source lines for game.exe: Shipping.PDB was not found; {CURE}"]


@wine
@pytest.mark.both_word_sizes
def test_pdb_names_of_cpp():
    build_with_pdb("engine.exe", [SOURCES / "engine.cpp", SOURCES / "play.c"], [], start_libraries())
    check_lines(run("engine.exe"), engine_stack("WinMain"))


def test_dwarf_names_of_cpp():
    capture = record("symbols_engine")
    assert stack(capture) == engine_stack("main")
    assert all(re.fullmatch(r"symbols_engine\+0x[0-9a-f]+", address)
               for address, in stack(capture, "address"))


@wine
@pytest.mark.both_word_sizes
def test_pdb_of_a_dll_below_a_program_with_dwarf(objects):
    build_with_pdb("pass.dll", GAME[:1], ["-shared", "-O0", "-Wl,--out-implib=pass.lib"])
    move("pass.dll", "bin/pass.dll")  # its PDB stays at the recorded path
    build_with_mingw([*objects[1:], "pass.lib"], output="bin/game.exe")
    check_lines(run("bin/game.exe"))


@wine
def test_pdb_beside_the_program_under_the_recorded_name(game):
    folder = Path("a \"b\" 'c' $(d)\nż")
    move("game.pdb", folder / "shipping.pdb")
    move(game, folder / "game.exe")
    # Wine cannot spell that folder, but the writer is given the real path.
    Path("link").symlink_to(folder)
    check_lines(Capture(result=predscope("run", "-q", "--", "link/game.exe")))


@wine
def test_pdb_at_its_recorded_path_on_a_drive(game, prefix):
    move("game.pdb", "drive/out/X64/shipping.pdb")
    drive = prefix / "dosdevices/q:"
    game.write_bytes(game.read_bytes().replace(rb"D:\Out", rb"Q:\Out"))
    drive.symlink_to(Path("drive").resolve())
    try:
        check_lines(run(game))
    finally:
        drive.unlink()


@wine
def test_stale_pdb_is_not_used_and_hides_no_other(game):
    guid, age = identity(game)
    for stale in ("Shipping.PDB", "flat/Shipping.PDB"):
        write_stale_pdb(game, stale)
    Path("flat/game.pdb").write_text("not a PDB")
    key = f"{uuid.UUID(bytes_le=guid).hex.upper()}{struct.unpack('<I', age)[0]:X}"
    move("game.pdb", f"the \"store\"\n/shipping.pdb/{key}/shipping.pdb")
    capture = run(game)
    assert stack(capture)[0][1:] == (None, None)
    assert notes(capture) == [
        f"no source lines for game.exe: {Path.cwd()}/Shipping.PDB is from another build; {CURE}"]
    check_lines(run(game, "--symbol-path=absent:flat;the \"store\"\n"))


@wine
def test_pdb_of_another_age_is_stale(game):
    guid, age = identity(game)
    game.write_bytes(game.read_bytes().replace(guid + age, guid + struct.pack("<I", 2)))
    assert "game.pdb is from another build" in notes(run(game))[0]


@wine
@foreign
def test_pdb_on_a_flat_symbol_path_with_no_launcher(game):
    folder = move("game.pdb", "symbols/game.pdb").parent
    execute("wine", game, env=preloaded(PREDSCOPE_SYMBOL_PATH=folder))
    assert stack(settled()) == game_stack()


@wine
@pytest.mark.parametrize("kind", ["pdb", "dwarf"])
def test_source_paths_of_windows(kind, objects):
    shutil.copytree(SOURCES, "src")
    sources = ["src/pass.c", *objects[1:]]
    if kind == "pdb":
        build_with_pdb("game.exe", sources, [r"-fdebug-compilation-dir=C:\Build\obj\.."],
                       start_libraries())
    else:
        build_with_mingw(sources, "-g", rf"-fdebug-prefix-map={Path.cwd()}=C:\Build")
    check_lines(run("game.exe"), game_stack("C:/Build/src")[:3] + game_stack()[3:])


def path_without_llvm():
    """A PATH with all but LLVM's programs."""
    folder = Path("bin").resolve()
    folder.mkdir()
    for program in Path("/usr/bin").iterdir():
        if not program.name.startswith("llvm-"):
            (folder / program.name).symlink_to(program)
    return folder


def fake_symbolizer(body):
    """A PATH on which the symbolizer runs these lines of Python, once it has left its id."""
    script = Path("bin/llvm-symbolizer-40").resolve()
    script.parent.mkdir()
    script.write_text(f"#!{sys.executable}\nimport os, sys, time\n"
                      f"with open({str(Path('ids').resolve())!r}, 'a') as ids:\n"
                      f"    if '--version' not in sys.argv: print(os.getpid(), file=ids)\n{body}\n")
    script.chmod(0o755)
    return {"PATH": f"{script.parent}:{os.environ['PATH']}"}


def symbolizers():
    return [int(word) for word in Path("ids").read_text().split()] if Path("ids").exists() else []


def lives(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def real_symbolizer():
    return f"os.execv({need('llvm-symbolizer-19', 'llvm-19')!r}, sys.argv)"


@wine
def test_llvm_is_missing_or_has_only_plain_names(game):
    folder = path_without_llvm()
    note, = notes(run(game, env={"PATH": folder}))
    assert "llvm-symbolizer" in note and note.endswith("is missing; apt install llvm-19")
    for tool in ("llvm-symbolizer", "llvm-pdbutil"):
        (folder / tool).symlink_to(need(f"{tool}-19", "llvm-19"))
    check_lines(run(game, env={"PATH": folder}))


@wine
def test_old_llvm_is_not_trusted_with_inlined_calls(game):
    old = f"print('LLVM version 14.0.6') if '--version' in sys.argv else {real_symbolizer()}"
    assert notes(run(game, env=fake_symbolizer(old))) == [
        "inexact source lines for game.exe: llvm-symbolizer 14 may put an inlined call a statement "
        "late; apt install llvm-19"]


@wine
@pytest.mark.parametrize("body, words, most_started", [
    ("os.abort()", "failed", 3), ("print('{}')", "failed", 3),
    ("time.sleep(1000)", "gave no answer in time", 1)], ids=["dies", "babbles", "hangs"])
def test_symbolizer_that_does_not_work(game, body, words, most_started):
    capture = run(game, env=fake_symbolizer(body))
    note, = notes(capture)
    assert f"llvm-symbolizer {words} on {Path.cwd()}/game.pdb" in note
    assert capture.log("outcome") == [("skipped",)] and capture.states() == ["complete"]
    assert len(symbolizers()) <= most_started and not any(map(lives, symbolizers()))


@wine
def test_one_symbolizer_serves_a_run_and_is_not_waited_for(game):
    began = time.monotonic()
    check_lines(run(game, "--wait=60", env=fake_symbolizer(real_symbolizer())))
    assert time.monotonic() - began < 60
    assert len(symbolizers()) == 1 and not lives(symbolizers()[0])


@wine
def test_symbolizer_is_apart_from_the_writer_and_dies_with_it(game):
    env = {**fake_symbolizer("time.sleep(1000)"), "DEBUGINFOD_URLS": "file:///absent"}
    with start(COMMAND, "run", "-q", "--", game.resolve(), "stays", env=env) as launcher:
        wait_until(symbolizers)
        pid, = symbolizers()
        assert os.getpgid(pid) != os.getpgid(launcher.pid)
        assert b"DEBUGINFOD" not in Path(f"/proc/{pid}/environ").read_bytes()
        assert not any("predscope.db" in str(file.resolve())
                       for file in Path(f"/proc/{pid}/fd").iterdir())
        launcher.send_signal(signal.SIGKILL)
        launcher.stdin.close()
        launcher.wait(PATIENCE)
        wait_until(lambda: not lives(pid))


def check_debug_link(objcopy, program):
    execute(objcopy, "--only-keep-debug", "--compress-debug-sections", program, "game.debug")
    execute(objcopy, "--strip-all", "--add-gnu-debuglink=game.debug", program)
    check_lines(run(program))
    move("game.debug", ".debug/game.debug")
    check_lines(run(program))
    moved = move(".debug/game.debug", "symbols/game.debug")
    assert notes(run(program)) == [f"no source lines for {program}: game.debug was not found; {CURE}"]
    # Without its build id too, since libdw takes that as proof for an ELF file.
    execute(objcopy, "--remove-section=.note.gnu.build-id", moved, "game.debug")
    with open("game.debug", "ab") as stale:
        stale.write(b"\0")
    assert notes(run(program)) == [
        f"no source lines for {program}: {Path.cwd()}/game.debug is from another build; {CURE}"]
    check_lines(run(program, "--symbol-path=symbols"))


@wine
def test_debug_link_of_pe(objects):
    check_debug_link(mingw("objcopy"), build_with_mingw(objects))


@foreign
def test_debug_link_of_elf():
    check_debug_link("objcopy", build_for_linux("-g"))


@wine
@pytest.mark.both_word_sizes
def test_compressed_dwarf_of_pe(objects):
    execute(mingw("objcopy"), "--compress-debug-sections", build_with_mingw(objects))
    assert b".zdebug_info" in Path("game.exe").read_bytes()
    check_lines(run("game.exe"))


@foreign
@pytest.mark.parametrize("form", ["zlib", "zlib-gnu"])
def test_compressed_dwarf_of_elf(form):
    check_lines(run(build_for_linux("-g", f"-gz={form}")))


@foreign
def test_zstd_is_named():
    execute("objcopy", "--compress-debug-sections=zstd", build_for_linux("-g"))
    capture = run("game")
    # A newer libdw reads it.
    assert [("compressed with zstd" in note) for note in notes(capture)] == (
        [] if stack(capture) == game_stack() else [True])


def check_lost_dwo(program):
    """The lines are in the program, so only the calls that were inlined are lost."""
    capture = run(program)
    assert [line for line, in stack(capture, "line")][1:3] == [line for *_, line in game_stack()[3:]]
    note, = notes(capture)
    assert re.fullmatch(rf"inexact source lines for {program}: {Path.cwd()}/\S*pass.dwo is missing or "
                        "from another build; put it back, or build without -gsplit-dwarf", note)


@foreign
@pytest.mark.parametrize("version", [4, 5])
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_split_dwarf_of_elf(compiler, version):
    check_lines(run(build_for_linux(f"-gdwarf-{version}", "-gsplit-dwarf", compiler=compiler)))
    shutil.copy("play.dwo", "pass.dwo")
    check_lost_dwo("game")


@foreign
def test_package_of_split_dwarf():
    build_for_linux("-gdwarf-4", "-gsplit-dwarf")
    execute(need("dwp", "binutils"), "-e", "game", "-o", "game.dwp")
    move("game.dwp", "symbols/game.dwp")
    for file in Path().glob("*.dwo"):
        file.unlink()
    check_lines(run("game", "--symbol-path=symbols"))
    note, = notes(run("game", "--symbol-path=symbols", env={"PATH": path_without_llvm()}))
    assert "apt install llvm" in note
    Path("elsewhere").mkdir()
    execute("sh", "-c", "cd elsewhere && ../game", env=preloaded(PREDSCOPE_SYMBOL_PATH="absent;symbols"))
    assert stack(settled()) == game_stack()


@wine
@pytest.mark.both_word_sizes
def test_split_dwarf_of_pe(bits, objects):
    version = 5 if bits == 64 else 4
    build_with_mingw([GAME[0], *objects[1:]], f"-gdwarf-{version}", "-gsplit-dwarf")
    # MinGW's linker puts these where no loader accepts them.
    execute(mingw("objcopy"), "--remove-section=.debug_gnu_pub*", "game.exe")
    check_lines(run("game.exe"))
    next(Path().glob("*pass.dwo")).unlink()
    check_lost_dwo("game.exe")


@wine
def test_program_without_g_is_noted_though_its_start_up_code_has_lines(objects):
    execute(mingw("objcopy"), "--strip-debug", objects[0], "pass.o")
    assert notes(run(build_with_mingw(["pass.o", *objects[1:]]))) == [
        "no source lines for game.exe: " + NO_DEBUG_INFO.format(" or with a PDB")]


@wine
def test_game_without_lines_above_an_engine_with_them_is_noted(objects):
    for number in (1, 2):
        execute(mingw("objcopy"), "--strip-debug", objects[number], f"{number}.o")
    capture = run(build_with_mingw([objects[0], "1.o", "2.o"]))
    assert stack(capture)[:3] == game_stack()[:3] and len(notes(capture)) == 1


@wine
def test_caller_without_lines_is_noted_and_its_library_is_not(objects):
    build_with_mingw(objects[:1], "-shared", output="pass.dll")
    capture = run(build_with_mingw([*objects[1:], "pass.dll"], "-s"))
    assert stack(capture)[:3] == game_stack()[:3]
    assert [note.split(":")[0] for note in notes(capture)] == ["no source lines for game.exe"]


@wine
def test_runtime_library_without_lines_is_not_noted(objects):
    build_with_mingw(objects[1:2], "-shared", "-s", output="vcruntime999.dll")
    capture = run(build_with_mingw([objects[0], objects[2], "vcruntime999.dll"]))
    assert stack(capture)[3][0].startswith("vcruntime999.dll+0x") and notes(capture) == []


@foreign
def test_note_comes_once_for_all_processes_and_writers():
    build_for_linux()
    expected = ["no source lines for game: " + NO_DEBUG_INFO.format("")]
    capture = Capture(result=predscope("run", "-q", "--", "sh", "-c", "./game && ./game"))
    assert notes(capture) == expected and stack(capture)[0] == ("draw_pass", None, None)
    assert capture.value("SELECT count(missing_lines) FROM module") == 2

    env = preloaded("alone.db", PREDSCOPE_RUN="one")
    assert [printed_notes(execute("./game", env=env).stderr) for _ in range(2)] == [expected, []]
    assert settled("alone.db").count() == 2


@foreign
def test_program_that_is_gone_when_its_journal_is_read():
    # With no command beside it, the library leaves its journal for the next one to finish.
    library = shutil.copy(BUILD / "libpredscope.so", Path.cwd())
    execute(Path(build_for_linux("-g")).resolve(), env=preloaded(LD_PRELOAD=library, PATH="/nowhere"))
    os.remove("game")
    Capture().report()
    assert Capture().sql("SELECT missing_lines FROM module WHERE missing_lines IS NOT NULL") == [(
        "no source lines for game: it cannot be read (No such file or directory); keep it readable "
        "until the capture is written",)]
