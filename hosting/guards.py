"""What every request passes through: size limits, safe headers, and plain errors."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash.exceptions import DependencyException, InvalidResourceError
from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from hosting import settings
from hosting.gate import BusyError
from hosting.lanes import FAILED
from hosting.logs import log_failure
from models.deadline import DeadlineError
from models.errors import InputError

BODY_BYTES = 2 * 2**20
UPLOAD_BYTES = 30 * 2**20
"""A 20 MB file, in base64."""


def refusal(error: Exception) -> tuple[dict[str, Any], int]:
    """The message for any failure, with its status."""
    if isinstance(error, InputError):
        return {"error": str(error), "field": error.field}, 400
    if isinstance(error, BusyError):
        return {"error": str(error), "busy": True}, 503
    if isinstance(error, DeadlineError):
        return {"error": str(error)}, 422
    if isinstance(error, DependencyException | InvalidResourceError):
        return {"error": "There is no such file."}, 404
    if isinstance(error, HTTPException):
        too_large = f"The request is larger than the limit of {(request.max_content_length or 0) // 2**20} MB."
        return {"error": too_large if error.code == 413 else error.description}, error.code or 400
    log_failure(error)
    return {"error": FAILED}, 422


def guard(server: Flask, script_hashes: Sequence[str], upload_paths: Sequence[str]) -> None:
    policy = [
        "default-src 'self'",
        f"script-src 'self' {' '.join(script_hashes)}",
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "object-src 'none'; base-uri 'none'; form-action 'self'",
        *([f"frame-ancestors {settings.frame_ancestors()}"] if settings.frame_ancestors() else []),
    ]
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    }

    def check_request() -> None:
        request.max_content_length = UPLOAD_BYTES if request.path in upload_paths else BODY_BYTES
        if (request.content_length or 0) > request.max_content_length:
            abort(413)
        if request.content_encoding not in (None, "", "identity"):
            abort(415, "Compressed request bodies are not accepted.")
        # Dash would answer every unknown path with the page.
        if request.url_rule and request.url_rule.rule == "/<path:path>":
            abort(404)

    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        return response

    def refuse(error: Exception) -> tuple[Response, int, dict[str, str]]:
        body, status = refusal(error)
        return jsonify(body), status, {"Retry-After": "1"} if status == 503 else {}

    server.before_request_funcs.setdefault(None, []).insert(0, check_request)
    server.after_request(add_headers)
    # Dash's own handlers answer in HTML, and some with a 500.
    server.error_handler_spec.clear()
    server.register_error_handler(Exception, refuse)
    server.wsgi_app = _under_base_path(server.wsgi_app)  # type: ignore[method-assign]


def _under_base_path(application: Callable[..., Iterable[bytes]]) -> Callable[..., Iterable[bytes]]:
    """A proxy may pass the base path on or strip it; both work."""
    base = settings.base_path()[:-1]

    def strip(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        if base and (environ["PATH_INFO"] + "/").startswith(base + "/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(base) or "/"
        return application(environ, start_response)

    return strip
