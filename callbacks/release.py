"""The Dash callback that brings the whole page to a finished edit."""

from typing import Any

import orjson
from dash import ClientsideFunction, Dash, Input, Output

from callbacks.dispatch import run_soon
from callbacks.jobs import live
from hosting.guards import refusal


def add_callbacks(app: Dash) -> None:
    @app.callback(Output("answer", "data"), Input("request", "data"), prevent_initial_call=True)
    def release(asked: Any) -> dict[str, Any]:
        """The page goes back as JSON text, which Dash passes on without walking through it."""
        asked = asked if isinstance(asked, dict) else {}
        number = asked.pop("number", None)
        try:
            page = run_soon(live.release, asked, _subject(asked))
        except Exception as error:
            page = orjson.dumps(refusal(error)[0])
        return {"number": number if isinstance(number, int) else None, "page": page.decode()}

    app.clientside_callback(
        ClientsideFunction("epiheed", "answered"), Input("answer", "data"), prevent_initial_call=True
    )


def _subject(asked: dict[str, Any]) -> object:
    """A release is of a workspace's scenario, or else of a link."""
    workspace = asked.get("workspace")
    return workspace.get("scenario") if isinstance(workspace, dict) else asked.get("link")
