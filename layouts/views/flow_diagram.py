"""The flow diagram: a row of boxes for each group, and a numbered arrow for each flow."""

from layouts.markup import Tree, el, note
from layouts.naming import colour
from models.model import Model
from models.symbols import split_symbol

# Points are complex numbers, x + iy.
_STEP, _HALF_BOX, _PER_ROW = 135 + 150j, 27 + 19j, 6


def flow_diagram(model: Model) -> Tree:
    rows = [
        group.states[first : first + _PER_ROW]
        for group in model.groups
        for first in range(0, len(group.states), _PER_ROW)
    ]
    widest = max(map(len, rows))
    places = {
        state: complex(_STEP.real * (column + (widest - len(row)) / 2 + 0.65), _STEP.imag * (number + 0.6))
        for number, row in enumerate(rows)
        for column, state in enumerate(row)
    }
    bundles: dict[tuple[int | None, int | None], list[int]] = {}
    for index, transfer in enumerate(model.equations.transfers):
        bundles.setdefault((transfer.source, transfer.target), []).append(index)
    influences, arrows = [], []
    for (source, target), flows in bundles.items():
        start, bend, end = _route(places, source, target, (target, source) in bundles)
        middle = (start + 2 * bend + end) / 4
        transfers = [model.equations.transfers[index] for index in flows]
        drivers = model.equations.graph.leaves([each.rate for each in transfers], "x")
        own = {state for group in model.groups if {source, target} & {*group.states} for state in group.states}
        for driver in sorted(drivers - own) if len(drivers - own) <= 3 else ():
            influences.append(el("path.influence", d=f"M{_xy(_edge(places[driver], middle))}L{_xy(middle)}"))
        numbers = ", ".join(str(index + 1) for index in flows[:3]) + ("…" if len(flows) > 3 else "")
        arrows.append(_arrow(start, bend, end, numbers, any(each.infection for each in transfers)))
    boxes = [_box(model, model.states[state], place) for state, place in places.items()]
    width, height = _STEP.real * (widest + 0.3), _STEP.imag * (len(rows) + 0.1)
    drawing = el(
        "svg.flows",
        *influences,
        *arrows,
        *boxes,
        viewBox=f"0 -16 {width:.0f} {height + 20:.0f}",
        width=f"{width:.0f}",
        role="img",
        aria_label="Flow diagram. The table of flows lists the same arrows.",
    )
    dotted = " A dotted line shows a state that drives a flow in another group." if influences else ""
    return el("div", drawing, note(f"Coloured arrows are infections.{dotted}"))


def _route(places: dict[int, complex], source: int | None, target: int | None, has_return: bool) -> list[complex]:
    if source is None or target is None:
        centre = places[target if source is None else source]  # type: ignore[index]
        outside = centre + (-78 + 0j if source is None else 62j)
        is_crowded = source is None and any(abs(place - centre + _STEP.real) < 1 for place in places.values())
        outside = centre - 62j if is_crowded else outside
        ends = [outside, _edge(centre, outside)][:: 1 if source is None else -1]
        return [ends[0], sum(ends) / 2, ends[1]]
    start, end = places[source], places[target]
    length = abs(end - start)
    is_next = length < _STEP.real + 1
    offset = (22 if has_return else 0) if is_next else min(0.36 * length, 150)
    sideways = (end - start) / length * -1j
    bend = (start + end) / 2 + offset * (sideways if is_next or sideways.imag < 0 or has_return else -sideways)
    return [_edge(start, bend), bend, _edge(end, bend)]


def _edge(centre: complex, towards: complex) -> complex:
    way = towards - centre
    return centre + way / max(abs(way.real) / (_HALF_BOX.real + 3), abs(way.imag) / (_HALF_BOX.imag + 3), 1)


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _at(point: complex) -> dict[str, str]:
    return {"x": f"{point.real:.1f}", "y": f"{point.imag:.1f}"}


def _arrow(start: complex, bend: complex, end: complex, label: str, is_infection: bool) -> Tree:
    way, middle = (end - bend) / (abs(end - bend) or 1), (start + 2 * bend + end) / 4
    beside = 12 if abs(end.real - start.real) < 1 else -10j if bend.imag <= start.imag + 1 else 11j
    return el(
        "g.arrow.infection" if is_infection else "g.arrow",
        el("path", d=f"M{_xy(start)}Q{_xy(bend)} {_xy(end - 6 * way)}"),
        el("polygon", points=" ".join(_xy(end + way * corner) for corner in (0, -9 + 4j, -9 - 4j))),
        el("text", label, **_at(middle + beside)),
    )


def _box(model: Model, name: str, centre: complex) -> Tree:
    base, subscript = split_symbol(model.quantity(name).symbol or name)
    squeeze = {"textLength": "48", "lengthAdjust": "spacingAndGlyphs"} if len(base + subscript) > 6 else {}
    size = {"width": str(2 * _HALF_BOX.real), "height": str(2 * _HALF_BOX.imag)}
    return el(
        "g.state",
        el("title", model.titled(name)),
        el("rect", rx="8", **size, **_at(centre - _HALF_BOX)),
        el("text", base, subscript and el("tspan", subscript, dy="5"), **_at(centre), **squeeze),
        style={"color": colour(model, name)},
    )
