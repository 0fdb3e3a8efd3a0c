"""Sampling: the ranges that the user sets, and the band and correlations that come of them."""

from collections.abc import Iterator, Mapping

import numpy as np

from layouts import naming
from layouts.markup import Tree, box, button, el, note, rich, slot, table
from layouts.plotting import ACCENT, Panel, axis, band, chart, compact, figure, fitted, line
from layouts.views.bars import MOST_BARS, bars
from layouts.views.parts import Options, card, number_within
from models import limits
from models.analysis.sampling import Samples, sample
from models.analysis.scope import left_out
from models.errors import InputError
from models.numbers import exact, rounded
from models.scenario import Scenario
from models.workspace import Workspace


def _settings(options: Options) -> tuple[str, str, str]:
    return (
        options.text("spread", "Range, ± %", "20"),
        options.text("samples", "Samples", "500"),
        options.text("seed", "Seed", "1"),
    )


def sampling_form(scenario: Scenario, options: Options) -> Tree:
    _settings(options)
    options.fields.append(button("Run sampling", "job", "sampling", "primary"))
    rows = [
        [naming.symbol_and_label(scenario.model, name), rounded(scenario.values[name])]
        + [
            box(options.given.get(f"{end}.{name}", ""), data_option=f"{end}.{name}", aria_label=f"{name}, {end}")
            for end in ("low", "high")
        ]
        for name in scenario.model.foremost
    ]
    own = el(
        "details",
        el("summary", "Set a parameter’s own range"),
        note("An empty box follows the percentage. Equal ends hold a parameter fixed."),
        table("Sampling ranges", ["Parameter", "Now", "Low", "High"], rows),
    )
    words = note("Latin-hypercube sampling varies the parameters together, each evenly over its range.")
    return card("If the parameters are uncertain", words, options.form(), own, slot("sampling"))


def _ranges(scenario: Scenario, spread: float, given: Mapping[str, str]) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name in scenario.model.foremost:
        slider, value = scenario.model.sliders[name], scenario.values[name]
        usual = max(slider.lowest, value - spread * abs(value)), min(slider.highest, value + spread * abs(value))
        low, high = (
            scenario.changed({name: given.get(f"{end}.{name}") or exact(default)}).values[name]
            for end, default in zip(("low", "high"), usual, strict=True)
        )
        if low > high:
            raise InputError(f"{scenario.model.titled(name)}: the low end of its range is above the high end.")
        ranges[name] = (low, high)
    return ranges


def sampling_result(workspace: Workspace) -> Iterator[float | Tree]:
    """Yields the share done, and at last the result."""
    scenario, options = workspace.scenario, Options(workspace.display.options)
    spread, count, seed = _settings(options)
    ranges = _ranges(scenario, number_within("Range", spread, 0, 100) / 100, options.given)
    shown = options.pick(
        "show", "Show", naming.choices(scenario.model, scenario.model.observables), naming.main_state(scenario.model)
    )
    numbers = number_within("Samples", count, 20, limits.SAMPLES), number_within("Seed", seed, 0, 1e9)
    for step in sample(scenario, ranges, int(numbers[0]), int(numbers[1]), shown):
        yield _result(scenario, step, shown) if isinstance(step, Samples) else step


def _result(scenario: Scenario, samples: Samples, shown: str) -> Tree:
    model, times, levels = scenario.model, samples.times, samples.band()
    traces = [
        band(times, levels[0], levels[4], "var(--band)", "95% of samples"),
        band(times, levels[1], levels[3], "var(--band-strong)", "50%"),
        line(times, levels[2], ACCENT, "median"),
    ]
    y = fitted(naming.with_unit(model, shown), [levels[4]])
    spec = figure(compact(Panel(traces, axis(naming.time_title(model), 0, scenario.horizon), y)))
    r0, failed = samples.r0[np.isfinite(samples.r0)], int(np.isnan(samples.peaks).sum())
    words = (
        f"R_0 is below 1 in {rounded(100 * np.mean(r0 < 1))}% of {len(r0)} samples."
        if len(r0)
        else "No sample has an R_0."
    )
    words += f" {failed} samples could not be solved, and are left out of the band." if failed else ""
    scope = left_out(scenario, "it holds")
    of_r0 = note(scope and f"The band follows the whole scenario, but R_0 does not. {scope}")
    the_band, cards = card("The band", chart("band", "Band of sampled curves", spec), rich(words, "p"), of_r0), []
    for name, of, output in (("r0", "R_0", samples.r0), ("peak", "the peak", samples.peaks)):
        if correlations := samples.partial_rank_correlations(output):
            labelled = {naming.named(model, key): value for key, value in correlations.items()}
            drawn = bars(f"prcc-{name}", f"Partial rank correlation with {of}", "Partial rank correlation", labelled)
            omitted = f"The {MOST_BARS} largest of {len(labelled)} are shown." if len(labelled) > MOST_BARS else ""
            cards.append(card(f"What drives {of}", drawn, note(omitted)))
    return el("div", the_band, el("div.pair", *cards))
