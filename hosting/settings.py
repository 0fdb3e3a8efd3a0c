"""The host's settings, all of them environment variables."""

import os
import re

from models.errors import InputError, quoted


def whole_number(name: str, default: int, highest: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not re.fullmatch("[0-9]{1,6}", text) or not 1 <= int(text) <= highest:
        raise InputError(f"{name} must be a whole number from 1 to {highest}, but is {quoted(text)}")
    return int(text)


def base_path() -> str:
    """Where a proxy mounts the dashboard, with a slash at each end."""
    path = os.environ.get("EPIHEED_BASE_PATH", "").strip("/")
    if not re.fullmatch(r"[\w./~-]*", path, re.ASCII):
        raise InputError(f"EPIHEED_BASE_PATH must be a plain path such as /epiheed/, but is {quoted(path)}")
    return f"/{path}/" if path else "/"


def frame_ancestors() -> str:
    return " ".join(os.environ.get("EPIHEED_FRAME_ANCESTORS", "").replace(";", " ").split())


def job_seconds() -> int:
    return whole_number("EPIHEED_JOB_SECONDS", 120, 3600)


def job_megabytes() -> int:
    return whole_number("EPIHEED_JOB_MB", 300, 100_000)
