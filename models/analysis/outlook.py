"""A scenario's equilibria and R0, before they are checked against its curves."""

from models.analysis.equilibria import Rest, find_rests
from models.analysis.forced.forcing import forced_rates
from models.analysis.forced.rest import forced_rest
from models.analysis.search import Effort
from models.scenario import Scenario


def rest_of(scenario: Scenario, effort: Effort) -> Rest:
    if forcing := forced_rates(scenario):
        return forced_rest(forcing, effort)
    return find_rests(scenario, scenario.parameters[None], scenario.start[None], effort)[0]
