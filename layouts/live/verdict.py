"""R0 with its gauge, and what will happen, in words."""

import math
from dataclasses import dataclass

from layouts.live.advice import threshold_name
from layouts.markup import Node, el, rich
from layouts.naming import main_state
from models.analysis.equilibria import AT_THRESHOLD
from models.frame import Frame
from models.numbers import rounded


@dataclass(frozen=True)
class Outcome:
    tone: str
    word: str
    sentence: str


def outcome(frame: Frame) -> Outcome:
    rest, model = frame.rest, frame.scenario.model
    lasting, stable = rest.lasting, [each for each in rest.equilibria if each.is_stable]
    rises = frame.course.peak > 1.5 * frame.scenario.start[model.headline].sum()
    if rest.r0 is not None and rest.disease_free is None:
        trend = ("bad", "Spreads", "grow") if rest.r0 > 1 else ("good", "Dies out", "fade")
        return Outcome(trend[0], trend[1], f"A few cases {trend[2]}, in a population that keeps changing in size.")
    if not rest.equilibria:
        return Outcome("mixed", "Never settles", "No equilibrium was found, so something keeps growing or changing.")
    if not model.equations.infected:
        return Outcome("mixed", "No infection", f"Stable equilibria: {len(stable)} of {len(rest.equilibria)}.")
    if rest.r0 is not None and not frame.course.solution.states[:, model.equations.infected].any():
        fate = "spread" if rest.r0 > 1 else "fade"
        return Outcome("mixed", "No cases", f"Nobody is infected at the start. A few cases would {fate}.")
    if frame.periodic:
        number = f"The periodic threshold is {frame.periodic.r0:.3f}"
        if frame.periodic.r0 > 1:
            return Outcome("bad", "Seasonal spread", f"{number}: a few cases grow from one cycle to the next.")
        return Outcome("good", "Fades over the seasons", f"{number}: a few cases shrink from one cycle to the next.")
    if model.equations.uses_time:
        return Outcome("mixed", "Rates change with time", "The curves show what happens; R_0 holds only for the start.")
    level = amount(frame, lasting.level) if lasting else ""
    if lasting and lasting.is_stable and any(not each.is_endemic for each in stable):
        return Outcome("mixed", "Depends on the start", f"It can die out, or settle at {level}.")
    if rest.r0 is not None and abs(rest.r0 - 1) < AT_THRESHOLD and not (lasting and lasting.is_stable):
        return Outcome("mixed", "On the threshold", "Each case just replaces itself.")
    if lasting and lasting.is_stable:
        if -lasting.leading.real * frame.scenario.horizon < 0.1:
            return Outcome("bad", "Persists", f"Long after the time shown, it settles at {level}.")
        return Outcome("bad", "Persists", f"The disease settles at {level}.")
    if any(not each.is_endemic for each in stable) or (rest.r0 is not None and rest.r0 < 1):
        if lasting and (lasting.eigenvalues.real > 0).sum() > 1:
            return Outcome("mixed", "Small outbreaks die out", "A large one may go on in waves.")
        if stable and not any(each.is_disease_free for each in stable):
            return Outcome("good", "Cases die out", "Infection lasts in another group, but no longer reaches this one.")
        return Outcome(
            "good", "Dies out", f"Cases {'rise at first, but ' if rises else ''}fall towards zero in the long run."
        )
    if lasting and lasting.verdict == "unstable":
        return Outcome("bad", "Persists in waves", f"Cases never settle, but swing round {level}.")
    if lasting:
        return Outcome("bad", "Persists", f"The disease stays near {level}.")
    if rest.r0 is not None and rest.r0 > 1:
        if frame.effective_r is not None and frame.effective_r[0] < 1:
            return Outcome("good", "Too few to infect", "R_0 is above 1, but from this start R(t) is below it.")
        is_closed = rest.disease_free is not None and rest.disease_free.structural_zeros
        ending = "then burn out as susceptibles run short." if is_closed else "and no endemic state was found."
        return Outcome("bad", "Outbreak", f"A few cases grow, {ending}")
    return Outcome("mixed", "No stable state", "The curves show what happens from this start.")


def amount(frame: Frame, level: float) -> str:
    model = frame.scenario.model
    unit = model.quantity(main_state(model)).unit
    if unit.startswith("share of "):
        return f"{rounded(100 * level)}% {unit.removeprefix('share ')} infected"
    return f"{rounded(level)} infected {unit}".strip()


def r0_text(r0: float | None) -> str:
    """Enough decimals to show which side of 1 it is on, and that it is not 0."""
    if r0 is None:
        return "none"
    distance = min(r0, abs(r0 - 1))
    decimals = 3 if not 1e-9 < distance < 0.001 else 1 - math.floor(math.log10(distance))
    return f"{r0:.{decimals}f}" if r0 < 1e6 else f"{r0:.3e}"


def reading(frame: Frame) -> Node:
    r0, told = frame.rest.r0, outcome(frame)
    aside = "at the mean" if frame.scenario.schedule.seasons and r0 is not None else ""
    if frame.declared is not None:
        aside = f"{threshold_name(frame.scenario.model, False)} = {rounded(frame.declared)}"
    number = el(
        "div.r0",
        el("p", rich("R_0", "i.symbol"), el("b", r0_text(r0), data_testid="r0"), aside and rich(aside, "small")),
        _gauge(frame.periodic.r0 if frame.periodic else frame.declared if r0 is None else r0),
    )
    return el(f"div.reading.{told.tone}", number, el("p.outcome", el("b", told.word), " ", rich(told.sentence)))


def _gauge(value: float | None) -> Node:
    """1 is in the middle, and a value and its reciprocal lie equally far from it."""
    if value is None:
        return None
    needle = el("i.needle", style={"left": f"{100 * value / (1 + value):.1f}%"}) if value >= 0 else None
    ticks = (el("span", label, style={"left": f"{100 * v / (1 + v)}%"}) for label, v in (("0", 0), ("1", 1), ("4", 4)))
    return el("div.gauge", needle, *ticks, aria_hidden="true")


def figures(frame: Frame) -> Node:
    course, model = frame.course, frame.scenario.model
    is_share = model.quantity(main_state(model)).unit.startswith("share of ")
    peak, each = (f"{rounded(100 * course.peak)}%", " a head") if is_share else (rounded(course.peak), "")
    when = f"{model.time_unit} {rounded(course.peak_time)}"
    rows = [("Peak" if 0 < course.peak_time < frame.scenario.horizon else "Highest", f"{peak}, {when}")]
    if model.equations.infection_targets:
        rows.append(("Infections", rounded(course.infections) + each))
        if frame.without_campaigns:
            rows.append(("Averted", rounded(frame.without_campaigns.infections - course.infections) + each))
    if frame.misfit is not None:
        rows.append(("Misfit (RMS)", rounded(frame.misfit, 4)))
    return el("dl.figures", *(el("div", el("dt", name), el("dd", value)) for name, value in rows))
