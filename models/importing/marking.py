"""Marks put on a model file, and the order of its sliders."""

from collections.abc import Collection, Iterable
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from models.errors import InputError
from models.model_file import ModelFile, read_model_file
from models.model_writer import write_model_file
from models.symbolic.dependencies import reached
from models.symbolic.parser import parse


def marked(file: ModelFile, infected: Collection[str], infections: Collection[int]) -> ModelFile:
    """`infections` are the places of flows, from 0."""
    for place in infections:
        if not 0 <= place < len(file.flows):
            raise InputError(f"there is no flow {place + 1} to mark as an infection", "infections")
    states = {name: state.model_copy(update={"infected": name in infected}) for name, state in file.states.items()}
    flows = [flow.model_copy(update={"infection": place in infections}) for place, flow in enumerate(file.flows)]
    return file.model_copy(update={"states": states, "flows": tuple(flows)})


def levers_first(file: ModelFile) -> ModelFile:
    """The first parameters become the levers: those of the infections, then those of the ways out of infection."""
    links = {name: set(parse(each.expression).names()) for name, each in file.derived.items()}

    def read_by(formulas: Iterable[str]) -> set[str]:
        return reached({name for formula in formulas for name in parse(formula).names()}, links)

    infecting = read_by(flow.rate for flow in file.flows if flow.infection)
    ending = read_by(flow.rate for flow in file.flows if flow.source and file.states[flow.source].infected)
    # A population or a death rate that all share is not what users come to move.
    common = read_by(
        flow.rate for flow in file.flows if not flow.target and not file.states[flow.source or ""].infected
    )
    common |= read_by(state.initial for state in file.states.values())
    order = sorted(
        file.parameters, key=lambda name: (name not in infecting | ending, name in common, name not in infecting)
    )
    return file.model_copy(update={"parameters": {name: file.parameters[name] for name in order}})


def with_marks_of(file: ModelFile, source: str) -> str:
    """The source with the marks of `file`, and its own comments and layout where they can be kept."""
    try:
        document: Any = tomlkit.parse(source.removeprefix("\ufeff"))
        states = document["states"]
        for name, state in file.states.items():
            if state.infected and not isinstance(states[name], dict):
                line = tomlkit.inline_table()
                line["initial"] = states[name].unwrap()
                states[name] = line
            if isinstance(states[name], dict):
                _set(states[name], "infected", state.infected)
        for entry, flow in zip(document["flows"], file.flows, strict=True):
            _set(entry, "infection", flow.infection)
        if read_model_file(edited := tomlkit.dumps(document)) == file:
            return edited
    except (TOMLKitError, InputError):
        pass  # Such as a code fence, which only our own reader takes.
    return write_model_file(file)


def _set(entry: dict[str, Any], key: str, is_marked: bool) -> None:
    if is_marked or key in entry:
        entry[key] = is_marked
