from collections.abc import Callable, Sequence
from statistics import median
from time import perf_counter

import hosting.blas  # noqa: F401  # isort: split
from commands.common import as_table
from models.library import catalog

PAPERS = [name for name, model in catalog().items() if model.file.citation]


def milliseconds(*works: Callable[[], object], rounds: int = 30) -> list[float]:
    """The median time of each. They take turns, so that a change in the machine's pace touches all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds + 1):
        for work, taken in zip(works, times, strict=True):
            began = perf_counter()
            work()
            taken.append(1000 * (perf_counter() - began))
    return [median(taken[1:]) for taken in times]


def report(head: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    cells = [
        [(f"{cell:.3g}" if cell < 1000 else f"{cell:.0f}") if isinstance(cell, float) else str(cell) for cell in row]
        for row in rows
    ]
    print(as_table([head, *cells]) + "\n", flush=True)
