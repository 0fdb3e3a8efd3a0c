"""Integration in Chromium and on the server, beside libRoadRunner. Each gets the loosest tolerance for one accuracy."""

from benchmarks.timing import PAPERS, milliseconds, report  # isort: split

from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
import roadrunner
from playwright.sync_api import Page
from scipy.integrate import solve_ivp

from models.analysis.integrate import integrate
from models.arrays import Array
from models.program import program_of, setting_of
from models.scenario import Scenario, read_scenario
from models.symbolic.right_side import right_side_factory
from scripts.harness import chromium, serving

ACCURACY = 1e-5
"""Of each curve's peak."""
STIFF = [("sirs-media", "fig3"), ("sirs-media", "fig2-printed")]
ROUNDS, REPEATS = 15, 30
_LOAD = """async ([program, setting, times]) => {
  const [{ Machine }, { integrate }, { simulate }] = await Promise.all(
    ["machine", "integrate", "simulate"].map((name) => import(`/assets/js/solver/${name}.js`)));
  const machine = new Machine(program);
  window.curves = (tolerance) => integrate(machine, setting, tolerance).states(times);
  window.frame = () => simulate(machine, setting, { hasR: true });
}"""
# The page's clock is too coarse to time one run.
_TIME = """([name, tolerance, repeats]) => {
  const began = performance.now();
  for (let run = 0; run < repeats; run += 1) window[name](tolerance);
  return (performance.now() - began) / repeats;
}"""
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


def _row(page: Page, model: str, preset: str | None) -> list[object]:
    scenario = read_scenario({"model": model, "preset": preset})
    equations, times = scenario.model.equations, np.linspace(0, scenario.horizon, 241)
    runner = roadrunner.RoadRunner(_sbml(scenario))
    runner.timeCourseSelections = [f"x{index}" for index in range(equations.size)]
    factory = right_side_factory(equations.graph, equations.change_nodes, len(scenario.parameters), [], [], [])
    slope = factory(scenario.parameters.tolist(), [], (), (), 0.0, np.inf)

    def with_roadrunner(tolerance: float) -> Array:
        runner.reset()
        runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = tolerance, tolerance / 1000
        return np.array(runner.simulate(0, scenario.horizon, len(times)))

    def on_server(tolerance: float) -> Array:
        return integrate(scenario, times, tolerance).states

    def in_browser(tolerance: float) -> Array:
        return np.array(page.evaluate("tolerance => curves(tolerance).map((curve) => [...curve])", tolerance)).T

    page.evaluate(_LOAD, [program_of(scenario.model), setting_of(scenario), times.tolist()])
    span = (0, scenario.horizon)
    truth = solve_ivp(lambda t, y: slope(y, t).copy(), span, scenario.start, "Radau", times, rtol=1e-11, atol=1e-14).y.T

    def loosest(solve: Callable[[float], Array]) -> float:
        tolerances = (10 ** (-half / 2) for half in range(8, 22))
        return next(t for t in tolerances if (np.abs(solve(t) - truth) <= ACCURACY * truth.max(axis=0)).all())

    in_python = [partial(solve, loosest(solve)) for solve in (with_roadrunner, on_server)]
    tolerance, rounds = loosest(in_browser), []
    for _ in range(ROUNDS):
        browser, frame = (page.evaluate(_TIME, [name, tolerance, REPEATS]) for name in ("curves", "frame"))
        compiled, server = (milliseconds(work, rounds=REPEATS)[0] for work in in_python)
        rounds.append([browser, compiled, browser / compiled, server / compiled, frame])
    return [f"{model}/{scenario.preset}", *map(median, zip(*rounds, strict=True))]


if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        page = browser.new_page()
        page.goto(f"{server.url}healthz")
        rows = [_row(page, *case) for case in [*((model, None) for model in PAPERS), *STIFF]]
    ratios = ["Browser ÷ libRoadRunner", "Server ÷ libRoadRunner"]
    report(["Preset", "Browser, ms", "libRoadRunner, ms", *ratios, "All of a frame’s numbers, ms"], rows)
