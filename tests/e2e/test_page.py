"""The HTML report in headless Chromium, against SQL on the capture."""
import json
import os
from pathlib import Path

import pytest
from browser import chromium
from harness import PATIENCE, ROOT, predscope, record
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import WebDriverWait

pytestmark = pytest.mark.browser

FATES = {"saved": "outcome = 'skipped'", "missed": "outcome = 'executed' AND expected = 'skip'",
         "needed": "outcome = 'executed' AND expected = 'run'"}
CITIES = [("city12 --frames 12", "--timing"),
          pytest.param(("city11.exe --frames 12", "--timing", "--hints=ignore"),
                       marks=pytest.mark.wine)]


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, *words, fragment=""):
        path = Path("page.html").resolve()
        predscope(*words, "--format=html", f"--source-root={ROOT}", "-o", path)
        self.driver.get(path.as_uri() + fragment)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def click(self, selector):
        self.evaluate("arguments[0].scrollIntoView({block: 'center'})", self.one(selector))
        self.one(selector).click()

    def evaluate(self, expression, *arguments):
        return self.driver.execute_script("return " + expression, *arguments)

    def figures(self, selector):
        return self.evaluate("[...document.querySelectorAll(arguments[0])].map(e => +e.value)",
                             selector + " data")

    def charted(self):
        return self.evaluate("Chart.getChart('chart').data.datasets.map(set => set.data)")


@pytest.fixture(scope="module")
def driver():
    with chromium() as started:
        yield started


@pytest.fixture
def page(driver):
    driver.set_window_size(1300, 900)
    yield Page(driver)
    assert driver.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in driver.get_log("performance")]
    requested = [event["params"]["request"]["url"] for event in events
                 if event["method"] == "Network.requestWillBeSent"]
    assert {os.path.basename(url) for url in requested if not url.startswith("data:")} == {"page.html"}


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
    rows = page.evaluate("[...document.querySelectorAll('tr.command')].map(row =>"
                         " [...row.cells].slice(0, 3).map(cell => cell.textContent))")
    assert [tuple(row) for row in rows] == city.sql(
        "SELECT command, outcome, coalesce(reason, '') FROM predicated_commands WHERE frame = ?", frame)
    page.click("#frame-close")
    assert page.all("tr.command") == []
    page.click("#chart")
    page.driver.implicitly_wait(10)
    assert page.all("tr.region")
    page.driver.implicitly_wait(0)


def test_heat_map(page, city):
    assert len(page.all("#heat canvas")) == len(set(city.log("predicate, predicate_offset")))
    page.click("#heat-advised")
    assert 0 < len(page.all("#heat canvas")) == len(page.all("#heat .label:has(.warning)"))
    page.click("#heat-all")
    page.click("#heat canvas")
    assert page.all("tr.command")
    page.click("#heat .label button")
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
                                                ("rules12 repeated", "errors below")])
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
    page.click("#validation summary")
    WebDriverWait(page.driver, PATIENCE).until(lambda _: page.all("#validation .source"))
    assert "our mistake" in page.one("#validation .source").text
