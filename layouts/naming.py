"""The words and colours for a model's quantities, the same in every view."""

from layouts.markup import Tree, el, rich
from models.analysis.equilibria import Equilibrium, Rest
from models.analysis.observation import CUMULATIVE, INCIDENCE
from models.model import Model

COUNTS = {INCIDENCE: "New infections per interval", CUMULATIVE: "Cumulative infections"}


def named(model: Model, name: str) -> str:
    return f"{model.symbol(name)} {model.quantity(name).label}".strip()


def with_unit(model: Model, name: str) -> str:
    unit = model.quantity(name).unit
    return named(model, name) + (f" ({unit})" if unit and unit not in named(model, name).lower() else "")


def choices(model: Model, names: tuple[str, ...]) -> dict[str, str]:
    return {name: named(model, name) for name in names}


def symbol_and_label(model: Model, name: str) -> Tree:
    return el("span", rich(model.symbol(name), "i.symbol"), " ", model.quantity(name).label)


def main_state(model: Model) -> str:
    return model.states[model.headline[-1]]


def headline_title(model: Model) -> str:
    if len(model.headline) == 1:
        return with_unit(model, main_state(model))
    symbols = " + ".join(model.symbol(model.states[index]) for index in model.headline)
    unit = model.quantity(main_state(model)).unit
    return f"{symbols if len(model.headline) < 4 else ''} All infected".strip() + (f" ({unit})" if unit else "")


def time_title(model: Model) -> str:
    return f"Time ({model.time_unit}s)"


def colour(model: Model, name: str) -> str:
    """By the declared role, or else by the state's place in the flows."""
    state = model.file.states.get(name)
    if state is None:
        return "var(--other)"
    if state.role or state.infected:
        return f"var(--{state.role or 'infected'})"
    flows = model.file.flows
    if any(flow.infection and flow.source == name for flow in flows):
        return "var(--susceptible)"
    recovers = any(flow.target == name and flow.source and model.file.states[flow.source].infected for flow in flows)
    return "var(--recovered)" if recovers else "var(--other)"


def equilibrium_name(rest: Rest, equilibrium: Equilibrium) -> str:
    def kind(each: Equilibrium) -> str:
        return "Endemic" if each.is_endemic else "Disease-free" if each.is_disease_free else "Case-free"

    alike = [each for each in rest.equilibria if kind(each) == kind(equilibrium)]
    place = next(index for index, each in enumerate(alike) if each is equilibrium)
    if len(alike) == 2 and equilibrium.is_endemic:
        return ("Low endemic", "High endemic")[place]
    return kind(equilibrium) + (f" {place + 1}" if len(alike) > 1 else "")
