"""Every way from a Windows program to its runtime. The programs check the pixels."""
import shutil
import struct
from pathlib import Path

import pytest
from harness import BUILD, Capture, execute, line_after, predscope, program, record
from launching import windows_line
from runtimes import DXVK

pytestmark = [pytest.mark.wine, pytest.mark.both_word_sizes]

HIDDEN_DRAW = ("skipped", "hidden.c", line_after("entry/hidden.c", "The hidden draw"))
# Under the loader's lock no new thread can start, so wined3d must do without its own.
ONE_THREAD = {"WINE_D3D_CONFIG": "csmt=0"}


def draws(capture):
    return [(outcome, Path(file).name, line)
            for outcome, file, line in capture.log("outcome, file, line")]


@pytest.mark.parametrize("way", [
    "by_name kernel32.dll", "by_name kernelbase.dll", "by_name api-ms-win-core-libraryloader-l1-2-0.dll",
    "from_ntdll", "by_ordinal", "own_search", "delayed_by_helper", "delayed_by_system", "reloaded"])
def test_lookup(way):
    assert draws(record(f"lookup11.exe {way}")) == [HIDDEN_DRAW]


@pytest.mark.parametrize("way", ["dll_finds", "dll_makes", "tls_callback", "initialiser"])
def test_before_main(way):
    if DXVK and way in ("dll_makes", "tls_callback"):
        pytest.skip("DXVK hangs when it makes a device under the loader's lock, layer or none")
    assert draws(record(f"early11.exe {way}", env=ONE_THREAD)) == [HIDDEN_DRAW]


def test_lookup_in_a_runtime_that_is_mapped_and_not_yet_attached():
    assert draws(record(f"lookup11.exe before_attach {program('engine11.dll').name}")) == [HIDDEN_DRAW]


def test_launcher_that_adds_an_import_of_its_own():
    predscope("run", "--", program("detour.exe"), program("wrapper.dll").name,
              windows_line(program("early11.exe"), "initialiser"))
    assert draws(Capture()) == [HIDDEN_DRAW]


def test_before_main_with_predscope_in_a_folder_that_is_not_ascii():
    folder = Path("narzędzia ☃").resolve()
    folder.mkdir()
    for file in BUILD.glob("*predscope*"):
        if file.is_file():
            shutil.copy(file, folder)
    execute(folder / "predscope", "run", "--", program("early11.exe"), "dll_finds",
            env={"LC_ALL": "C.UTF-8"})
    assert draws(Capture()) == [HIDDEN_DRAW]


class Image:
    """A copy of a program, to be changed as other linkers and tools would have it."""

    def __init__(self, name, bits):
        self.data = bytearray(program(name).read_bytes())
        header, = struct.unpack_from("<I", self.data, 60)
        count, optional_size = struct.unpack_from("<H12xH", self.data, header + 6)
        self.sections = [header + 24 + optional_size + 40 * index for index in range(count)]
        self.directories = header + 24 + (112 if bits == 64 else 96)

    def position(self, address):
        for section in self.sections:
            size, start, _, position = struct.unpack_from("<4I", self.data, section + 8)
            if start <= address < start + size:
                return position + address - start

    def libraries(self):
        """Where each import descriptor is."""
        at = self.position(struct.unpack_from("<I", self.data, self.directories + 8)[0])
        while any(self.data[at:at + 20]):
            yield at
            at += 20

    def record(self, *words):
        Path("changed.exe").write_bytes(self.data)
        predscope("run", "-q", "--", "./changed.exe", *words)
        return Capture()


@pytest.mark.parametrize("form", ["no_lookup_table", "bound"])
def test_form_of_import(form, bits):
    image = Image("early11.exe", bits)
    for library in image.libraries():
        if form == "no_lookup_table":
            struct.pack_into("<I", image.data, library, 0)
        else:  # to another machine's DLLs
            struct.pack_into("<2i", image.data, library + 4, -1, -1)
            first_slot = image.position(struct.unpack_from("<I", image.data, library + 16)[0])
            struct.pack_into("<I", image.data, first_slot, 0x7654_3210)
    for library in ("engine11.dll", "finder.dll"):
        shutil.copy(program(library), ".")
    assert draws(image.record("imported")) == [HIDDEN_DRAW]


def test_two_functions_of_one_name_stay_apart():
    capture = record(f"lookup11.exe beside_wrapper {program('wrapper.dll').name}")
    assert draws(capture) == [HIDDEN_DRAW] * 2


@pytest.mark.skipif(bool(DXVK), reason="Wine's Direct3D 12 needs its own DXGI")
def test_direct3d_12_is_watched_below_a_wrapper():
    capture = record(f"lookup11.exe wrapped_12 {program('wrapper.dll').name}")
    assert capture.sql("SELECT api FROM device") == [("d3d12",)]


def test_draws_need_no_loader_lock():
    capture = record(f"lookup11.exe dll_main_waits {program('wrapper.dll').name}")
    assert draws(capture) == [HIDDEN_DRAW] * 5001


CALLERS = ["draw", "pops_its_arguments", "popping", "aligned", "variable", "draw_hidden",
           "frames_of_each_kind", "scenario_run", "main"]


def callers(capture):
    return [function for function, in capture.sql(
        "SELECT function FROM stack WHERE site = (SELECT site FROM stack WHERE function = 'draw')"
        " ORDER BY depth")]


def test_stack_of_an_optimised_program():
    assert callers(record("lookup11.exe frames_of_each_kind")) == CALLERS


def test_without_call_frame_information_frame_pointers_are_followed(bits):
    """As with a program from MSVC. The frames that have none hide their callers, and add nothing."""
    image = Image("lookup11.exe", bits)
    assert (b".eh_frame\0" in image.data) == (bits == 32)
    for section in image.sections:
        if image.data[section:section + 3] == b"/4\0" and bits == 32:
            image.data[section:section + 8] = b".unknown"
    found = callers(image.record("frames_of_each_kind"))
    assert found[0] == "draw" and {"variable", "draw_hidden"} <= set(found)
    assert found == [function for function in CALLERS if function in found]
    assert (found == CALLERS) == (bits == 64)
