import re

import pytest
from playwright.sync_api import expect

from scripts.harness import fetch

SENTENCE = re.compile(r"too old.*Chrome\s109.*Edge\s109.*Firefox\s105.*Safari\s15\.4", re.DOTALL)


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        yield context.new_page()


@pytest.mark.parametrize("feature", ["MathMLElement", "TextDecoderStream", "structuredClone", "HTMLDialogElement"])
def test_a_missing_feature_gets_the_sentence_alone(page, server, feature):
    page.add_init_script(f"delete window.{feature}")
    page.goto(server.url, wait_until="commit")
    expect(page.get_by_role("alert")).to_contain_text(SENTENCE)
    page.wait_for_function("() => document.readyState === 'complete'")
    assert page.inner_text("body") == page.get_by_role("alert").inner_text()
    assert page.evaluate("typeof renderer") == "undefined"


def test_the_sentence_needs_no_other_script(page, server):
    page.add_init_script("delete window.structuredClone; delete window.stop")
    others = re.compile("/_dash-component-suites/|/assets/js/")
    page.route(others, lambda route: route.fulfill(body="not (syntax", content_type="text/javascript"))
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_contain_text(SENTENCE)
    expect(page.get_by_text("Loading")).to_be_hidden()


def test_a_recent_browser_does_not_see_it(visit):
    expect(visit(plotly=False).locator("#too-old")).to_be_hidden()


def test_dash_and_plotly_have_no_syntax_that_needs_safari_16_4(server):
    """Lookbehind or a static block may come with an upgrade. ESLint keeps them out of our own scripts."""
    with fetch(server.url) as response:
        paths = re.findall(r'"/((?:_dash-component-suites|vendor)/[^"]+\.js)"', response.read().decode())
    assert any("plotly" in path for path in paths)
    assert any("dash_renderer" in path for path in paths)
    for path in paths:
        with fetch(server.url + path) as response:
            assert re.findall(rb"\(\?<[=!]|\bstatic\s*\{", response.read()) == [], path
