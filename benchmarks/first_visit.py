"""Bytes and time to the first chart, on a first visit and on a repeat one."""

from benchmarks.timing import report  # isort: split

import time
from statistics import median

from playwright.sync_api import Page

from scripts.harness import chromium, serving, settled

_WATCH = """new MutationObserver((_, observer) => {
  if (document.querySelector("[data-chart=infected] .js-line")) {
    observer.disconnect();
    requestAnimationFrame(() => { window.firstChart = performance.now(); });
  }
}).observe(document, { childList: true, subtree: true });"""


def _visit(page: Page, url: str) -> tuple[float, float]:
    sizes: list[int] = []
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    page.add_init_script(_WATCH)
    page.goto(url)
    settled(page).wait_for_timeout(500)
    result = sum(sizes) / 1000, float(page.evaluate("window.firstChart"))
    page.close()
    return result


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        time.sleep(3)
        first, repeat = [], []
        for _ in range(5):
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                first.append(_visit(context.new_page(), server.url))
                repeat.append(_visit(context.new_page(), server.url))
        (size, wait), (again, sooner) = (
            [median(column) for column in zip(*runs, strict=True)] for runs in (first, repeat)
        )
        report(
            ["Visit", "kB", "First chart, ms", "Ratio of kB"],
            [["first", size, wait, 1.0], ["repeat", again, sooner, again / size]],
        )
