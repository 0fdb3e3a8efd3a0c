"""The Dash callback that brings the whole page to a finished edit."""

from typing import Any

import orjson
from dash import ClientsideFunction, Dash, Input, Output

from callbacks.dispatch import RELEASE, run_soon
from hosting import bodies
from hosting.guards import REFUSALS, refusal


def add_callbacks(app: Dash) -> None:
    @app.callback(Output("answer", "data"), Input("request", "data"), prevent_initial_call=True)
    def release(asked: Any) -> dict[str, Any]:
        """The page goes back as JSON text, which Dash passes on without walking through it."""
        asked = asked if isinstance(asked, dict) else {}
        # A callback cannot have a header of its own, so here the page names itself in the request.
        number, name = asked.pop("number", None), asked.pop("sender", None)
        body = orjson.dumps(asked)
        try:
            page = run_soon(RELEASE, body, bodies.sender(body, name))
        except REFUSALS as error:
            page = orjson.dumps(refusal(error)[0])
        return {"number": number if isinstance(number, int) else None, "page": page.decode()}

    app.clientside_callback(
        ClientsideFunction("epiheed", "answered"), Input("answer", "data"), prevent_initial_call=True
    )
