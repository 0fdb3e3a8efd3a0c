"""What someone who knows Dash will try first."""

import sys

from playwright.sync_api import expect

from scripts.harness import ROOT, fetch, serving, settled

_EXTENDED = """
import dash
from dash import Input, Output, html

import cli
from app import app

app.layout.children += [html.Button("Go", id="go"), *(html.P(id=name) for name in ("one", "two", "three"))]
app.callback(Output("one", "children"), Input("go", "n_clicks"))(lambda clicks: f"app {clicks}")
dash.callback(Output("two", "children"), Input("go", "n_clicks"))(lambda clicks: f"dash {clicks}")
app.clientside_callback("(clicks) => `inline ${clicks}`", Output("three", "children"), Input("go", "n_clicks"))
cli.main(["serve", "--workers", "1"])
"""


def test_callbacks_can_be_added_after_import(browser):
    with serving([sys.executable, "-c", _EXTENDED], cwd=ROOT) as server, browser.new_page() as page:
        page.goto(server.url)
        settled(page).locator("#go").dispatch_event("click")
        expect(page.locator("#one, #two, #three")).to_have_text(["app 1", "dash 1", "inline 1"])


def test_python_app_py_serves_and_builds_the_app_once(tmp_path):
    # Each time the app is built, it logs that it skipped this file.
    (tmp_path / "broken.toml").write_text("not a model")
    command, settings = [sys.executable, str(ROOT / "app.py"), "--workers", "1"], {"EPIHEED_LESSONS": str(tmp_path)}
    with (tmp_path / "log").open("w") as log, serving(command, settings, stderr=log) as server:
        answer = fetch(server.url + "page/view", b'{"workspace": {"scenario": {}}}').read()
    assert b'"tree"' in answer
    assert (tmp_path / "log").read_text().count("broken.toml") == 1
