"""Which sets of states can be present together at an equilibrium, by asking which states gain and which lose."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from models.arrays import Array
from models.deadline import check_deadline
from models.equations import Equations

MOST_FACES = 64
_PROBES = np.array([1e-6, 1.0, 1e4])[:, None, None]


class Explorer:
    """Each method takes rows of present states. `pinned` holds the level of each state kept at its ceiling, or 0."""

    def __init__(self, equations: Equations, parameters: Array, counters: Array, pinned: Array) -> None:
        self.equations, self.parameters, self.counted, self.is_pinned = equations, parameters, ~counters, pinned > 0
        scattered = _PROBES * np.random.default_rng(0).uniform(0.5, 1.5, equations.size)
        self.sizes = np.where(self.is_pinned, pinned, scattered)
        self.laws, self.amounts = np.zeros((0, equations.size)), np.zeros(0)

    def explore(self, seed: Array, laws: Array, in_a_total: Array, reference: Array) -> tuple[list[Array], bool]:
        """The sets, smallest first, and whether they are all. `laws` are the healthy totals, set by `reference`."""
        self.laws, self.amounts, totals = laws, laws @ reference, laws != 0
        infected, may_invade = self.equations.is_infected, ~totals.any(axis=0)
        seeds = np.array([seed, seed | may_invade & ~infected, self.counted, *self._within_totals(seed, totals)])
        waiting = self._settled((seeds | self.is_pinned) & self.counted)
        seen: dict[bytes, Array] = {}
        while waiting and len(seen) < MOST_FACES:
            present = waiting.pop(0)
            if present.tobytes() not in seen:
                seen[present.tobytes()] = present
                invaders = np.eye(len(seed), dtype=bool)[may_invade & self.counted & ~present]
                waiting += self._settled(invaders | present)
        is_complete = all(present.tobytes() in seen for present in waiting)
        supports = np.array(sorted(seen.values(), key=np.count_nonzero))
        gains, loses, _ = self._probe(supports)
        # An infected state that nothing drains, and no total holds, could stand at any level.
        can_rest = ~(supports & ~loses & (gains | (infected & ~in_a_total))).any(axis=1)
        return list(supports[can_rest & supports[:, self.is_pinned].all(axis=1)]), is_complete

    def arrivals(self) -> Array:
        """Infected states that are fed even when nobody is infected."""
        infected = self.equations.is_infected
        return self._probe(~infected[None])[2].any(axis=0)[0] & infected

    def filled(self, present: Array, is_sure: bool = False) -> Array:
        """Add every state that the present ones feed. Past a switch a state is fed at some sizes, but not surely."""
        while True:
            moves = self._probe(present)[2]
            if not (fed := (moves.all(axis=0) if is_sure else moves.any(axis=0)) & ~present).any():
                return present
            present = present | fed

    def _within_totals(self, seed: Array, totals: Array) -> Iterable[Array]:
        """A class that recruits, as by word of mouth, may hold a part of its total or none."""
        totals = totals[(totals & seed).any(axis=1)]
        if not len(totals):
            return []
        fullest = self.filled((seed | totals.any(axis=0) & self.equations.is_fragile)[None])[0]
        feeds = self.filled(np.eye(len(seed), dtype=bool) | self.is_pinned)
        found, waiting = {fullest.tobytes(): fullest}, [fullest]
        while waiting and len(found) < MOST_FACES:
            present = waiting.pop(0)
            for fewer in present & ~feeds.T[present & totals.any(axis=0)]:
                if (totals & fewer).any(axis=1).all() and fewer.tobytes() not in found:
                    found[fewer.tobytes()] = fewer
                    waiting.append(fewer)
        return [each & totals.any(axis=0) for each in found.values()]

    def _settled(self, present: Array) -> list[Array]:
        """Fill each set, then drop the states that only lose."""
        filled = self.filled(present)
        if self.equations.has_switches:
            filled = np.vstack([filled, self.filled(present, is_sure=True)])
        while True:
            gains, loses, _ = self._probe(filled)
            if not (fading := filled & loses & ~gains).any():
                return list(filled)
            filled = filled & ~fading

    def _probe(self, present: Array) -> tuple[Any, Any, Any]:
        """Whether each state gains, and whether it loses, at any size; and at each size, whether it moves."""
        check_deadline()
        size = self.equations.size
        sizes = self.sizes * present
        # A state that is alone in a total holds all of it, so that 1 − x may then be exactly 0.
        for law, amount in zip(self.laws, self.amounts, strict=True):
            members = present & (law != 0)
            if (
                law @ self.equations.is_fragile
                and amount > 0
                and (is_alone := members & (law > 0) & (members.sum(axis=1, keepdims=True) == 1)).any()
            ):
                sizes = np.where(is_alone, amount / np.where(law > 0, law, 1), sizes)
        both = self.equations.gain_and_loss.limit(sizes.reshape(-1, size), self.parameters)
        both = np.nan_to_num(both, posinf=0).reshape(len(_PROBES), len(present), 2 * size)
        gain, loss = both[..., :size], both[..., size:]
        moves = np.abs(gain - loss) > 1e-13 * (gain + loss)
        return (gain > 0).any(axis=0), (loss > 0).any(axis=0), moves & self.counted
