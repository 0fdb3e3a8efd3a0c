"""Scripts and styles, compressed once and then cached by the browser."""

import gzip
import hashlib
from importlib.metadata import version
from importlib.resources import files
from threading import Lock

import brotli
from flask import Flask, Response, request

PLOTLY = f"vendor/plotly-{version('plotly')}.min.js"
_FOREVER = "public, max-age=31536000, immutable"
_PREFIXES = ("/_dash-component-suites/", "/assets/", "/vendor/")
# Keyed by content, so its size is bounded by the files that are installed.
_packed: dict[tuple[str, str], bytes] = {}
_packing = Lock()


def serve_static(server: Flask) -> None:
    @server.get(f"/{PLOTLY}")
    def plotly_js() -> Response:
        script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
        return Response(script, mimetype="text/javascript", headers={"Cache-Control": _FOREVER})

    server.after_request(_compressed)


def _compressed(response: Response) -> Response:
    if response.status_code != 200 or not request.path.startswith(_PREFIXES):
        return response
    response.direct_passthrough = False
    body = response.get_data()
    digest = hashlib.sha1(body, usedforsecurity=False).hexdigest()
    response.vary.add("Accept-Encoding")
    response.set_etag(digest, weak=True)
    if encoding := next((name for name in ("br", "gzip") if request.accept_encodings[name]), None):
        if (digest, encoding) not in _packed:
            with _packing:
                if (digest, encoding) not in _packed:
                    is_brotli = encoding == "br"
                    _packed[digest, encoding] = brotli.compress(body, quality=9) if is_brotli else gzip.compress(body)
        response.set_data(_packed[digest, encoding])
        response.content_encoding = encoding
    response.make_conditional(request)
    return response
