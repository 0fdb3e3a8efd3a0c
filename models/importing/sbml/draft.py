"""The elements of an SBML model while it is being written."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from models.importing.sbml import algebra
from models.importing.sbml.annotation import flow_ids, ids_of
from models.importing.sbml.mathml_writer import MathWriter, element
from models.importing.sbml.system import SECONDS_IN, free_name
from models.model_file import Flow, ModelFile, Pulse, Quantity
from models.numbers import exact
from models.symbolic.expression import Expression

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


def notes(*paragraphs: str) -> Element | None:
    said = [element("p", each) for each in paragraphs if each]
    return element("notes", element("body", *said, xmlns="http://www.w3.org/1999/xhtml")) if said else None


def _list(tag: str, children: list[Element]) -> Element | None:
    return element(tag, *children) if children else None


class Draft:
    """It is given our names, and writes their ids."""

    def __init__(self, file: ModelFile) -> None:
        self.states, self.ids, self.flow_ids = tuple(file.states), ids_of(file), flow_ids(file)
        self.taken = {*self.ids, *self.ids.values(), *self.flow_ids, "pi", "time"}
        self.math = MathWriter(self.ids, self.new("modulo"))
        self.units: dict[str, Element] = {}
        self.compartment = self.new("population")
        self.parts = [element("compartment", id=self.compartment, spatialDimensions="3", size="1", constant=True)]

    def lists(self) -> list[Element | None]:
        parts = [*self.math.definitions(), *self.units.values(), *self.parts]
        return [_list(name, [part for part in parts if part.tag == tag]) for tag, name in _LISTS.items()]

    def new(self, wanted: str) -> str:
        """A name that is its own id."""
        name = free_name(wanted, self.taken)
        self.ids[name] = name
        return name

    def unit(self, words: str) -> str:
        """Only a time or a rate can be told from its words."""
        word = words.removeprefix("per ").removesuffix("s")
        if word not in SECONDS_IN:
            return ""
        id, exponent = (f"per_{word}", "-1") if words.startswith("per ") else (f"{word}s", "1")
        unit = element("unit", kind="second", exponent=exponent, scale="0", multiplier=str(SECONDS_IN[word]))
        self.units[id] = element("unitDefinition", element("listOfUnits", unit), id=id)
        return id

    def add_species(self, name: str, about: Quantity, amount: float) -> None:
        place = {"id": self.ids[name], "name": about.label, "compartment": self.compartment}
        kind = {"hasOnlySubstanceUnits": True, "boundaryCondition": False, "constant": False}
        self.parts.append(element("species", notes(about.description), **place, initialAmount=exact(amount), **kind))

    def add_parameter(self, name: str, about: Quantity, value: float | None = None, constant: bool = False) -> None:
        words = {"id": self.ids[name], "name": about.label, "units": self.unit(about.unit)}
        text = "" if value is None else exact(value)
        self.parts.append(element("parameter", notes(about.description), **words, value=text, constant=constant))

    def add_rule(self, name: str, about: Quantity, formula: Expression) -> None:
        self.add_parameter(name, about)
        self.parts.append(element("assignmentRule", self.math.math(formula), variable=self.ids[name]))

    def add_start(self, name: str, formula: Expression) -> None:
        self.parts.append(element("initialAssignment", self.math.math(formula), symbol=self.ids[name]))

    def add_reaction(self, index: int, flow: Flow, rate: Expression) -> None:
        ends = [
            element(tag, element("speciesReference", species=self.ids[end], stoichiometry="1", constant=True))
            for tag, end in (("listOfReactants", flow.source), ("listOfProducts", flow.target))
            if end is not None
        ]
        read = set(rate.names()) - {flow.source, flow.target}
        modifiers = [element("modifierSpeciesReference", species=self.ids[n]) for n in self.states if n in read]
        law = element("kineticLaw", self.math.math(rate))
        children = notes(flow.description), *ends, _list("listOfModifiers", modifiers), law
        self.parts.append(element("reaction", *children, id=self.flow_ids[index], name=flow.label, reversible=False))

    def add_event(
        self, wanted: str, trigger: Expression, changes: Mapping[str, Expression], rank: int, about: Pulse | None = None
    ) -> None:
        """Those at one time apply one after another, the lowest rank first."""
        given = [element("eventAssignment", self.math.math(each), variable=self.ids[n]) for n, each in changes.items()]
        children = [
            notes(about.description if about else ""),
            element("trigger", self.math.math(trigger, is_condition=True), initialValue=False, persistent=True),
            element("priority", self.math.math(algebra.number(-rank))),
            _list("listOfEventAssignments", given),
        ]
        label = about.label if about else ""
        self.parts.append(element("event", *children, id=self.new(wanted), name=label, useValuesFromTriggerTime=False))
