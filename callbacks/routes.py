"""The routes. Those under /page/ belong to the page, and report bad input in their body; /api/ uses the status."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import orjson
from flask import Flask, Response, abort, redirect, request
from werkzeug import Response as WerkzeugResponse

from callbacks.dispatch import LANE_SECONDS, LONG, VIEWS, run_soon
from callbacks.jobs import api, data, files, live, views
from hosting import settings
from hosting.guards import refusal
from hosting.lanes import Job
from models.errors import InputError

_STREAMS = {
    "view": (VIEWS, views.view),
    "dialogs": (VIEWS, views.dialog_trees),
    "open": (VIEWS, files.open_file),
    "export": (VIEWS, files.export),
    "table": (VIEWS, data.table),
    "sampling": (LONG, views.sampling),
    "fit": (LONG, data.fit),
}
UPLOAD_PATHS = ("/page/table", "/page/fit", "/page/export")


def json_body(raw: bytes | None = None) -> dict[str, Any]:
    try:
        body = orjson.loads(request.get_data() if raw is None else raw)
    except orjson.JSONDecodeError as error:
        raise InputError(f"The body is not valid JSON: {error.msg}.") from None
    if not isinstance(body, dict):
        raise InputError("The body must be a JSON object.")
    return body


def _new_frame(job: Job, raw: bytes) -> bytes:
    body = json_body(raw)
    return run_soon(job, body, body.get("scenario", body))


# A slider has only 500 positions, and a class drags the same one.
_recent_frame = lru_cache(maxsize=500)(_new_frame)


def _frame(job: Job) -> bytes:
    raw = request.get_data()
    # Long horizons and own models can give large answers, which would swell the cache.
    is_brief = len(raw) < 2000 and b'"days"' not in raw and b'"source"' not in raw
    return (_recent_frame if is_brief else _new_frame)(job, raw)


def add_routes(server: Flask) -> None:
    job_seconds = settings.job_seconds()

    @server.get("/healthz")
    def health() -> Response:
        return Response("OK", mimetype="text/plain", headers={"Cache-Control": "no-store"})

    @server.get("/favicon.ico")
    def icon() -> WerkzeugResponse:
        return redirect("assets/icon.svg")

    @server.post("/api/v1/frame")
    def frame() -> Response:
        return Response(_frame(api.frame), mimetype="application/json")

    @server.post("/page/drag")
    def drag() -> Response:
        try:
            answer = _frame(live.drag)
        except Exception as error:
            answer = orjson.dumps(refusal(error)[0])
        return Response(answer, mimetype="application/json")

    @server.post("/page/<name>")
    def stream(name: str) -> Response:
        if name not in _STREAMS:
            abort(404)
        lane, job = _STREAMS[name]
        lines = _lines(lane.run(job, json_body(), job_seconds if lane is LONG else LANE_SECONDS))
        return Response(lines, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})


def _lines(results: Iterator[bytes | None]) -> Iterator[bytes]:
    """An empty line while nothing is ready: writing is the only way to learn that the browser has left."""
    try:
        for result in results:
            yield (result or b"") + b"\n"
    except Exception as error:
        yield orjson.dumps(refusal(error)[0]) + b"\n"
    else:
        yield b'{"done":true}\n'
