"""The log, which holds nothing that a user sent."""

import logging
import traceback

log = logging.getLogger("epiheed")


def start_logging() -> None:
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)


def log_failure(error: BaseException) -> None:
    """The traceback of a bug. Its message is left out, as that may quote input."""
    start_logging()
    frames = "".join(traceback.format_tb(error.__traceback__))
    log.error("a bug in EpiHeed\nTraceback (most recent call last):\n%s%s", frames, type(error).__name__)
