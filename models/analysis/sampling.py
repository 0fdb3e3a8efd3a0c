"""Latin-hypercube sampling: a band round the curve, and which parameters drive the spread."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from models.analysis.integrate import integrate
from models.analysis.number import r0_over
from models.analysis.simulate import headline, observe
from models.arrays import Array
from models.errors import InputError
from models.scenario import Scenario


@dataclass(frozen=True)
class Samples:
    names: list[str]
    inputs: Array
    times: Array
    curves: Array
    """NaN for a sample that could not be solved."""
    peaks: Array
    r0: Array

    def band(self) -> Array:
        """The 2.5th, 25th, 50th, 75th and 97.5th percentiles at each time."""
        return np.percentile(self.curves[np.isfinite(self.peaks)], [2.5, 25, 50, 75, 97.5], axis=0)

    def partial_rank_correlations(self, output: Array) -> dict[str, float]:
        """Empty if the output does not vary, or there are too few samples."""
        from scipy.stats import rankdata

        known = np.isfinite(output)
        if known.sum() < len(self.names) + 5 or np.ptp(output[known]) <= 1e-9 * np.abs(output[known]).max():
            return {}
        ranks = rankdata(np.column_stack([self.inputs[known], output[known]]), axis=0)
        precision = np.linalg.inv(np.corrcoef(ranks.T) + 1e-10 * np.eye(ranks.shape[1]))
        partial = -precision[-1, :-1] / np.sqrt(precision[-1, -1] * np.diag(precision)[:-1])
        return dict(zip(self.names, partial.tolist(), strict=True))


def sample(
    scenario: Scenario, ranges: Mapping[str, tuple[float, float]], count: int, seed: int, shown: str
) -> Iterator[float | Samples]:
    """Yields the share done as it goes, then the samples. Each parameter is uniform over its range."""
    # scipy.stats is slow to load, and the web workers never need it.
    from scipy.stats import qmc

    names = [name for name, (low, high) in ranges.items() if low < high]
    if not names:
        raise InputError("Give at least one parameter a range to sample.")
    lows, highs = np.array([ranges[name] for name in names]).T
    inputs = qmc.scale(qmc.LatinHypercube(len(names), rng=seed).random(count), lows, highs)
    held = scenario.changed({name: low for name, (low, high) in ranges.items() if low == high})
    times = np.linspace(0, scenario.horizon, 241)
    curves, peaks = np.full((count, len(times)), np.nan), np.full(count, np.nan)
    for index, row in enumerate(inputs):
        try:
            each = held.changed(dict(zip(names, row.tolist(), strict=True)))
            solution = integrate(each, times, 1e-5)
        except InputError:
            continue
        curves[index], peaks[index] = observe(each, solution)[shown], headline(each, solution.states).max()
        if index % 50 == 49:
            yield (index + 1) / count
    if np.isnan(peaks).all():
        raise InputError("None of the samples could be solved. Narrow the ranges.")
    rows = held.varied(dict(zip(names, inputs.T, strict=True)))
    yield Samples(names, inputs, times, curves, peaks, r0_over(held, rows))
