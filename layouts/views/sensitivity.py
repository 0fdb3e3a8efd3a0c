"""The Sensitivity view: elasticities, routes, a family of curves, and sampling."""

from collections.abc import Iterator

from layouts import naming
from layouts.markup import Tree, el, note, slot
from layouts.plotting import SERIES, Panel, axis, chart, figure, fitted, line
from layouts.views.bars import bars
from layouts.views.parts import Options, Part, card, columns, guarded
from layouts.views.sampling import sampling_form
from models.analysis.elasticity import level_elasticities, r0_by_route, r0_elasticities
from models.analysis.equilibria import Rest
from models.analysis.rest import find_rest
from models.analysis.scope import left_out
from models.analysis.simulate import observe, simulate
from models.errors import InputError
from models.numbers import exact, rounded
from models.scenario import Scenario
from models.workspace import Workspace


def view(workspace: Workspace) -> Iterator[Part]:
    scenario, model = workspace.scenario, workspace.scenario.model
    if not model.parameters:
        yield Part("view", note("This model has no parameters to vary."))
        return
    rest, options = find_rest(scenario), Options(workspace.display.options)
    name = options.pick("vary", "Vary", naming.choices(model, model.parameters), model.levers[0], clears="values")
    values = options.text("values", "Values, with spaces between", _usual_values(scenario, name), data_wide="")
    shown = options.pick("show", "Show", naming.choices(model, model.observables), naming.main_state(model))
    of_r0 = _elasticities(scenario, "R_0", r0_elasticities(scenario, rest), rest.r0_note if rest.r0 is None else "")
    no_level = "" if rest.lasting else "There is no endemic state at these values."
    of_level = _elasticities(scenario, "the endemic level", level_elasticities(scenario, rest), no_level)
    family = card("A family of curves", options.form(), slot("family"))
    cards = [of_r0, of_level, family, _routes(scenario, rest)]
    if "vary" in workspace.display.options:
        cards = cards[2:] + cards[:2]
    yield Part("view", el("div", columns(*cards), sampling_form(scenario, options)))
    yield from guarded("family", _family(scenario, name, values, shown))


def _usual_values(scenario: Scenario, name: str) -> str:
    slider, value = scenario.model.sliders[name], scenario.values[name]
    if slider.is_log:
        values = [(value or slider.left) * factor for factor in (0.25, 0.5, 1, 2, 4)]
    else:
        values = [slider.left + (slider.right - slider.left) * share for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
    return " ".join(exact(float(f"{each:.3g}")) for each in values if slider.lowest <= each <= slider.highest)


def _elasticities(scenario: Scenario, of: str, values: dict[str, float], why_none: str) -> Tree:
    title = f"What moves {of}"
    if not values:
        return card(title, note(why_none or "It has no derivative at these values."))
    labelled = {naming.named(scenario.model, name): value for name, value in values.items()}
    name = "elasticity-" + ("r0" if of == "R_0" else "level")
    return card(
        title,
        *bars(name, f"Elasticities of {of}", "Elasticity: % change per 1% rise", labelled),
        note(left_out(scenario)),
    )


def _routes(scenario: Scenario, rest: Rest) -> Tree:
    parts: dict[str, float] = {}
    for index, value in r0_by_route(scenario, rest).items():
        flow = scenario.model.file.flows[index]
        label = flow.label or f"Flow {index + 1}, into {scenario.model.symbol(flow.target or '')}"
        parts[label] = parts.get(label, 0) + value
    if not parts or rest.r0 is None:
        return None
    words = f"The parts add up to R_0 = {rounded(rest.r0, 4)}. A route that leads to no further cases has no part."
    return card("R_0 by route", *bars("routes", "R_0 by route", "Part of R_0", parts), note(words))


def _family(scenario: Scenario, name: str, values: str, shown: str) -> Iterator[tuple[Tree, bool]]:
    model = scenario.model
    typed = [word.rstrip(",") for word in values.replace(";", " ").split()]
    if not 1 <= len(typed) <= len(SERIES):
        raise InputError(f"Give from 1 to {len(SERIES)} values, with spaces between them.")
    traces = []
    for colour, word in zip(SERIES, typed, strict=False):
        member = scenario.changed({name: word})
        solution = simulate(member).solution
        label = f"{model.symbol(name)} = {rounded(member.values[name])}"
        traces.append(line(solution.times, observe(member, solution)[shown], colour, label))
    y = fitted(naming.with_unit(model, shown), [trace["y"] for trace in traces])
    spec = figure(Panel(traces, axis(naming.time_title(model), 0, scenario.horizon), y))
    yield chart("family", "Family of curves", spec, 280), False
