#!/usr/bin/env python3
"""Writes a C file that holds the given files. Usage: embed.py OUTPUT FILE...

a.b becomes `embedded_a_b`, with a NUL added, and `embedded_a_b_size`, without it.
"""
import re
import sys
from pathlib import Path


def definition(path: Path) -> str:
    name = "embedded_" + re.sub(r"\W", "_", path.name)
    data = path.read_bytes()
    lines = [
        '"' + "".join(f"\\{byte:03o}" for byte in data[at:at + 32]) + '"'
        for at in range(0, len(data), 32)
    ]
    return (
        f"_Alignas(8) const char {name}[] =\n" + "\n".join(lines) + ";\n"
        f"const unsigned {name}_size = {len(data)};\n"
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("".join(definition(Path(name)) for name in sys.argv[2:]))
