"""Do before the first visitor what the first visitor would wait for."""

import re

from flask import Flask

from callbacks.jobs import live
from hosting.logs import log
from models.errors import InputError
from models.lessons import lessons
from models.library import catalog


def warm_up(server: Flask) -> None:
    """Compile each model, and compress each script and style that the page names."""
    lessons()
    for name in catalog():
        try:
            list(live.release({"link": f"model={name}"}))
        except InputError as error:
            log.warning("model %s does not open: %s", name, error)
    client = server.test_client()
    for path in re.findall(r'(?:src|href)="([^"]+\.(?:js|css))', client.get("/").text):
        client.get(path, headers={"Accept-Encoding": "br"})
