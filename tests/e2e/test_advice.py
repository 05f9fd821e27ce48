"""Each piece of advice: a scene that earns it, the same scene mended, and look-alikes.
test_hints.py has late-hint."""
import pytest
from fixed import fixed, runs, skips, thing
from harness import record

WINE = pytest.mark.wine


def advice_of(capture, kind):
    return [advice for advice in capture.report()["advice"] if advice["kind"] == kind]


def work(capture):
    return [int(word) for word in capture.stdout.split()]


@pytest.mark.parametrize("kind, scene, look_alikes", [
    ("inverted", "advice12 inverted", ["fallback"]), ("never-skips", "advice12 never_skips", ["once"]),
    ("costs-more", "advice12 costs_more", ["always_hidden"]),
    ("flickers", "advice12 flickers", ["once"]),
    ("single-resolves", "advice12 single_resolves", ["chained", "one_query"]),
    ("redundant-set", "advice12 redundant_set", ["alternating"]),
    ("half-written", "advice12 half_written", ["cleared", "two_copies"]),
    pytest.param("abandoned-result", "hints11.exe ask_once", ["later", "fallback"], marks=WINE),
    pytest.param("getdata-spin", "hints11.exe decide", [], marks=WINE)])
def test_following_advice_removes_it_and_saves_work(kind, scene, look_alikes):
    flags = ["--timing"] * (kind == "costs-more")
    wrong = record(f"{scene} wrong", *flags, output="wrong.db")
    advice, = advice_of(wrong, kind)
    assert advice["line"] and advice["file"].endswith(scene.split()[0].removesuffix(".exe") + ".c")
    mended = record(f"{scene} mended", *flags)
    assert advice_of(mended, kind) == [] and wrong.rules() == mended.rules() == set()
    assert work(mended) != work(wrong) and all(a <= b for a, b in zip(work(mended), work(wrong)))
    for form in look_alikes:
        assert advice_of(record(f"{scene} {form}", *flags), kind) == []


@pytest.mark.parametrize("scene",
                         ["half_written wrong", "half_written fresh", "source narrow 0101010101"])
def test_half_written_stands_in_for_never_skips(scene):
    assert [advice["kind"] for advice in record(f"advice12 {scene}").report()["advice"]] == \
        ["half-written"]


@pytest.mark.parametrize("form, source", [("cpu", "cpu"), ("copy", "cpu"), ("shader", "shader"),
                                          ("reused", "shader")])
def test_a_value_with_no_query_gets_no_advice_about_one(form, source):
    report = record(f"advice12 source {form} 010101010101", "--timing").report()
    assert report["advice"] == [] and report["predicates"][0]["source"] == source
    assert report["predicates"][0]["flips"] == 11
    if form != "reused":
        report = record(f"advice12 source {form} 111111111111", "--timing").report()
        advice, = report["advice"]
        assert advice["kind"] == "never-skips"
        for text in (advice["evidence"], advice["suggestion"], report["verdict"]):
            assert "quer" not in text and "proxy" not in text


@pytest.mark.parametrize("form, source", [("counter", "shader"), ("query", None)])
def test_a_value_that_a_shader_overwrites(form, source):
    report = record(f"advice12 overwritten {form}").report()
    advice, = report["advice"]
    assert (advice["kind"], report["predicates"][0]["source"]) == ("never-skips", source)
    assert "quer" not in advice["suggestion"] and "CPU" not in advice["suggestion"]


@WINE
def test_a_slow_start_is_no_habit():
    assert advice_of(record("hints11.exe slow_start"), "abandoned-result") == []


@WINE
@pytest.mark.parametrize("overflows", ["000000000000", "010101010101"])
def test_an_overflow_predicate_gets_no_advice(overflows):
    report = record(f"hints11.exe guard {overflows}", "--timing").report()
    assert report["advice"] == [] and report["total"]["commands"] == 12
    assert "quer" not in report["verdict"] and report["time"]["query_cost_ns"] == 0


@pytest.mark.parametrize("form", ["ring", "split"])
def test_a_pooled_slot_is_no_object(form):
    report = record(f"advice12 pool {form}").report()
    assert report["advice"] == []
    assert {(row["pooled"], row["flips"]) for row in report["predicates"]} == {(True, 0)}


def test_objects_that_keep_their_slots_do_flicker():
    advice, = record("advice12 pool wrong").report()["advice"]
    assert (advice["kind"], len(advice["predicates"])) == ("flickers", 64)


@pytest.mark.parametrize("copies", [2, 3])
@pytest.mark.parametrize("presents, kinds", [(True, ["flickers"]), (False, [])])
def test_an_object_with_a_slot_for_each_frame_in_flight(copies, presents, kinds):
    values = [*runs(1, 1), *skips(1)] * 18
    slots = [thing(*[value if frame % copies == slot else None for frame, value in enumerate(values)],
                   line=9) for slot in range(copies)]
    assert [advice["kind"] for advice in fixed(*slots, presents=presents).report()["advice"]] == kinds


def test_a_slot_whose_work_changes_casts_no_doubt_on_the_others():
    blinking = [*runs(1, 1), *skips(1)] * 10
    capture = fixed(thing(*blinking, line=9), thing(*blinking, line=9), thing(*runs(20, 1), line=9))
    capture.sql("UPDATE execution SET amount = frame + 3 WHERE call = 1")
    assert {advice["kind"]: advice["predicates"] for advice in capture.report()["advice"]} == {
        "flickers": ["thing 2"], "never-skips": ["thing 3"]}
