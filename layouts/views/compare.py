"""The Compare view: pinned scenarios beside the current one."""

from collections.abc import Iterator

from layouts.live.verdict import r0_text
from layouts.markup import Tree, box, button, el, flat, note, problem, table
from layouts.naming import named
from layouts.plotting import SERIES
from layouts.views.parts import Part
from models import limits
from models.analysis.rest import find_rest
from models.analysis.scope import left_out
from models.analysis.simulate import simulate
from models.numbers import exact, rounded
from models.scenario import Scenario
from models.workspace import Workspace


def is_comparable(one: Scenario, other: Scenario) -> bool:
    """Whether their infected are the same thing, so that the curves may share an axis."""
    mine, theirs = ([(m.states[i], m.quantity(m.states[i]).unit) for i in m.headline] for m in (one.model, other.model))
    return mine == theirs and one.model.time_unit == other.model.time_unit


def view(workspace: Workspace) -> Iterator[Part]:
    words = f"Pin up to {limits.PINS} scenarios. Each stays on the chart as a faint curve while you move the sliders."
    add = button("Pin the current scenario", "pin", kind="primary") if len(workspace.pins) < limits.PINS else None
    headings = [_heading(index) for index in range(len(workspace.pins))]
    pins = [_pin(index, name) for index, (name, _) in enumerate(workspace.pins)]
    tools = [problem(":pins"), *pins, note(words), el("div.row", add)]
    results, settings = comparison(workspace, headings) if pins else (None, None)
    yield Part("view", el("section.part.comparison", results, *tools, settings))


def _heading(index: int) -> Tree:
    return el("span.key", el("i.swatch.solid", style={"color": SERIES[index]}), f"Pin {index + 1}")


def _pin(index: int, name: str) -> Tree:
    return el(
        "div.pin",
        _heading(index),
        box(flat(name), data_pin=str(index), aria_label=f"Name of pin {index + 1}", maxlength="200"),
        button("Open", "open-pin", index, "link", aria_label=f"Open pin {index + 1}"),
        button("Remove", "unpin", index, "link", aria_label=f"Remove pin {index + 1}"),
    )


def comparison(workspace: Workspace, headings: list[Tree]) -> tuple[Tree, Tree]:
    """What comes of each scenario, and the settings in which they differ."""
    now = workspace.scenario
    scenarios = [now, *(scenario for _, scenario in workspace.pins)]
    rests, courses = (
        [find_rest(each) for each in scenarios],
        [simulate(each.lasting(now.horizon)) for each in scenarios],
    )
    described = [settings_of(each) for each in scenarios]
    settings: list[list[Tree]] = [
        [label, *(each.get(label, "–") for each in described)]
        for label in dict.fromkeys(label for each in described for label in each)
        if len({each.get(label) for each in described} - {None}) > 1
    ]
    gaps = [
        _signed(course.infections - courses[0].infections) if is_comparable(now, each) else "–"
        for each, course in zip(scenarios, courses, strict=True)
    ]
    results = [
        ["R_0", *(r0_text(rest.r0) for rest in rests)],
        ["Peak", *(rounded(each.peak) for each in courses)],
        [f"Peak {now.model.time_unit}", *(rounded(each.peak_time) for each in courses)],
        ["Endemic level", *(rounded(rest.lasting.level) if rest.lasting else "none" for rest in rests)],
        ["Infections", *(rounded(each.infections) for each in courses)],
        ["… against now", "", *gaps[1:]],
    ]
    words = f"All run for {rounded(now.horizon)} {now.model.time_unit}s."
    words += " A pin from an unlike model is not drawn." if "–" in gaps else ""
    if scopes := list(dict.fromkeys(filter(None, (left_out(each, "they hold") for each in scenarios)))):
        words += f" R_0 and the endemic level are of the sliders’ values alone. {max(scopes, key=len)}"
    differences = table("Settings that differ", ["What differs", "Now", *headings], settings)
    return (
        el("div.results", table("Pinned scenarios", ["Result", "Now", *headings], results), note(words)),
        differences if settings else note("Their settings are all the same."),
    )


def _signed(value: float) -> str:
    return f"+{rounded(value)}" if value > 0 else rounded(value)


def settings_of(scenario: Scenario) -> dict[str, str]:
    model, schedule = scenario.model, scenario.schedule
    values = {
        named(model, name) + (", at the start" if name in model.states else ""): exact(v)
        for name, v in scenario.values.items()
    }
    campaigns = [
        f"{model.symbol(c.parameter)} = {exact(c.value)} from {exact(c.start)} to {exact(c.end)}"
        for c in schedule.campaigns
    ]
    seasons = [
        f"{model.symbol(s.parameter)} ± {rounded(100 * s.amplitude)}%, peak at {exact(s.peak)}"
        for s in schedule.seasons
    ]
    return {
        "Model": model.name,
        **values,
        "Campaigns": "; ".join(campaigns) or "none",
        "Seasons": "; ".join(seasons) or "none",
    }
