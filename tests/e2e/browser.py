"""Headless Chromium, for the tests and the benchmark."""
import json
import os
from pathlib import Path

from harness import ROOT, need, predscope
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = need("chromium", "chromium")
    for flag in ("--headless", "--disable-gpu", "--disable-dev-shm-usage",
                 "--disable-background-networking"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # it will not start as root without this
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(need("chromedriver", "chromium-driver")), options=options)


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, *words, fragment=""):
        path = Path("page.html").resolve()
        predscope(*words, "--format=html", f"--source-root={ROOT}", "-o", path)
        self.driver.get("about:blank")  # or a new fragment alone would not load the new file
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

    def texts(self, selector):
        return self.evaluate("[...document.querySelectorAll(arguments[0])].map(e => e.textContent)",
                             selector)

    def charted(self):
        return self.evaluate("Chart.getChart('chart').data.datasets.map(set => set.data)")

    def assert_quiet(self):
        """It logged no error, and asked for nothing but itself."""
        assert self.driver.get_log("browser") == []
        log = self.driver.get_log("performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        requested = [event["params"]["request"]["url"] for event in events
                     if event["method"] == "Network.requestWillBeSent"]
        names = {os.path.basename(url) for url in requested if not url.startswith("data:")}
        assert names == {"page.html"}
