"""The page, driven in headless Chromium."""

import json
import os
import re

import pytest
from explain_models import FIGURE_9, NASTY, at_most, colouring, engine_of, figure_9
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait
from support import pigeonhole, require_program

from engine import CDCL, Engine
from engine.cli import main
from engine.explain import page

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1366,900"
)
AS_IN_THE_PAPER = CDCL(order=[-7, -8, 1])


class Browser:
    def __init__(self, driver, path):
        self.driver, self.path = driver, path

    def open(self, made=None):
        if made is not None:
            made.save(self.path)
        self.driver.get(self.path.as_uri())
        WebDriverWait(self.driver, 60, 0.05).until(lambda _: self.texts(".rule"))

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.driver.execute_script(script, selector)

    def click(self, selector):
        self.driver.find_element("css selector", selector).click()

    def press(self, keys):
        ActionChains(self.driver).send_keys(keys).perform()

    def bound(self):
        return self.texts(".graph .node:not(.unbound) text[font-size]")

    def requests(self):
        entries = [json.loads(e["message"])["message"] for e in self.driver.get_log("performance")]
        sent = [entry for entry in entries if entry["method"] == "Network.requestWillBeSent"]
        return {entry["params"]["request"]["url"] for entry in sent}


@pytest.fixture(scope="module")
def driver():
    options = webdriver.ChromeOptions()
    options.binary_location = require_program("chromium")
    for flag in FLAGS.split():
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(require_program("chromedriver"))) as it:
        it.get("about:blank")
        yield it


@pytest.fixture
def browser(driver, tmp_path):
    """Whatever a test does, the page logs no error and asks for nothing but itself."""
    made = Browser(driver, tmp_path / "page.html")
    made.requests()
    yield made
    assert driver.get_log("browser") == []
    assert made.requests() - {"data:,"} == {made.path.as_uri()}


def test_stepping_changes_the_trail_the_clauses_and_the_graph(browser):
    browser.open(page(figure_9(), AS_IN_THE_PAPER))
    assert browser.texts(".trail .literal") == browser.bound() == []
    assert browser.texts(".clauses .body .watched")[-2:] == ["x7", "¬x4"]
    browser.click("[data-move=forward]")
    assert (browser.texts(".trail .literal"), browser.bound()) == (["¬x7d"], ["¬x7@1"])
    assert browser.texts(".clauses .body .false") == ["x7"]
    browser.press(Keys.RIGHT)
    assert browser.texts(".clauses .body .watched")[-2:] == ["¬x4", "¬x6"]
    assert browser.texts(".woke .label") == ["c6"]

    browser.press("n")
    trail = ["¬x7d", "¬x8d", "x1d", "¬x2", "¬x3", "x4", "¬x5", "¬x6"]
    assert browser.texts(".trail .literal") == trail and len(browser.bound()) == 9
    assert browser.texts(".graph svg:not(.early) .cut") == ["last-UIP cut", "first-UIP cut"]
    assert browser.texts(".resolution .now code") == ["¬x4 ∨ x7"]
    browser.press(Keys.RIGHT * 3)
    assert browser.texts(".trail .literal") == ["¬x7d", "¬x4"]
    assert browser.texts(".clauses .now .label") == ["L1"] and browser.texts(".tree .jump")
    browser.click("[data-move=previousConflict]")
    browser.press(Keys.LEFT)
    assert browser.texts(".trail .literal") == trail and len(browser.bound()) == 8
    assert "L1" not in browser.texts(".clauses .label")
    browser.press(Keys.END)
    assert browser.texts(".story") == ["End Satisfiable."]


def test_names_appear_as_their_characters(browser):
    solver = Engine()
    x, y = solver.new_bool(NASTY), solver.new_bool("<!--$title\ud800")
    solver.add_clause([~x, y], name=NASTY)
    solver.post(at_most(1, [x, y]), name="<img src=x>")
    browser.open(page(solver, "backjump", title=NASTY))
    browser.press("n")
    assert browser.texts("h1") == browser.texts(".clauses .label") == [NASTY]
    assert browser.texts(".trail .literal") == [f"{NASTY}d", r"<!--$title\ud800"]
    assert browser.bound()[0] == f"{NASTY}@1" and NASTY in browser.texts(".tree text")
    assert NASTY in browser.texts(".woke code")[0] and "<img src=x>" in browser.texts(".story")[0]
    assert browser.texts("b:not(.rule, .summary b), img") == []


def test_side_by_side_marks_what_backjumping_skips(browser):
    browser.open(page(colouring(), "chronological", beside="backjump"))
    assert re.findall(r"(\d+) decisions", " ".join(browser.texts(".summary"))) == ["16", "15"]
    assert browser.texts(".player:first-child .tree .extra text") == ["V4=green"]
    assert browser.texts(".player:last-child .tree .extra") == []
    browser.press(Keys.RIGHT)
    browser.click(".player:last-child [data-move=forward]")
    browser.press(Keys.RIGHT)
    assert [text.split()[1] for text in browser.texts(".counter")] == ["1", "3"]


def test_on_a_phone_two_runs_show_their_trees_first(browser):
    def shown():
        script = "return [...document.querySelectorAll('section')].filter((e) => e.offsetHeight)"
        return [part.get_attribute("class") for part in browser.driver.execute_script(script)]

    size = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    browser.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    try:
        browser.open(page(colouring(), "chronological", beside="backjump"))
        assert shown() == ["tree", "tree"]
        browser.click(".rest input")
        assert len(shown()) == 7
    finally:
        browser.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_long_run_is_cut_and_the_page_says_so(browser, monkeypatch):
    monkeypatch.setattr("engine.explain.script.MOST_GRAPHS", 1)
    made = page(engine_of(pigeonhole(11)), limit=600)
    browser.open(made)
    browser.click(".clauses .more")
    assert browser.texts(".clauses .label")[0] == "c31"
    browser.press("n")
    (false,) = browser.texts(".clauses .now .label")
    assert f"false in {false}:" in browser.texts(".story")[0]
    browser.press("n")
    assert browser.texts(".graph .body") == ["The page has only the first 1 graph."]
    browser.press(Keys.END)
    assert made.truncated and "cut at 600 events" in browser.texts(".summary")[0]
    assert browser.texts(".story")[0].startswith("End Cut at 600")


@pytest.mark.parametrize("clauses", [[], [[]], [[1], [-1]], [[1]], pigeonhole(2), FIGURE_9[:3]])
def test_every_step_can_be_shown(browser, clauses):
    browser.open(page(engine_of(clauses), beside="backjump", all_solutions=True))
    last = max(int(text.split()[-1]) for text in browser.texts(".counter"))
    step = "document.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}))"
    browser.driver.execute_script(f"for (let i = 0; i < {last}; i++) {step}")
    first, second = browser.texts(".story")
    assert first == second and first.startswith("End")


def test_the_command(browser, tmp_path, capsys):
    source = tmp_path / "f.cnf"
    source.write_text("".join(f"{' '.join(map(str, clause))} 0\n" for clause in FIGURE_9))
    assert main(["explain", str(source), "-o", str(source)]) == 1
    assert "write over the input" in capsys.readouterr().err
    assert main(["explain", str(source), "-o", str(browser.path), "--assume", "-7", "-8", "1"]) == 0
    browser.open()
    browser.press("n")
    assert browser.texts(".resolution .now code") == ["¬x4 ∨ x7"]
    assert "unsatisfiable under the assumptions" in browser.texts(".summary")[0]
