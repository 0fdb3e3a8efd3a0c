"""What charts over one parameter share: their axis, the line where R0 = 1, and the slider's own line."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from layouts import naming
from layouts.markup import Tree, rich
from layouts.plotting import ACCENT, INK, Panel, Spec, axis, compact, figure, line, stage_chart
from models.analysis.diagram import Axis
from models.analysis.number import r0_over
from models.arrays import Array
from models.errors import InputError
from models.scenario import Scenario

CLICK = "Click the diagram to move the slider there."


@dataclass(frozen=True)
class Across:
    """Places values of a parameter: as they are, or at the R0 that they give."""

    scenario: Scenario
    span: Axis
    is_over_r0: bool

    def __call__(self, values: Array) -> Array:
        return r0_over(self.scenario, self.scenario.varied({self.span.name: values})) if self.is_over_r0 else values

    def chart(
        self, name: str, title: str, traces: list[Spec], y: Spec, thresholds: list[float], shades: Sequence[Spec] = ()
    ) -> list[Tree]:
        """With its heading."""
        x, meta = self._axis()
        places = self(np.array(thresholds)).tolist() if thresholds else []
        lines = [line([at, at], y["range"], INK, "R_0 = 1", 1, "dot", hoverinfo="skip") for at in places]
        # The page puts it in its place.
        here = line([None, None], y["range"], ACCENT, "the slider", 1.5, hoverinfo="skip", uid="here")
        spec = figure(compact(Panel([*traces, *lines, here], x, y, shades=list(shades))), **meta)
        return [rich(title, "h3"), stage_chart(name, title, spec)]

    def _axis(self) -> tuple[Spec, Spec]:
        model, span = self.scenario.model, self.span
        if not self.is_over_r0:
            return axis(naming.with_unit(model, span.name), span.low, span.high, span.is_log), {"sliders": [span.name]}
        values = span.spaced(300)
        r0 = self(values)
        known = np.isfinite(r0)
        if not known.any() or np.ptp(r0[known]) <= 1e-9 * r0[known].max():
            raise InputError(f"{model.titled(span.name)} does not move R_0. Draw the diagram against the parameter.")
        low, high = float(r0[known].min()), float(r0[known].max())
        meta = {"sliders": [span.name], "r0": [r0[known].tolist(), values[known].tolist()]}
        return axis(f"R_0, as {model.symbol(span.name)} varies", low, high, 0 < low < high / 30), meta
