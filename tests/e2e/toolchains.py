"""Builds programs while the tests run, in the ways that users build theirs."""
import functools
from pathlib import Path

from harness import BUILD, ROOT, Windows, execute, need

DIRECT3D = ["-ld3d12", "-ld3d11", "-ld3d10", "-ldxgi", "-lopengl32", "-lgdi32"]
WINDOWS_FLAGS = ["-O2", "-fno-optimize-sibling-calls", "-DWIN32_LEAN_AND_MEAN", f"-I{ROOT}",
                 f"-I{ROOT}/d3dkit/pe"]


def target():
    return "x86_64-w64-mingw32" if Windows.bits == 64 else "i686-w64-mingw32"


def mingw(tool):
    machine = "x86-64" if Windows.bits == 64 else "i686"
    return need(f"{target()}-{tool}", f"{'g++' if tool == 'g++' else 'gcc'}-mingw-w64-{machine}")


def start_libraries(start="start12"):
    """What a program that is written on tests/programs/START.h links."""
    return [BUILD / f"tests/programs/{start}-{Windows.bits}.lib", BUILD / f"kit{Windows.bits}.lib",
            *DIRECT3D]


@functools.cache
def runtime_folder(compiler):
    """Debian names it VERSION-win32, where Clang does not look."""
    return Path(execute(compiler, "-print-libgcc-file-name").stdout.strip()).parent


def standard_library_flags():
    headers = runtime_folder(mingw("g++")) / "include/c++"
    return [f"-isystem{headers}", f"-isystem{headers / target()}"]


def build_with_pdb(output, sources, flags=(), libraries=(), standard_library=False):
    """Builds C and C++ sources into a Windows program or, with -shared, a DLL, of the test's word
    size. The PDB is beside it and has its stem. `flags` come after ours, so -O0 overrides -O2.
    `standard_library` is C++'s, which is installed for 64 bits only."""
    output = Path(output).resolve()
    need("ld.lld", "lld")
    # Clang gives 32-bit code no unwind tables here, so the layer must follow frame pointers.
    flags = ["-fno-omit-frame-pointer", *flags] if Windows.bits == 32 else flags
    execute(need("clang", "clang"), f"--target={target()}", "-g", "-gcodeview", "-fuse-ld=lld",
            f"-L{runtime_folder(mingw('gcc'))}", "-Xlinker", f"--pdb={output.with_suffix('.pdb')}",
            *WINDOWS_FLAGS, *(standard_library_flags() if standard_library else ["-fno-exceptions"]),
            *flags, "-o", output, *sources, *libraries, "-static",
            *(["-lstdc++"] if standard_library else []))
    return output
