from argparse import Namespace
from collections.abc import Iterator

from commands.common import as_json
from commands.opening import scenario_of
from layouts.exports.tables import curves_csv, row_times
from models import limits
from models.analysis.integrate import FINE, integrate
from models.errors import InputError


def run(arguments: Namespace) -> Iterator[str] | str:
    scenario = scenario_of(arguments)
    if arguments.points is not None and not 2 <= arguments.points <= limits.POINTS:
        raise InputError(f"--points must be from 2 to {limits.POINTS:,}, but is {arguments.points}")
    scenario = scenario if arguments.days is None else scenario.lasting(arguments.days)
    if not arguments.json:
        return curves_csv(scenario, arguments.points)
    times = row_times(scenario, arguments.points)
    curves = integrate(scenario, times, FINE).states.T.copy()
    return as_json({"t": times, "curves": dict(zip(scenario.model.states, curves, strict=True))})
