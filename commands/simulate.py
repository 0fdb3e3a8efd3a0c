from argparse import Namespace
from collections.abc import Iterator

from commands.opening import scenario_of
from layouts.exports.tables import curves_csv
from models import limits
from models.errors import InputError


def run(arguments: Namespace) -> Iterator[str]:
    scenario = scenario_of(arguments)
    if arguments.points is not None and not 2 <= arguments.points <= limits.POINTS:
        raise InputError(f"--points must be from 2 to {limits.POINTS:,}, but is {arguments.points}")
    return curves_csv(scenario if arguments.days is None else scenario.lasting(arguments.days), arguments.points)
