"""Writes the manual page from its frame and the command's own help: manual.py FRAME COMMAND."""
import re
import subprocess
import sys
from pathlib import Path


def help_of(*words: str) -> str:
    return subprocess.check_output([sys.argv[2], *words, "--help"], text=True)


def roff(text: str) -> str:
    return " ".join(text.split()).replace("\\", "\\e").replace("-", "\\-")


def section(command: str) -> str:
    usage, about, options = help_of(command).split("\n\n")
    lines = [f".SS {roff(usage.removeprefix('Usage: '))}", "\\&" + roff(about)]
    for option in re.split(r"\n {2,6}(?=-)", options)[1:]:
        name, meaning = re.split(r"\s{2,}", option, maxsplit=1)
        lines += [".TP", f".B {roff(name)}", "\\&" + roff(meaning)]
    return "\n".join(lines)


commands = re.findall(r"^  (\w+) ", help_of(), re.M)
print(Path(sys.argv[1]).read_text().replace("@COMMANDS@", "\n".join(map(section, commands))), end="")
