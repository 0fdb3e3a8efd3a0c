"""The size of an outbreak against a parameter, in place of a bifurcation diagram that would be empty."""

import numpy as np

from layouts import naming
from layouts.markup import Tree, el, note, rich
from layouts.plotting import fitted, line
from layouts.views.over_parameter import CLICK, Across
from models.analysis.outbreak import Outbreaks
from models.analysis.scope import left_out
from models.numbers import rounded


def outbreak_tree(across: Across, outbreaks: Outbreaks, shown: str) -> Tree:
    scenario, model = across.scenario, across.scenario.model
    if shown == naming.main_state(model):
        title, colour = naming.headline_title(model), "var(--infected)"
        strong, light = ("cases in all", outbreaks.size), ("infected at the peak", outbreaks.peak)
    else:
        title, colour = naming.with_unit(model, shown), naming.colour(model, shown)
        strong, light = ("when it is over", outbreaks.last), ("at its highest", outbreaks.highest)
    x = across(outbreaks.values)
    traces = [line(x, strong[1], colour, strong[0], 3), line(x, light[1], "var(--series-2)", light[0], 1.8)]
    y = fitted(title, [strong[1], light[1]])
    symbol, thresholds = model.symbol(across.span.name), outbreaks.thresholds
    words = "No endemic state was found in this range, so the chart shows the one outbreak that the start leads to."
    if thresholds:
        words += f" R_0 = 1 at {symbol} = {', '.join(rounded(each, 6) for each in thresholds)}."
    method = "Each run goes on past the horizon, until cases are below a millionth of their peak."
    if len(endless := outbreaks.values[np.isnan(outbreaks.size)]):
        method += f" No end was reached at {symbol} = {', '.join(map(rounded, endless[:3]))}"
        method += "." if len(endless) <= 3 else " and other values."
    return el(
        "div",
        *across.chart("outbreak", "Size of the outbreak", traces, y, thresholds),
        rich(words, "p"),
        note(f"{method} {left_out(scenario, 'R_0 holds')}".strip()),
        note(CLICK),
    )
