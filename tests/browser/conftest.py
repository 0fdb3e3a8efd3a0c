import pytest

from scripts.harness import answered, chromium, serving, settled


@pytest.fixture(scope="package")
def server():
    with serving() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, server):
    """Open the page. The test fails on a console error, or on a request that leaves the host.

    `before` gets the page first. Without `plotly` its download never ends, which spares a test some seconds.
    """
    contexts, faults = [], []

    def open_page(
        link="?v=1", url=server.url, size=(1366, 768), may_disconnect=False, before=None, plotly=True, **more
    ):
        contexts.append(browser.new_context(viewport={"width": size[0], "height": size[1]}, **more))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: faults.append("a script ran"))
        page.on("request", lambda sent: sent.url.startswith((url, "blob:", "data:")) or faults.append(sent.url))
        if not may_disconnect:
            page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        if before:
            before(page)
        if not plotly:
            page.route("**/vendor/**", lambda _: None)
        page.goto(url + link, wait_until="domcontentloaded")
        return settled(page) if plotly else answered(page)

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
