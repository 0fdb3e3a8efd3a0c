"""Scripts and styles, compressed once and then cached by the browser."""

import hashlib
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from threading import Lock

from flask import Flask, Response, request

from hosting.compression import accepted_encoding, pack

PLOTLY = f"vendor/plotly-{version('plotly')}.min.js"
STYLES = "assets/all.css"
_FOREVER = "public, max-age=31536000, immutable"
_PREFIXES = ("/_dash-component-suites/", "/assets/", "/vendor/")
# The best level takes over a second a megabyte, too long for plotly.js. The first chart does not wait for that file.
_BEST, _GOOD, _LARGE_BYTES = 11, 9, 2**20
# Keyed by content, so its size is bounded by the files that are installed.
_packed: dict[tuple[str, str], bytes] = {}
_packing = Lock()


def serve_static(server: Flask, styles: Path) -> None:
    # One copy, however many slow clients are downloading it.
    script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()

    @server.get(f"/{PLOTLY}")
    def plotly_js() -> Response:
        return Response(script, mimetype="text/javascript", headers={"Cache-Control": _FOREVER})

    # The page waits for its styles, and a browser fetches only six files at a time.
    @server.get(f"/{STYLES}")
    def all_styles() -> Response:
        sheets = b"".join(path.read_bytes() for path in sorted(styles.glob("*.css")))
        return Response(sheets, mimetype="text/css", headers={"Cache-Control": "no-cache"})

    server.after_request(_compressed_once)


def _compressed_once(response: Response) -> Response:
    if response.status_code != 200 or not request.path.startswith(_PREFIXES):
        return response
    response.direct_passthrough = False
    body = response.get_data()
    digest = hashlib.sha1(body, usedforsecurity=False).hexdigest()
    response.set_etag(digest, weak=True)
    if encoding := accepted_encoding():
        if (digest, encoding) not in _packed:
            with _packing:
                if (digest, encoding) not in _packed:
                    _packed[digest, encoding] = pack(body, encoding, _GOOD if len(body) > _LARGE_BYTES else _BEST)
        response.set_data(_packed[digest, encoding])
        response.content_encoding = encoding
    response.make_conditional(request)
    return response
