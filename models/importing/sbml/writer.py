"""A scenario as SBML Level 3 Version 2. This needs no libSBML."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

from models.analysis.moments import find_moments
from models.deadline import check_deadline
from models.errors import SolverError
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, TIME, ZERO, compared, number
from models.importing.sbml.annotation import annotation
from models.importing.sbml.draft import Draft, notes
from models.importing.sbml.mathml_writer import element
from models.importing.sbml.system import readers_of, written_out
from models.model_file import Pulse, Quantity
from models.pulses import CompiledPulse
from models.scenario import Scenario
from models.symbolic.expression import Expression
from models.symbolic.parser import parse

_SBML = "http://www.sbml.org/sbml/level3/version2/core"
_MOST_STOPS = 100
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SEASON = "1 + swing * cos(turn * (t - peak) / year)"


def write_sbml(scenario: Scenario) -> str:
    file, draft = scenario.model.file, _Writer(scenario).draft
    units = {"timeUnits": draft.unit(scenario.model.time_unit.lower()), "substanceUnits": "item", "extentUnits": "item"}
    children = notes(file.description, file.citation), annotation(scenario), *draft.lists()
    model = element("model", *children, id=draft.new("model"), name=file.name, **units)
    root = element("sbml", model, xmlns=_SBML, level="3", version="2")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + _NOT_XML.sub(" ", ElementTree.tostring(root, "unicode")) + "\n"


class _Writer:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model, self.file = scenario, scenario.model, scenario.model.file
        self.draft = Draft(self.file)
        self.now = self.add_schedule()
        """For each parameter with a campaign or a season, the name of its value with them."""
        scheduled = readers_of(self.now, self.model.derived)
        self.scheduled = {name: each for name, each in self.model.derived.items() if name in scheduled}
        self.add_quantities()
        for index, (flow, rate) in enumerate(zip(self.file.flows, self.model.rates, strict=True)):
            check_deadline()
            self.draft.add_reaction(index, flow, rate.replaced(self.now))
        for record, pulse in zip(self.file.pulses, self.model.pulses, strict=True):
            self.add_pulse(record, pulse)
        self.add_stops()

    def unscheduled(self, formula: Expression) -> Expression:
        """Starts, and the times and parameters of pulses, know nothing of campaigns and seasons."""
        return formula.replaced(written_out(self.scheduled, formula.names()))

    def add_quantities(self) -> None:
        values, pulsed = self.scenario.values, {name for pulse in self.model.pulses for name in pulse.changes}
        for (name, state), typed in zip(self.file.states.items(), self.scenario.typed_starts, strict=True):
            self.draft.add_species(name, state, values[name])
            if typed is None and set((start := parse(state.initial)).names()):
                self.draft.add_start(name, self.unscheduled(start))
        for name, parameter in self.file.parameters.items():
            self.draft.add_parameter(name, parameter, values[name], constant=name not in pulsed)
        for name, derived in self.file.derived.items():
            self.draft.add_rule(name, derived, self.model.derived[name].replaced(self.now))

    def add_schedule(self) -> dict[str, Expression]:
        """A campaign is switched by events, since a solver can step over a short piece of a `piecewise`."""
        draft, values = self.draft, dict[str, Expression]()
        for count, campaign in enumerate(self.scenario.schedule.campaigns, 1):
            name, is_on = campaign.parameter, draft.new(f"campaign_{count}")
            draft.add_parameter(is_on, Quantity(label=f"Whether campaign {count} is on"), float(campaign.start == 0))
            for word, time, value in (("start", campaign.start, ONE), ("end", campaign.end, ZERO)):
                if time > 0:
                    draft.add_event(f"{is_on}_{word}", compared(">=", TIME, number(time)), {is_on: value}, 0)
            otherwise = values.get(name, algebra.name(name))
            values[name] = algebra.chosen(algebra.name(is_on), number(campaign.value), otherwise)
        for season in self.scenario.schedule.seasons:
            numbers = {"turn": 2 * math.pi, "swing": season.amplitude, "peak": season.peak, "year": self.model.year}
            factor = parse(_SEASON).replaced({key: number(value) for key, value in numbers.items()})
            name = season.parameter
            values[name] = algebra.product(values.get(name, algebra.name(name)), factor)
        now = {name: algebra.name(draft.new(f"{draft.ids[name]}_now")) for name in values}
        for name, formula in values.items():
            draft.add_rule(now[name].text, Quantity(description="With its campaigns and its season."), formula)
        return now

    def add_stops(self) -> None:
        """Events that set nothing, where a rate that uses t changes suddenly, so that no solver steps over it."""
        if all(cue.is_angle for cue in self.model.cues):
            return
        with suppress(SolverError):
            moments = find_moments(self.scenario, 0, self.scenario.horizon)
            for time in moments if len(moments) <= _MOST_STOPS else ():
                self.draft.add_event("stop", compared(">=", TIME, number(float(f"{time:.9g}"))), {}, 0)

    def add_pulse(self, record: Pulse, pulse: CompiledPulse) -> None:
        """One event for each `at`. One that repeats counts itself, and so puts off its own trigger."""
        stem = f"pulse_{pulse.number}"
        changes = {
            name: each.replaced(self.now) if name in self.file.states else self.unscheduled(each)
            for name, each in pulse.changes.items()
        }
        every = self.fixed(f"{stem}_every", record.every) if record.every else None
        until = self.fixed(f"{stem}_until", record.until) if record.until else None
        for text, skipped in self.distinct(record, pulse):
            check_deadline()
            due, counting, slack = self.fixed(f"{stem}_at", text), {}, ZERO
            if every:
                count = algebra.name(self.draft.new(f"{stem}_count"))
                self.draft.add_parameter(count.text, Quantity(), skipped)
                counting[count.text] = algebra.total(count, ONE)
                due, slack = algebra.total(due, algebra.product(count, every)), algebra.product(number(1e-9), every)
            tests = [compared(">=", TIME, due), ONE if every else compared(">=", due, ZERO)]
            tests += [compared("<=", due, algebra.total(until, slack))] if until else []
            self.draft.add_event(stem, algebra.joined("and", *tests), changes | counting, pulse.number, record)

    def distinct(self, record: Pulse, pulse: CompiledPulse) -> Iterator[tuple[str, int]]:
        """Each `at` that adds times of its own, with how many of its repeats fall before time 0."""
        every, _, *firsts = pulse.timing.at(self.scenario.start, self.scenario.parameters).tolist()
        pulse.times(self.scenario.parameters, self.scenario.horizon)  # Refuses times that are not valid.
        phases = set()
        for first, text in sorted(zip(firsts, record.at, strict=True)):
            if (phase := first % every if every else first) not in phases:
                phases.add(phase)
                yield text, max(0, math.ceil(-first / every)) if every else 0

    def fixed(self, wanted: str, text: str) -> Expression:
        """A pulse's times are worked out once, from the starting values."""
        if not set((formula := parse(text)).names()):
            return formula
        name = self.draft.new(wanted)
        self.draft.add_parameter(name, Quantity(), constant=True)
        self.draft.add_start(name, self.unscheduled(formula))
        return algebra.name(name)
