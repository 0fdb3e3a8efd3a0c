"""Server time for a frame that the browser leaves to it, beside a `solve_ivp` and `go.Figure` callback."""

from benchmarks.timing import PAPERS, milliseconds, report  # isort: split

from collections.abc import Callable
from io import BytesIO
from itertools import count

import numpy as np
import orjson
import plotly.graph_objects as go
from scipy.integrate import solve_ivp
from werkzeug.test import create_environ

from app import server
from models.scenario import read_scenario


def _through_flask(path: str, body: Callable[[], object]) -> Callable[[], None]:
    template = create_environ(path, method="POST", content_type="application/json")

    def call() -> None:
        raw = orjson.dumps(body())
        environ = template | {"wsgi.input": BytesIO(raw), "CONTENT_LENGTH": str(len(raw))}
        assert b'"r0"' in b"".join(server(environ, lambda *_: None))

    return call


def _row(model: str) -> list[object]:
    scenario = read_scenario({"model": model})
    lever, steps = scenario.model.levers[0], count()

    def record() -> dict[str, object]:
        return {"model": model, "set": {lever: scenario.values[lever] * (1 + next(steps) / 2000)}}

    def ordinary() -> None:
        times, change = np.linspace(0, scenario.horizon, 240), scenario.model.equations.change
        span = (0, scenario.horizon)
        path = solve_ivp(
            lambda t, x: change.at(x, scenario.parameters), span, scenario.start, "LSODA", times, rtol=1e-7
        )
        go.Figure([go.Scatter(x=times, y=curve) for curve in path.y]).to_json()

    page = _through_flask("/page/drag", lambda: {"scenario": record(), "name": lever})
    ours, public, baseline = milliseconds(page, _through_flask("/api/v1/frame", record), ordinary, rounds=200)
    return [model, ours, public, baseline, baseline / ours]


if __name__ == "__main__":
    report(["Default preset", "Page frame, ms", "API frame, ms", "Baseline, ms", "Ratio"], [_row(m) for m in PAPERS])
