"""Any callback works behind the guard, and no envelope that Dash would stumble over gets through."""

import copy
import logging

import pytest
from dash import ALL, MATCH, Dash, Input, Output, State, html
from dash.exceptions import PreventUpdate

from hosting.guards import guard


def prop(id, name="title", **more):
    return {"id": id, "property": name, **more}


@pytest.fixture(scope="module")
def app():
    app = Dash(__name__, shared_storage=None, enable_mcp=False)
    app.layout = html.Div()
    guard(app, [])
    callback, source = app.callback, Input("in", "title")
    callback(Output("a", "title"), source)(lambda value: value)
    callback(Output("b", "title"), Output("c", "title"), source, State("s", "title"))(lambda *values: values)
    callback(Output("a", "title", allow_duplicate=True), source, prevent_initial_call=True)(lambda value: value)
    callback(Output({"row": MATCH}, "title"), Input({"row": MATCH, "cell": ALL}, "title"))(lambda values: values)
    callback(source)(lambda value: None)
    app.clientside_callback("(value) => value", Output("client", "title"), source)

    @callback(Output("never", "title"), source)
    def never(_):
        raise PreventUpdate

    return app


@pytest.fixture(scope="module")
def envelopes(app):
    names, inputs = list(app.callback_map), [prop("in", value=1)]
    parts = [
        {"outputs": prop("a")},
        {"outputs": [prop("b"), prop("c")], "state": [prop("s", value=2)]},
        {"outputs": prop(*names[2].split("."))},
        {"outputs": prop({"row": 1}), "inputs": [[prop({"row": 1, "cell": "x"}, value=1)]]},
        {},
    ]
    usual = {"inputs": inputs, "changedPropIds": ["in.title"]}
    return [{"output": name} | usual | part for name, part in zip(names, parts, strict=False)]


def status(app, envelope):
    return app.server.test_client().post("/_dash-update-component", json=envelope).status_code


def test_each_kind_of_callback_is_answered(app, envelopes):
    """Dash answers 204 where there is nothing to update."""
    assert [status(app, envelope) for envelope in envelopes] == [200, 200, 200, 200, 204]
    assert status(app, envelopes[0] | {"output": "never.title", "outputs": prop("never")}) == 204
    assert status(app, envelopes[0] | {"output": "client.title", "outputs": prop("client")}) == 400


def damaged(value):
    """The value with one of its parts, at any depth, replaced or left out."""
    yield from (None, 1, "x", [], [[]], [{}], {}, {"row": []}, {"other": 1}, [value], [value, value])
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        without = copy.copy(value)
        del without[key]
        yield without
        for part in damaged(value[key]):
            changed = copy.copy(value)
            changed[key] = part
            yield changed


def test_a_damaged_envelope_is_refused_or_harmless(app, envelopes, caplog):
    with caplog.at_level(logging.ERROR):
        for envelope in envelopes:
            for body in damaged(envelope):
                assert status(app, body) in (200, 204, 400), body
        for raw in ("", "{", "[" * 5000, '{"output": NaN}'):
            answer = app.server.test_client().post("/_dash-update-component", data=raw, content_type="application/json")
            assert answer.status_code == 400
    assert not caplog.text
