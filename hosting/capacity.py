"""How many processes the host can carry, from the container's limits where it has any."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hosting import settings

WORKER_MEGABYTES = 512
"""A worker, with its helpers and one of the largest jobs."""
_MOST_WORKERS = 8


def workers() -> int:
    fitting = max(1, min(cores(), megabytes() // WORKER_MEGABYTES, _MOST_WORKERS))
    return settings.whole_number("EPIHEED_WORKERS", fitting, 256)


def spare_helpers() -> int:
    """How many helpers each lane may have beyond its fewest."""
    return 1 if megabytes() // workers() >= 3 * WORKER_MEGABYTES else 0


def megabytes(root: Path = Path("/")) -> int:
    found = [2**40]
    with suppress(AttributeError, ValueError):
        found.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for folder in _control_groups(root, "memory"):
        found += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    return settings.whole_number("EPIHEED_MEMORY_MB", min(max(1, min(found) // 2**20), 999_999), 999_999)


def cores(root: Path = Path("/")) -> int:
    found = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for folder in _control_groups(root, "cpu"):
        older = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        match _numbers(folder / "cpu.max") or older:
            case [quota, period]:
                found.append(math.ceil(quota / period))
    return min(found)


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, in version 2 and in version 1."""
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            mount = root / "sys/fs/cgroup" / (controller if controllers else "")
            yield from (mount / each for each in (group, *group.parents))


def _numbers(file: Path) -> list[int]:
    """`max` and -1 mean that there is no limit, and are left out."""
    return [int(word) for word in _text(file).split() if word.isdecimal()]


def _text(file: Path) -> str:
    try:
        return file.read_text()
    except OSError:
        return ""
