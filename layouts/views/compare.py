"""The Compare view: pinned scenarios beside the current one."""

from collections.abc import Iterator

from layouts.live.verdict import r0_text
from layouts.markup import Tree, box, button, el, note, problem, table
from layouts.naming import named
from layouts.plotting import SERIES
from layouts.views.parts import Part, card
from models import limits
from models.analysis.rest import find_rest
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
    parts = comparison(workspace, [_heading(index, name) for index, (name, _) in enumerate(workspace.pins)])
    yield Part("view", card("Compare scenarios", note(words), *parts, el("div.row", add), problem(":pins")))


def _heading(index: int, name: str) -> Tree:
    return el(
        "div.pin",
        el("i.swatch.solid", style={"color": SERIES[index]}),
        box(name, data_pin=str(index), aria_label=f"Name of pin {index + 1}", maxlength="200"),
        button("Open", "open-pin", index, "link", aria_label=f"Open pin {index + 1}"),
        button("Remove", "unpin", index, "link", aria_label=f"Remove pin {index + 1}"),
    )


def comparison(workspace: Workspace, headings: list[Tree]) -> list[Tree]:
    if not workspace.pins:
        return []
    now = workspace.scenario
    scenarios = [now, *(scenario for _, scenario in workspace.pins)]
    rests, courses = (
        [find_rest(each) for each in scenarios],
        [simulate(each.lasting(now.horizon)) for each in scenarios],
    )
    described = [settings_of(each) for each in scenarios]
    rows: list[list[Tree]] = [
        [label, *(each.get(label, "–") for each in described)]
        for label in dict.fromkeys(label for each in described for label in each)
        if len({each.get(label) for each in described} - {None}) > 1
    ]
    averted = [
        rounded(course.infections - courses[0].infections) if is_comparable(now, each) else "–"
        for each, course in zip(scenarios, courses, strict=True)
    ]
    rows += [
        ["R_0", *(r0_text(rest.r0) for rest in rests)],
        ["Peak", *(f"{rounded(each.peak)} at {now.model.time_unit} {rounded(each.peak_time)}" for each in courses)],
        ["Endemic level", *(rounded(rest.lasting.level) if rest.lasting else "none" for rest in rests)],
        ["Infections", *(rounded(each.infections) for each in courses)],
        ["Infections averted by “Now”", "", *averted[1:]],
    ]
    words = f"Only settings that differ are listed. All run for {rounded(now.horizon)} {now.model.time_unit}s."
    words += " A pin from an unlike model is not drawn." if "–" in averted else ""
    return [table("Pinned scenarios", ["Scenario", "Now", *headings], rows), note(words)]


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
