"""Diagrams, maps and sampling, beside a loop over single points."""

from benchmarks.timing import PAPERS, milliseconds, report  # isort: split

from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of
from models.analysis.maps import r0_map
from models.analysis.number import r0_over
from models.analysis.rest import find_rest
from models.analysis.sampling import sample
from models.analysis.simulate import simulate
from models.scenario import read_scenario


def _row(model: str) -> list[object]:
    # Encephalitis has an R0 to map only without its reservoir.
    presets = read_scenario({"model": model}).model.presets
    scenario = next(s for s in (read_scenario({"model": model, "preset": p}) for p in presets) if find_rest(s).r0)
    x, y = (axis_of(scenario, name) for name in scenario.model.levers[:2])
    points = [scenario.changed({x.name: value}) for value in x.spaced(102)[1:-1].tolist()]
    ranges = {name: (0.9 * scenario.values[name], scenario.values[name]) for name in scenario.model.parameters}
    diagram, rests, plane, singles, samples, runs = milliseconds(
        lambda: trace_diagram(scenario, x),
        lambda: [find_rest(each) for each in points],
        lambda: r0_map(scenario, x, y, 100),
        lambda: [r0_over(each, each.parameters[None]) for each in points],
        lambda: list(sample(scenario, ranges, 500, 1, scenario.model.states[0])),
        lambda: [(simulate(each), r0_over(each, each.parameters[None])) for each in points],
        rounds=5,
    )
    return [model, diagram, rests / diagram, plane, 100 * singles / plane, samples, 5 * runs / samples]


if __name__ == "__main__":
    head = ["Model", "Diagram, ms", "Ratio", "100×100 map, ms", "Ratio", "500 samples, ms", "Ratio"]
    report(head, [_row(model) for model in PAPERS])
