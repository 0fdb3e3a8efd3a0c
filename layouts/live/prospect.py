"""What the equilibria say of the long run. phrases.py words each kind to suit the curve that is shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from layouts.naming import main_state
from models.analysis.aftermath import Aftermath, find_aftermaths
from models.analysis.basis import Basis
from models.analysis.equilibria import AT_THRESHOLD, Ending, Equilibrium, Rest
from models.analysis.stability import UNSTABLE
from models.frame import Outlook
from models.model import Model
from models.numbers import rounded
from models.units import is_share


@dataclass(frozen=True)
class Prospect:
    kind: str
    level: float = 0
    """The number of infected that it settles at, or swings around."""
    words: dict[str, str] = field(default_factory=dict)
    """What its sentences need filled in."""


def counts_shares(model: Model) -> bool:
    unit = model.quantity(main_state(model)).unit
    return unit.startswith("share of ") and is_share(unit)


def amount(model: Model, level: float) -> str:
    return f"{rounded(100 * level)}%" if counts_shares(model) else rounded(level)


def find_prospects(outlooks: Sequence[Outlook]) -> list[Prospect]:
    """For the outlooks of one scan, or for a single one."""
    aftermaths = find_aftermaths([each.scenario for each in outlooks]) if outlooks else []
    return [_worded(each, _prospect(each, aftermath)) for each, aftermath in zip(outlooks, aftermaths, strict=True)]


def _worded(outlook: Outlook, prospect: Prospect) -> Prospect:
    scenario, words = outlook.scenario, dict(prospect.words)
    if prospect.level:
        words["level"] = amount(scenario.model, prospect.level)
    # Every campaign ends, and the equilibria are for the time after.
    if any(each.end >= scenario.horizon for each in scenario.schedule.campaigns):
        words["after"] = "after the campaign, "
    if outlook.periodic:
        words["threshold"] = f" (periodic threshold {outlook.periodic.r0:.3f})"
    if outlook.periodic or scenario.schedule.seasons:
        words["cycles"] = "seasons" if scenario.schedule.seasons else "cycles"
    number = outlook.periodic.r0 if outlook.periodic else outlook.rest.r0
    if number is not None and not scenario.start[scenario.model.equations.infected].any():
        words["few"] = ", though a few would spread" if number > 1 else ", and a few would not spread"
    return replace(prospect, words=words)


def _prospect(outlook: Outlook, aftermath: Aftermath) -> Prospect:
    rest, equations = outlook.rest, outlook.scenario.model.equations
    if rest.doubt:
        return Prospect("doubt")
    if outlook.scenario.schedule.pulses:
        return Prospect("pulsed")
    if equations.uses_time and not outlook.periodic:
        return Prospect("changing")
    if not equations.infected:
        stable = sum(each.is_stable for each in rest.equilibria)
        return Prospect("no-infection", words={"stable": f"{stable} of {len(rest.equilibria)}"})
    is_out_of_reach = any(each.is_shielded or not each.is_reachable for each in rest.equilibria)
    if (aftermath.moves_a_total and aftermath.can_persist) or (aftermath.seeds_a_state and is_out_of_reach):
        return Prospect("marked")
    if outlook.periodic:
        return _over_the_seasons(outlook, outlook.periodic.r0, aftermath.can_persist)
    if rest.r0 is not None and _never_rests(rest):
        return Prospect("adrift" if rest.r0 > 1 else "dies-out")
    if not rest.equilibria and rest.r0 is None:
        return Prospect("no-equilibrium")
    steady = _at_steady_rates(outlook)
    # Without a periodic threshold, the mean rates say whether it lasts, but not at what level.
    has_seasons = any(each.amplitude for each in outlook.scenario.schedule.seasons)
    return Prospect("seasonal") if has_seasons and steady.kind in ("settles", "waves") else steady


def _never_rests(rest: Rest) -> bool:
    is_adrift = rest.basis is Basis.RUN and not rest.equilibria and rest.ending is not Ending.DIES_OUT
    return is_adrift or rest.basis is Basis.SHARES


def _over_the_seasons(outlook: Outlook, threshold: float, can_persist: bool) -> Prospect:
    rest, lasting = outlook.rest, outlook.rest.lasting
    if abs(threshold - 1) < AT_THRESHOLD:
        return Prospect("threshold")
    if threshold < 1:
        is_bistable = lasting and lasting.attracts and (lasting.period or (rest.lasting_r0 or 0) < 1)
        return Prospect("end-or-cycle" if is_bistable else "seasonal-end")
    # The threshold is for the first few cases. They last only if the susceptible are replaced.
    is_drained = rest.r0_limit is not None and rest.r0_limit < 1 and not lasting
    if is_drained or not can_persist:
        return Prospect("burns-out")
    if rest.basis is Basis.SHARES:
        return Prospect("adrift")
    cannot_last_at_the_mean = not lasting and (rest.r0 or 0) > 1 and not outlook.scenario.model.equations.uses_time
    return _at_steady_rates(outlook) if cannot_last_at_the_mean else Prospect("seasonal")


def _at_steady_rates(outlook: Outlook) -> Prospect:
    """The equilibria say what can happen. Outside a drag, a long run has also shown what does."""
    rest, lasting, r0 = outlook.rest, outlook.rest.lasting, outlook.rest.lasting_r0
    can_end = any(each.attracts and not each.is_endemic for each in rest.equilibria)
    if rest.ending is Ending.GROWS:
        return Prospect("grows")
    if lasting and lasting.attracts:
        return _beside_a_stable_state(outlook, lasting, can_end)
    if r0 is not None and abs(r0 - 1) < AT_THRESHOLD:
        return Prospect("threshold")
    if can_end or (r0 is not None and r0 < 1):
        return _where_it_can_end(rest)
    if lasting and rest.ending is not Ending.DIES_OUT:
        swings = lasting.verdict == UNSTABLE or bool(lasting.leading.imag)
        return Prospect("waves" if swings else "settles", lasting.level)
    if rest.r0 is not None and rest.r0 > 1:
        is_closed = rest.basis is not Basis.EQUILIBRIUM or (rest.disease_free and rest.disease_free.structural_zeros)
        return Prospect("burns-out" if is_closed or rest.ending is Ending.DIES_OUT else "no-level")
    return Prospect("unstable")


def _beside_a_stable_state(outlook: Outlook, lasting: Equilibrium, can_end: bool) -> Prospect:
    rest, model = outlook.rest, outlook.scenario.model
    if rest.ending is Ending.WAVES:
        return Prospect("waves-or-level", lasting.level)
    if can_end or rest.ending is Ending.DIES_OUT:
        return Prospect("end-or-level", lasting.level)
    low = next(each for each in rest.endemic if each.attracts)
    if low is not lasting and (lowest := amount(model, low.level)) != amount(model, lasting.level):
        return Prospect("two-levels", lasting.level, {"lowest": lowest})
    return Prospect("settles", lasting.level)


def _where_it_can_end(rest: Rest) -> Prospect:
    ends = [each for each in rest.equilibria if each.attracts]
    if rest.ending is Ending.WAVES:
        return Prospect("end-or-waves")
    if rest.r0 is not None and rest.r0 > 1 and rest.r0_limit is not None and rest.r0_limit < 1:
        return Prospect("burns-out")
    if rest.lasting and (rest.lasting.eigenvalues.real > 0).sum() > 1:
        return Prospect("end-or-waves")
    if ends and not any(each.is_disease_free for each in ends):
        return Prospect("elsewhere")
    return Prospect("dies-out")
