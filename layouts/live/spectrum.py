"""Every equilibrium's eigenvalues in the complex plane, on signed-log axes so that the crossing can be seen."""

import numpy as np

from layouts.markup import Tree
from layouts.naming import equilibrium_name
from layouts.plotting import INK, MUTED, Panel, Spec, axis, figure, markers, plot, shade
from models.analysis.equilibria import Equilibrium, Rest
from models.arrays import Array
from models.model import Model
from models.numbers import rounded_complex

# Below this size the axis is linear.
_KNEE = 1e-5
_TICKS = {-3: "0.001", -1: "0.1", 1: "10", 3: "1000", 5: "10⁵", 7: "10⁷"}
_SHAPES = ("circle", "diamond", "square")


def signed_log(values: Array) -> Array:
    return np.sign(values) * np.log10(1 + np.abs(values) / _KNEE)


_TICK_SPEC: Spec = {
    "tickvals": [0, *(sign * float(signed_log(np.array(10.0**power))) for power in _TICKS for sign in (1, -1))],
    "ticktext": ["0", *(sign + label for label in _TICKS.values() for sign in ("", "−"))],
    "zeroline": True,
}


def look_of(rest: Rest, each: Equilibrium) -> tuple[str, str, int]:
    """Colour, symbol and size: open without cases, filled with them."""
    alike = [other for other in rest.equilibria if other.is_endemic == each.is_endemic]
    shape = _SHAPES[next(index for index, other in enumerate(alike[::-1]) if other is each) % len(_SHAPES)]
    return ("var(--infected)", shape, 8) if each.is_endemic else ("var(--susceptible)", f"{shape}-open", 11)


def spectrum(model: Model, rest: Rest) -> Tree:
    traces, ring = [], []
    for each in rest.equilibria:
        values, (colour, symbol, size) = each.all_eigenvalues, look_of(rest, each)
        points = signed_log(values.real), signed_log(values.imag)
        texts = [rounded_complex(value, 4) for value in values.tolist()]
        hover = {"text": texts, "hovertemplate": "%{text}<extra></extra>"}
        traces.append(markers(*points, colour, equilibrium_name(rest, each), symbol, size) | hover)
        # A cycle's negative multiplier is one exponent, with no twin.
        has_twin = each.leading.imag and each.leading.conjugate() in values
        ring += [each.leading, each.leading.conjugate()] if has_twin else [each.leading]
    leading = np.array(ring, dtype=complex)
    rings = signed_log(leading.real), signed_log(leading.imag)
    traces.append(markers(*rings, INK, "leading", "circle-open", 20, hoverinfo="skip"))
    return plot("eigenvalues", "Eigenvalues", figure(_panel(model, traces), live=True, knee=_KNEE))


def _panel(model: Model, traces: list[Spec]) -> Panel:
    real, imaginary = (np.concatenate([trace[key] for trace in traces]) for key in "xy")
    height = max(4.7, imaginary.max(initial=0) + 0.8)
    ends = min(-5.2, real.min(initial=0) - 0.8), max(5.2, real.max(initial=0) + 0.8)
    corner = {"y": 1, "yanchor": "top", "font": {"color": MUTED}}
    return Panel(
        traces,
        axis(f"Real part (per {model.time_unit})", *ends, **_TICK_SPEC),
        axis("Imaginary part", -height, height, **_TICK_SPEC),
        inset=(62, 42, 8, 6),
        shades=[shade(0, 40, "var(--unstable)")],
        labels=[
            corner | {"x": 0, "xanchor": "left", "xshift": 4, "text": "fades"},
            corner | {"x": 1, "xanchor": "right", "xshift": -4, "text": "grows"},
        ],
    )
