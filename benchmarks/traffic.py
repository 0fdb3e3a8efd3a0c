"""What a page costs the network and the server."""

from collections.abc import Callable
from contextlib import suppress

import psutil
from playwright.sync_api import Page

from scripts.harness import Server

_last_seen: dict[int, float] = {}
"""By process, so that a helper's time still counts once it has retired."""


def count_kilobytes(page: Page) -> Callable[[], float]:
    """Returns what tells how much has been sent and received from now on."""
    sizes: list[int] = []
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.on("Network.requestWillBeSent", lambda event: sizes.append(len(event["request"].get("postData", ""))))
    return lambda: sum(sizes) / 1000


def processor_seconds(server: Server) -> float:
    """Used so far by the workers and their helper processes."""
    for child in psutil.Process(server.process.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            _last_seen[child.pid] = sum(child.cpu_times()[:2])
    return sum(_last_seen.values())
