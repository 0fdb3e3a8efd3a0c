"""The sliders: levers first, then the other parameters, the starting values and the horizon."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from layouts.live.advice import threshold_name
from layouts.markup import Tree, box, el, flat, problem, rich
from layouts.naming import adds_to, in_words, is_wordy
from layouts.pace import Pace, paces
from models.analysis.faces import typical_sizes
from models.analysis.thresholds import Reach
from models.frame import Frame
from models.lessons.lesson_file import Step
from models.numbers import exact, rounded
from models.scenario import HORIZON, Scenario, preset_scenario, read_scenario


@dataclass(frozen=True)
class Control:
    name: str
    symbol: str
    label: str
    unit: str
    description: str
    value: float
    left: float
    right: float
    is_log: bool
    has_zero: bool = False
    """Whether a log slider has a stop at exactly 0."""
    reach: Reach | None = None
    hint: str = ""
    pace: Pace | None = None


def controls(frame: Frame, reach: Mapping[str, Reach], step: Step | None = None) -> Tree:
    scenario, model, only = frame.scenario, frame.scenario.model, step.sliders if step else ()
    number = threshold_name(model, frame.rest.r0 is not None)
    every = {name: _parameter(scenario, name, reach.get(name), number) for name in model.parameters}
    if step:
        every |= {name: _narrowed(every[name], step) for name in step.solution if name in only and name in every}
    groups: dict[str, list[Control]] = {}
    for name in model.parameters:
        if name not in model.levers:
            groups.setdefault(model.file.parameters[name].group or "Other parameters", []).append(every[name])
    starts = [_start(scenario, name) for name in model.states]
    every |= {control.name: control for control in starts}
    first = model.file.parameters[model.levers[0]] if model.levers else None
    heading = "Your sliders" if only else first.group if first and first.group else "Parameters"
    top = el("section", el("h2", heading), *(_row(every[name], True) for name in only or model.levers if name in every))
    groups = {(f"{title}: more" if title == heading else title): members for title, members in groups.items()}
    groups["Start and horizon"] = [_horizon(scenario), *starts]
    folded = [el("details", el("summary", title), *map(_row, rows), key=title) for title, rows in groups.items()]
    return el("div", top, *([] if only else folded), key=model.id or "own")


def _parameter(scenario: Scenario, name: str, reach: Reach | None, number: str) -> Control:
    model, slider = scenario.model, scenario.model.sliders[name]
    about, value = model.quantity(name), scenario.values[name]
    words = (name, model.symbol(name), about.label, about.unit, about.description)
    control = Control(*words, value, *slider.span(value), slider.is_log, slider.is_log and slider.lowest <= 0, reach)
    control = replace(control, pace=paces(model).get(name))
    if reach is None:
        return control
    if reach.crossings:
        return replace(control, hint=f"{number} = 1 at {', '.join(map(rounded, reach.crossings[:2]))}")
    return replace(control, hint=f"{number} = 1 is out of reach" if reach.moves_r0 else f"doesn’t move {number}")


def _narrowed(control: Control, step: Step) -> Control:
    """On a linear slider, a step's task may lie within a few pixels. Then the slider ends not far past it."""
    if control.is_log or control.left != 0:
        return control
    first = read_scenario(step.scene).values.get(control.name, 0)
    end = 2 * max(first, step.solution[control.name])
    return replace(control, right=max(end, control.value)) if 0 < end < control.right else control


def _start(scenario: Scenario, name: str) -> Control:
    model = scenario.model
    about, value = model.quantity(name), scenario.values[name]
    plain = typical_sizes(preset_scenario(model, scenario.preset))[model.states.index(name)]
    ceiling = 10 ** math.ceil(math.log10(plain)) * (1 if plain <= 1 else 10)
    words = (name, model.symbol(name), about.label, about.unit, about.description or "Its value at the start.")
    floor = min(ceiling / 1e5, value or math.inf)
    return Control(*words, value, floor, max(ceiling, value), True, True, hint="at the start")


def _horizon(scenario: Scenario) -> Control:
    usual, value = scenario.model.file.horizon, scenario.horizon
    words = (HORIZON, "", "Horizon", f"{scenario.model.time_unit}s", "How much time the charts show.")
    return Control(*words, value, min(usual / 20, value), max(min(usual * 50, 1e6), value), True)


def _typed(value: float) -> str:
    """1/65 reads better than its decimals."""
    is_fraction = len(exact(value)) > 9 and 0 < value < 1 and value == 1 / round(1 / value)
    return f"1/{round(1 / value)}" if is_fraction and value > 1e-6 else exact(value)


def _name(control: Control) -> Tree:
    symbol, label = control.symbol, control.label
    if is_wordy(symbol):
        meaning = el("small", label) if adds_to(symbol, label) else None
        return el("span.name.wordy", el("span", in_words(symbol)), meaning, title=f"{control.name} {label}".strip())
    return el("span.name", rich(symbol, "i.symbol") if symbol else None, el("span", label))


def _row(control: Control, is_lever: bool = False) -> Tree:
    name, title = control.name, flat(f"{control.symbol} {control.label}".strip())
    crossings = control.reach.crossings if control.reach else []
    scale = {"left": control.left, "right": control.right, "log": control.is_log, "zero": control.has_zero}
    play = el("button.play", type="button", data_action="play", aria_label=f"Sweep {title}", title="Sweep")
    about, pace = f"about-{name}", control.pace
    is_plain = pace is not None and pace.is_plain
    return el(
        "div.control",
        el(
            "div.head",
            _name(control),
            play if is_lever else None,
            box(_typed(control.value), aria_label=f"{title}, exact value", aria_describedby=about, data_exact=name),
        ),
        el(
            "slider",
            name=name,
            label=title,
            symbol=control.symbol or control.label.lower(),
            unit=control.unit,
            pace=pace
            and {
                "timeUnit": pace.time_unit,
                "isInterval": pace.is_interval,
                "each": pace.each,
                "isPlain": pace.is_plain,
            },
            value=control.value,
            scale=scale,
            marks=crossings,
            reach=control.reach and asdict(control.reach),
            about=about,
        ),
        el(
            "p.hint",
            rich(control.hint, "span.reach" if control.reach else "span"),
            el("span.pace") if is_plain else el("span.unit", control.unit),
            el("span.pace.below") if pace and not is_plain else None,
        ),
        rich(control.description, "p.about", id=about),
        problem(name),
        data_param=name,
        key=name,
    )
