"""Hold the equilibria against a long run. Add those that the run shows to be missing, or say what is in doubt."""

from dataclasses import replace

import numpy as np

from models.analysis.basis import Basis
from models.analysis.early import with_early_r0
from models.analysis.equilibria import Ending, Equilibrium, Rest, find_rests
from models.analysis.faces import is_full, landscapes
from models.analysis.long_run import Stretch, stretches
from models.analysis.search import Effort
from models.analysis.stability import MARGINAL, UNSTABLE, steep_spectra
from models.arrays import Array
from models.scenario import Scenario

_NEAR = 3e-3
_USUAL_STEPS, _MOST_STEPS = 1000, 40_000


def checked(scenario: Scenario, rest: Rest) -> Rest:
    return with_early_r0(scenario, _Check(scenario, rest).result())


class _Check:
    def __init__(self, scenario: Scenario, rest: Rest) -> None:
        self.scenario, self.rest, self.equations = scenario, rest, scenario.model.equations
        ((_, self.landscape),) = landscapes(scenario, scenario.parameters[None], scenario.start[None])
        self.counted, self.infected = ~self.landscape.counters, self.equations.is_infected
        self.hints: list[Array] = []
        self.has_dwindled = False
        (self.levels,), (self.sticks,) = self.equations.ceiling_levels(scenario.parameters[None])

    def result(self) -> Rest:
        ending, doubt = self._run()
        if self.infected.any() and not self.scenario.start[self.infected].any() and not self.rest.has_arrivals:
            ending = Ending.UNKNOWN
        is_complete = self.landscape.is_complete and not doubt and (ending is Ending.GROWS or self._adds_up(ending))
        return replace(self.rest, ending=ending, doubt=doubt, is_complete=is_complete)

    def _run(self) -> tuple[Ending, str]:
        swing, mean, now = 0.0, self.scenario.start, None
        for now in stretches(self.scenario):
            before, swing = swing, now.swing(self.counted)
            if found := self._arrival(now) or self._dwindling(now) or self._growth(now) or self._stillness(now):
                return found
            # Waves that use up the susceptible may keep their height for long, but they drift.
            earlier, mean = mean, now.states.mean(axis=0)
            drifts = (np.abs(mean - earlier) > 0.1 * mean + 1e-3 * now.scale) & self.counted & ~self.infected
            is_lasting = swing > 1e-2 and before > 0 and swing > 0.95 * before and not drifts.any()
            if is_lasting and now.time * self._slowest_rate(only_stable=True) > 12 and (found := self._waves(now)):
                return found
            is_suspect = swing > 0.8 * before and not now.is_calming(self.counted)
            is_suspect |= not any(each.attracts for each in self.rest.equilibria)
            if now.steps > (_MOST_STEPS if is_suspect else _USUAL_STEPS):
                break
        if now is not None and not any(each.attracts for each in self.rest.equilibria):
            self._search_near(now)
        return Ending.UNKNOWN, ""

    def _arrival(self, now: Stretch) -> tuple[Ending, str] | None:
        for each in self.rest.equilibria:
            if self._may_end_at(each) and now.distance_to(np.where(self.counted, each.state, np.nan)) < _NEAR:
                # Near a disease-free state, cases may still be on their way up to a low endemic one.
                if each.is_disease_free and (now.trends[self.infected] > 0).any():
                    continue
                return Ending.SETTLES if each.is_endemic or not self.infected.any() else Ending.DIES_OUT, ""
        return None

    def _may_end_at(self, each: Equilibrium) -> bool:
        return each.attracts or each.verdict == MARGINAL

    def _dwindling(self, now: Stretch) -> tuple[Ending, str] | None:
        """Hardly anybody is left, and the healthy shrink as fast as the infected, or no state has any people."""
        people = list(self.scenario.model.main_group.states)
        totals, trends = now.states[:, people].sum(axis=1), now.trends[people]
        if len(people) > 1 and totals.max() < 1e-5 * now.scale[people[0]] and totals[-1] < 0.9 * totals[0]:
            infected = self.infected[people]
            is_outrun = infected.any() and trends[~infected].max(initial=-np.inf) < 0.98 * trends[infected].max() < 0
            if is_outrun or not any(each.present[people].any() for each in self.rest.equilibria):
                self.has_dwindled = True
                return Ending.DIES_OUT, ""
        return None

    def _growth(self, now: Stretch) -> tuple[Ending, str] | None:
        largest = np.nanmax([now.scale, *(each.state for each in self.rest.equilibria)])
        if not (now.states[-1, self.counted] > 1e6 * largest).any():
            return None
        rest, cases = self.rest, now.states[:, self.infected].sum(axis=1)
        is_rising = cases[-1] > max(2 * cases[0], largest)
        is_denied = is_rising and rest.basis is Basis.SHARES and rest.r0 is not None and rest.r0 < 1
        return Ending.GROWS, "R0 is below 1, but from this start cases keep growing." if is_denied else ""

    def _stillness(self, now: Stretch) -> tuple[Ending, str] | None:
        """The run has stopped moving, but not at any equilibrium where it was expected."""
        has_faded = now.has_faded
        is_returning = (now.states[-1] < 1e-9 * now.scale) & (now.trends > 0.1) & self.equations.is_fragile
        if now.motion(self.counted & ~has_faded) > 1e-5 or is_returning.any() or now.time * self._slowest_rate() < 5:
            return None
        is_over = has_faded[self.scenario.model.headline].all() and self.infected.any()
        # A closed outbreak ends somewhere on a continuum, and a population that dwindles ends with nobody.
        if has_faded[self.infected].all() and is_over and self._has_no_single_end():
            return Ending.DIES_OUT, ""
        self._search_near(now)
        if found := self._arrival(now):
            return found
        near = [each for each in self.rest.equilibria if now.distance_to(each.state) < _NEAR]
        # The run may have begun on an unstable state, and a share may be slow to leave its ceiling.
        if near and ((now.trends[self.counted] > -0.5).all() or self._is_at_ceiling(now.states[-1]).any()):
            return None
        if near:
            return Ending.UNKNOWN, "The curves come to rest at a state that its eigenvalues call unstable."
        ending = Ending.DIES_OUT if is_over else Ending.SETTLES
        return ending, "The curves come to rest at a state that the search for equilibria did not find."

    def _has_no_single_end(self) -> bool:
        return (
            len(self.landscape.free_laws) > len(self.landscape.laws)
            or self.rest.basis is not Basis.EQUILIBRIUM
            or len(self.landscape.laws) > 0
        )

    def _waves(self, now: Stretch) -> tuple[Ending, str] | None:
        if now.has_faded[self.infected].all() and self.infected.any():
            return Ending.DIES_OUT, ""
        if self.infected.any() and not self.rest.endemic:
            self._search_near(now)
            if not self.rest.endemic and self._has_no_single_end():
                return None
            if not self.rest.endemic:
                return Ending.WAVES, "Cases last in waves, but no endemic state was found."
        return Ending.WAVES, ""

    def _slowest_rate(self, only_stable: bool = False) -> float:
        listed = [
            each for each in self.rest.equilibria if each.attracts or (not only_stable and each.verdict != MARGINAL)
        ]
        rates = np.abs(np.concatenate([[np.inf], *(each.eigenvalues.real for each in listed)]))
        return float(rates[rates > 1e-12].min())

    def _is_at_ceiling(self, state: Array) -> Array:
        return np.asarray(self.sticks & (np.abs(state / self.levels - 1) < 1e-7))

    def _search_near(self, now: Stretch) -> None:
        scenario = self.scenario
        mean = now.states.mean(axis=0) * self.counted
        cleaned = np.where(self._is_at_ceiling(mean), self.levels, mean * ~now.has_faded)
        self.hints = [*self.hints[-2:], cleaned * (cleaned > 1e-12 * now.scale), cleaned]
        again = find_rests(scenario, scenario.parameters[None], scenario.start[None], Effort.THOROUGH, self.hints)[0]
        if len(again.equilibria) > len(self.rest.equilibria):
            self.rest = again

    def _adds_up(self, ending: Ending) -> bool:
        """The equilibria that nothing can invade have indices that add up to 1, by Hofbauer's index theorem.

        That needs states that stay bounded, and equilibria that stand alone.
        """
        rest = self.rest
        if rest.basis in (Basis.SHARES, Basis.RUN) or any(each.verdict == MARGINAL for each in rest.equilibria):
            return True
        if self.has_dwindled or sum(self._index(each) for each in rest.equilibria) == 1:
            return True
        can_persist = any(not face.is_disease_free for face in self.landscape.faces)
        is_open_ended = (ending is Ending.DIES_OUT or not can_persist) and self._has_no_single_end()
        return is_open_ended or not self.landscape.faces

    def _index(self, each: Equilibrium) -> int:
        if each.verdict != UNSTABLE:
            return 1
        state, parameters = np.where(each.present, each.state, 0), self.scenario.parameters
        outside = ~each.present & self.counted | is_full(self.equations, state, parameters)
        part = self.equations.jacobian(state[None], parameters)[:, outside][:, :, outside]
        if outside.any() and not steep_spectra(part, np.zeros(1))[0, 0].real <= 1e-13 * np.abs(
            part[np.isfinite(part)]
        ).max(initial=0):
            return 0
        return (-1) ** int((each.eigenvalues.real > 0).sum())
