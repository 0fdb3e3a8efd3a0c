"""Notes on what a text leaves open."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from models.errors import quoted
from models.importing.text.expressions import START
from models.importing.text.spelling import loose_key_of
from models.model_file import ModelFile

_MOST_LISTED = 12


def listed(phrases: Sequence[str]) -> str:
    return ", ".join(phrases[:_MOST_LISTED]) + (", …" if phrases[_MOST_LISTED:] else "")


def remarks(file: ModelFile, missing: Sequence[str], used: set[str], started: set[str]) -> Iterator[str]:
    unused = [name for name in file.parameters if name not in used]
    for name in missing[:_MOST_LISTED]:
        if near := get_close_matches(name, unused, n=1, cutoff=0.7):
            yield f"{quoted(name)} has no value; did you mean {quoted(near[0])}?"
        if name[0] == "N" and len(members := _population(file, loose_key_of(name)[1:])) > 1:
            yield f"If {quoted(name)} is the whole population, add a line such as `{name} = {' + '.join(members)}`."
    starts = {loose_key_of(state) + "0": state for state in file.states if state not in started}
    for name in unused:
        if state := starts.get(loose_key_of(name)):
            yield f"{quoted(name)} is not a start. To start {quoted(state)} there, add `{state}(0) = {name}`."
    if others := [quoted(name) for name in unused if loose_key_of(name) not in starts]:
        yield f"Nothing uses {listed(others)}."
    if copied := [quoted(f"{name.removeprefix(START)}(0)") for name in sorted(used) if name.startswith(START)]:
        yield f"What uses {listed(copied)} takes the text's own value, and does not follow a later change of a start."
    if not started:
        first = next(iter(file.states))
        yield f"No start is given, so all states start at 0, and R0 may be 0. Add lines such as `{first}(0) = 990`."


def _population(file: ModelFile, subscript: str) -> list[str]:
    """The first state with this subscript, as S_h has that of N_h, and all that flows join to it."""
    joined = set([state for state in file.states if loose_key_of(state).endswith(subscript)][:1])
    pairs = [{flow.source, flow.target} for flow in file.flows if flow.source and flow.target]
    while more := {state for pair in pairs if pair & joined for state in pair} - joined:
        joined |= more
    return [state for state in file.states if state in joined]
