"""What an analysis holds for, in a scenario that changes with time."""

from models.analysis.forced.forcing import forced_rates
from models.scenario import Scenario


def left_out(scenario: Scenario, what_holds: str = "this holds") -> str:
    """Empty if nothing is."""
    forcing, schedule, sentences = forced_rates(scenario), scenario.schedule, []
    if scenario.model.equations.uses_time and not forcing:
        sentences.append(f"The rates change with time and do not repeat, so {what_holds} for the rates at t = 0.")
    if schedule.seasons and not (forcing and forcing.has_all_seasons):
        why = "they share no period with the rates" if forcing else "their parameters are held at the mean"
        sentences.append(f"The seasons are left out: {why}.")
    if schedule.campaigns:
        sentences.append("The campaigns are left out.")
    if schedule.pulses:
        sentences.append("The pulses are left out.")
    return " ".join(sentences)


def holds_for(scenario: Scenario) -> str:
    """How to read the equilibria, thresholds and elasticities. Empty if they are plainly the scenario's own."""
    cycles = "The rates repeat, so each equilibrium is a cycle, given by its mean state and its Floquet exponents."
    return f"{cycles if forced_rates(scenario) else ''} {left_out(scenario)}".strip()
