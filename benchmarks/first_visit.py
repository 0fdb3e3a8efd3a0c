"""Bytes and time to the first chart that can be dragged, beside what waiting for plotly.js would take."""

from benchmarks.timing import report  # isort: split

import time
from statistics import median

from playwright.sync_api import Page

from benchmarks.traffic import count_kilobytes
from scripts.harness import chromium, grip, serving, settled, slow_down

RUNS = 5
_WATCH = """window.shown = {};
new MutationObserver(() => {
  const signs = {
    chart: "[data-chart=infected].on-canvas",
    follows: "[data-curves=browser][data-outlook=browser]",
    plotly: "[data-chart=infected] .js-line",
  };
  for (const [name, selector] of Object.entries(signs))
    if (!(name in shown) && document.querySelector(selector)) {
      shown[name] = null;
      requestAnimationFrame(() => (shown[name] = performance.now()));
    }
}).observe(document, { childList: true, subtree: true, attributeFilter: ["class", "data-outlook"] });"""
_BYTES_BY = """(moment) => [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")]
  .filter((entry) => entry.responseEnd <= moment).reduce((sum, entry) => sum + entry.transferSize, 0)"""
_WHEN = """async (name) => {
  while (!window.shown?.[name]) await new Promise((resolve) => setTimeout(resolve, 20));
  return shown[name];
}"""


def _visit(page: Page, url: str, is_slow: bool) -> list[float]:
    """The visitor takes the first slider as soon as there is a chart."""
    if is_slow:
        slow_down(page)
    kilobytes = count_kilobytes(page)
    page.add_init_script(_WATCH)
    page.goto(url, wait_until="commit")
    chart = page.evaluate(_WHEN, "chart")
    left, width, y = grip(page, "alpha")
    page.mouse.move(left + 0.7 * width, y)
    follows = page.evaluate(_WHEN, "follows")
    page.mouse.up()
    plotly = settled(page).evaluate(_WHEN, "plotly")
    needed = [page.evaluate(_BYTES_BY, moment) / 1000 for moment in (chart, follows)]
    page.close()
    return [chart / 1000, needed[0], follows / 1000, needed[1], plotly / 1000, kilobytes(), plotly / chart]


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        time.sleep(3)
        runs: dict[tuple[str, str], list[list[float]]] = {}
        for link in ["slow", "loopback"] * RUNS:
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                for visit in ("first", "repeat"):
                    runs.setdefault((link, visit), []).append(_visit(context.new_page(), server.url, link == "slow"))
    head = ["Link", "Visit", "First chart, s", "kB", "All follows the hand, s", "kB", "With plotly.js, s", "kB"]
    report([*head, "Ratio of times"], [[*name, *map(median, zip(*each, strict=True))] for name, each in runs.items()])
