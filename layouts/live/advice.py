"""Which lever would change the outcome, and at what value; or why none would."""

from collections.abc import Mapping

from models.analysis.basis import Basis
from models.analysis.forced.forcing import forced_rates
from models.analysis.scope import left_out
from models.analysis.thresholds import Reach
from models.frame import Outlook
from models.model import Model
from models.numbers import rounded
from models.symbolic.parser import NAME


def threshold_name(model: Model, has_r0: bool) -> str:
    """R0, or the number that stands in for it."""
    if has_r0 or model.file.threshold is None:
        return "R_0"
    expression = model.file.threshold.expression.replace(" ", "")
    return NAME.sub(lambda match: model.symbol(match[0]) if match[0] in model.parameters else match[0], expression)


def advice(outlook: Outlook, reach: Mapping[str, Reach], dragged: str | None = None) -> str:
    """During a drag only the dragged parameter's thresholds still hold, so `reach` has only those."""
    rest, model = outlook.rest, outlook.scenario.model
    sentences = [rest.r0_note] if rest.basis in (Basis.START, Basis.SHARES) or (rest.equilibria and not rest.r0) else []
    if outlook.declared is not None and model.file.threshold:
        ending = model.file.threshold.above if outlook.declared > 1 else model.file.threshold.below
        sentences.append(f"What decides is {threshold_name(model, False)} = {rounded(outlook.declared)}: {ending}.")
    value = outlook.declared if rest.r0 is None else rest.r0
    if value is not None and value < 1 and rest.lasting and rest.lasting.attracts:
        sentences.append("R_0 below 1 is not enough here. The Threshold view shows the fold where the disease ends.")
    elif value is not None and abs(value - 1) > 1e-9:
        sentences.append(_levers(outlook, reach, value, dragged))
    if schedule := _whose_values(outlook):
        sentences.append(schedule)
    if not rest.is_complete and not rest.doubt:
        sentences.append("The search for equilibria was not conclusive, so some may be missing.")
    return " ".join(sentences)


def _levers(outlook: Outlook, reach: Mapping[str, Reach], value: float, dragged: str | None) -> str:
    model = outlook.scenario.model
    number = threshold_name(model, outlook.rest.r0 is not None)
    names = [name for name in ([dragged] if dragged else model.levers) if name in reach]
    near = [name for name in names if _is_on_slider(outlook, name, reach[name])]
    far = [name for name in names if reach[name].crossings and value > 1]
    if moves := [_move(outlook, name, reach[name]) for name in (near or far)[:2]]:
        steps = ", or ".join(f"{'raise' if up else 'lower'} {what}" for up, what in moves)
        return f"To bring {number} below 1, {steps}." if value > 1 else f"{number} passes 1 if you {steps}."
    if not names:
        return ""
    if dragged and not reach[dragged].moves_r0:
        return f"{model.symbol(dragged)} cannot move {number}, but it can change how many are infected."
    if value < 1:
        which = f"value of {model.symbol(dragged)}" if dragged else "one lever"
        return f"No {which} takes {number} above 1 within its slider."
    best = min(names, key=lambda name: reach[name].lowest)
    lowest = f"at best, {model.symbol(best)} brings it to {rounded(reach[best].lowest)}"
    if dragged:
        return f"This lever is too weak to bring {number} below 1: {lowest}."
    others = [_move(outlook, name, each) for name, each in reach.items() if each.crossings][:1]
    otherwise = "".join(f" It would take {'raising' if up else 'lowering'} {what}." for up, what in others)
    return f"No one lever brings {number} below 1: {lowest}.{otherwise}"


def _is_on_slider(outlook: Outlook, name: str, reach: Reach) -> bool:
    left, right = outlook.scenario.model.sliders[name].span(outlook.scenario.parameter(name))
    return any(left <= crossing <= right for crossing in reach.crossings)


def _move(outlook: Outlook, name: str, reach: Reach) -> tuple[bool, str]:
    now = outlook.scenario.parameter(name)
    target = min(reach.crossings, key=lambda crossing: abs(crossing - now))
    side = "above" if target > now else "below"
    return target > now, f"{outlook.scenario.model.titled(name)} {side} {rounded(target)}"


def _whose_values(outlook: Outlook) -> str:
    schedule, lasting = outlook.scenario.schedule, outlook.rest.lasting
    if forced_rates(outlook.scenario):
        differ = " The endemic cycle is unstable, so outbreaks differ from one period to the next."
        said = "The rates repeat, so R_0 is the periodic threshold, and the eigenvalues are those of cycles."
        return f"{said} {left_out(outlook.scenario)}".strip() + (differ if lasting and not lasting.attracts else "")
    if outlook.scenario.model.equations.uses_time:
        return left_out(outlook.scenario, "R_0, its thresholds and the eigenvalues hold")
    missing = [word for word, entries in (("seasons", schedule.seasons), ("campaigns", schedule.campaigns)) if entries]
    return (
        f"R_0 and the eigenvalues are for the sliders’ values, without the {' or '.join(missing)}." if missing else ""
    )
