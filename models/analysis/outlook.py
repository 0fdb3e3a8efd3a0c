"""A scenario's equilibria and R0, before they are checked against its curves."""

from models.analysis.equilibria import Rest, find_rests
from models.analysis.search import Effort
from models.scenario import Scenario


def rest_of(scenario: Scenario, effort: Effort) -> Rest:
    return find_rests(scenario, scenario.parameters[None], scenario.start[None], effort)[0]
