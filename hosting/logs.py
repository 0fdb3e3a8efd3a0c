"""One line an event, and nothing that a user sent."""

import logging
import traceback
from pathlib import Path

log = logging.getLogger("epiheed")


def start_logging() -> None:
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"))
        log.addHandler(handler)
        log.setLevel(logging.INFO)


def log_failure(error: BaseException) -> None:
    """The kind and the place. The message is left out, as it may quote input."""
    start_logging()
    places = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    log.error("unexpected %s at %s", type(error).__name__, " > ".join(places[-4:]))
