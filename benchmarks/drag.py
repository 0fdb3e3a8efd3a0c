"""Curve redraws a second during a real drag in headless Chromium, beside a `set_props`-and-Patch page."""

from benchmarks.timing import report  # isort: split

import sys
import time
from itertools import product

from playwright.sync_api import Browser, Page

from scripts.harness import ROOT, chromium, grip, serving, settled

SECONDS = 5
# Counts animation frames in which the infected curve was redrawn, on the canvas or by Plotly.
_COUNT = """(chart) => {
  let isDirty = false;
  window.redraws = 0;
  const stroke = CanvasRenderingContext2D.prototype.stroke;
  CanvasRenderingContext2D.prototype.stroke = function () {
    isDirty ||= chart.contains(this.canvas);
    stroke.call(this);
  };
  new MutationObserver(() => { isDirty = true; }).observe(chart, { subtree: true, attributeFilter: ["d"] });
  (function count() { window.redraws += isDirty; isDirty = false; requestAnimationFrame(count); })();
}"""


# A hand does not wait for the page, but Playwright's mouse does; so the moves come from a timer in the page.
_MOVE = """([seconds, left, width, y]) => new Promise((done) => {
  const [began, slider] = [performance.now(), document.querySelector("input[data-slider=alpha]")];
  const timer = setInterval(() => {
    const elapsed = (performance.now() - began) / 1000;
    const share = 0.4 + 0.4 * Math.abs(((elapsed / 1.3) % 2) - 1);
    if (slider) {
      slider.value = share * 500;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    } else {
      const move = { bubbles: true, clientX: left + width * share, clientY: y, pointerId: 1, buttons: 1 };
      document.querySelector("[role=slider]").dispatchEvent(new PointerEvent("pointermove", move));
    }
    if (elapsed > seconds) done(clearInterval(timer));
  }, 1000 / 60);
})"""


def _sweep(page: Page, chart: str, track: tuple[float, float, float], delay: int, waits: bool) -> float:
    """Move the held thumb to and fro across R0 = 1, 60 times a second or as fast as Playwright's mouse goes."""
    if delay:
        network = page.context.new_cdp_session(page)
        network.send("Network.enable")
        speeds = {"downloadThroughput": -1, "uploadThroughput": -1}
        network.send("Network.emulateNetworkConditions", {"offline": False, "latency": delay, **speeds})
    page.wait_for_timeout(1500)
    page.locator(chart).evaluate(_COUNT)
    (left, width, y), began = track, time.monotonic()
    if not waits:
        page.evaluate(_MOVE, [SECONDS, *track])
    while (elapsed := time.monotonic() - began) < SECONDS:
        page.mouse.move(left + width * (0.4 + 0.4 * abs(elapsed / 1.3 % 2 - 1)), y)
    rate = page.evaluate("window.redraws") / (time.monotonic() - began)
    page.close()
    return float(rate)


def _ours(browser: Browser, url: str, delay: int, waits: bool) -> float:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    # Another parameter is nudged, so that no frame comes from the server's cache of an earlier run.
    page.goto(f"{url}&p.b_H={19 + time.monotonic() % 1 / 100}")
    return _sweep(settled(page), "[data-chart=infected]", grip(page, "alpha"), delay, waits)


def _baseline(browser: Browser, url: str, delay: int, waits: bool) -> float:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    page.wait_for_selector("#infected .js-line", state="attached")
    page.get_by_role("slider").hover()
    thumb = page.get_by_role("slider").bounding_box()
    assert thumb
    page.mouse.down()
    return _sweep(page, "#infected", (20, 270, thumb["y"] + thumb["height"] / 2), delay, waits)


if __name__ == "__main__":
    with (
        serving() as ours,
        serving([sys.executable, "-m", "benchmarks.baseline_app"], cwd=ROOT) as plain,
        chromium() as browser,
    ):
        rows: list[list[object]] = []
        for waits, delay in product((False, True), (0, 100)):
            baseline = _baseline(browser, plain.url, delay, waits)
            for view in ("equilibria", "threshold"):
                rate = _ours(browser, f"{ours.url}?view={view}", delay, waits)
                rows.append(["mouse" if waits else "60 a second", delay, view, rate, baseline, rate / baseline])
        report(["Moves", "Added delay, ms", "Open view", "Redraws a second", "Baseline", "Ratio"], rows)
