"""What a page costs the network and the server."""

from collections.abc import Callable

import psutil
from playwright.sync_api import Page

from scripts.harness import Server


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
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process(server.process.pid).children(recursive=True))
