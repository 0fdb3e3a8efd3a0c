"""What SBML leaves implied: dilution in a compartment that grows, `rateOf`, and what the curves depend on."""

from models.errors import InputError, quoted
from models.importing.sbml import algebra
from models.importing.sbml.algebra import ZERO
from models.importing.sbml.reactions import changes_of
from models.importing.sbml.system import System, readers_of
from models.symbolic.dependencies import reached


def complete(system: System) -> None:
    _dilute(system)
    changes = changes_of(system, system.reactions)
    for name, symbol in system.symbols.items():
        if symbol.rate_of:
            symbol.rule = changes.get(symbol.rate_of, ZERO)
            target = system.symbols.get(symbol.rate_of)
            if target is None or target.rule:
                symbol.flaw = f"`rateOf` of {quoted(symbol.rate_of)}, which a rule assigns, is not supported"
            else:
                symbol.flaw = target.flaw
        elif not (symbol.rule or symbol.start or symbol.flaw):
            symbol.flaw = f"{quoted(name)} has no value"
    for event in system.events:
        for name in event.assignments:
            if system.symbols[name].rule:
                raise InputError(f"{event.title} sets {quoted(name)}, which a rule assigns")


def _dilute(system: System) -> None:
    """A compartment that changes keeps the amounts in it, and so changes their concentrations."""
    jumping = {name for event in system.events for name in event.assignments}
    flowing = {name for name, symbol in system.symbols.items() if symbol.reacts or symbol.rate or symbol.rate_of}
    moving = readers_of({"t"} | jumping | flowing, system.rules())
    for name, symbol in system.symbols.items():
        if symbol.rule or symbol.size is None or symbol.size.text not in moving:
            continue
        compartment = system.symbols[symbol.size.text]
        if symbol.size.text in jumping or (compartment.rule and not symbol.rate):
            cause = "an event" if symbol.size.text in jumping else "an assignment rule"
            raise InputError(f"a compartment whose size {cause} changes ({quoted(symbol.size)}) is not supported")
        if compartment.rate and not symbol.rate:
            growth = algebra.ratio(compartment.rate, symbol.size)
            symbol.rate = algebra.negated(algebra.product(growth, algebra.name(name)))


def needs(system: System) -> dict[str, set[str]]:
    """For each symbol, those that its value depends on directly."""
    links: dict[str, set[str]] = {}
    changes = changes_of(system, system.reactions)
    for name, symbol in system.symbols.items():
        formulas = filter(None, [symbol.rule or symbol.start, changes.get(name)])
        links[name] = {each for formula in formulas for each in formula.names()}
    for event in system.events:
        for name in event.assignments:
            links[name] |= event.names()
    return links


def remove(system: System, names: set[str]) -> list[str]:
    """With all that depends on them. Returns those that had an id of their own."""
    readers: dict[str, set[str]] = {}
    for name, read in needs(system).items():
        for each in read:
            readers.setdefault(each, set()).add(name)
    gone = reached(names, readers)
    shown = [name for name, symbol in system.symbols.items() if name in gone and symbol.is_quantity]
    system.symbols = {name: symbol for name, symbol in system.symbols.items() if name not in gone}
    for event in system.events:
        event.assignments = {name: formula for name, formula in event.assignments.items() if name not in gone}
    system.events = [event for event in system.events if event.assignments]
    return shown
