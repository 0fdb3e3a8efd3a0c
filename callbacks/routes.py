"""The routes. Those under /page/ belong to the page, and report bad input in their body; /api/ uses the status."""

import hashlib
from collections.abc import Callable, Generator, Hashable, Iterator
from contextlib import ExitStack
from itertools import chain

import orjson
from flask import Flask, Response, abort, redirect
from werkzeug import Response as WerkzeugResponse

from callbacks.dispatch import DRAG, FRAME, SCAN, STREAMS, only, run_soon
from hosting import bodies
from hosting.compression import accepted_encoding, pack
from hosting.guards import REFUSALS, refusal
from hosting.recent import Recent

UPLOAD_PATHS = ("/page/table", "/page/fit", "/page/export", "/page/open")
_scans = Recent(16 * 2**20)


def add_routes(server: Flask) -> None:
    # Some hosts keep /healthz for themselves.
    @server.get("/health")
    @server.get("/healthz")
    def health() -> Response:
        return Response("OK", mimetype="text/plain", headers={"Cache-Control": "no-store"})

    @server.get("/favicon.ico")
    def icon() -> WerkzeugResponse:
        return redirect("assets/icon.svg")

    @server.post("/api/v1/frame")
    def frame() -> Response:
        return _json(run_soon(FRAME, *_received()))

    @server.post("/page/drag")
    def drag() -> Response:
        return _or_refusal(lambda: _json(run_soon(DRAG, *_received())))

    @server.post("/page/scan")
    def scan() -> Response:
        return _or_refusal(_scan)

    @server.post("/page/<name>")
    def stream(name: str) -> Response:
        if name not in STREAMS:
            abort(404)
        lines = _lines(STREAMS[name].run(*_received()), bodies.take_room())
        # The status waits for the first line, so that a bug before it is a 500.
        response = Response(chain([next(lines)], lines), mimetype="application/x-ndjson")
        response.call_on_close(lines.close)
        response.headers["X-Accel-Buffering"] = "no"
        return response


def _received() -> tuple[bytearray, Hashable]:
    """The body, unread, and its sender."""
    body = bodies.receive()
    return body, bodies.sender(body)


def _json(text: bytes) -> Response:
    return Response(text, mimetype="application/json")


def _or_refusal(answer: Callable[[], Response]) -> Response:
    try:
        return answer()
    except REFUSALS as error:
        return _json(orjson.dumps(refusal(error)[0]))


def _scan() -> Response:
    """A class starts from one preset, and so asks for the same scans. They are kept as they are sent."""
    (body, sender), encoding = _received(), accepted_encoding()
    key = (hashlib.sha256(body).digest(), encoding)
    response = _json(_scans.get_or_make(key, lambda: pack(only(SCAN.run(body, sender)), encoding)))
    if encoding:
        response.content_encoding = encoding
    return response


def _lines(results: Iterator[bytes | None], room: ExitStack) -> Generator[bytes, None, None]:
    """An empty line while nothing is ready: writing is the only way to learn that the browser has left."""
    has_begun = False
    try:
        with room:
            for result in results:
                has_begun = True
                yield (result or b"") + b"\n"
    except Exception as error:
        if not has_begun and not isinstance(error, REFUSALS):
            raise
        yield orjson.dumps(refusal(error)[0]) + b"\n"
    else:
        yield b'{"done":true}\n'
