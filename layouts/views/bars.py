"""A sorted bar chart of signed values."""

from collections.abc import Mapping

from layouts.markup import Tree
from layouts.plotting import Panel, axis, figure, plot, reading, text
from models.numbers import rounded

MOST_BARS = 24
_GAP = "\N{NO-BREAK SPACE}"


def bars(name: str, title: str, unit: str, values: Mapping[str, float], most: int = MOST_BARS) -> Tree:
    """Each label stands across the zero line from its bar, so that the chart stays readable when it is narrow."""
    largest = sorted(values.items(), key=lambda pair: -abs(pair[1]))[:most][::-1]
    sizes, rows = [value for _, value in largest], list(range(len(largest)))
    drawn = {
        "type": "bar",
        "orientation": "h",
        "x": sizes,
        "y": rows,
        "text": [rounded(value, 3 if abs(value) > 0.01 else 1) for value in sizes],
        "textposition": "outside",
        "constraintext": "none",
        "hovertext": [text(label) for label, _ in largest],
        "hovertemplate": f"<b>%{{hovertext}}</b><br>{reading(text(unit), 'x')}<extra></extra>",
        "marker": {"color": ["var(--infected)" if value > 0 else "var(--susceptible)" for value in sizes]},
    }
    labels = {
        "mode": "text",
        "x": [0] * len(rows),
        "y": rows,
        "text": [_GAP + text(label) + _GAP for label, _ in largest],
        "textposition": ["middle left" if value >= 0 else "middle right" for value in sizes],
        "hoverinfo": "skip",
        "cliponaxis": False,
        # The page shortens each to this share of the chart's width.
        "room": 0.5,
    }
    end = 1.45 * max(map(abs, sizes)) or 1
    x = axis(unit, -end, end, zeroline=True, showgrid=False, nticks=5)
    y = axis("", -0.7, len(rows) - 0.3, visible=False)
    if len(values) > most:
        title += f", the {most} largest of {len(values)}"
    return plot(name, title, figure(Panel([drawn, labels], x, y, inset=(6, 38, 6, 2))), 48 + 21 * len(rows))
