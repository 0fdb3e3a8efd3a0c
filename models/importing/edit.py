"""The text in the editor, read together with what its author has filled in and ticked."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import Field

from models import limits
from models.errors import InputError
from models.importing.convert import Converted, convert, kind_of
from models.importing.locating import locate
from models.model import Model
from models.numbers import read_number
from models.scenario import preset_scenario
from models.schema import Label, Record


class Answers(Record):
    values: dict[Label, Label] = Field(default={}, max_length=limits.PARAMETERS + limits.STATES)
    """As they were typed."""
    infected: tuple[Label, ...] | None = Field(default=None, max_length=limits.STATES)
    infections: tuple[int, ...] | None = Field(default=None, max_length=limits.FLOWS)
    structure: Label = ""
    """What the ticks were for. They lapse once the text has other states, flows or marks."""


@dataclass(frozen=True)
class Blank:
    """A value that the text leaves open."""

    name: str
    typed: str
    problem: str = ""


@dataclass(frozen=True)
class Edit:
    converted: Converted
    structure: str
    is_proposed: bool
    """Whether the text leaves the marks open. `is_ticked` tells whether its author has chosen them since."""
    is_ticked: bool
    parameters: tuple[Blank, ...]
    starts: tuple[Blank, ...]

    @property
    def lacks_start(self) -> bool:
        return bool(self.starts) and not _started(self.converted.model)

    @property
    def is_complete(self) -> bool:
        """Otherwise the model holds stand-ins, and must not be run."""
        is_misread = any(blank.problem for blank in (*self.parameters, *self.starts))
        return not (self.converted.missing or self.lacks_start or is_misread)


def read_edit(text: str, answers: Answers) -> Edit:
    """A mistake comes with its place in the text, where that can be told."""
    try:
        edit = _read(text, answers)
        if edit.is_complete:
            preset_scenario(edit.converted.model)
    except InputError as error:
        if not error.span and len(text) <= limits.MODEL_CHARACTERS and kind_of(text) == "toml":
            error.span = locate(text, str(error))
        raise
    return edit


def _read(text: str, answers: Answers) -> Edit:
    plain = convert(text)
    parameters = _blanks(plain.missing, answers.values)
    starts = _blanks(_open_starts(plain), answers.values, may_be_negative=False)
    values = {each.name: read_number(each.typed) for each in (*parameters, *starts) if each.typed and not each.problem}
    converted = convert(text, values=values) if values else plain
    structure = _structure(converted.model)
    is_ticked = answers.structure == structure
    if is_ticked:
        ticked = convert(text, values=values, infected=answers.infected, infections=answers.infections)
        # Ticks that were put back leave a model file as it was written.
        converted = converted if _structure(ticked.model) == structure else ticked
    return Edit(converted, structure, plain.is_proposed, is_ticked, parameters, starts)


def _blanks(names: tuple[str, ...], typed: Mapping[str, str], may_be_negative: bool = True) -> tuple[Blank, ...]:
    blanks = []
    for name in names:
        text, problem = typed.get(name, "").strip(), ""
        try:
            if text and read_number(text) < 0 and not may_be_negative:
                problem = "it cannot start below zero"
        except InputError as error:
            problem = str(error)
        blanks.append(Blank(name, text, problem))
    return tuple(blanks)


def _started(model: Model) -> set[str]:
    return {name for name, state in model.file.states.items() if state.initial not in ("0", "0.0")}


def _open_starts(converted: Converted) -> tuple[str, ...]:
    """Papers seldom give a start. Without one, or without a first case, the curves would show nothing."""
    model, started = converted.model, _started(converted.model)
    infected = {name for name, state in model.file.states.items() if state.infected}
    if converted.kind != "text" or started & (infected or started):
        return ()
    return tuple(name for name in model.states if name not in started)


def _structure(model: Model) -> str:
    states = [(name, state.infected) for name, state in model.file.states.items()]
    flows = [(flow.source, flow.target, flow.infection) for flow in model.file.flows]
    return hashlib.sha256(repr((states, flows)).encode()).hexdigest()[:16]
