"""The small print on the curves. During a drag, assets/js/readout.js writes the same from its own."""

from layouts.live.verdict import counts_shares
from layouts.markup import Tree, el
from models.frame import Frame
from models.numbers import rounded


def figures(frame: Frame) -> Tree:
    course, model = frame.course, frame.scenario.model
    peak, each = (f"{rounded(100 * course.peak)}%", " a head") if counts_shares(model) else (rounded(course.peak), "")
    when = f"{model.time_unit} {rounded(course.peak_time)}"
    rows = [("Peak" if 0 < course.peak_time < frame.scenario.horizon else "Highest", f"{peak}, {when}")]
    if model.equations.infection_targets:
        rows.append(("Infections", rounded(course.infections) + each))
        if frame.without_campaigns:
            rows.append(("Averted", rounded(frame.without_campaigns.infections - course.infections) + each))
    if frame.misfit is not None:
        rows.append(("Misfit (RMS)", rounded(frame.misfit, 4)))
    return el("dl.figures", *(el("div", el("dt", name), el("dd", value)) for name, value in rows))


def caution(frame: Frame) -> Tree:
    """Where the curve counts fractions of an individual."""
    course, infected = frame.course, frame.scenario.model.equations.is_infected
    if course.revived_from is not None:
        power = el("span", "10", el("sup", str(round(course.revived_from)).replace("-", "−")))
        return el("span.warning", "Cases return from ", power, " of an individual; a real disease would be gone.")
    if frame.rest.lasting and course.peak > 1 and course.solution.states[-1] @ infected < 0.01:
        return el("span.warning", "Cases fall far below one individual; a real outbreak would end here.")
    return None
