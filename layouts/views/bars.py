"""A sorted bar chart of signed values."""

from collections.abc import Mapping

from layouts.markup import Tree, note
from layouts.plotting import Panel, axis, figure, plot, text
from models.numbers import rounded

MOST_BARS = 24


def bars(name: str, title: str, unit: str, values: Mapping[str, float]) -> list[Tree]:
    largest = sorted(values.items(), key=lambda pair: -abs(pair[1]))[:MOST_BARS][::-1]
    sizes = [value for _, value in largest]
    room = 0.3 * (max(0, *sizes) - min(0, *sizes)) or 1
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": sizes,
        "y": list(range(len(sizes))),
        "text": [rounded(value, 3 if abs(value) > 0.01 else 1) for value in sizes],
        "textposition": "outside",
        "hoverinfo": "skip",
        "marker": {"color": ["var(--infected)" if value > 0 else "var(--susceptible)" for value in sizes]},
    }
    labels = [text(label if len(label) < 29 else label[:27] + "…") for label, _ in largest]
    y = axis("", -0.7, len(sizes) - 0.3, tickvals=trace["y"], ticktext=labels, showgrid=False)
    x = axis(unit, min(0, *sizes) - room * (min(sizes) < 0), max(0, *sizes) + room, zeroline=True, nticks=5)
    drawn = plot(name, title, figure(Panel([trace], x, y, inset=(170, 44, 8, 4))), 56 + 22 * len(sizes))
    return [drawn, note(f"The {MOST_BARS} largest of {len(values)} are shown." if len(values) > MOST_BARS else "")]
