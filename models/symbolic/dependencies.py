"""Which named formulas read which."""

from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter

from models.symbolic.expression import Expression


def in_order(formulas: Mapping[str, Expression]) -> list[str]:
    """Each name after those that its formula reads. Raises graphlib's CycleError if there is no such order."""
    needs = {name: [used for used in formula.names() if used in formulas] for name, formula in formulas.items()}
    return list(TopologicalSorter(needs).static_order())


def reached(first: Iterable[str], links: Mapping[str, Iterable[str]]) -> set[str]:
    seen = set(first)
    waiting = list(seen)
    while waiting:
        fresh = set(links.get(waiting.pop(), ())) - seen
        seen |= fresh
        waiting += fresh
    return seen
