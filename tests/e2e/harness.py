"""Runs the built command as a user would, and reads its captures with SQL."""
import contextlib
import json
import os
import re
import shutil
import sqlite3
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TEST_BUILD", ROOT / "build")).resolve()
COMMAND = BUILD / "predscope"
LIBRARY = BUILD / "libpredscope.so"
PATIENCE = 120  # seconds after which something is taken to hang


class Windows:
    """The word size of the Windows programs that program() finds. A test that is marked
    both_word_sizes runs once with each."""
    bits = 64


def program(name, bits=None):
    if (bits or Windows.bits) == 32:
        name = re.sub(r"\.(exe|dll)$", r"-32.\1", name)
    for folder in (BUILD, BUILD / "tests", BUILD / "tests/programs", BUILD / "tests/programs/entry"):
        if (folder / name).is_file():
            return folder / name
    raise FileNotFoundError(f"{name} is not built")


def need(tool, package):
    path = shutil.which(tool, path=os.environ["PATH"] + ":/usr/lib/wine")
    assert path, f"{tool} is missing: apt install {package}"
    return path


def environment(changes):
    """Ours, with changes. None removes a variable."""
    merged = {**os.environ, **(changes or {})}
    return {name: str(value) for name, value in merged.items() if value is not None}


def execute(*words, status=0, env=None, **options):
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run([str(word) for word in words], env=environment(env), timeout=PATIENCE,
                            capture_output=True, text=True, **options)
    assert status in (None, result.returncode), result.stdout + result.stderr
    return result


def start(*words, env=None, **options):
    return subprocess.Popen([str(word) for word in words], env=environment(env), text=True,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                            **options)


def predscope(*words, **options):
    return execute(COMMAND, *words, **options)


def as_json(command, *words, **options):
    return json.loads(predscope(command, "--format=json", *words, **options).stdout)


def refusal(*words, status=2, **options):
    """The one line with which the command refuses."""
    result = predscope(*words, status=status, **options)
    assert result.stdout == "" and result.stderr.count("\n") == 1, result.stderr
    return result.stderr


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def memory_layout(thread):
    """Where a thread's code and variables lie. None while exec is still putting them there."""
    fields = (thread / "stat").read_bytes().rpartition(b")")[2].split()
    size, code, variables = (int(fields[number - 3]) for number in (23, 26, 50))  # see proc(5)
    return None if size and not code else (code, variables)


def arguments_and_variables(process):
    """They read as empty during an exec, and from a first thread that has left."""
    deadline = time.monotonic() + PATIENCE
    while threads := os.listdir(process / "task"):
        assert time.monotonic() < deadline
        thread = process / "task" / threads[-1]
        try:
            before = memory_layout(thread)
            words = (thread / "cmdline").read_bytes() + (thread / "environ").read_bytes()
            if before and before == memory_layout(thread):
                return words
        except (FileNotFoundError, ProcessLookupError):
            if len(threads) == 1:
                break
    return b""


def processes_naming(path):
    """Ids of the processes that have this path among their arguments or variables."""
    found, seen = [], set()
    # A process may fork and end before it is read, so the list is taken until nothing is new.
    while new := set(Path("/proc").glob("[0-9]*")) - seen:
        seen |= new
        for folder in new:
            with contextlib.suppress(OSError):
                if os.fsencode(path) in arguments_and_variables(folder):
                    found.append(int(folder.name))
        if found:
            break
    return found


def line_after(source, comment):
    lines = (ROOT / "tests/programs" / source).read_text().splitlines()
    return next(number for number, line in enumerate(lines, 2) if comment in line)


class Capture:
    def __init__(self, path="predscope.db", result=None):
        self.path = Path(path).resolve()
        self.stdout = result and result.stdout
        self.stderr = result and result.stderr

    def __fspath__(self):
        return str(self.path)

    __str__ = __fspath__

    def sql(self, query, *values):
        with contextlib.closing(sqlite3.connect(self.path)) as db, db:
            return db.execute(query, values).fetchall()

    def value(self, query, *values):
        return self.sql(query, *values)[0][0]

    def log(self, columns):
        return self.sql(f"SELECT {columns} FROM predicated_commands ORDER BY sequence")

    def count(self, condition="1"):
        return self.value(f"SELECT count(*) FROM predicated_commands WHERE {condition}")

    def rules(self):
        return {rule for rule, in self.sql("SELECT rule FROM messages")}

    def states(self):
        return [state for state, in self.sql("SELECT state FROM processes")]

    def printed(self):
        """The words of each line that the program printed."""
        return [tuple(line.split()) for line in self.stdout.splitlines()]

    def report(self, *words):
        return as_json("report", self, *words)


def record(command_line, *flags, output="predscope.db", **options):
    """Runs "PROGRAM ARG..." of ours under the layer."""
    name, *arguments = command_line.split()
    result = predscope("run", "-q", "-o", output, *flags, "--", program(name), *arguments,
                       **options)
    return Capture(output, result)


def preloaded(output="predscope.db", **more):
    """The environment for running without the launcher."""
    return {"LD_PRELOAD": LIBRARY, "PREDSCOPE_OUTPUT": Path(output).resolve(), **more}


def settled(output="predscope.db"):
    """The capture of a run without the launcher, once its writer has gone."""
    wait_until(lambda: not processes_naming(Path(output).resolve()))
    return Capture(output)
