"""A scenario's equilibria and R0, checked against where its curves really go."""

from functools import lru_cache

from models.analysis.defined import check_defined
from models.analysis.equilibria import Rest
from models.analysis.outlook import rest_of
from models.analysis.search import Effort
from models.analysis.self_check import checked
from models.scenario import Scenario


def find_rest(scenario: Scenario, effort: Effort = Effort.THOROUGH) -> Rest:
    """A quick one, for a drag, is not checked."""
    return _find_rest(scenario, effort)


@lru_cache(maxsize=2)
def _find_rest(scenario: Scenario, effort: Effort) -> Rest:
    """A release and its view ask about the very same scenario."""
    check_defined(scenario)
    rest = rest_of(scenario, effort)
    return rest if effort is Effort.QUICK or scenario.model.equations.uses_time else checked(scenario, rest)
