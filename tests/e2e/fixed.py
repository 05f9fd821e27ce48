"""Captures with times chosen by the test, so that the report's logic has one right answer."""
import contextlib
import sqlite3

from harness import Capture, predscope

US, MS = 1000, 1000000
VERDICTS = {"run": 1 << 1 | 1 << 3, "skip": 2 << 1 | 2 << 3, "off": 2 << 1 | 1 << 3 | 4 << 5,
            "missed": 2 << 1 | 1 << 3 | 3 << 5, "wrong": 1 << 1 | 2 << 3 | 3 << 5, "unknown": 0}


def thing(*frames, line=None, vertices=3, source="occlusion", slot=None, skip_if_nonzero=False):
    """One object. Each frame is None, or (what became of it, its time, its query's time), and then
    its audit if it has one. `slot` is the number of another object whose predicate it uses."""
    return {"frames": frames, "line": line, "vertices": vertices, "source": source, "slot": slot,
            "skip_if_nonzero": skip_if_nonzero}


def runs(count, ns, query=0):
    return [("run", ns, query)] * count


def skips(count, query=0):
    return [("skip", 0, query)] * count


def audited(ns, samples=0, fate="skip", query=0, age=-1):
    """A frame in which the audit measured the draw: one that it forced, or one that ran."""
    flags = 1 | 2 * (fate == "skip") | age + 1 << 4
    return [(fate, ns if fate == "run" else 0, query, (flags, samples, ns))]


def fixed(*things, name="fixed.db", program="game", mode="exact", driver="Some GPU", frame_ns=None,
          length=None, presents=True, audit=None):
    predscope("run", "-q", "-o", name, "--", "true")
    count = max(len(each["frames"]) for each in things)
    with contextlib.closing(sqlite3.connect(name)) as db, db:
        db.execute("INSERT INTO process (id, journal, state, presented, last_frame, pid, program,"
                   " predication, hints, timing, hint_distance, frames) VALUES"
                   " (1, 'j', 'complete', ?, ?, 77, ?, ?, 'distance', 1, 16, ?)",
                   (presents, count - 1, program, mode, length or count))
        if audit:
            db.execute("UPDATE process SET audit = ?, audit_rate = 1, audit_seed = 0", (audit,))
        db.execute("INSERT INTO device VALUES (1, 'd3d12', 'lib', 'vkd3d', ?, ?)",
                   (driver, driver == "llvmpipe"))
        for number, each in enumerate(things, 1):
            key = 1 << 32 | number
            db.execute("INSERT INTO stack VALUES (?, 0, 'draw', 'game.c', ?, NULL)",
                       (key, each["line"] or number))
            db.execute("INSERT INTO object VALUES (?, ?)", (key, f"thing {number}"))
            db.execute("INSERT INTO call VALUES (?1, 1, 'd3d12', 'DrawInstanced', 'vertices', ?2,"
                       " NULL, ?4, 0, 0, ?5, ?3, ?2, ?2, NULL)",
                       (number, key, each["source"], 1 << 32 | (each["slot"] or number),
                        each["skip_if_nonzero"]))
        for frame in range(count):
            if frame_ns:
                db.execute("INSERT INTO frame_time VALUES (1, 'd3d12', ?, ?, 1, 0, 0)",
                           (frame, frame_ns))
            for number, each in enumerate(things, 1):
                if frame < len(each["frames"]) and each["frames"][frame]:
                    fate, ns, query, *measures = each["frames"][frame]
                    db.execute("INSERT INTO execution VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)",
                               (frame, number, VERDICTS[fate] | 1, each["vertices"],
                                (fate in ("run", "wrong")) != each["skip_if_nonzero"], ns,
                                query or None))
                    db.executemany("INSERT INTO audit VALUES (last_insert_rowid(), ?, ?, ?, 0)",
                                   measures)
    return Capture(name)


def unpredicated(callers, frames=4, predicated=()):
    """Each caller is a name, and for a frame gives the (samples, time) of its draws, and their
    vertices if they are not 36,000. All go through one wrapper."""
    capture = fixed(*predicated or [thing(None)], audit="all")
    capture.sql("DELETE FROM call WHERE id NOT IN (SELECT call FROM execution)")
    for number, (name, draws) in enumerate(callers.items(), 10):
        site = 1 << 32 | number
        for depth, place in enumerate([("submit", 5), (name, number), ("main", number + 50)]):
            capture.sql("INSERT INTO stack VALUES (?, ?, ?, 'game.c', ?, NULL)", site, depth, *place)
        rows = ", ".join(f"(NULL, 1, 'd3d12', {frame * 10}, 'DrawInstanced', {site}, NULL,"
                         f" {size[0] if size else 36000}, 1, {samples}, {ns}, {4 * US})"
                         for frame in range(frames) for samples, ns, *size in draws(frame))
        capture.sql(f"INSERT INTO unpredicated_draw VALUES {rows}")
    return capture
