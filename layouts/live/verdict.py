"""R0, and what will happen, in words."""

import math
from dataclasses import dataclass, replace

from layouts.naming import main_state
from models.analysis.basis import Basis
from models.analysis.equilibria import AT_THRESHOLD, Ending, Equilibrium, Rest
from models.analysis.periodic import Periodic
from models.frame import Frame, Outlook
from models.model import Model
from models.numbers import rounded


@dataclass(frozen=True)
class Outcome:
    tone: str
    word: str
    sentence: str
    when: str = "always"
    """What the curves must show for this to be said. During a drag, assets/js/readout.js reads that from its own."""


_DEPENDS = "Depends on the start"
_DIES_OUT = Outcome("good", "Dies out", "Cases fall towards zero in the long run.")
_RISES_FIRST = replace(_DIES_OUT, sentence="Cases rise at first, but fall towards zero in the long run.", when="rises")
_TOO_FEW = Outcome("good", "Too few to infect", "R_0 is above 1, but from this start R(t) is below it.", "held-back")
_NO_CASES = {
    fate: Outcome("mixed", "No cases", f"Nobody is infected at the start. A few cases would {fate}.", "no-cases")
    for fate in ("spread", "fade")
}


def outcome(frame: Frame) -> Outcome:
    model = frame.scenario.model
    shown = {
        "always": True,
        "no-cases": not frame.course.solution.states[:, model.equations.infected].any(),
        "rises": frame.course.peak > 1.5 * frame.scenario.start[model.headline].sum(),
        "held-back": frame.effective_r is not None and frame.effective_r[0] < 1,
    }
    return next(each for each in outcomes(frame) if shown[each.when])


def outcomes(outlook: Outlook) -> list[Outcome]:
    """What could be said. The first that suits the curves is."""
    rest, equations = outlook.rest, outlook.scenario.model.equations
    if rest.doubt:
        return [Outcome("mixed", "In doubt", f"{rest.doubt} Trust the curves.")]
    if rest.r0 is not None and _never_rests(rest) and not equations.uses_time and not outlook.periodic:
        tone, word, trend = ("bad", "Spreads", "grow") if rest.r0 > 1 else ("good", "Dies out", "fade")
        return [Outcome(tone, word, f"A few cases {trend}, in a population that keeps changing.")]
    if not rest.equilibria and rest.r0 is None:
        return [Outcome("mixed", "Never settles", "No equilibrium was found, so something keeps growing or changing.")]
    if not equations.infected:
        stable = sum(each.is_stable for each in rest.equilibria)
        return [Outcome("mixed", "No infection", f"Stable equilibria: {stable} of {len(rest.equilibria)}.")]
    said = [] if rest.r0 is None else [_NO_CASES["spread" if rest.r0 > 1 else "fade"]]
    lasting = rest.lasting
    if outlook.periodic and outlook.periodic.r0 < 1 and lasting and lasting.period and lasting.attracts:
        level = _amount(outlook.scenario.model, lasting.level)
        said.append(Outcome("mixed", _DEPENDS, f"A few cases fade, but many can last, at {level} on average."))
    elif outlook.periodic:
        said.append(_over_the_seasons(outlook.periodic))
    elif equations.uses_time:
        sentence = "The curves show what happens" + ("." if rest.r0 is None else "; R_0 holds only for t = 0.")
        said.append(Outcome("mixed", "Rates change with time", sentence))
    else:
        said += _in_the_long_run(outlook)
    return said


def _never_rests(rest: Rest) -> bool:
    is_adrift = rest.basis is Basis.RUN and not rest.equilibria and rest.ending is not Ending.DIES_OUT
    return is_adrift or rest.basis is Basis.SHARES


def _over_the_seasons(periodic: Periodic) -> Outcome:
    number = f"{periodic.r0:.3f}"
    grows = periodic.r0 > 1
    tone, word, trend = ("bad", "Seasonal spread", "grow") if grows else ("good", "Fades over the seasons", "shrink")
    return Outcome(tone, word, f"The periodic threshold is {number}: a few cases {trend} from one cycle to the next.")


def _in_the_long_run(outlook: Outlook) -> list[Outcome]:
    """The equilibria say what can happen. Outside a drag, a long run has also shown what does."""
    rest, lasting, r0 = outlook.rest, outlook.rest.lasting, outlook.rest.lasting_r0
    can_end = any(each.attracts and not each.is_endemic for each in rest.equilibria)
    if rest.ending is Ending.GROWS:
        return [Outcome("mixed", "Never settles", "From this start something keeps growing, as the curves show.")]
    if lasting and lasting.attracts:
        return [_beside_a_stable_state(outlook, lasting, can_end)]
    if r0 is not None and abs(r0 - 1) < AT_THRESHOLD:
        return [Outcome("mixed", "On the threshold", "Each case just replaces itself.")]
    if can_end or (r0 is not None and r0 < 1):
        return _where_it_can_end(rest)
    if lasting and rest.ending is not Ending.DIES_OUT:
        level = _amount(outlook.scenario.model, lasting.level)
        if lasting.verdict == "unstable":
            return [Outcome("bad", "Persists in waves", f"Cases never settle, but swing round {level}.")]
        return [Outcome("bad", "Persists", f"The disease stays near {level}.")]
    if rest.r0 is not None and rest.r0 > 1:
        is_closed = rest.basis is not Basis.EQUILIBRIUM or (rest.disease_free and rest.disease_free.structural_zeros)
        if is_closed or rest.ending is Ending.DIES_OUT:
            return [_TOO_FEW, Outcome("bad", "Outbreak", "A few cases grow, then burn out as susceptibles run short.")]
        return [Outcome("bad", "Spreads", "A few cases grow, and no endemic state was found.")]
    return [Outcome("mixed", "No stable state", "The curves show what happens from this start.")]


def _beside_a_stable_state(outlook: Outlook, lasting: Equilibrium, can_end: bool) -> Outcome:
    rest, model = outlook.rest, outlook.scenario.model
    level, low = _amount(model, lasting.level), next(each for each in rest.endemic if each.attracts)
    if rest.ending is Ending.WAVES:
        return Outcome("mixed", _DEPENDS, f"From this one cases go on in waves, but they can settle at {level}.")
    if can_end or rest.ending is Ending.DIES_OUT:
        return Outcome("mixed", _DEPENDS, f"It can die out, or settle at {level}.")
    if low is not lasting and (lowest := _amount(model, low.level)) != level:
        return Outcome("bad", _DEPENDS, f"It can settle at {lowest}, or at {level}.")
    slowest = max((rate for rate in lasting.eigenvalues.real.tolist() if rate < 0), default=-math.inf)
    if -slowest * outlook.scenario.horizon < 0.1:
        return Outcome("bad", "Persists", f"Long after the time shown, it settles at {level}.")
    return Outcome("bad", "Persists", f"The disease settles at {level}.")


def _where_it_can_end(rest: Rest) -> list[Outcome]:
    ends = [each for each in rest.equilibria if each.attracts]
    if rest.ending is Ending.WAVES:
        return [Outcome("mixed", _DEPENDS, "It can die out, but from this start cases go on in waves.")]
    if rest.r0 is not None and rest.r0 > 1 and rest.r0_limit is not None and rest.r0_limit < 1:
        sentence = f"A few cases grow at first. They fade in the end, as R_0 falls to {rounded(rest.r0_limit)}."
        return [_TOO_FEW, Outcome("bad", "Outbreak", sentence)]
    if rest.basis is Basis.START and rest.r0_peak is not None and rest.r0_peak > 1:
        sentence = f"R_0 soon rises to {rounded(rest.r0_peak)}, so cases can grow. They fade in the end."
        return [Outcome("bad", "Outbreak", sentence)]
    if rest.lasting and (rest.lasting.eigenvalues.real > 0).sum() > 1:
        return [Outcome("mixed", "Small outbreaks die out", "A large one may go on in waves.")]
    if ends and not any(each.is_disease_free for each in ends):
        return [Outcome("good", "Cases die out", "Infection lasts in another group, but no longer reaches this one.")]
    return [_RISES_FIRST, _DIES_OUT]


def _amount(model: Model, level: float) -> str:
    unit = model.quantity(main_state(model)).unit
    if counts_shares(model):
        return f"{rounded(100 * level)}% {unit.removeprefix('share ')} infected"
    return f"{rounded(level)} infected {unit}".strip()


def counts_shares(model: Model) -> bool:
    return model.quantity(main_state(model)).unit.startswith("share of ")


def r0_text(r0: float | None) -> str:
    """Enough decimals to show which side of 1 it is on, and that it is not 0."""
    if r0 is None:
        return "none"
    distance = min(r0, abs(r0 - 1))
    decimals = 3 if not 1e-9 < distance < 0.001 else 1 - math.floor(math.log10(distance))
    return f"{r0:.{decimals}f}" if r0 < 1e6 else f"{r0:.3e}"
