"""Run the application under gunicorn, or under Werkzeug where gunicorn does not exist."""

import gc
import logging
import sys
from collections.abc import Callable
from pathlib import Path

from flask import Flask

# Far more than can compute at once: spare threads are what lets a full worker refuse quickly.
THREADS = 48


def serve(application: Flask, host: str, port: int, workers: int, on_start: Callable[[], None]) -> None:
    # What is loaded by now lives for good, so collections skip it and workers share its pages.
    gc.freeze()
    gc.set_threshold(20_000)
    if sys.platform == "win32":
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        on_start()
        application.run(host, port, threaded=True, load_dotenv=False)
        return
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "keepalive": 30,
        "graceful_timeout": 4,
        "limit_request_line": 8190,
        "control_socket_disable": True,
        "worker_tmp_dir": "/dev/shm" if Path("/dev/shm").is_dir() else None,
        "post_worker_init": lambda worker: on_start(),
    }

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return application

    # gunicorn's warning about a malformed request quotes it, with the sender's address.
    logging.getLogger("gunicorn.error").addFilter(lambda record: "Invalid request from" not in str(record.msg))
    Gunicorn().run()
