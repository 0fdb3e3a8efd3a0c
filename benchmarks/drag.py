"""A 5 s drag and its release in headless Chromium, beside the same page drawing frames from the server."""

from benchmarks.timing import report  # isort: split

import random
from itertools import product
from statistics import median

import orjson
from playwright.sync_api import Browser

from benchmarks.traffic import count_kilobytes, processor_seconds
from scripts.harness import Server, break_solver, chromium, fetch, grip, serving, settled, slow_down

SECONDS, RUNS = 5, 5
REFRESH_RATE = 60
"""An animation frame that the page is too busy to have counts as one that did not redraw."""
# A hand does not wait for the page, but Playwright's mouse does. So the moves come from the page itself, one before
# each animation frame, as Chromium delivers a real pointer's. They cross R0 = 1 to and fro.
_DRAG = """(seconds) => new Promise((done) => {
  const [chart, slider] = ["[data-chart=infected]", "[data-slider=alpha]"].map((name) => document.querySelector(name));
  const pen = chart.querySelector("canvas").getContext("2d");
  const { moveTo, lineTo } = pen;
  let [corners, shape, lastShape, redraws] = [0, 0, 0, 0];
  pen.moveTo = (x, y) => { corners = 0; moveTo.call(pen, x, y); };
  // Only a curve that differs from the last one counts. Straight lines, such as equilibrium levels, are left out.
  pen.lineTo = (x, y) => { if (++corners > 1) shape += y; lineTo.call(pen, x, y); };
  const began = performance.now();
  (function move() {
    const elapsed = (performance.now() - began) / 1000;
    if (shape && shape !== lastShape) [redraws, lastShape] = [redraws + 1, shape];
    shape = 0;
    if (elapsed > seconds) return done(redraws / elapsed);
    slider.value = 500 * (0.8 - 0.4 * Math.abs(((elapsed / 1.3) % 2) - 1));
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    requestAnimationFrame(move);
  })();
})"""


def _frame_seconds(server: Server) -> float:
    """The server's time for one frame, which is the unit of its work."""
    began, count = processor_seconds(server), 100
    for _ in range(count):
        body = {"scenario": {"set": {"alpha": 10 ** random.uniform(-2, -0.5)}}, "name": "alpha"}
        fetch(server.url + "page/drag", orjson.dumps(body)).read()
    return (processor_seconds(server) - began) / count


def _run(browser: Browser, server: Server, view: str, is_slow: bool, is_baseline: bool) -> list[float]:
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        if is_baseline:
            break_solver(page)
        page.goto(f"{server.url}?view={view}")
        # Another slider is moved first, so that neither the page nor the server has this one's scan already.
        settled(page).locator("[data-slider=mu_1]").press("ArrowRight")
        box = settled(page).locator("[data-exact=mu_1]")
        box.fill(f"{random.uniform(0.004, 0.006):.6f}")
        box.press("Enter")
        settled(page).wait_for_timeout(1500)
        if is_slow:
            slow_down(page)
        kilobytes, began = count_kilobytes(page), processor_seconds(server)
        grip(page, "alpha")
        share = 100 * page.evaluate(_DRAG, SECONDS) / REFRESH_RATE
        page.mouse.up()
        settled(page).wait_for_timeout(300)
        used = processor_seconds(server) - began
        return [share, kilobytes(), used / _frame_seconds(server)]


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        rows = []
        for is_slow, view in product((False, True), ("overview", "threshold", "phase")):
            ours, baseline = (
                [median(column) for column in zip(*runs, strict=True)]
                for runs in zip(
                    *([_run(browser, server, view, is_slow, side) for side in (False, True)] for _ in range(RUNS)),
                    strict=True,
                )
            )
            rows.append(["slow" if is_slow else "loopback", view, *ours, *baseline, ours[0] / baseline[0]])
    head = ["Link", "Open view", "Frames redrawn, %", "kB", "Server time, in frames"]
    report([*head, "Baseline: %", "kB", "frames", "Redraws ÷ baseline"], rows)
