"""Captures made with SQL, for the tests of the page."""
import contextlib
import sqlite3

from fixed import MS, US, VERDICTS, audited, fixed, runs, skips, thing

PROCESS = 1 << 32
PASSES = ["Frame > Shadows > Cascade 0", "Frame > Shadows > Cascade 1", "Frame > Opaque",
          "Frame > Opaque", "Frame > Water"]


@contextlib.contextmanager
def editing(capture):
    with contextlib.closing(sqlite3.connect(capture.path)) as db, db:
        yield db


def add_message(db, site, frame, severity):
    db.execute("INSERT INTO message (site, api, rule, text, severity, count, first_frame)"
               " VALUES (?, 'd3d12', 'offset-unaligned', ?, ?, 1, ?)",
               (PROCESS | site, f"SetPredication: offset {site} is not aligned", severity, frame))


def add_unpredicated(db, site, frames, is_hidden, ns):
    db.execute("INSERT INTO stack VALUES (?, 0, ?, 'props.c', ?, NULL)",
               (PROCESS | site, f"prop{site}", site))
    db.executemany("INSERT INTO unpredicated_draw VALUES"
                   " (NULL, 1, 'd3d12', ?, 'DrawInstanced', ?, NULL, 3000, 1, ?, ?, ?)",
                   [(frame, PROCESS | site, 0 if is_hidden else 50, ns, 10 * US) for frame in frames])


def game(rounds=4, name="game.db"):
    """Five objects under PASSES and one under no marker, audited in every fourth frame. The third is
    culled while visible, and the fourth is drawn while hidden. In odd frames the fifth's query costs
    more than all the others save."""
    def hidden(ns, samples=0):
        return audited(ns, samples, query=50 * US) + skips(3, 50 * US)

    costly = runs(1, MS, 4 * MS)
    objects = [hidden(MS), hidden(2 * MS), hidden(MS // 2, samples=700),
               audited(MS, 0, "run", 50 * US) + runs(3, MS, 50 * US),
               audited(MS, 900, "run", MS) + costly + runs(1, MS, MS) + costly,
               audited(MS, 40, "run") + runs(3, MS)]
    capture = fixed(*(thing(*frames * rounds) for frames in objects), name=name, audit="all",
                    frame_ns=16 * MS)
    with editing(capture) as db:
        for number, path in enumerate(PASSES, 1):
            db.execute("INSERT INTO marker VALUES (?, ?)", (PROCESS | number, path))
            db.execute("UPDATE call SET marker = ? WHERE id = ?", (PROCESS | number, number))
        add_message(db, 1, 6, "warning")
        add_unpredicated(db, 101, range(0, 4 * rounds, 4), True, 3 * MS)
        add_unpredicated(db, 102, range(0, 4 * rounds, 4), False, MS)
    return capture


def add_actor(db, number):
    key = PROCESS | number
    db.executemany("INSERT INTO stack VALUES (?, ?, ?, ?, ?, NULL)", [
        (key, depth, f"Engine::Renderer::DeferredShading::DrawVisibleMeshes{number}_{depth}",
         f"src/renderer/passes/pass{number}.cpp", depth + 1) for depth in range(16)])
    db.execute("INSERT INTO object VALUES (?, ?)", (key, f"/Game/Maps/City/StaticMeshActor_{number}"))
    db.execute("INSERT INTO marker VALUES (?, ?)",
               (key, f"Scene > View {number % 7} > Material {number} > Mesh {number}"))
    db.execute("INSERT INTO call VALUES (?1, 1, 'd3d12', 'DrawInstanced', 'vertices', ?2, ?2, ?2,"
               " 0, 0, 0, 'occlusion', ?2, ?2, NULL)", (number, key))


def crowd(objects=1200, frames=1000, in_a_frame=40):
    """More of everything than the page lists. Each object has its own predicate, markers and 16 frames
    of stack, breaks a rule, and is culled while visible. No two commands take the same time."""
    capture = fixed(thing(*skips(1)), name="crowd.db", audit="all", length=frames)
    with editing(capture) as db:
        db.execute("UPDATE process SET last_frame = ?", (frames - 1,))
        for number in range(2, objects + 2):
            add_actor(db, number)
            add_message(db, number, number % frames, "error")
            add_unpredicated(db, objects + number, range(4), True, MS + number)
        for index in range(frames * in_a_frame):
            frame, call = index // in_a_frame, 2 + index % objects
            has_run = frame // 40 % 3 == 0
            db.execute("INSERT INTO execution VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL, NULL)",
                       (frame, call, VERDICTS["run" if has_run else "skip"] | 1, 3 * call, has_run,
                        has_run * (MS + index), 10 * US + index))
        db.execute("INSERT INTO audit SELECT id, 3 - 2 * value, id, ? + id, 0 FROM execution", (MS,))
    return capture
