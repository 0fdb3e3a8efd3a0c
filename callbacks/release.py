"""The Dash callback that brings the whole page to a finished edit."""

from typing import Any

import orjson
from dash import ClientsideFunction, Dash, Input, Output
from flask import request

from callbacks.dispatch import run_soon
from callbacks.jobs import live
from callbacks.routes import json_body
from hosting.guards import refusal
from models.errors import InputError


def add_callbacks(app: Dash) -> None:
    @app.callback(Output("answer", "data"), Input("request", "data"), prevent_initial_call=True)
    def release(asked: Any) -> dict[str, Any]:
        """The page goes back as JSON text, which Dash passes on without walking through it."""
        asked = asked if isinstance(asked, dict) else {}
        number = asked.pop("number", None)
        try:
            page = run_soon(live.release, asked, _scenario_in(asked))
        except Exception as error:
            page = orjson.dumps(refusal(error)[0])
        return {"number": number if isinstance(number, int) else None, "page": page.decode()}

    app.clientside_callback(
        ClientsideFunction("epiheed", "answered"), Input("answer", "data"), prevent_initial_call=True
    )

    @app.server.before_request
    def check_envelope() -> None:
        """Dash trusts the shape of what it is sent."""
        if request.path == "/_dash-update-component" and request.method == "POST":
            match json_body():
                case {"output": "answer.data", "inputs": [{"id": "request", "property": "data"}], **others}:
                    is_plain = not others.get("state") and others.get("outputs") == {"id": "answer", "property": "data"}
                    if is_plain and others.get("changedPropIds", []) in ([], ["request.data"]):
                        return
            raise InputError("This is not a callback of this page.")


def _scenario_in(asked: dict[str, Any]) -> object:
    workspace = asked.get("workspace")
    if isinstance(workspace, dict):
        return workspace.get("scenario")
    return {"days": asked.get("link")}
