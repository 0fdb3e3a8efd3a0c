"""Do before the first visitor what the first visitor would wait for."""

import re
from concurrent.futures import ThreadPoolExecutor

from flask import Flask, Response

from callbacks.jobs import live
from hosting import settings
from hosting.logs import log
from models.errors import InputError
from models.lessons import lessons
from models.library import catalog


def warm_up(server: Flask) -> None:
    """Compile each model, and meanwhile compress each script and style sheet that the page names."""
    with ThreadPoolExecutor(1) as beside:
        compressing = beside.submit(_compress_files, server)
        _compile_models()
        compressing.result()


def _compile_models() -> None:
    lessons()
    for name in catalog():
        try:
            list(live.release({"link": f"model={name}"}))
        except InputError as error:
            log.warning("model %s does not open: %s", name, error)


def _compress_files(server: Flask) -> None:
    index = _answer(server, "/", "identity").get_data(as_text=True)
    for path in re.findall(r'(?:src|href|content)="([^"]+\.(?:js|css))"', index):
        _answer(server, "/" + path.removeprefix(settings.base_path()), "br").close()


def _answer(server: Flask, path: str, encoding: str) -> Response:
    """Not a whole request, since after the first of those Flask takes no more routes and Dash no `dash.callback`."""
    with server.test_request_context(path, headers={"Accept-Encoding": encoding}):
        return server.process_response(server.make_response(server.dispatch_request()))
