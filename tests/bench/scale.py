"""Real captures of 1 and 10 million commands: the program, the writer, the report and the page."""
import shutil
import time
from pathlib import Path
from statistics import median

from browser import chromium
from harness import COMMAND, LIBRARY, Capture, preloaded
from measure import LOAD, RUN, show, timed


def load(millions: int) -> list:
    return LOAD + [1000 * millions, 250, 4]


def peak_megabytes(*words: object) -> float:
    return int(timed(*words).output.split()[-1]) / 1024


def writer_rate() -> float:
    """A library with no command beside it only journals, so the writer then runs flat out."""
    env = preloaded("late.db", LD_PRELOAD=shutil.copy(LIBRARY, Path.cwd()), PATH="/nowhere")
    timed(*load(3), env=env)
    seconds = timed(COMMAND, "log", "--limit=1", "late.db").seconds
    return Capture("late.db").count() / seconds / 1e6


def page_seconds(path: Path) -> float:
    with chromium() as driver:
        start = time.perf_counter()
        driver.get(path.resolve().as_uri())
        driver.find_element("id", "zoom-in").click()
        driver.execute_async_script("requestAnimationFrame(arguments[0])")
        return time.perf_counter() - start


def main() -> None:
    alone = peak_megabytes(*load(1))
    added, seconds = {}, {}
    for millions in (1, 10):
        added[millions] = peak_megabytes(*RUN, *load(millions)) - alone
        assert Capture().count() == millions * 10**6
        reports = [timed(COMMAND, "report", Capture()) for _ in range(3)]
        seconds[millions] = median(report.seconds for report in reports)
    size = Capture().path.stat().st_size / 10**7
    show("Capture, a command", f"{size:.1f} bytes", "at most 40", size <= 40)
    rate = writer_rate()
    show("Writer, a second", f"{rate:.2f} million commands", "at least 1", rate >= 1)
    show("Memory added, 1 and 10 million commands", f"{added[1]:.1f} and {added[10]:.1f} MB",
         "at most 64, and flat", added[10] <= min(64, added[1] + 4))
    show("report, 1 and 10 million commands",
         f"{seconds[1]:.2f} and {seconds[10]:.2f} s, {reports[0].megabytes:.0f} MB",
         "at most 2 s and 200 MB, and linear",
         seconds[10] <= min(2, 10 * seconds[1]) and reports[0].megabytes <= 200)
    timed(COMMAND, "report", "--format=html", "-o", "page.html", Capture())
    size, usable = Path("page.html").stat().st_size / 1e6, page_seconds(Path("page.html"))
    show("Page, 10 million commands", f"{size:.1f} MB, usable in {usable:.2f} s",
         "under 10 MB and 2 s", size < 10 and usable <= 2)
