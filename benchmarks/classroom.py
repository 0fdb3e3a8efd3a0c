"""A class on loopback, beside one student alone. Each replays what a real browser sent, with values of their own.

Every run stops by itself.
"""

from benchmarks.timing import report  # isort: split

import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import chain, cycle
from statistics import median
from typing import Any

import brotli
import numpy as np
import orjson
from playwright.sync_api import Browser, Request

from benchmarks.traffic import processor_seconds
from scripts.harness import Server, chromium, grip, serving, settled

ARRIVING, MEASURED, DRAG, CYCLE, RUNS = 60, 36, 3, 6, 3
"""Seconds, and how many runs the median is of."""


@dataclass(frozen=True)
class Move:
    """One drag of a slider: what was sent while it was held, and from its release on."""

    slider: str
    held: list[tuple[str, bytes]]
    released: list[tuple[str, bytes]]


def _record(browser: Browser, url: str, view: str, sliders: list[str]) -> list[Move]:
    """A drag of μ1 gives each student a scenario of their own. The others follow it."""
    sent: list[tuple[str, bytes]] = []
    moves: list[Move] = []

    def note(request: Request) -> None:
        if body := request.post_data_buffer:
            sent.append((request.url.removeprefix(url[:-1]), body))

    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.goto(f"{url}?view={view}&p.alpha=0.021")
        settled(page).wait_for_timeout(1000)
        page.on("request", note)
        for slider in ["mu_1", *sliders]:
            left, width, y = grip(page, slider)
            for step in range(30):
                page.mouse.move(left + width * (0.3 + 0.05 * len(moves) + step / 100), y)
                page.wait_for_timeout(1000 * DRAG / 30)
            count = len(sent)
            page.mouse.up()
            settled(page).wait_for_timeout(300)
            moves.append(Move(slider, sent[:count], sent[count:]))
            sent.clear()
    return moves


class Student:
    def __init__(self, port: int, moves: list[Move], repeated: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=30)
        self._moves = chain(moves[:-repeated], cycle(moves[-repeated:]))
        self._values: dict[str, float] = {}
        self._keys: dict[str, str] = {}
        self._has_view = False
        self._name = f"{random.getrandbits(48):x}"

    def work(self, begins: float, ends: float) -> list[tuple[float, float, float]]:
        """For each release: its time, and the seconds until the live part and the open view had settled."""
        results, grips = [], begins - CYCLE
        for move in self._moves:
            if (grips := max(grips + CYCLE, time.monotonic())) > ends:
                break
            time.sleep(max(0, grips - time.monotonic()))
            for path, raw in move.held:
                self._try(path, raw)
            time.sleep(max(0, grips + DRAG - time.monotonic()))
            self._values[move.slider] = float(f"{10 ** random.uniform(-2.5, -0.5):.4g}")
            waits = [self._settle(path, raw) - grips - DRAG for path, raw in move.released]
            results.append((grips + DRAG, waits[0], waits[-1] if self._has_view else np.inf))
        return results

    def _settle(self, path: str, raw: bytes) -> float:
        """When the answer came. A busy server is asked again, as the page does."""
        for attempt in range(6):
            if self._try(path, raw):
                return time.monotonic()
            time.sleep(min(0.3 * 2**attempt, 3) * random.uniform(0.7, 1.3))
        return np.inf

    def _try(self, path: str, raw: bytes) -> bool:
        body = orjson.dumps(self._own(orjson.loads(raw)))
        headers = {"Content-Type": "application/json", "Accept-Encoding": "br", "EpiHeed-Page": self._name}
        self._connection.request("POST", path, body, headers)
        response = self._connection.getresponse()
        answer = brotli.decompress(response.read()) if response.getheader("Content-Encoding") else response.read()
        if path == "/page/view":
            parts = [orjson.loads(line) for line in answer.splitlines() if line]
            self._keys |= {part["slot"]: part["key"] for part in parts if part.get("key")}
        is_refused = b'"error' in answer
        self._has_view = not is_refused and rb"\"view\":null" not in answer
        assert response.status == 200 and (b"busy" in answer or not is_refused), answer[:300]
        return not is_refused

    def _own(self, sent: Any, name: str = "") -> Any:
        if name == "set":
            return {key: self._values.get(key, value) for key, value in sent.items()}
        if name == "sender":
            return self._name
        if name == "held":
            return list(self._keys.values())
        if isinstance(sent, dict):
            return {key: self._own(value, key) for key, value in sent.items()}
        return [self._own(each) for each in sent] if isinstance(sent, list) else sent


def _run(server: Server, size: int, scripts: list[list[Move]], repeated: int) -> list[float]:
    opens = time.monotonic()
    measured, ends = opens + ARRIVING + 2 * CYCLE, opens + ARRIVING + 2 * CYCLE + MEASURED
    with ThreadPoolExecutor(size) as room:
        students = [Student(server.port, scripts[number % len(scripts)], repeated) for number in range(size)]
        working = [room.submit(each.work, opens + random.uniform(0, ARRIVING), ends) for each in students]
        time.sleep(measured - opens)
        before = processor_seconds(server)
        time.sleep(MEASURED)
        cores = (processor_seconds(server) - before) / MEASURED
        live, whole = np.array([waits for each in working for at, *waits in each.result() if at > measured]).T
    slowest = [float(np.percentile(waits, 95, method="higher")) for waits in (live, whole)]
    return [100 * float(np.mean(whole < 1)), float(np.median(whole)), *slowest, cores]


if __name__ == "__main__":
    random.seed(0)
    with serving() as server:
        with chromium() as browser:
            one, two = (
                [_record(browser, server.url, view, sliders) for view in ("overview", "overview", "threshold")]
                for sliders in (["alpha", "alpha"], ["mu", "alpha", "mu"])
            )
        rows: list[list[Any]] = []
        classes = [("α", size, one, 1) for size in (1, 100)] + [("α and μ in turn", size, two, 2) for size in (40, 100)]
        for label, size, scripts, repeated in classes:
            runs = [_run(server, size, scripts, repeated) for _ in range(RUNS if size > 1 else 1)]
            rows.append([size, label, *map(median, zip(*runs, strict=True))])
    head = ["Students", "Drag", "Settled in 1 s, %", "Median, s", "95% of live parts, s", "95% with the view, s"]
    report([*head, "Cores used", "Median ÷ alone"], [[*row, row[3] / rows[0][3]] for row in rows])
