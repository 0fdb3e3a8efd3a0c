"""Run the application under gunicorn, or under Werkzeug where gunicorn does not exist."""

import ctypes
import gc
import logging
import platform
import sys
from pathlib import Path

from flask import Flask

from hosting.launcher import start_template

# More than all the queues hold: spare threads are what lets a full worker refuse quickly.
THREADS = 112
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def serve(application: Flask, host: str, port: int, workers: int) -> None:
    # What is loaded by now lives for good, so collections skip it and workers share its pages.
    gc.freeze()
    gc.set_threshold(20_000)
    _hand_back_large_blocks()
    if sys.platform == "win32":
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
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
        "post_worker_init": lambda worker: start_template(),
    }

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return application

    logging.getLogger("gunicorn.error").addFilter(_is_worth_logging)
    Gunicorn().run()


def _hand_back_large_blocks() -> None:
    """Left to itself, glibc keeps the largest upload that each thread has held."""
    if platform.libc_ver()[0] == "glibc":
        for option, megabytes in ((_M_MMAP_THRESHOLD, 2), (_M_TRIM_THRESHOLD, 4)):
            ctypes.CDLL(None).mallopt(option, megabytes * 2**20)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """gunicorn quotes a malformed request, with its sender's address, and gives a stalled client a traceback."""
    has_stalled = record.exc_info and record.exc_info[0] is TimeoutError
    return not has_stalled and "Invalid request from" not in str(record.msg)
