"""The Campaigns view: changes on a schedule, and yearly rhythms."""

from collections.abc import Iterator

import numpy as np

from layouts.live.verdict import r0_text
from layouts.markup import Tree, box, button, el, labelled, menu, note, problem, rich
from layouts.naming import choices
from layouts.views.parts import Part, card
from models import limits
from models.analysis.forced.forcing import forced_rates
from models.analysis.number import r0_over
from models.analysis.periodic import periodic_threshold
from models.analysis.rest import find_rest
from models.analysis.simulate import simulate
from models.model_file import Campaign, Season
from models.numbers import exact, rounded, within_limits
from models.scenario import Scenario
from models.workspace import Workspace


def view(workspace: Workspace) -> Iterator[Part]:
    scenario, model = workspace.scenario, workspace.scenario.model
    if not model.parameters:
        yield Part("view", note("This model has no parameters to schedule."))
        return
    unit = model.time_unit
    campaigns = card(
        "Campaigns",
        _entries(scenario, "campaigns", {"value": "To", "start": f"From {unit}", "end": f"Until {unit}"}),
        note("A campaign sets a parameter to another value for a while. It is shaded on the charts."),
        el("div.row", _add(scenario, "campaigns", "Add a campaign", _new_campaign(scenario))),
    )
    seasons = card(
        "Seasons",
        _entries(scenario, "seasons", {"amplitude": "Swing", "peak": f"Highest on {unit}"}),
        note("A yearly rhythm swings a parameter round its slider’s value. A swing of 0.3 is ± 30%."),
        el("div.row", _add(scenario, "seasons", "Add a yearly rhythm", _new_season(scenario)), *_examples(scenario)),
    )
    found = [*_campaign_results(scenario), _season_results(scenario)]
    results = el("div.result", *found) if any(found) else None
    yield Part("view", el("div", el("div", problem(":schedule"), results), campaigns, seasons))


def _examples(scenario: Scenario) -> Iterator[Tree]:
    """A preset lends its rhythms alone: the user's values, campaigns and own rhythms stay."""
    own = scenario.schedule.seasons
    for name, preset in scenario.model.presets.items():
        new = [each for each in preset.seasons if each.parameter not in {season.parameter for season in own}]
        if new:
            entries = [each.model_dump() for each in (*own, *new)]
            yield button(f"Add those of “{preset.label or name}”", "schedule", {"seasons": entries}, "link")


def _entries(scenario: Scenario, kind: str, labels: dict[str, str]) -> Tree:
    entries = [entry.model_dump() for entry in getattr(scenario.schedule, kind)]
    parameters = choices(scenario.model, scenario.model.parameters)
    rows = []
    for index, entry in enumerate(entries):
        which = menu(parameters, entry["parameter"], name="parameter")
        numbers = [labelled(label, box(exact(entry[key]), name=key)) for key, label in labels.items()]
        others = {kind: entries[:index] + entries[index + 1 :]}
        remover = button("×", "schedule", others, "close", aria_label=f"Remove row {index + 1}")
        title = "Set" if kind == "campaigns" else "Parameter"
        rows.append(el("div.row", labelled(title, which), el("div.row", *numbers, remover)))
    return el("div", *rows, data_list=kind) if rows else None


def _add(scenario: Scenario, kind: str, label: str, new: Campaign | Season | None) -> Tree:
    if new is None:
        return None
    entries = [entry.model_dump() for entry in (*getattr(scenario.schedule, kind), new)]
    return button(label, "schedule", {kind: entries})


def _new_campaign(scenario: Scenario) -> Campaign | None:
    """None where the last campaign ends too late for another to follow."""
    name = scenario.model.levers[0]
    slider = scenario.model.sliders[name]
    strong = min(10 * scenario.values[name], slider.right) if slider.is_log else 0.2 * slider.left + 0.8 * slider.right
    start = max([float(f"{0.15 * scenario.horizon:.2g}"), *scenario.schedule.campaign_times()])
    end = start + float(f"{0.3 * scenario.horizon:.2g}")
    if not start < end <= limits.LARGEST_VALUE:
        return None
    return Campaign(parameter=name, start=start, end=end, value=within_limits(float(f"{strong:.3g}")))


def _new_season(scenario: Scenario) -> Season | None:
    model, taken = scenario.model, {season.parameter for season in scenario.schedule.seasons}
    free = [name for name in (*model.levers, *model.parameters) if name not in taken]
    unbounded = [name for name in free if model.sliders[name].highest == np.inf] or free
    return Season(parameter=unbounded[0], amplitude=0.3, peak=float(f"{model.year / 2:.2g}")) if free else None


def _campaign_results(scenario: Scenario) -> list[Tree]:
    schedule = scenario.schedule
    if not schedule.campaigns:
        return []
    plain = simulate(scenario.without_campaigns()).infections
    averted = plain - simulate(scenario).infections
    share = f" ({rounded(100 * abs(averted) / plain)}%)" if plain else ""
    words = f"{rounded(abs(averted))} infections {'averted' if averted >= 0 else 'added'}{share}"
    starts = np.array([campaign.start for campaign in schedule.campaigns])
    r0 = r0_over(scenario, schedule.switched(scenario.model, scenario.parameters, starts))
    during = [
        f"As campaign {n} starts, R_0 is {r0_text(value)}." for n, value in enumerate(r0, 1) if np.isfinite(value)
    ]
    until = f" by {scenario.model.time_unit} {rounded(scenario.horizon)}, against no campaign."
    return [el("p", el("b", words), until), note(" ".join(during))]


def _season_results(scenario: Scenario) -> Tree:
    rest = find_rest(scenario)
    periodic = periodic_threshold(scenario, rest)
    if periodic is None:
        return note("There is no periodic threshold at these values." if scenario.schedule.seasons else "")
    with np.errstate(over="ignore"):
        factor = rounded(float(np.exp(periodic.log_multiplier)))
    mean = f" R_0 at the mean values is {r0_text(rest.r0)}; where the two differ, the periodic threshold decides."
    return el(
        "p",
        el("b", f"The periodic threshold is {r0_text(periodic.r0)}. "),
        rich(
            f"Each cycle multiplies a few cases by {factor}, the leading Floquet multiplier."
            + ("" if forced_rates(scenario) else mean)
        ),
    )
