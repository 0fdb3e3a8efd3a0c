"""Reading MODEL with its flags. What was proposed or assumed on the way goes to standard error."""

import sys
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from models.errors import InputError, printable, quoted
from models.importing.convert import Converted, convert, kind_of
from models.importing.text import declared_spelling
from models.library import catalog, find_model, read_file
from models.model import Model
from models.numbers import read_number
from models.per_head import concerns_infection, per_head_warning
from models.scenario import Scenario, preset_scenario, read_scenario
from models.schema import located
from models.text import decode_text
from models.workspace import is_scenario_file, read_scenario_file


def scenario_of(arguments: Namespace) -> Scenario:
    changes = {}
    for setting in arguments.set:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set needs NAME=VALUE, but got {quoted(setting)}")
        changes[name.strip().removesuffix("(0)")] = value
    scenario = _open(arguments, changes)
    return scenario.changed({settable_name(scenario.model, name): value for name, value in changes.items()})


def settable_name(model: Model, typed: str) -> str:
    """A parameter or a state, in any spelling: `beta` finds β."""
    name = declared_spelling(typed, (*model.parameters, *model.observables))
    if name in model.file.derived:
        formula = quoted(model.file.derived[name].expression, 80)
        raise InputError(f"{quoted(name)} is not a parameter: it follows {formula}, so change what that is made of")
    return name


def listed_names(typed: str) -> list[str]:
    return [name.strip() for name in typed.split(",") if name.strip()]


def _open(arguments: Namespace, changes: Mapping[str, str]) -> Scenario:
    name, preset = arguments.model, arguments.preset
    infected = None if arguments.infected is None else listed_names(arguments.infected)
    if name in catalog() or not ({".", "/", "\\"} & {*name} or Path(name[:200]).is_file()):
        return _marked(preset_scenario(find_model(name), preset), infected)
    raw = read_file(Path(name), 8 * 2**20)
    with located(Path(name).name):
        text = decode_text(raw)
        if not is_scenario_file(text):
            values = _numbers(changes) if kind_of(text) == "text" else {}
            return preset_scenario(_told(convert(text, infected=infected, values=values), infected), preset)
        if preset is not None:
            raise InputError("a scenario file names its own preset, so --preset cannot be used with it")
        return _marked(read_scenario_file(text).scenario, infected)


def _marked(scenario: Scenario, infected: list[str] | None) -> Scenario:
    if infected is None:
        return scenario
    model = _told(convert(scenario.model.source, infected=infected), infected)
    return read_scenario(scenario.record() | {"source": model.source})


def _numbers(changes: Mapping[str, str]) -> dict[str, float]:
    numbers = {}
    for name, value in changes.items():
        with located(f"--set {quoted(name)}"):
            numbers[name] = read_number(value)
    return numbers


def _told(converted: Converted, infected: list[str] | None) -> Model:
    model = converted.model
    for note in converted.notes:
        _tell(f"Note: {note}")
    if missing := converted.missing:
        names, first = ", ".join(quoted(name, 200) for name in missing), missing[0]
        raise InputError(f"no value is given for {names}; add a line `{first} = …`, or pass `--set {first}=…`")
    if converted.is_proposed or infected is not None:
        states = ", ".join(name for name, state in model.file.states.items() if state.infected) or "none"
        _tell(f"Infected states: {states}" + (" (to change them, pass --infected)" if infected is None else ""))
        infections = [flow for flow in model.file.flows if flow.infection]
        for flow in infections:
            _tell(f"Proposed as an infection: {flow.source or ''} -> {flow.target}: {flow.rate}")
        if not infections:
            _tell("No flow is proposed as an infection, so there is no R0.")
    if (converted.kind == "text" or concerns_infection(model)) and (warning := per_head_warning(model)):
        _tell(f"Note: {warning}")
    return model


def _tell(line: str) -> None:
    print(printable(line), file=sys.stderr)
