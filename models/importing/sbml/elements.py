"""The elements of libSBML's model, read into a `System`."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from models import limits
from models.deadline import check_deadline
from models.errors import InputError, quoted
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ONE, ZERO, number
from models.importing.sbml.mathml import MathReader
from models.importing.sbml.system import Event, Reaction, Symbol, System, free_name, listed
from models.importing.sbml.units import UnitWords
from models.importing.sbml.words import words_of
from models.schema import located
from models.symbolic.expression import Expression


def read_system(model: Any, names: Mapping[str, str]) -> System:
    """`names` are for the ids that should not be their own."""
    counts = {"species": model.getNumSpecies(), "reactions": model.getNumReactions(), "events": model.getNumEvents()}
    for what, count in counts.items():
        if count > limits.FLOWS:
            raise InputError(f"the model has {count:,} {what}; the limit is {limits.FLOWS:,}")
    if any(rule.isAlgebraic() and rule.isSetMath() for rule in model.getListOfRules()):
        raise InputError("algebraic rules are not supported")
    return _Reader(model, names).system


def _references(reaction: Any) -> Iterator[tuple[int, Any]]:
    yield from ((-1, each) for each in reaction.getListOfReactants())
    yield from ((1, each) for each in reaction.getListOfProducts())


def _locals(reaction: Any) -> list[Any]:
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(index) for index in range(law.getNumParameters())]


class _Reader:
    def __init__(self, model: Any, names: Mapping[str, str]) -> None:
        self.names = names
        self.model, self.system, self.units = model, System(), UnitWords(model)
        self.symbols = self.system.symbols
        self.rules = [each for each in model.getListOfRules() if each.isSetMath()]
        self.starts = [each for each in model.getListOfInitialAssignments() if each.isSetMath()]
        self.assigned = {each.getVariable() for each in self.rules} | {each.getSymbol() for each in self.starts}
        self.targets = {each.getVariable() for e in model.getListOfEvents() for each in e.getListOfEventAssignments()}
        self.meanings: dict[str, Expression] = {}
        self.rates: dict[str, Expression] = {}
        self.math = MathReader(model, self.meanings, self.rate_of, self.set_apart)
        self.declare()
        for species in model.getListOfSpecies():
            self.read_species(species)
        self.read_rules()
        local_ids = Counter(each.getId() for reaction in model.getListOfReactions() for each in _locals(reaction))
        for reaction in model.getListOfReactions():
            with located(f"reaction {quoted(reaction.getId())}"):
                self.read_reaction(reaction, local_ids)
        for count, event in enumerate(model.getListOfEvents(), 1):
            self.read_event(event, f"event {quoted(event.getId() or event.getName() or count)}")
        if self.math.has_open_piecewise:
            self.system.notes.append("A `piecewise` is taken as 0 where none of its pieces gives a number.")

    def declare(self) -> None:
        model, reactions = self.model, list(self.model.getListOfReactions())
        elements = [("species", each, math.nan) for each in model.getListOfSpecies()]
        elements += [("parameter", each, _value(each)) for each in model.getListOfParameters()]
        elements += [("compartment", each, each.getSize() if each.isSetSize() else 1) for each in model.compartments]
        elements += [("reaction", each, math.nan) for each in reactions]
        if model.getLevel() == 3:
            references = [each for reaction in reactions for _, each in _references(reaction) if each.isSetId()]
            elements += [("stoichiometry", each, each.getStoichiometry()) for each in references]
        self.taken = {each.getId() for _, each, _ in elements}
        for kind, element, value in elements:
            check_deadline()
            id = element.getId()
            if id in self.meanings:
                raise InputError(f"the id {quoted(id)} is declared twice")
            is_plain = id not in self.assigned and id not in self.targets
            if is_plain and (kind == "stoichiometry" or (kind, value) == ("compartment", 1)):
                self.meanings[id] = ONE if math.isnan(value) else number(value)
            else:
                self.taken.discard(id)
                self.meanings[id] = self.add(self.names.get(id, id), kind, element, value)
                if self.meanings[id].text != self.names.get(id, id) and kind != "reaction":
                    self.system.notes.append(f"{quoted(id)} cannot be a name here, and is {self.title(id)}.")

    def title(self, id: str) -> str:
        return quoted(self.meanings[id].text)

    def add(self, wanted: str, kind: str, element: Any, value: float) -> Expression:
        name = free_name(wanted, self.taken)
        symbol = self.symbols[name] = Symbol(kind, words_of(element) | {"unit": self.units.of(kind, element)})
        if math.isfinite(value):
            symbol.start = number(value)
        elif math.isinf(value) and (element.getId() not in self.assigned):
            symbol.flaw = f"{quoted(name)}: `infinity` is not supported"
        return algebra.name(name)

    def meaning(self, id: str) -> Expression:
        if id not in self.meanings:
            raise InputError(f"{quoted(id)} is not declared")
        return self.meanings[id]

    def rate_of(self, name: str) -> Expression:
        if name not in self.rates:
            self.rates[name] = algebra.name(free_name(f"rate_of_{name}", self.taken))
            self.symbols[self.rates[name].text] = Symbol("rate", rate_of=name)
        return self.rates[name]

    def set_apart(self, formula: Expression) -> Expression:
        name = free_name(f"part_{len(self.symbols)}", self.taken)
        self.symbols[name] = Symbol("part", {"label": "Part of a long formula"}, rule=formula)
        return algebra.name(name)

    def read_species(self, species: Any) -> None:
        id, compartment = species.getId(), self.model.getCompartment(species.getCompartment())
        with located(f"species {quoted(id)}"):
            if compartment is None:
                raise InputError(f"its compartment {quoted(species.getCompartment())} is not declared")
            symbol, size = self.symbols[self.meanings[id].text], self.meanings[compartment.getId()]
            is_amount = species.getHasOnlySubstanceUnits()
            symbol.size = None if is_amount else size
            symbol.reacts = not species.getBoundaryCondition() and not species.getConstant()
            if species.isSetInitialAmount() and not math.isnan(value := species.getInitialAmount()):
                symbol.start = number(value) if is_amount or not value else algebra.ratio(number(value), size)
            elif species.isSetInitialConcentration() and not math.isnan(value := species.getInitialConcentration()):
                symbol.start = algebra.product(number(value), size) if is_amount else number(value)
            elif id not in self.assigned:
                symbol.start = ZERO
                self.system.notes.append(f"{self.title(id)} has no starting value, and starts at 0.")

    def read_rules(self) -> None:
        given = [(each.getSymbol(), "start", each) for each in self.starts]
        given += [(each.getVariable(), "rate" if each.isRate() else "rule", each) for each in self.rules]
        if twice := [
            id for (id, _), count in Counter((id, key == "start") for id, key, _ in given).items() if count > 1
        ]:
            raise InputError(f"more than one rule or initial assignment sets {listed(twice)}")
        for id, key, element in given:
            symbol = self.symbols[self.meaning(id).text]
            symbol.reacts &= key == "start"
            try:
                setattr(symbol, key, self.math.read(element.getMath()))
            except InputError as error:
                setattr(symbol, key, ZERO)
                symbol.flaw = f"the {'initial assignment' if key == 'start' else 'rule'} for {quoted(id)}: {error}"

    def read_reaction(self, reaction: Any, local_ids: Counter[str]) -> None:
        if reaction.isSetFast() and reaction.getFast():
            raise InputError("fast reactions are not supported")
        law, local = reaction.getKineticLaw(), {}
        if law is None or not law.isSetMath():
            raise InputError("a reaction without a kinetic law is not supported")
        for each in _locals(reaction):
            id = each.getId()
            wanted = f"{reaction.getId()}_{id}" if local_ids[id] > 1 or id in self.taken or id == "pi" else id
            local[id] = self.add(wanted, "local", each, _value(each))
        rate = self.symbols[self.meanings[reaction.getId()].text].rule = self.math.read(law.getMath(), local)
        net: dict[str, Expression] = {}
        for sign, reference in _references(reaction):
            name = self.meaning(reference.getSpecies()).text
            if self.model.getSpecies(reference.getSpecies()) is None:
                raise InputError(f"{quoted(reference.getSpecies())} is not a species")
            before, count = net.get(name, ZERO), self.stoichiometry(reference)
            net[name] = algebra.total(before, count) if sign > 0 else algebra.difference(before, count)
            if (first := algebra.literal(before)) is not None and (second := algebra.literal(count)) is not None:
                net[name] = number(first + sign * second)
        factors = {self.meanings[each.getSpecies()].text: self.factor(each) for _, each in _references(reaction)}
        changed = [name for name, count in net.items() if count != ZERO and self.symbols[name].reacts]
        stoichiometry = {name: algebra.scaled(net[name], factors[name]) for name in changed}
        self.system.reactions.append(Reaction(reaction.getId(), words_of(reaction), rate, stoichiometry))

    def stoichiometry(self, reference: Any) -> Expression:
        if reference.isSetStoichiometryMath() and reference.getStoichiometryMath().isSetMath():
            return self.math.read(reference.getStoichiometryMath().getMath())
        if self.model.getLevel() == 3 and reference.isSetId():
            return self.meanings[reference.getId()]
        value = reference.getStoichiometry()
        return algebra.ratio(ONE if math.isnan(value) else number(value), number(reference.getDenominator()))

    def factor(self, reference: Any) -> Expression:
        id = self.model.getSpecies(reference.getSpecies()).getConversionFactor() or self.model.getConversionFactor()
        return self.meaning(id) if id else ONE

    def read_event(self, element: Any, title: str) -> None:
        trigger, given = (
            element.getTrigger(),
            [each for each in element.getListOfEventAssignments() if each.isSetMath()],
        )
        if trigger is None or not trigger.isSetMath() or not given:
            return
        with located(title):
            targets = [self.meaning(each.getVariable()).text for each in given]
        event = Event(title, words_of(element), dict.fromkeys(targets, ZERO), ZERO, ZERO)
        if self.model.getLevel() == 3:
            event.starts_true, event.is_persistent = trigger.getInitialValue(), trigger.getPersistent()
        event.uses_trigger_values = element.getUseValuesFromTriggerTime()
        self.system.events.append(event)
        try:
            event.trigger = self.math.read(trigger.getMath())
            event.assignments = {
                name: self.math.read(each.getMath()) for name, each in zip(targets, given, strict=True)
            }
            if element.isSetDelay() and element.getDelay().isSetMath():
                event.delay = self.math.read(element.getDelay().getMath())
            if element.isSetPriority() and element.getPriority().isSetMath():
                event.priority = self.math.read(element.getPriority().getMath())
        except InputError as error:
            event.flaw = str(error)


def _value(parameter: Any) -> float:
    return float(parameter.getValue()) if parameter.isSetValue() else math.nan
