"""A scenario as SBML Level 3 Version 2."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from models.analysis.moments import find_moments
from models.deadline import check_deadline
from models.errors import SolverError
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, TIME, ZERO, compared, number
from models.importing.sbml.annotation import annotation, flow_ids, ids_of
from models.importing.sbml.mathml_writer import MathWriter, element
from models.importing.sbml.system import SECONDS_IN, free_name, readers_of, written_out
from models.model_file import Pulse, Quantity
from models.numbers import exact
from models.pulses import CompiledPulse
from models.scenario import Scenario
from models.symbolic.expression import Expression
from models.symbolic.parser import parse

_SBML = "http://www.sbml.org/sbml/level3/version2/core"
_LISTS = {
    "functionDefinition": "listOfFunctionDefinitions",
    "unitDefinition": "listOfUnitDefinitions",
    "compartment": "listOfCompartments",
    "species": "listOfSpecies",
    "parameter": "listOfParameters",
    "initialAssignment": "listOfInitialAssignments",
    "assignmentRule": "listOfRules",
    "reaction": "listOfReactions",
    "event": "listOfEvents",
}
_MOST_STOPS = 100
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_sbml(scenario: Scenario) -> str:
    root = element("sbml", _Writer(scenario).whole(), xmlns=_SBML, level="3", version="2")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + _NOT_XML.sub(" ", ElementTree.tostring(root, "unicode")) + "\n"


def _list(tag: str, children: list[Element]) -> Element | None:
    return element(tag, *children) if children else None


def _notes(*paragraphs: str) -> Element | None:
    said = [element("p", text=each) for each in paragraphs if each]
    return element("notes", element("body", *said, xmlns="http://www.w3.org/1999/xhtml")) if said else None


class _Writer:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model, self.file = scenario, scenario.model, scenario.model.file
        self.ids, self.flow_ids = ids_of(self.file), flow_ids(self.file)
        self.taken = {*self.ids, *self.ids.values(), *self.flow_ids, "pi", "time"}
        self.math = MathWriter(self.ids, free_name("modulo", self.taken))
        self.parts: list[Element] = []
        self.units: dict[str, Element] = {}
        self.compartment = free_name("population", self.taken)
        self.now = self.add_schedule()
        """What stands for each parameter that has a campaign or a season, and holds its value with them."""
        scheduled = readers_of(self.now, self.model.derived)
        self.scheduled = {name: each for name, each in self.model.derived.items() if name in scheduled}

    def whole(self) -> Element:
        self.parts.append(element("compartment", id=self.compartment, spatialDimensions="3", size="1", constant=True))
        self.add_quantities()
        for index in range(len(self.file.flows)):
            self.add_reaction(index)
        for record, pulse in zip(self.file.pulses, self.model.pulses, strict=True):
            self.add_pulse(record, pulse)
        self.add_stops()
        time_unit = self.unit(self.model.time_unit.lower())
        parts = [*self.math.definitions(), *self.units.values(), *self.parts]
        lists = [_list(name, [part for part in parts if part.tag == tag]) for tag, name in _LISTS.items()]
        notes = _notes(self.file.description, self.file.citation)
        attributes = {"name": self.file.name, "timeUnits": time_unit, "substanceUnits": "item", "extentUnits": "item"}
        return element("model", notes, annotation(self.scenario), *lists, id=self.new("model"), **attributes)

    def new(self, wanted: str) -> str:
        id = free_name(wanted, self.taken)
        self.ids[id] = id
        return id

    def unit(self, words: str) -> str:
        """Only a time or a rate can be told from its words."""
        word = words.removeprefix("per ").removesuffix("s")
        if word not in SECONDS_IN:
            return ""
        id, exponent = (f"per_{word}", "-1") if words.startswith("per ") else (f"{word}s", "1")
        unit = element("unit", kind="second", exponent=exponent, scale="0", multiplier=str(SECONDS_IN[word]))
        self.units[id] = element("unitDefinition", element("listOfUnits", unit), id=id)
        return id

    def unscheduled(self, formula: Expression) -> Expression:
        """Starts, and the times and parameters of pulses, know nothing of campaigns and seasons."""
        return formula.replaced(written_out(self.scheduled, formula.names()))

    def add_parameter(
        self, id: str, about: Quantity, value: float | None = None, is_constant: bool = False
    ) -> Expression:
        attributes = {
            "name": about.label,
            "value": "" if value is None else exact(value),
            "units": self.unit(about.unit),
        }
        self.parts.append(element("parameter", _notes(about.description), id=id, **attributes, constant=is_constant))
        return algebra.name(id)

    def add_rule(self, id: str, about: Quantity, formula: Expression) -> Expression:
        self.parts.append(element("assignmentRule", self.math.math(formula), variable=id))
        return self.add_parameter(id, about)

    def add_start(self, id: str, formula: Expression) -> None:
        self.parts.append(element("initialAssignment", self.math.math(self.unscheduled(formula)), symbol=id))

    def add_quantities(self) -> None:
        values, pulsed = self.scenario.values, {name for pulse in self.model.pulses for name in pulse.changes}
        for (name, state), typed in zip(self.file.states.items(), self.scenario.typed_starts, strict=True):
            id, start = self.ids[name], parse(state.initial)
            attributes = {"name": state.label, "compartment": self.compartment, "initialAmount": exact(values[name])}
            kind = {"hasOnlySubstanceUnits": True, "boundaryCondition": False, "constant": False}
            self.parts.append(element("species", _notes(state.description), id=id, **attributes, **kind))
            if typed is None and set(start.names()):
                self.add_start(id, start)
        for name, parameter in self.file.parameters.items():
            self.add_parameter(self.ids[name], parameter, values[name], name not in pulsed)
        for name, derived in self.file.derived.items():
            self.add_rule(self.ids[name], derived, self.model.derived[name].replaced(self.now))

    def add_reaction(self, index: int) -> None:
        check_deadline()
        flow, rate = self.file.flows[index], self.model.rates[index].replaced(self.now)
        lists = [
            element(tag, element("speciesReference", species=self.ids[end], stoichiometry="1", constant=True))
            for tag, end in (("listOfReactants", flow.source), ("listOfProducts", flow.target))
            if end is not None
        ]
        read = set(rate.names()) - {flow.source, flow.target}
        modifiers = [element("modifierSpeciesReference", species=self.ids[n]) for n in self.model.states if n in read]
        children = _notes(flow.description), *lists, _list("listOfModifiers", modifiers)
        law = element("kineticLaw", self.math.math(rate))
        self.parts.append(
            element("reaction", *children, law, id=self.flow_ids[index], name=flow.label, reversible=False)
        )

    def add_schedule(self) -> dict[str, Expression]:
        """A campaign is switched by events, since a solver can step over a short piece of a `piecewise`."""
        values: dict[str, Expression] = {}
        for count, campaign in enumerate(self.scenario.schedule.campaigns, 1):
            name, id = campaign.parameter, self.new(f"campaign_{count}")
            is_on = self.add_parameter(
                id, Quantity(label=f"Whether campaign {count} is on"), float(campaign.start == 0)
            )
            for word, time, value in (("start", campaign.start, ONE), ("end", campaign.end, ZERO)):
                if time > 0:
                    self.add_event(f"{id}_{word}", compared(">=", TIME, number(time)), {id: value}, 0)
            values[name] = algebra.chosen(is_on, number(campaign.value), values.get(name, algebra.name(name)))
        for season in self.scenario.schedule.seasons:
            name, cosine = season.parameter, "cos(turn * (t - peak) / year)"
            numbers = {"turn": 2 * math.pi, "swing": season.amplitude, "peak": season.peak, "year": self.model.year}
            factor = parse(f"1 + swing * {cosine}").replaced({key: number(value) for key, value in numbers.items()})
            values[name] = algebra.product(values.get(name, algebra.name(name)), factor)
        about = Quantity(description="With its campaigns and its season.")
        return {name: self.add_rule(self.new(f"{self.ids[name]}_now"), about, each) for name, each in values.items()}

    def add_stops(self) -> None:
        """Events that set nothing, where a rate that uses t changes suddenly, so that no solver steps over it."""
        with suppress(SolverError):
            moments = find_moments(self.scenario, 0, self.scenario.horizon)
            for time in moments if len(moments) <= _MOST_STOPS else ():
                self.add_event("stop", compared(">=", TIME, number(float(f"{time:.9g}"))), {}, 0)

    def add_pulse(self, record: Pulse, pulse: CompiledPulse) -> None:
        """One event for each `at`. One that repeats counts itself, and so puts off its own trigger."""
        stem = f"pulse_{pulse.number}"
        changes = {
            name: each.replaced(self.now) if name in self.file.states else self.unscheduled(each)
            for name, each in pulse.changes.items()
        }
        every, until = (self.fixed(f"{stem}_{key}", getattr(record, key)) for key in ("every", "until"))
        for text, skipped in self.distinct(record, pulse):
            check_deadline()
            due, counting, slack = self.fixed(f"{stem}_at", text) or ZERO, {}, ZERO
            if every:
                count = self.add_parameter(self.new(f"{stem}_count"), Quantity(), skipped)
                due, counting = (
                    algebra.total(due, algebra.product(count, every)),
                    {count.text: algebra.total(count, ONE)},
                )
                slack = algebra.product(number(1e-9), every)
            tests = [compared(">=", TIME, due), ONE if every else compared(">=", due, ZERO)]
            tests += [compared("<=", due, algebra.total(until, slack))] if until else []
            self.add_event(stem, algebra.joined("and", *tests), changes | counting, pulse.number, record)

    def distinct(self, record: Pulse, pulse: CompiledPulse) -> Iterator[tuple[str, int]]:
        """Each `at` that adds times of its own, with how many of its repeats fall before time 0."""
        every, _, *firsts = pulse.timing.at(self.scenario.start, self.scenario.parameters).tolist()
        phases = set()
        for first, text in sorted(zip(firsts, record.at, strict=True)):
            if (phase := first % every if every else first) not in phases:
                phases.add(phase)
                yield text, max(0, math.ceil(-first / every)) if every else 0

    def fixed(self, wanted: str, text: str | None) -> Expression | None:
        """A pulse's times are worked out once, from the starting values."""
        if text is None or not set((formula := parse(text)).names()):
            return None if text is None else formula
        id = self.new(wanted)
        self.add_start(id, formula)
        return self.add_parameter(id, Quantity(), is_constant=True)

    def add_event(
        self, wanted: str, trigger: Expression, changes: dict[str, Expression], rank: int, about: Pulse | None = None
    ) -> None:
        """Those at one time apply in the order of their ranks."""
        given = [element("eventAssignment", self.math.math(each), variable=self.ids[n]) for n, each in changes.items()]
        children = [
            _notes(about.description if about else ""),
            element("trigger", self.math.math(trigger, is_condition=True), initialValue=False, persistent=True),
            element("priority", self.math.math(number(-rank))),
            _list("listOfEventAssignments", given),
        ]
        label = about.label if about else ""
        self.parts.append(element("event", *children, id=self.new(wanted), name=label, useValuesFromTriggerTime=False))
