"""--audit on Direct3D 10 and 11: what it measures, and all that it must leave as it was."""
import pytest
from harness import record

pytestmark = pytest.mark.wine

EVERY_FRAME = "--audit=all", "--audit-rate=1"
RAN, FORCED, FORCED_PROXY = 1, 3, 7  # enum audit_flags
UNMEASURED = None, None

# The flags and samples of each case's commands. The target has 16 pixels.
ON_BOTH_APIS = {
    "wrongly": [(FORCED, 16)],
    "rightly": [(FORCED, 0)],
    "runs": [(RAN, 16), (RAN, 0)],
    "hint": [(FORCED, 16)],
    "writes-nothing": [(FORCED_PROXY, 16)],
    "runs-and-writes-nothing": [UNMEASURED],
    "last-frame": [(FORCED, 16), (RAN, 0)],
    "occlusion": [(FORCED, 16), (RAN, 16)],
    "predicate": [(FORCED, 16), UNMEASURED],
    "streams": [(FORCED, 16), (RAN, 16)],
    "pipeline": [(FORCED, 16), (RAN, 16)],
    "depth": [(FORCED, 16)],
    "default-depth": [(FORCED, 16)],
    "stencil-pass": [(FORCED, 16)],
    "stencil-fail": [UNMEASURED],
    "depth-fail": [UNMEASURED],
    "flare": [UNMEASURED, UNMEASURED],
    "mirror": [UNMEASURED, (FORCED, 0)],
    "no-depth": [(FORCED, 16)],
    "empty-range": [(FORCED, 16)],
    "constants": [UNMEASURED, (FORCED, 16), UNMEASURED, (FORCED, 0)],
    "earlier-constants": [UNMEASURED, UNMEASURED, UNMEASURED, (FORCED, 0)],
}
ON_11 = {
    "methods": [(FORCED, 16), (FORCED, 32), (FORCED, 48), (FORCED, 16), (FORCED, 16)],
    "clear": [UNMEASURED],
    "copy": [UNMEASURED],
    "update-then-draw": [UNMEASURED, UNMEASURED],
    "part-of-constants": [UNMEASURED, UNMEASURED, (FORCED, 16)],
    "dispatch": [UNMEASURED],
    "unordered": [UNMEASURED, UNMEASURED],
    "streaming": [UNMEASURED, UNMEASURED],
    "overflow": [UNMEASURED],
}
ON_IMMEDIATE_CONTEXT = {
    "state": [(FORCED, 0)],
    "released": [UNMEASURED, (FORCED, 0), (FORCED, 16), (FORCED, 16)],
}
WRONGLY_CULLED = {"wrongly", "hint", "predicate", "methods", "released", "last-frame",
                  "constants", "part-of-constants", "no-depth", "empty-range"}

LOGGED = ("api, frame, command, predicate, hint, expected, outcome, reason, vertices, bytes, function,"
          " line, value, opens_region, marker, hint_distance, hint_boundary")


def measures(capture):
    found = {}
    for name, *measure in capture.sql("SELECT predicate, flags & 15, audit_samples"
                                      " FROM predicated_commands"
                                      " LEFT JOIN audit ON execution = sequence ORDER BY sequence"):
        found.setdefault(name, []).append(tuple(measure))
    return found


def assert_same_log(plain, audited):
    assert audited.log(LOGGED) == plain.log(LOGGED) != []
    assert audited.rules() == plain.rules()
    assert plain.count("audited") == 0


@pytest.mark.parametrize("way, expected", [
    ("immediate", ON_BOTH_APIS | ON_11 | ON_IMMEDIATE_CONTEXT),
    ("deferred", ON_BOTH_APIS | ON_11),
    ("d3d10", ON_BOTH_APIS | ON_IMMEDIATE_CONTEXT),
    pytest.param("immediate", ON_BOTH_APIS | ON_11 | ON_IMMEDIATE_CONTEXT, marks=pytest.mark.as_32_bit),
], ids=["immediate", "deferred", "d3d10", "32bit"])
def test_only_wrongly_culled_objects_show(way, expected):
    plain = record(f"audit11.exe cases {way}", "--hints=wait", output="plain.db")
    audited = record(f"audit11.exe cases {way}", "--hints=wait", *EVERY_FRAME)
    assert measures(audited) == expected
    ages = audited.sql("SELECT predicate, (flags >> 4) - 1 FROM predicated_commands"
                       " JOIN audit ON execution = sequence")
    assert ages == [(name, int(name == "last-frame")) for name, _ in ages]
    assert {line[-1] for line in plain.printed() if line[0] in WRONGLY_CULLED} == {"black"}
    assert audited.printed() == [(*line[:-1], "green") if line[0] in WRONGLY_CULLED else line
                                 for line in plain.printed()]
    assert_same_log(plain, audited)


def test_nothing_is_forced_with_predication_off():
    capture = record("audit11.exe pop-in 10", "--predication=off", "--audit", "--audit-rate=1")
    assert measures(capture) == {"object-0": [(RAN, 0)] * 5 + [(RAN, 256)] * 5}


@pytest.mark.parametrize("scope", ["--audit", "--audit=all"])
def test_only_sampled_frames_are_audited(scope, shared):
    plain = shared("audit11.exe frames 16")
    audited = record("audit11.exe frames 16", scope, "--audit-rate=1/4")
    frames = [frame for frame, is_audited in audited.log("frame, audited") if is_audited]
    assert [frame // 4 for frame in frames] == [0, 1, 2, 3]
    assert audited.printed() == [(*line[:-1], "green" if frame in frames else "black")
                                 for frame, line in enumerate(plain.printed())]
    assert_same_log(plain, audited)
    draws = audited.sql("SELECT frame, function, vertices, samples FROM unpredicated_draws"
                        " ORDER BY sequence")
    assert draws == [(frame, "draw_in_list", 3, samples)
                     for frame in frames for samples in (16, 0) if scope == "--audit=all"]


def test_planted_faults_and_no_others_are_measured():
    capture = record("audit11.exe planted 1 4", *EVERY_FRAME)
    found = capture.sql("""
        SELECT iif(outcome = 'skipped', 'culled-visible', 'drawn-invisible'), predicate, function
        FROM predicated_commands WHERE (outcome = 'skipped') = (audit_samples > 0) AND frame = 3
        UNION ALL SELECT 'could-predicate', '-', function FROM unpredicated_draws
        WHERE samples = 0 AND frame = 3""")
    assert sorted(found) == sorted(capture.printed()) and len({kind for kind, *_ in found}) == 3
    assert capture.count("NOT audited") == 0
    assert set(capture.sql("SELECT function FROM unpredicated_draws")) == {
        ("draw_wall",), ("draw_cellar",), ("draw_garden",)}


def test_last_frames_result_is_one_frame_late():
    capture = record("audit11.exe pop-in 12", "--audit", "--audit-rate=1")
    assert [(frame, outcome) for frame, outcome, samples in capture.log("frame, outcome, audit_samples")
            if (outcome == "skipped") == (samples > 0)] == [(5, "skipped"), (10, "executed")]


def test_city_counts_the_same():
    plain = record("city11.exe --frames 4", output="plain.db")
    audited = record("city11.exe --frames 4", *EVERY_FRAME)
    assert audited.stdout == plain.stdout and audited.count("NOT audited OR gpu_ns IS NULL") == 0
    assert_same_log(plain, audited)
