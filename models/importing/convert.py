"""Any text of a model, as an ordinary model file with its marks."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from models import limits
from models.errors import InputError, quoted, unknown
from models.importing.flows.marks import Proposal
from models.importing.marking import levers_first, marked, with_marks_of
from models.importing.reading import Reading
from models.importing.sbml import read_sbml
from models.importing.text import declared_spelling, read_text
from models.library import model_from_text
from models.model import Model
from models.model_file import ModelFile
from models.model_writer import write_model_file

Kind = Literal["toml", "text", "sbml"]
NO_INFECTION = "No infection was found in the flows, so there is no R0 until the infected states are marked."
_SECOND_CONTAGION = (
    "What spreads by contact in {} was taken for awareness or another behaviour. "
    "If it is a second strain, mark it as infected too, since R0 depends on that."
)
_KEYS = "|".join(ModelFile.model_fields)
_TABLE = re.compile(rf"""\[\[?\s*["']?(?:{_KEYS})\b|(?:states|flows)\s*(?:\.|=\s*[\[{{])""")
_TOML_LINE = re.compile(rf"""["']?(?:{_KEYS})["']?\s*=|format\b|\[\[?[\w. -]*\]\]?$|[\w.-]+\s*=\s*["'“{{]""")
_EQUATION = re.compile(
    r"/\s*d\s*t\b|dt\s*=.*[-+*]|->|[→⟶⇒]|\\(?:[dt]?frac|dot|to|rightarrow)|\w['′’]\s*(?:\(t\)\s*)?&?=|\u0307"
)


@dataclass(frozen=True)
class Converted:
    kind: Kind
    source: str
    """The model file. While any value is `missing` it holds stand-ins, and must not be run or stored."""
    model: Model
    is_proposed: bool = False
    """Whether the infected states are a proposal for the user to confirm."""
    missing: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def kind_of(text: str) -> Kind:
    """By its look and not by reading it, so that a text with a mistake gets the message of its own kind."""
    lines = (
        line.strip("\ufeff \t") for line in unicodedata.normalize("NFKD", text[: limits.MODEL_CHARACTERS]).splitlines()
    )
    kept = [line for line in lines if line and not line.startswith(("```", "#"))]
    if kept and kept[0].startswith("<"):
        return "sbml"
    if not kept or any(map(_TABLE.match, kept)):
        return "toml"
    if any(_EQUATION.search(re.split('[#"“]', line, maxsplit=1)[0]) for line in kept):
        return "text"
    return "toml" if any(map(_TOML_LINE.match, kept)) else "text"


def convert(
    text: str,
    *,
    infected: Sequence[str] | None = None,
    infections: Sequence[int] | None = None,
    values: Mapping[str, float] = {},
) -> Converted:
    """`infected` and `infections`, the places of flows from 0, override the marks. `values` fills those missing."""
    kind = kind_of(text)
    if kind == "toml" and infected is None and infections is None:
        return Converted(kind, text, model_from_text(text))
    reading = _read(kind, text, values)
    file, notes = reading.file, reading.notes
    given = reading.infected if infected is None else [_state(name, file) for name in infected]
    if reading.is_marked:
        own = [name for name, state in file.states.items() if state.infected]
        given = own if given is None else given
        if infections is None and set(given) == set(own):
            infections = [place for place, flow in enumerate(file.flows) if flow.infection]
    proposal = Proposal(file)
    states = proposal.infected() if given is None else given
    if given is None and not states:
        notes += (NO_INFECTION,)
    elif given is None and (doubtful := proposal.doubtful(states)):
        notes = (_SECOND_CONTAGION.format(", ".join(map(quoted, doubtful))), *notes)
    file = marked(file, states, proposal.infections(states) if infections is None else infections)
    file = file if reading.is_marked else levers_first(file)
    source = with_marks_of(file, text) if kind == "toml" else write_model_file(file)
    return Converted(kind, source, _model(source, file), given is None, reading.missing, notes)


def _state(name: str, file: ModelFile) -> str:
    if (spelled := declared_spelling(name, file.states)) not in file.states:
        raise InputError(f"infected: {unknown('state', name, file.states)}", "infected")
    return spelled


def _read(kind: Kind, text: str, values: Mapping[str, float]) -> Reading:
    if kind == "sbml":
        return read_sbml(text)
    if kind == "text":
        return read_text(text, values)
    return Reading(model_from_text(text).file, is_marked=True)


def _model(source: str, file: ModelFile) -> Model:
    """The user never saw the flows numbered, so a mistake in one is told by its ends and its rate."""
    try:
        return model_from_text(source)
    except InputError as error:
        found = re.match(r"flow (\d+)", str(error))
        if not found:
            raise
        flow = file.flows[int(found[1]) - 1]
        ends = " ".join(f"{word} {quoted(end)}" for word, end in (("from", flow.source), ("to", flow.target)) if end)
        raise InputError(f"the flow {quoted(flow.rate, 60)} {ends}{str(error)[found.end() :]}", error.field) from None
