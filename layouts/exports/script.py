"""A standalone SciPy script that reproduces the curves. Users' text enters it only as string literals."""

from pathlib import Path
from pprint import pformat
from string import Template

from models.analysis.simulate import simulate
from models.model import Model
from models.scenario import Scenario
from models.symbolic.parser import Expression

_TEMPLATE = Path(__file__).with_name("script.py.txt")


def _python(part: Expression) -> str:
    if part.kind == "number":
        return repr(float(part.text))
    if part.kind == "name":
        return {"t": "t", "pi": "math.pi"}.get(part.text, f"v[{part.text!r}]")
    if part.kind == "call":
        return f"{'' if part.text in ('min', 'max') else 'math.'}{part.text}({', '.join(map(_python, part.parts))})"
    pieces = [
        f"({_python(each)})" if each.kind in ("sum", "product", "power") else _python(each) for each in part.parts
    ]
    if part.kind == "power":
        return " ** ".join(pieces)
    return " ".join(f"{sign} {piece}" for sign, piece in zip(part.text, pieces, strict=True)).lstrip("+* ")


def _equations(model: Model) -> str:
    lines = [f"v[{name!r}] = {_python(part)}" for name, part in model.derived.items()]
    lines.append("return [")
    for flow, rate in zip(model.file.flows, model.rates, strict=True):
        lines.append(f"    ({flow.source!r}, {flow.target!r}, {_python(rate)}),")
    return "\n    ".join([*lines, "]"])


def scipy_script(scenario: Scenario) -> str:
    model, schedule = scenario.model, scenario.schedule
    is_deep = simulate(scenario).revived_from is not None
    values = {
        "name": model.name,
        "parameters": {name: scenario.values[name] for name in model.parameters},
        "start": {name: scenario.values[name] for name in model.states},
        "horizon": scenario.horizon,
        "year": model.year,
        "campaigns": [(each.parameter, each.start, each.end, each.value) for each in schedule.campaigns],
        "seasons": [(each.parameter, each.amplitude, each.peak) for each in schedule.seasons],
        "logged": [model.states[index] for index in model.equations.infected if is_deep],
        "longest_step": model.year / 365 if model.equations.uses_time else scenario.horizon,
    }
    literals = {
        key: pformat(value, sort_dicts=False, width=10_000 if key == "name" else 80) for key, value in values.items()
    }
    return Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(literals, equations=_equations(model))
