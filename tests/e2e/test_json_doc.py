"""docs/json.md agrees with the output, in both directions."""
import re

import pytest
from fixed import MS, unpredicated
from harness import ROOT, as_json

TEXT = (ROOT / "docs/json.md").read_text()
SECTIONS = {title.lower().replace(" ", "-"): body
            for title, body in re.findall(r"^### (.*?)\n(.*?)(?=^##|\Z)", TEXT, re.S | re.M)}
KEYED_BY_DATA = {"heat_map", "frame_details", "sources"}

pytestmark = pytest.mark.wine


def members(shape):
    introduction = re.search(r"^It is .*with:", SECTIONS[shape], re.M)
    parts = re.findall(r"\]\(#([a-z-]+)\)", introduction[0]) if introduction else []
    own = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", SECTIONS[shape], re.M)))
    return set(own).union(*map(members, parts))


@pytest.fixture
def samples(shared, tmp_path):
    """Objects of each shape, which between them have all its members."""
    city, hints, mistakes = (shared("city12 --frames 12", "--timing"),
                             shared("city11.exe --frames 12", "--timing", "--hint-distance=1000"),
                             shared("mistakes12"))
    (tmp_path / "known").write_text("no-device")
    reports = [capture.report() for capture in (city, hints, mistakes)]
    audited = shared("city12 --frames 6 --shrink-proxy", "--audit=all").report()
    hiding = unpredicated({"draw_cellars": lambda frame: [(0, MS)]}).report()
    reports += [audited, hiding]
    timed, diff = reports[0], as_json("diff", city, city)
    check = as_json("check", "--suppressions=known", mistakes, status=1)
    return {
        "report": reports, "check": [check], "diff": [diff], "rules": [as_json("rules")],
        "doctor": [as_json("doctor", "--api=d3d10")], "place": timed["sites"][0]["stack"],
        "site": [timed["predicates"][0]["query"]], "message": check["messages"],
        "advice": [advice for report in reports for advice in report["advice"]],
        "audit": [audited["audit"]], "unpredicated-row": audited["audit"]["unpredicated"],
        "amount": [timed["total"]], "time": [timed["time"]],
        "frame-judgement": [timed["per_frame"]], "row": timed["commands"],
        "caller-row": timed["callers"],
        "site-row": timed["sites"], "predicate-row": timed["predicates"], "tree-node": timed["tree"],
        "marker-node": timed["marker_tree"],
        "pair": diff["callers"] + diff["sites"], "process": timed["captures"][0]["processes"]}


def keys_within(value):
    if isinstance(value, list):
        return set().union(*map(keys_within, value))
    if not isinstance(value, dict):
        return set()
    # A report's `rules` is keyed by their names.
    inner = [list(item.values()) if key == "rules" and isinstance(item, dict) else item
             for key, item in value.items() if key not in KEYED_BY_DATA]
    return set(value) | keys_within(inner)


def test_tables_and_output_agree(samples):
    for shape, objects in samples.items():
        assert (shape, set().union(*objects)) == (shape, members(shape))
    assert set(samples["diff"][0]["before"]) == members("tally") | members("recording")
    assert set(SECTIONS) - set(samples) == \
        {"document", "caller", "tally", "judgement", "change", "recording", "branch"}

    keys, named = keys_within(list(samples.values())), set(re.findall(r"`([a-z][\w-]*)`", TEXT))
    values = {"null", "predscope-", "predicated_commands", "file", "late-hint", "pays", "loses",
              "cannot-tell", "culled-visible", "drawn-invisible", "could-predicate", "stays-missing",
              "pop-in", "measured", "estimated", "predicated", "getdata-spin",
              "untimed", "occlusion", "stream-output", "cpu", "shader", "presents", "submissions"}
    assert keys - named == set() and named - keys - values == set()
