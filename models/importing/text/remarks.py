"""Notes on what a text leaves open."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from models.errors import quoted
from models.importing.flows.facts import Names
from models.importing.text.expressions import START
from models.importing.text.spelling import loose_key_of
from models.model_file import ModelFile
from models.symbolic.parser import parse

_MOST_LISTED = 12

NO_START = "No start is given"


def listed(phrases: Sequence[str]) -> str:
    return ", ".join(phrases[:_MOST_LISTED]) + (", …" if phrases[_MOST_LISTED:] else "")


def remarks(
    file: ModelFile, free: Sequence[str], missing: Sequence[str], used: set[str], started: set[str]
) -> Iterator[str]:
    """`free` are the names that the text gives no value, and `missing` those that still have none."""
    unused = [name for name in file.parameters if name not in used]
    yield from _lost_signs(file)
    for name in missing[:_MOST_LISTED]:
        if near := get_close_matches(name, unused, n=1, cutoff=0.7):
            yield f"{quoted(name)} has no value; did you mean {quoted(near[0])}?"
        elif len(free) == 1 < len(file.parameters) and (meant := _meant(name, file)):
            yield f"{quoted(name)} has no value; did you mean {meant}?"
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
        yield f"{NO_START}, so all states start at 0, and R0 may be 0. Add lines such as `{first}(0) = 990`."


def _meant(name: str, file: ModelFile) -> str:
    """The only name without a value may well be a slip."""
    if name == "x":
        return "`*`"
    if name[-1] in "23" and name[:-1] in file.states:
        return quoted(f"{name[:-1]}^{name[-1]}")
    others = {each.lower(): each for each in (*file.parameters, *file.derived, *file.states) if each != name}
    near = get_close_matches(name.lower(), others, n=1, cutoff=0.85)
    return quoted(others[near[0]]) if near else ""


def _lost_signs(file: ModelFile) -> Iterator[str]:
    """A term with one sign in two equations, one of them that of a state which it needs."""
    names, first = Names(file), dict[tuple[bool, int], str]()
    for flow in file.flows:
        if (state := flow.source or flow.target) and not (flow.source and flow.target):
            facts = names.facts(parse(flow.rate))
            other = first.setdefault((not flow.source, facts.fingerprint), state)
            if other != state and any(facts.needs >> names.states.index(each) & 1 for each in (other, state)):
                both = f"{'leaves' if flow.source else 'enters'} both {quoted(other)} and {quoted(state)}"
                yield f"{quoted(flow.rate, 80)} {both}. If it moves from one to the other, one sign is wrong."


def _population(file: ModelFile, subscript: str) -> list[str]:
    """The first state with this subscript, as S_h has that of N_h, and all that flows join to it."""
    joined = set([state for state in file.states if loose_key_of(state).endswith(subscript)][:1])
    pairs = [{flow.source, flow.target} for flow in file.flows if flow.source and flow.target]
    while more := {state for pair in pairs if pair & joined for state in pair} - joined:
        joined |= more
    return [state for state in file.states if state in joined]
