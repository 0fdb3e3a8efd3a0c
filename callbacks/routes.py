"""The routes. Those under /page/ belong to the page, and report bad input in their body; /api/ uses the status."""

import hashlib
from collections.abc import Iterator
from typing import Any

import orjson
from flask import Flask, Response, abort, redirect, request
from werkzeug import Response as WerkzeugResponse

from callbacks.dispatch import IN_ADVANCE, IN_PASSING, LANE_SECONDS, LONG, VIEWS, run_soon
from callbacks.jobs import api, data, files, live, views
from hosting import settings
from hosting.compression import accepted_encoding, pack
from hosting.guards import refusal
from hosting.recent import Recent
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
_scans = Recent(16 * 2**20)


def _json_body() -> dict[str, Any]:
    try:
        body = orjson.loads(request.get_data())
    except orjson.JSONDecodeError as error:
        raise InputError(f"The body is not valid JSON: {error.msg}.") from None
    if not isinstance(body, dict):
        raise InputError("The body must be a JSON object.")
    return body


def _scan() -> Response:
    """A class starts from one preset, and so asks for the same scans. They are kept as they are sent."""
    encoding = accepted_encoding()

    def make() -> bytes:
        body = _json_body()
        return pack(run_soon(live.scan, body, body.get("scenario"), IN_ADVANCE), encoding)

    answer = _scans.get_or_make((hashlib.sha256(request.get_data()).digest(), encoding), make)
    return Response(answer, mimetype="application/json", headers={"Content-Encoding": encoding} if encoding else {})


def _refused(error: Exception) -> Response:
    return Response(orjson.dumps(refusal(error)[0]), mimetype="application/json")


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
        scenario = _json_body()
        return Response(run_soon(api.frame, scenario, scenario), mimetype="application/json")

    @server.post("/page/drag")
    def drag() -> Response:
        try:
            body = _json_body()
            return Response(run_soon(live.drag, body, body.get("scenario"), IN_PASSING), mimetype="application/json")
        except Exception as error:
            return _refused(error)

    @server.post("/page/scan")
    def scan() -> Response:
        try:
            return _scan()
        except Exception as error:
            return _refused(error)

    @server.post("/page/<name>")
    def stream(name: str) -> Response:
        if name not in _STREAMS:
            abort(404)
        lane, job = _STREAMS[name]
        lines = _lines(lane.run(job, _json_body(), job_seconds if lane is LONG else LANE_SECONDS))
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
