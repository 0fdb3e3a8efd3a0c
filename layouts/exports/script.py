"""A standalone SciPy script that reproduces the curves. Users' text enters it only as string literals."""

from pathlib import Path
from pprint import pformat
from string import Template

import numpy as np

from models.analysis.faces import typical_sizes
from models.analysis.moments import find_moments
from models.analysis.simulate import Course, simulate
from models.model import Model
from models.pulses import find_firings
from models.scenario import Scenario
from models.symbolic.ceilings import Ceiling
from models.symbolic.expression import Expression
from models.symbolic.graph import Node
from models.symbolic.kernels import statements

_TEMPLATE = Path(__file__).with_name("script.py.txt")
_FUNCTIONS = """
exp, log, sqrt, sin, cos = math.exp, math.log, math.sqrt, math.sin, math.cos
tanh, log10, floor, mod = math.tanh, math.log10, math.floor, lambda a, b: a % b
shift, size = max, lambda value, least: max(abs(value), least)
below, untrue, guard = lambda a, b: float(a < b), lambda truth: 1 - truth, lambda truth, value: value if truth else 1.0
ramp = lambda rise: min(1, max(0, rise))
"""
"""What source that is written from the graph calls."""
_FORMS = {"if": "({1} if {0} else {2})", "mod": "(({}) % ({}))", "ln": "math.log({})"}


def _python(part: Expression) -> str:
    if part.kind == "number":
        return repr(float(part.text))
    if part.kind == "name":
        return "t" if part.text == "t" else f"v[{part.text!r}]"
    if part.kind == "call":
        arguments = list(map(_python, part.parts))
        if part.text in _FORMS:
            return _FORMS[part.text].format(*arguments)
        return f"{'' if part.text in ('min', 'max', 'abs') else 'math.'}{part.text}({', '.join(arguments)})"
    pieces = [f"({_python(each)})" if each.parts and each.kind != "call" else _python(each) for each in part.parts]
    if part.kind == "power":
        return " ** ".join(pieces)
    if part.kind not in ("sum", "product"):
        return f"float(bool({f' {part.text} '.join(pieces)}))"
    return " ".join(f"{sign} {piece}" for sign, piece in zip(part.text, pieces, strict=True)).lstrip("+* ")


def _from_graph(model: Model, outputs: list[Node]) -> tuple[list[str], list[str]]:
    """The assignments that some nodes need, and the source of each."""
    graph = model.equations.graph
    names = [
        f"{kind}{index} = v[{known[index]!r}]"
        for kind, known in (("x", model.states), ("p", model.parameters))
        for index in sorted(graph.leaves(outputs, kind))
    ]
    lines, results = statements(graph, outputs)
    return [*names, *(["t0 = t"] if graph.leaves(outputs, "t") else []), *(line for _, line in lines)], results


def _flows(model: Model) -> str:
    if model.is_rewritten:
        lines, rates = _from_graph(model, model.equations.rate_nodes)
        lines.insert(0, "# Switches are rearranged so that they cannot overflow or chatter.")
    else:
        lines = [f"v[{name!r}] = {_python(part)}" for name, part in model.derived.items()]
        rates = [_python(rate) for rate in model.rates]
    ends = [f"{flow.source!r}, {flow.target!r}" for flow in model.file.flows]
    rows = [f"    ({end}, {rate})," for end, rate in zip(ends, rates, strict=True)]
    return "\n    ".join([*lines, "return [", *rows, "]"])


def _shares(model: Model, ceilings: list[Ceiling]) -> str:
    lines, results = _from_graph(
        model, [part for each in ceilings for part in (each.level, each.at_level, each.quotient)]
    )
    rows = [
        f"{model.states[each.state]!r}: ({', '.join(results[3 * place : 3 * place + 3])})"
        for place, each in enumerate(ceilings)
    ]
    return "\n    ".join([*lines, f"return {{{', '.join(rows)}}}"])


def _pulses(model: Model) -> str:
    lines = [f"v[{name!r}] = {_python(part)}" for name, part in model.derived.items()] if model.pulses else []
    for pulse in model.pulses:
        changes = ", ".join(f"{name!r}: {_python(part)}" for name, part in pulse.changes.items())
        lines += [f"if number == {pulse.number}:", f"    return {{{changes}}}"]
    return "\n    ".join([*lines, "return {}"])


def _logged(scenario: Scenario, course: Course) -> list[str]:
    """The states that come back from a trough which a plain number would lose."""
    model, logs = scenario.model, course.solution.logs
    lowest = np.minimum.accumulate(np.where(np.isfinite(logs), logs, np.inf))
    returns = ((lowest < np.log(1e-6 * typical_sizes(scenario))) & (logs > lowest + 3)).any(axis=0)
    is_deep = returns & model.loggable.states
    if course.revived_from is not None:
        is_deep |= model.equations.is_infected
    return [model.states[state] for state in np.flatnonzero(is_deep)]


def scipy_script(scenario: Scenario) -> str:
    model, schedule = scenario.model, scenario.schedule
    course = simulate(scenario)
    ceilings = [each for each in model.loggable.ceilings if np.isfinite(course.solution.depths[:, each.state]).any()]
    is_absent = np.isneginf(course.solution.logs).all(axis=0)
    firings = find_firings(schedule.pulses, scenario.parameters, scenario.horizon)
    values = {
        "name": model.name,
        "parameters": {name: scenario.values[name] for name in model.parameters},
        "start": {name: scenario.values[name] for name in model.states},
        "horizon": scenario.horizon,
        "year": model.year,
        "campaigns": [(each.parameter, each.start, each.end, each.value) for each in schedule.campaigns],
        "seasons": [(each.parameter, each.amplitude, each.peak) for each in schedule.seasons],
        "firings": [(each.time, each.pulse.number) for each in firings],
        "moments": find_moments(scenario, 0.0, scenario.horizon).tolist(),
        "absent": [model.states[state] for state in np.flatnonzero(is_absent & model.loggable.states)],
        "method": "Radau" if model.equations.ramps else "LSODA",
        "logged": _logged(scenario, course),
        "longest_step": model.year / 365 if model.equations.uses_time else scenario.horizon,
    }
    literals = {
        key: pformat(
            value, sort_dicts=False, width=10_000 if key == "name" else 80, compact=key in ("moments", "firings")
        )
        for key, value in values.items()
    }
    code = {"flows": _flows(model), "shares": _shares(model, ceilings), "pulses": _pulses(model)}
    code["functions"] = _FUNCTIONS if model.is_rewritten or ceilings else ""
    return Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(literals | code)
