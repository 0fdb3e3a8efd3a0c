"""Plotly figures as plain dictionaries.

Every axis has a fixed range and every panel a known place, so the page can draw over a chart without asking Plotly.
Colours are CSS variables, which the page resolves for its theme.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from html import escape
from typing import Any

import numpy as np

from layouts.markup import SUBSCRIPT, Tree, el, flat, rich
from models.arrays import Array

Spec = dict[str, Any]
INK, MUTED, ACCENT = "var(--ink)", "var(--muted)", "var(--accent)"
SERIES = tuple(f"var(--series-{number})" for number in range(1, 7))
_DECADES_SHOWN = 14
_LONGEST_TITLE = 42
_LONGEST_READING = 30
"""In characters: what fits under the narrowest chart, and before a number in its hover label."""


@lru_cache(maxsize=2000)
def text(plain: str) -> str:
    """Plotly reads a little HTML, and fills in whatever starts with `%{`, so users' text is escaped."""
    escaped = escape(plain, quote=False).replace("%{", "%&#123;")
    return SUBSCRIPT.sub(lambda match: f"<sub>{match[1] or match[2]}</sub>", escaped)


def line(x: Any, y: Any, colour: str, name: str = "", width: float = 2, dash: str = "solid", **more: Any) -> Spec:
    """Without `x`, it takes the figure's times. A named trace appears in the key.

    Hovering shows the name too. `about` gives it other words, or a name that the key should not have.
    """
    trace = {"mode": "lines", "y": y, "line": {"color": colour, "width": width, "dash": dash}, "meta": name, **more}
    return trace if x is None else trace | {"x": x}


def markers(x: Any, y: Any, colour: str, name: str = "", symbol: str = "circle", size: float = 9, **more: Any) -> Spec:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"width": 1.6 * symbol.endswith("open")}}
    return {"mode": "markers", "x": x, "y": y, "marker": marker, "meta": name, "cliponaxis": False, **more}


def band(x: Array, low: Array, high: Array, colour: str, name: str) -> Spec:
    outline = line(np.append(x, x[::-1]), np.append(low, high[::-1]), colour, name, 0, hoverinfo="skip")
    return outline | {"fill": "toself", "fillcolor": colour}


def key_entry(name: str, colour: str) -> Spec:
    """Draws nothing, but names a shaded area in the key."""
    return band(np.full(1, np.nan), np.full(1, np.nan), np.full(1, np.nan), colour, name)


def axis(title: str, low: float, high: float, is_log: bool = False, **more: Any) -> Spec:
    spec: Spec = {"range": [low, high], "tickformat": "~s" if 1e4 <= high < 1e12 else "~g" if high > 2e-3 else "~e"}
    if is_log:
        ends = [math.log10(low), math.log10(high)]
        spec = {"type": "log", "range": ends, "exponentformat": "power", "minexponent": 4}
        spec |= {"dtick": math.ceil((ends[1] - ends[0]) / 5)} if ends[1] - ends[0] >= 1 else {}
    return spec | ({"title": {"text": text(title)}} if title else {}) | more


def fitted(title: str, series: Iterable[Any], is_log: bool = False, from_zero: bool = True, **more: Any) -> Spec:
    """An axis that takes in every value, with a little room."""
    values = np.concatenate([[], *series])
    values = values[np.isfinite(values) & (values > 1e-36) if is_log else np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if is_log:
        low = min(max(low, high / 10**_DECADES_SHOWN), high / 10)
        room = (high / low) ** 0.05
        return axis(title, low / room, high * room, True, **more)
    low = min(low, 0) if from_zero else low
    span = high - low or abs(high) or 1.0
    return axis(title, low - span * (0.02 if from_zero else 0.06), max(high, low + span) + span * 0.07, **more)


def shade(start: float, end: float, colour: str) -> Spec:
    return {"x0": start, "x1": end, "fillcolor": colour}


@dataclass
class Panel:
    traces: list[Spec]
    x: Spec
    y: Spec
    title: str = ""
    """Already escaped."""
    cell: tuple[float, float, float, float] = (0, 0, 1, 1)
    """Left, bottom, right and top, as shares of the figure."""
    inset: tuple[int, int, int, int] = (60, 44, 14, 12)
    """Pixels kept free for labels, in the same order."""
    shades: list[Spec] = field(default_factory=list)
    labels: list[Spec] = field(default_factory=list)


def compact(panel: Panel, right: int = 14) -> Panel:
    """For a chart that may be small: the upright title lies above it, and a long one beneath takes two lines."""
    x, y, bottom = dict(panel.x), dict(panel.y), 41
    name, unit = _parted(_title_of(x), _LONGEST_TITLE)
    if unit:
        x["title"], bottom = {"text": name + unit}, 55
    y.pop("title", None)
    return replace(panel, x=x, y=y, title=_title_of(panel.y), inset=(42, bottom, right, 22))


def _title_of(axis: Spec) -> str:
    return str(axis.get("title", {}).get("text", ""))


def _parted(title: str, longest: int) -> tuple[str, str]:
    """A title that is too long, without its unit; and that unit, on a new line."""
    title = title.replace("<br>", " ")
    name, bracket, unit = title.rpartition(" (")
    is_long = len(re.sub("<.*?>", "", title)) > longest
    return (name, f"<br>({unit}") if is_long and bracket and unit.endswith(")") else (title, "")


def reading(title: str, value: str, largest: float = 1) -> str:
    """A line of a hover label, for an escaped title. Large counts keep their digits: 12,123 and not 1.212e+4."""
    digits = len(f"{largest:.0f}") if 1e4 <= largest < 1e9 else 4
    number = f"%{{{value}:,.{digits}~g}}"
    name, unit = _parted(title, _LONGEST_READING)
    return f"{name}: {number}{unit}" if name else number


def _largest(axis: Spec) -> float:
    return float(10 ** min(axis["range"][1], 99) if axis.get("type") == "log" else max(map(abs, axis["range"])))


def _with_hover(trace: Spec, panel: Panel, shared_title: str) -> Spec:
    """Says the trace's name, and each coordinate with its title and unit.

    A trace may add a line, such as a map's height, as `reads`; or bring its own template.
    """
    trace = dict(trace)
    name, first = text(trace.pop("about", trace.get("meta", ""))), trace.pop("reads", "")
    if trace.get("hoverinfo") == "skip" or "hovertemplate" in trace:
        return trace
    up = reading(_title_of(panel.y) or panel.title, "y", _largest(panel.y))
    across = reading(_title_of(panel.x) or shared_title, "x", _largest(panel.x))
    lines = [name and f"<b>{name}</b>", first, up, across]
    return trace | {"hovertemplate": "<br>".join(filter(None, lines)) + "<extra></extra>"}


def figure(*panels: Panel, times: Array | None = None, **meta: Any) -> Spec:
    data: list[Spec] = []
    layout: Spec = {"annotations": [], "shapes": [], "meta": meta | {"insets": [panel.inset for panel in panels]}}
    # Stacked panels have one title between them, under the last.
    shared_title = _title_of(panels[-1].x) if panels else ""
    for number, panel in enumerate(panels, 1):
        suffix = str(number) if number > 1 else ""
        x, y = f"x{suffix}", f"y{suffix}"
        data += [_with_hover(trace, panel, shared_title) | {"xaxis": x, "yaxis": y} for trace in panel.traces]
        layout[f"xaxis{suffix}"] = panel.x | {"anchor": y, "domain": panel.cell[::2]}
        layout[f"yaxis{suffix}"] = panel.y | {"anchor": x, "domain": panel.cell[1::2]}
        across = {"type": "rect", "xref": x, "yref": f"{y} domain", "y0": 0, "y1": 1, "layer": "below"}
        layout["shapes"] += [across | {"line": {"width": 0}} | each for each in panel.shades]
        corner = {"x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom", "xshift": 4 - panel.inset[0], "yshift": 3}
        titles = [corner | {"text": panel.title, "font": {"color": INK}}] if panel.title else []
        within = {"xref": f"{x} domain", "yref": f"{y} domain", "showarrow": False}
        layout["annotations"] += [within | label for label in titles + panel.labels]
    return {"data": data, "layout": layout, "times": times}


def plot(name: str, title: str, spec: Spec, height: int | None = None) -> Tree:
    return el("plot", name=name, title=flat(title), figure=spec, height=height)


def swatch(trace: Spec) -> Tree:
    if "marker" in trace:
        kind, colour = trace["marker"]["symbol"], trace["marker"]["color"]
    else:
        kind, colour = "area" if "fillcolor" in trace else trace["line"]["dash"], trace.get("fillcolor")
    return el(f"i.swatch.{kind}", style={"color": colour or trace["line"]["color"]})


def key_of(traces: Iterable[Spec]) -> list[Tree]:
    named = {trace["meta"]: trace for trace in traces if trace.get("meta")}
    return [el("span.key", swatch(trace), rich(name)) for name, trace in named.items()]


def chart(name: str, title: str, spec: Spec, height: int = 320) -> Tree:
    """A plot with its key beneath, where the key can wrap."""
    return el("div", plot(name, title, spec, height), el("p.keys", *key_of(spec["data"])))


def stage_chart(name: str, title: str, spec: Spec) -> Tree:
    """A chart that, with its key, is as tall as the stage has room for. See `stage_card` in views/parts.py."""
    return el("div.fills", plot(name, title, spec), el("p.keys", *key_of(spec["data"])))
