from argparse import Namespace

from commands.common import as_json, as_table
from commands.opening import scenario_of
from models.analysis.elasticity import level_elasticities, r0_elasticities
from models.analysis.rest import find_rest
from models.analysis.scope import holds_for

HEAD = ["Parameter", "Of R0", "Of the endemic level"]


def run(arguments: Namespace) -> str:
    scenario = scenario_of(arguments)
    rest = find_rest(scenario)
    of_r0, of_level = r0_elasticities(scenario, rest), level_elasticities(scenario, rest)
    if arguments.json:
        return as_json(
            {"r0": rest.r0, "elasticities": of_r0, "endemic_elasticities": of_level, "note": holds_for(scenario)}
        )
    names = sorted(scenario.model.parameters, key=lambda name: -abs((of_r0 or of_level).get(name, 0)))
    rows = [[name, *(f"{each[name]: .6f}" if each else "none" for each in (of_r0, of_level))] for name in names]
    return f"{as_table([HEAD, *rows])}\n{holds_for(scenario)}".rstrip()
