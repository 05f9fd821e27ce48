"""The HTML report in headless Chromium, against SQL on the capture."""
from pathlib import Path

import pytest
from browser import Page, chromium
from fixed import MS, US, audited, fixed, runs, skips, thing
from harness import PATIENCE, predscope, record
from page_scenes import add_unpredicated, crowd, editing, game
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

pytestmark = pytest.mark.browser

FATES = {"saved": "outcome = 'skipped'", "missed": "outcome = 'executed' AND expected = 'skip'",
         "needed": "outcome = 'executed' AND expected = 'run'"}
CITIES = [("city12 --frames 12", "--timing"),
          pytest.param(("city11.exe --frames 12", "--timing", "--hints=ignore"),
                       marks=pytest.mark.wine)]


@pytest.fixture(scope="module")
def driver():
    with chromium() as started:
        yield started


@pytest.fixture
def page(driver):
    driver.set_window_size(1300, 900)
    page = Page(driver)
    yield page
    page.assert_quiet()


@pytest.fixture(params=CITIES, ids=["d3d12", "d3d11"])
def city(request, shared, page):
    capture = shared(*request.param)
    page.open("report", capture)
    return capture


def total(capture, column, condition):
    return capture.value(f"SELECT total({column}) FROM predicated_commands WHERE {condition}")


def test_summary_in_each_unit(page, city):
    assert page.one("#verdict").text == city.report()["verdict"]
    assert page.figures("#stat-commands") == [city.count()]
    assert page.figures("#stat-cost") == [total(city, "query_ns", "1")]
    for unit, column in (("vertices", "vertices"), ("commands", "1"), ("gpu_ns", "gpu_ns")):
        page.click(f"#unit-{unit}")
        for hint, kind in enumerate(["guaranteed", "hint"][:1 + bool(city.count("hint"))]):
            for fate in ("missed", "needed") if unit == "gpu_ns" else FATES:
                assert page.figures(f"#{kind}-{fate}") == [
                    total(city, column, f"hint = {hint} AND {FATES[fate]}")]


def test_units_of_compute_and_copies(page, shared):
    page.open("report", shared("scenes12 counts"))
    for unit, saved in (("thread_groups", 288), ("bytes", 192)):
        page.click(f"#unit-{unit}")
        assert page.figures("#guaranteed-saved") == [saved]


def test_timeline_zoom_and_frame(page, city):
    page.click("#unit-commands")
    saved = [count for count, in city.sql(
        f"SELECT sum({FATES['saved']}) FROM predicated_commands GROUP BY frame")]
    assert page.charted()[0] == saved
    for control, shown in (("in", 6), ("in", 4), ("out", 8), ("reset", len(saved))):
        page.click(f"#zoom-{control}")
        assert len(page.charted()[0]) == shown
    page.one("#frame-slider").send_keys(Keys.END, Keys.LEFT)
    frame = city.value("SELECT max(frame) - 1 FROM predicated_commands")
    assert page.figures("#frame-saved") == [saved[-2]]
    assert list(zip(page.texts(".command [data-event=command]"),
                    page.texts(".command [data-event=outcome]"))) == city.sql(
        "SELECT command, outcome || coalesce(' ' || reason, '') FROM predicated_commands"
        " WHERE frame = ?", frame)
    page.click("#chart")
    WebDriverWait(page.driver, PATIENCE).until(lambda _: page.one("#frame h2").text != f"Frame {frame}")


def test_heat_map(page, city):
    assert len(page.all("#heat canvas")) == len(set(city.log("predicate, predicate_offset")))
    page.click("#heat-advised")
    assert 0 < len(page.all("#heat canvas")) == len(page.all("#heat .name:has(.warning)"))
    page.click("#heat-all")
    page.click("#heat canvas")
    assert page.all("tr.command")
    page.click("#heat .name button")
    assert page.all("tr.details")


def test_tables_sort_search_and_open(page, city):
    page.click("#go-tables")
    assert sum(page.figures("td[data-column=commands]")) == city.count()
    page.click("#table-row-0")
    assert "PART_VERTICES" in page.one("#tables .source .here").text
    assert "main" in page.one("#tables .stack").text
    for table in ("commands", "markers", "predicates"):
        page.click(f"#table-{table}")
        assert sum(page.figures("td[data-column=commands]")) == city.count()
    for descending in (True, False):
        page.click("#table-sort-rate")
        rates = page.figures("td[data-column=rate]")
        assert rates == sorted(rates, reverse=descending) and rates[0] != rates[-1]
    page.one("#table-find").send_keys("63" if city.count("hint") else "+504")
    assert len(page.figures("td[data-column=rate]")) == 1


def test_link_keeps_the_selection_and_theme(page, city):
    light = page.one("body").value_of_css_property("background-color")
    for control in ("#theme", "#unit-vertices", "#table-predicates", "#table-row-2", "#zoom-in"):
        page.click(control)
    before = page.one("main").text, page.charted()
    page.driver.refresh()
    assert (page.one("main").text, page.charted()) == before
    assert page.one("body").value_of_css_property("background-color") != light


def test_keyboard_and_narrow_window(page, city):
    page.driver.set_window_size(420, 800)
    page.driver.refresh()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    while page.evaluate("document.activeElement.id") != "unit-vertices":
        ActionChains(page.driver).send_keys(Keys.TAB).perform()
        assert page.evaluate("document.activeElement.closest('header') !== null")
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    assert "unit=vertices" in page.driver.current_url
    assert page.evaluate("document.activeElement.id") == "unit-vertices"


def test_messages_and_advice(page, shared):
    page.open("report", shared("mistakes12"), shared("scenes12 object 101010101010"))
    assert "multiple of 8" in page.one("article[data-rule=offset-unaligned]").text
    assert len(page.all("article[data-rule]")) == 3
    assert "11 of 11" in page.one("article[data-advice=flickers]").text


@pytest.mark.parametrize("command_line, hint", [("scenes12 nothing", "predscope demo"),
                                                ("rules12 repeated", "errors above")])
def test_nothing_predicated(page, command_line, hint):
    page.open("report", record(command_line))
    assert hint in page.one("#empty").text


def test_incomplete_capture(page):
    page.open("report", record("endings12 killed", status=137))
    assert "cut short" in page.one("#incomplete").text


def test_summarised_detail_names_the_log_command(page):
    page.open("report", record("endings12 frames 1200 100"), fragment="#frame=2")
    assert "Each bar sums" in page.one("#timeline").text
    assert "predscope log" in page.one("#frame").text and page.all("tr.command") == []
    page.click("#nearest")
    assert len(page.all("tr.command")) == 100


def test_diff(page, shared):
    page.open("diff", shared("scenes12 counts"), shared("scenes12 counts 6"), fragment="#unit=vertices")
    assert page.figures("#before-saved") + page.figures("#after-saved") == [360, 180]
    assert page.figures("#diff-change") + page.figures("#diff-frame") == [-180, -15]
    page.open("diff", shared("scenes12 counts"), shared("scenes12 object 101010101010 1 1 1"))
    assert page.all("[data-difference]") == []
    page.open("diff", shared("scenes12 counts"), shared("scenes12 object 0011 1 5"))
    assert "12 frames before, and 4 after" in page.one("[data-difference=length]").text


def test_time_per_frame_and_the_driver(page, city):
    report = city.report()
    for card, member in (("saving", "estimated_saved_ns"), ("cost", "query_cost_ns"),
                         ("time", "frame_gpu_ns")):
        assert page.figures(f"#frame-{card}-0") == [report["per_frame"][member]]
    assert report["platform"] in page.one("#platform").text


@pytest.mark.wine
def test_hint_curve(page, shared):
    page.open("report", shared("hints11.exe spread", "--hints=distance"), fragment="#unit=vertices")
    assert page.figures("#curve") == [210, 180, 150, 120, 90, 60, 30, 30]
    assert "a model" in page.one("#curve").text


def test_each_program_has_its_own_timeline(page, shared):
    page.open("report", shared("scenes12 counts"), shared("advice12 source cpu 01101"))
    assert page.charted()[0] == [3] * 12
    page.click("#program-advice12")
    assert page.charted()[0] == [1, 0, 0, 1, 0]
    page.one("#frame-slider").send_keys(Keys.END)
    assert len(page.all("tr.command")) == 1


def test_names_show_as_text(page, shared):
    page.open("report", shared("scenes12 hostile_names"), fragment="#frame=1&table=predicates")
    for section in ("#heat", "#tables", "#frame", "#validation", "#advice"):
        assert "</script><img src=x" in page.one(section).get_attribute("textContent")
    page.click("#by-marker")
    for view in ("#flame", "#tree table", "#frame .marker", "#flame-readout"):
        page.evaluate("document.querySelector('#flame button').focus()")
        assert "</script><img src=x" in page.texts(view)[0]
    assert page.all("img") == []


def test_names_in_the_audit_show_as_text(page):
    capture, name = game(), "</script><img src=x> {{report}}"
    with editing(capture) as db:
        for table, column in (("object", "name"), ("stack", "function"), ("stack", "file"),
                              ("message", "text"), ("marker", "path")):
            db.execute(f"UPDATE {table} SET {column} = ? || {column}", (name,))
    page.open("report", capture, fragment="#frame=6")
    for view in ("#faults", "#advice .objects", "#audit table", "#frame .message", "#heat .name",
                 "#flame"):
        assert name in page.texts(view)[0]
    assert page.all("img") == []


def test_callers_and_their_tree(page, shared):
    page.open("report", shared("engine12 engine"))
    assert page.figures("#tables [data-column=rate]") == [0.75, 1, 0]
    page.click("#table-row-0")
    assert "rhi_draw(5)" in page.one("#tables .here").text
    assert page.one("#tables .stack li").text.startswith("rhi_draw")
    assert page.figures("#tree [data-figure=commands]") == [60] * 5 + [40, 40, 10, 10, 10, 10]
    page.click("[id='tree-0.0.0.0.0.0']")
    page.driver.refresh()
    assert page.figures("#tree [data-figure=saved]") == [40] * 5 + [30, 10, 10, 0, 0]


def test_findings_name_their_callers_and_frames(page, shared):
    Path("known.txt").write_text("* caller=third_party")
    page.open("report", "--suppressions=known.txt", shared("engine12 two_callers"))
    ours, theirs = (summary.text for summary in page.all("#validation summary"))
    assert "frame 3" in ours and "suppressed" not in ours and theirs.endswith("frame 0 suppressed")
    assert page.all("#validation details[open] .source")
    page.click("#validation details:not([open]) summary")
    WebDriverWait(page.driver, PATIENCE).until(lambda _: len(page.all("#validation .source")) == 2)
    assert "our mistake" in page.one("#validation .source").text


def sections(page):
    return page.evaluate("[...document.querySelectorAll('main > [id]')].map(section => section.id)")


def test_errors_come_first(page, shared):
    page.open("report", shared("mistakes12"))
    assert sections(page)[:2] == ["validation", "overview"] and page.texts("h1") == ["3 errors"]
    assert "ResolveQueryData" in page.one("#validation .here").text
    assert page.all("#message-marks .error") and len(page.all("#frame .message")) == 3
    page.open("diff", shared("mistakes12"), shared("mistakes12"))
    assert sections(page)[:2] == ["validation", "comparison"] and page.texts("h1") == ["3 errors"]


def test_measured_verdict_and_then_advice_in_order(page):
    report = (capture := game()).report()
    page.open("report", capture)
    assert sections(page)[:6] == ["faults", "overview", "advice", "validation", "audit", "timeline"]
    assert page.figures("#frame-saving-0") + page.figures("#frame-net-0") == [3500 * US, 800 * US]
    net = page.one("#frame-net-0").text
    assert "measured" in net and "95% interval" in net
    assert [each.get_attribute("data-advice") for each in page.all("#advice article")] == \
        [advice["kind"] for advice in report["advice"]]
    assert page.figures("#advice .stake") == \
        [advice["at_stake_ns"] for advice in report["advice"] if advice["at_stake_ns"]]
    assert page.figures("#advice .fault .objects") == [700] and len(page.all("#advice .fault")) == 1
    assert page.figures("#tables [data-column=net]") == \
        [row["time"]["measured_net_ns"] for row in report["callers"]]


def test_part_that_was_measured_is_not_shown_as_the_whole(page):
    capture = fixed(thing(*(audited(MS) + skips(3)) * 3), thing(*runs(9, 2 * MS) + skips(3)),
                    audit="predicated")
    frame = capture.report()["per_frame"]
    page.open("report", capture)
    assert page.figures("#frame-saving-0") == [frame["estimated_saved_ns"]]
    assert frame["estimated_saved_ns"] > frame["measured_saved_ns"] > 0
    assert "Saved, estimated" in page.one("#frame-saving-0").text


def test_pop_in_looks_mild(page):
    capture = fixed(thing(*(skips(2) + audited(MS, samples=9) + runs(3, MS)) * 3), audit="predicated")
    assert capture.report()["advice"][0]["pattern"] == "pop-in"
    page.open("report", capture)
    assert "by design" in page.one("[data-advice=culled-visible]").text
    assert page.texts(".command .badge") == ["forced", "pop-in"]
    assert page.all("#faults, .fault, main .error") == []


@pytest.mark.parametrize("rounds, frame", [(4, 8), (600, 4)], ids=["short", "summed"])
def test_finding_leads_to_its_draw(page, rounds, frame):
    page.open("report", game(rounds))
    page.click(f"#advice .fault [data-frame='{frame}']")
    page.driver.refresh()
    assert page.one("#frame h2").text == f"Frame {frame}" == "Frame " + page.one("#heat-frame").text
    assert page.texts("#frame .marker th") == ["Frame", "Opaque"]
    assert page.texts(".command [data-event=outcome]") == ["skipped forced visible"]
    assert page.figures(".command [data-event=samples]") == [700]
    assert page.figures(".command [data-event=time]") == [500 * US]


def test_timeline_shows_losses_messages_and_audits(page):
    page.open("report", game())
    saved, _, queries, net, losses = page.charted()
    assert losses[4:6] == [0, -700 * US]
    assert (saved[4:6], queries[4:6], net[4:6]) == \
        ([3500 * US] * 2, [-1200 * US, -4200 * US], [2300 * US, -700 * US])
    page.click("#series-needed")
    assert page.charted()[2][4] == 3 * MS
    assert [mark.get_attribute("data-frame") for mark in page.all("#audit-marks .error")] == \
        ["0", "4", "8", "12"]
    page.one("#message-marks .warning").send_keys(Keys.ENTER)
    assert page.one("#frame h2").text == "Frame 6"
    assert "SetPredication" in page.one("#frame .message").text
    # The mark, the cursor and the bar are placed by different code.
    bar = page.evaluate("Chart.getChart('chart').getDatasetMeta(0).data[6].x")
    bar += page.one("#chart").rect["x"]
    for other in ("#message-marks .warning", "#timeline-cursor"):
        box = page.evaluate("arguments[0].getBoundingClientRect()", page.one(other))
        assert box["x"] + box["width"] / 2 == pytest.approx(bar, abs=2)
    page.click("#next-audited")
    assert page.one("#frame h2").text == "Frame 8"


def test_marks_stay_with_their_program(page):
    other = fixed(thing(*(audited(MS) + skips(3)) * 4), program="other", audit="predicated")
    with editing(other) as db:
        db.execute("UPDATE object SET name = 'theirs'")
        db.execute("UPDATE device SET api = 'd3d11'")
    page.open("report", game(), other)
    assert len(page.all("#audit-marks .error")) == 4 and page.all("#message-marks")
    page.click("#program-other")
    assert len(page.all("#audit-marks button")) == 4
    assert page.all("#audit-marks .error, #message-marks") == []


def test_frame_is_a_tree_that_can_be_filtered(page):
    page.open("report", game(), fragment="#frame=4")
    assert page.texts("#frame .marker th") == \
        ["Frame", "Shadows", "Cascade 0", "Cascade 1", "Opaque", "Water"]
    assert page.figures(".marker [data-event=time]") == [2 * MS, 0, 0, 0, MS, MS]
    assert page.figures(".marker [data-event=outcome]")[:4] == [3, 5, 2, 2]
    first, second = (bar.rect["width"] for bar in page.all(".command .forced")[:2])
    assert second == pytest.approx(2 * first, abs=2)
    page.one("#marker-1").send_keys(Keys.ENTER)
    assert page.evaluate("document.activeElement.id") == "marker-1"
    assert page.figures(".command [data-event=samples]") == [700, 0, 900, 40]
    page.click("#marker-1")
    page.click("#frame-only-flagged")
    assert page.texts(".command .badge") == ["forced", "visible", "invisible"]
    page.click("#frame-only-skipped")
    page.one("#frame-find").send_keys("shadows")
    assert page.one("#frame-count").text == "2 of 6 commands" and len(page.all("#frame .marker")) == 4


def test_long_frame_still_lists_what_was_wrongly_culled(page):
    capture = fixed(thing(*audited(MS)), audit="predicated")
    with editing(capture) as db:
        db.executemany("INSERT INTO execution SELECT ?, frame, call, verdict, amount, value, gpu_ns,"
                       " NULL, NULL, NULL FROM execution WHERE id = 1", [(id,) for id in range(2, 6001)])
        db.execute("INSERT INTO audit VALUES (6000, 3, 55, 1000, 0)")
    page.open("report", capture, fragment="#frame-only=flagged")
    assert page.figures(".command [data-event=samples]") == [55]
    assert "Only 5,001 commands" in page.one("#frame").text


def test_flame_graph(page):
    def widths():
        whole = page.one("#flame").rect["width"]
        return {box.text: round(box.rect["width"] / whole, 2) for box in page.all("#flame button")}

    page.open("report", game(), fragment="#unit=commands")
    assert widths() == {"draw": 1}
    page.click("#by-marker")
    assert widths() == {"Frame": 0.83, "Shadows": 0.33, "Cascade 0": 0.17, "Cascade 1": 0.17,
                        "Opaque": 0.33, "Water": 0.17, "(no marker)": 0.17}
    assert page.figures("#tree [data-figure=commands]") == [80, 32, 16, 16, 32, 16, 16]
    assert page.texts("#flame .loses") == ["Water"]
    page.click("#unit-gpu_ns")
    page.one("[id='flame-0.0']").send_keys(Keys.ENTER)
    assert "net gain 46.4 ms, measured" in page.one("#flame-readout").text
    page.driver.refresh()
    assert widths() == {"Frame": 1, "Shadows": 1, "Cascade 0": 0.33, "Cascade 1": 0.67}


def test_heat_map_search_axis_and_cursor(page):
    page.open("report", game(1), fragment="#frame=2")
    assert page.texts("#heat .axis span") + page.texts("#heat-frame") == ["0", "1", "3", "2"]
    strip = page.one("#heat canvas").rect
    cursor = page.evaluate("document.querySelector('#heat .cursor').getBoundingClientRect()")
    assert strip["width"] < 300 and cursor["x"] == pytest.approx(strip["x"] + strip["width"] / 2, abs=2)
    page.one("#heat-find").send_keys("THING 5")
    assert page.texts("#heat .name button") == ["thing 5"]


def test_draws_with_no_predicate_and_nothing_else(page):
    capture = fixed(thing(None), audit="all", length=16)
    with editing(capture) as db:
        add_unpredicated(db, 101, range(0, 16, 2), True, 3 * MS)
        add_unpredicated(db, 102, range(0, 16, 2), False, MS)
    rows = capture.report()["audit"]["unpredicated"]
    page.open("report", capture)
    assert sections(page) == ["overview", "advice", "audit"]
    assert page.figures("#prospect-gain-0") == [rows[0]["gain_ns"]]
    assert page.figures("#audit [data-column=wasted]") == [3 * MS, 0]
    page.click("#audit-row-0")
    assert "prop101" in page.one("#audit .stack").text


@pytest.mark.parametrize("width", [500, 1100])
def test_nothing_is_wider_than_the_window(page, width):
    page.driver.set_window_size(width, 800)
    page.open("diff", game(name="a" * 150 + ".db"), game())
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("[...document.querySelectorAll('header nav, header .segments')]"
                         ".every(part => part.scrollWidth <= part.clientWidth)")
    assert page.one("header").rect["height"] < (130 if width == 500 else 100)


def test_markers_that_are_empty_or_very_deep(page):
    capture = game(1)
    with editing(capture) as db:
        db.execute("UPDATE marker SET path = ' >  > ' || path WHERE path LIKE '%Water'")
        db.execute("UPDATE marker SET path = ? WHERE path LIKE '%Opaque'", (" > ".join("x" * 5000),))
    page.open("report", capture, fragment="#by=marker&unit=commands")
    assert page.texts("#frame .marker th")[-4:] == ["", "", "Frame", "Water"]
    assert len(page.all("#frame .command")) == 6 and len(page.all("#flame button")) == 4 + 24 + 4 + 1


def test_page_of_a_crowded_capture_is_small():
    predscope("report", "-o", "page.html", crowd())
    assert Path("page.html").stat().st_size < 10e6
