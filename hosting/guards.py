"""What every request passes through: size limits, safe headers, and plain errors."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import Dash
from dash.exceptions import DependencyException, InvalidResourceError, PreventUpdate
from flask import Response, abort, jsonify, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException

from hosting import bodies, settings
from hosting.envelope import check_envelope
from hosting.failures import BugError, BusyError, LimitError
from hosting.helper import read_request
from hosting.logs import log_failure
from models.errors import InputError

REFUSALS = (InputError, BusyError, LimitError)
"""What a job may end with, unless we have a bug."""


def refusal(error: Exception) -> tuple[dict[str, Any], int]:
    """The message for any failure, with its status."""
    if isinstance(error, InputError):
        return {"error": str(error), "field": error.field}, 400
    if isinstance(error, BusyError):
        return {"error": str(error), "busy": True}, 503
    if isinstance(error, LimitError):
        return {"error": str(error)}, 422
    if isinstance(error, DependencyException | InvalidResourceError):
        return {"error": "There is no such file."}, 404
    if isinstance(error, HTTPException):
        too_large = f"The request is larger than the limit of {(request.max_content_length or 0) // 2**20} MB."
        return {"error": too_large if error.code == 413 else error.description}, error.code or 400
    if not isinstance(error, BugError):
        log_failure(error)
    return {"error": str(BugError())}, 500


class _StrictJSON(DefaultJSONProvider):
    """Dash reads a callback's request in the worker. Our reader keeps that small, by counting the values first."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        return read_request(s.encode() if isinstance(s, str) else s)


def guard(app: Dash, upload_paths: Sequence[str]) -> None:
    server, frame_ancestors = app.server, settings.frame_ancestors()

    def policy() -> str:
        """Written anew each time, as an inline clientside callback may be added after this."""
        rules = [
            "default-src 'self'",
            f"script-src 'self' {' '.join(app.csp_hashes())}",
            "style-src 'self' 'unsafe-inline'",
            "img-src 'self' data: blob:",
            "object-src 'none'; base-uri 'none'; form-action 'self'",
            *([f"frame-ancestors {frame_ancestors}"] if frame_ancestors else []),
        ]
        return "; ".join(rules)

    headers = {
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }

    def check_request() -> None:
        bodies.admit(bodies.UPLOAD_BYTES if request.path in upload_paths else bodies.BODY_BYTES)
        # Dash would answer every unknown path with the page.
        if request.url_rule and request.url_rule.rule == "/<path:path>":
            abort(404)

    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        response.headers["Content-Security-Policy"] = policy()
        return response

    def refuse(error: Exception) -> tuple[Response, int, dict[str, str]]:
        body, status = refusal(error)
        return jsonify(body), status, {"Retry-After": "1"} if status == 503 else {}

    server.json = _StrictJSON(server)
    server.before_request_funcs.setdefault(None, []).insert(0, check_request)
    server.before_request(lambda: check_envelope(app))
    server.after_request(add_headers)
    server.teardown_request(lambda _: bodies.take_room().close())
    # Dash's own handlers answer in HTML, and some with a 500.
    server.error_handler_spec.clear()
    server.register_error_handler(Exception, refuse)
    server.register_error_handler(PreventUpdate, lambda _: ("", 204))
    server.wsgi_app = _under_base_path(server.wsgi_app)


def _under_base_path(application: Callable[..., Iterable[bytes]]) -> Callable[..., Iterable[bytes]]:
    """A proxy may pass the base path on or strip it; both work."""
    base = settings.base_path()[:-1]

    def strip(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        if base and (environ["PATH_INFO"] + "/").startswith(base + "/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(base) or "/"
        return application(environ, start_response)

    return strip
