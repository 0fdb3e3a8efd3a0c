"""The three solvers. Each takes times and scenarios, and gives for each scenario a row of states at each time."""

import numpy as np
import pytest

from layouts.exports.script import scipy_script
from models.analysis.integrate import integrate
from tests.models.test_browser_solver import in_node


def on_server(times, *scenarios):
    return [integrate(each, np.array(times, dtype=float)).states for each in scenarios]


def in_browser(times, *scenarios):
    answers = in_node(scenarios, [{"times": np.array(times).tolist()}] * len(scenarios))
    assert all(answers), "the browser declined"
    return [np.transpose(found["states"]) for found in answers]


def in_script(times, *scenarios):
    scripts = [{"__name__": "script"} for _ in scenarios]
    for each, script in zip(scenarios, scripts, strict=True):
        exec(scipy_script(each), script)
    return [script["solve"](np.array(times, dtype=float)) for script in scripts]


each_solver = pytest.mark.parametrize("solve", [on_server, in_browser, in_script])
