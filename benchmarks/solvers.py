"""Integration beside libRoadRunner and `solve_ivp`. Each gets the loosest tolerance that meets one accuracy."""

from benchmarks.timing import PAPERS, milliseconds, report  # isort: split

from collections.abc import Callable
from functools import partial

import numpy as np
import roadrunner
from scipy.integrate import solve_ivp

from models.analysis.integrate import integrate
from models.arrays import Array
from models.scenario import Scenario, read_scenario
from models.symbolic.right_side import right_side_factory

ACCURACY = 1e-5
"""Of each curve's peak."""
STIFF = [("sirs-media", "fig3"), ("sirs-media", "fig2-printed")]
_OPERATORS = {"+": "plus", "-": "minus", "*": "times", "/": "divide", "pow": "power", "exp": "exp"}


def _sbml(scenario: Scenario) -> str:
    equations = scenario.model.equations

    def markup(node: int) -> str:
        kind, index = equations.graph.nodes[node][:2]
        if kind in _OPERATORS:
            return f"<apply><{_OPERATORS[kind]}/>{''.join(map(markup, equations.graph.operands(node)))}</apply>"
        return f"<cn>{index:.17f}</cn>" if kind == "number" else f"<ci>{kind}{index}</ci>"

    values = "".join(
        f'<parameter id="{kind}{index}" value="{value!r}" constant="{str(kind == "p").lower()}"/>'
        for kind, numbers in (("x", scenario.start), ("p", scenario.parameters))
        for index, value in enumerate(numbers.tolist())
    )
    rules = "".join(
        f'<rateRule variable="x{index}"><math xmlns="http://www.w3.org/1998/Math/MathML">{markup(node)}</math></rateRule>'
        for index, node in enumerate(equations.change_nodes)
    )
    model = f"<model><listOfParameters>{values}</listOfParameters><listOfRules>{rules}</listOfRules></model>"
    return f'<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">{model}</sbml>'


def _row(model: str, preset: str | None) -> list[object]:
    scenario = read_scenario({"model": model, "preset": preset})
    equations, times = scenario.model.equations, np.linspace(0, scenario.horizon, 241)
    runner = roadrunner.RoadRunner(_sbml(scenario))
    runner.timeCourseSelections = [f"x{index}" for index in range(equations.size)]
    factory = right_side_factory(equations.graph, equations.change_nodes, len(scenario.parameters), [], [])
    slope = factory(scenario.parameters.tolist(), [], 0.0, np.inf)

    def with_roadrunner(tolerance: float) -> Array:
        runner.reset()
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = tolerance, tolerance / 1000
        return np.array(runner.simulate(0, scenario.horizon, len(times)))

    def with_scipy(tolerance: float, method: str = "LSODA") -> Array:
        span, tolerances = (0, scenario.horizon), {"rtol": tolerance, "atol": tolerance / 1000}
        return solve_ivp(lambda t, y: slope(y, t), span, scenario.start, method, times, **tolerances).y.T

    truth = with_scipy(1e-11, "Radau")

    def tuned(solve: Callable[[float], Array]) -> Callable[[], Array]:
        tolerances = (10 ** (-half / 2) for half in range(8, 22))
        return partial(
            solve, next(t for t in tolerances if (np.abs(solve(t) - truth) <= ACCURACY * truth.max(axis=0)).all())
        )

    solvers = (lambda tolerance: integrate(scenario, times, tolerance).states, with_roadrunner, with_scipy)
    ours, compiled, plain = milliseconds(*map(tuned, solvers), rounds=100)
    return [f"{model}/{scenario.preset}", ours, compiled, plain, ours / compiled]


if __name__ == "__main__":
    rows = [_row(model, None) for model in PAPERS] + [_row(*case) for case in STIFF]
    report(["Preset", "EpiHeed, ms", "libRoadRunner, ms", "solve_ivp, ms", "EpiHeed ÷ libRoadRunner"], rows)
