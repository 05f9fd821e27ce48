"""Captures with times chosen by the test, so that the report's logic has one right answer."""
import contextlib
import sqlite3

from harness import Capture, predscope

US, MS = 1000, 1000000
VERDICTS = {"run": 1 << 1 | 1 << 3, "skip": 2 << 1 | 2 << 3, "off": 2 << 1 | 1 << 3 | 4 << 5,
            "missed": 2 << 1 | 1 << 3 | 3 << 5, "wrong": 1 << 1 | 2 << 3 | 3 << 5, "unknown": 0}


def thing(*frames, line=None, vertices=3, source="occlusion"):
    """One object. Each frame is None, or (what became of it, its time, its query's time)."""
    return {"frames": frames, "line": line, "vertices": vertices, "source": source}


def runs(count, ns, query=0):
    return [("run", ns, query)] * count


def skips(count, query=0):
    return [("skip", 0, query)] * count


def fixed(*things, name="fixed.db", program="game", mode="exact", driver="Some GPU", frame_ns=None,
          length=None, presents=True):
    predscope("run", "-q", "-o", name, "--", "true")
    count = max(len(each["frames"]) for each in things)
    with contextlib.closing(sqlite3.connect(name)) as db, db:
        db.execute("INSERT INTO process (id, journal, state, presented, last_frame, pid, program,"
                   " predication, hints, timing, hint_distance, frames) VALUES"
                   " (1, 'j', 'complete', ?, ?, 77, ?, ?, 'distance', 1, 16, ?)",
                   (presents, count - 1, program, mode, length or count))
        db.execute("INSERT INTO device VALUES (1, 'd3d12', 'lib', 'vkd3d', ?, ?)",
                   (driver, driver == "llvmpipe"))
        for number, each in enumerate(things, 1):
            key = 1 << 32 | number
            db.execute("INSERT INTO stack VALUES (?, 0, 'draw', 'game.c', ?, NULL)",
                       (key, each["line"] or number))
            db.execute("INSERT INTO object VALUES (?, ?)", (key, f"thing {number}"))
            db.execute("INSERT INTO call VALUES (?1, 1, 'd3d12', 'DrawInstanced', 'vertices', ?2,"
                       " NULL, ?2, 0, 0, 0, ?3, ?2, ?2, NULL)", (number, key, each["source"]))
        for frame in range(count):
            if frame_ns:
                db.execute("INSERT INTO frame_time VALUES (1, 'd3d12', ?, ?, 1, 0, 0)",
                           (frame, frame_ns))
            for number, each in enumerate(things, 1):
                if frame < len(each["frames"]) and each["frames"][frame]:
                    fate, ns, query = each["frames"][frame]
                    db.execute("INSERT INTO execution VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)",
                               (frame, number, VERDICTS[fate] | 1, each["vertices"],
                                fate in ("run", "wrong"), ns, query or None))
    return Capture(name)
