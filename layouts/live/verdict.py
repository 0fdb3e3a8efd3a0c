"""R0, what this run does, and what happens in the long run. During a drag, assets/js/verdict.js does the same."""

import math
from dataclasses import dataclass

from layouts.live.phrases import ENDINGS, LEADS, LONG_RUNS, OPENINGS, filled
from layouts.live.prospect import Prospect, amount, counts_shares, find_prospects
from layouts.naming import main_state
from models.analysis.shape import Shape, read_shape
from models.frame import Frame
from models.model import Model
from models.numbers import rounded
from models.units import is_scaled, is_share

_NOT_EMPTIED = ("no-infection", "changing", "marked")
"""Kinds of prospect that hold even where nobody is infected, since cases may yet arrive or have no meaning."""


@dataclass(frozen=True)
class Outcome:
    tone: str
    run: list[str]
    long: list[str]
    """What follows each lead: plain and bold pieces by turns."""

    @property
    def word(self) -> str:
        """The long run's bold words."""
        return self.long[1]

    @property
    def sentence(self) -> str:
        return f"{LEADS['run']} {''.join(self.run)} {LEADS['long']} {''.join(self.long)}"


def outcome(frame: Frame) -> Outcome:
    model, course = frame.scenario.model, frame.course
    shape, (prospect,) = read_shape(frame.scenario, course), find_prospects([frame])
    words = model_words(model) | prospect.words
    words |= {"start": amount(model, shape.start), "end": amount(model, shape.end), "peak": amount(model, course.peak)}
    words["moment"] = f"{words['on']} {rounded(course.peak_time)}"
    keys = (f"{shape.opening} {shape.ending}", shape.opening, shape.ending)
    run = OPENINGS[shape.opening] + next(ENDINGS[key] for key in keys if key in ENDINGS)
    facts = _facts(frame, shape, prospect)
    kind = "empty" if shape.is_empty and prospect.kind not in _NOT_EMPTIED else prospect.kind
    _, tone, long = next(each for each in LONG_RUNS[kind] if all(facts[name] for name in each[0].split()))
    return Outcome(tone, filled(run, words), filled(long, words))


def _facts(frame: Frame, shape: Shape, prospect: Prospect) -> dict[str, bool]:
    """What a sentence about the long run can ask of the curve."""
    return {
        "gone": shape.ending == "gone",
        "level": shape.ending == "level" or shape.opening == "steady",
        "fall": shape.opening == "fall",
        "low": shape.is_low,
        "vanished": shape.has_vanished,
        "below": shape.end < prospect.level / 2,
        "away": abs(shape.end - prospect.level) > 0.05 * prospect.level,
        "primed": frame.last_r > 1,
    }


def model_words(model: Model) -> dict[str, str]:
    return {
        "infected": " infected" if model.equations.infected else "",
        "who": _who(model),
        "on": f"{'on' if model.time_unit == 'day' else 'in'} {model.time_unit}",
    }


def _who(model: Model) -> str:
    unit = model.quantity(main_state(model)).unit
    if counts_shares(model):
        return f"{unit.removeprefix('share ')} infected"
    return f"infected ({unit})" if is_scaled(unit) or is_share(unit) else f"infected {unit}".strip()


def wording(model: Model) -> dict[str, object]:
    """All that the page needs to word a verdict itself."""
    tables = {"leads": LEADS, "openings": OPENINGS, "endings": ENDINGS, "longRuns": LONG_RUNS}
    return {**tables, "notEmptied": _NOT_EMPTIED, "words": model_words(model)}


def announcement(r0: float | None, told: Outcome) -> str:
    """For a screen reader."""
    return f"R0 is {r0_text(r0)}. {told.sentence}"


def r0_text(r0: float | None) -> str:
    """Enough decimals to show which side of 1 it is on, and that it is not 0."""
    if r0 is None:
        return "none"
    distance = min(r0, abs(r0 - 1))
    decimals = 3 if not 1e-9 < distance < 0.001 else 1 - math.floor(math.log10(distance))
    return f"{r0:.{decimals}f}" if r0 < 1e6 else f"{r0:.3e}"
