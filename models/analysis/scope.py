"""What a diagram or a map leaves out of a scenario that changes with time."""

from models.analysis.forced.forcing import forced_rates
from models.scenario import Scenario


def left_out(scenario: Scenario) -> str:
    """Empty if nothing is."""
    forcing, schedule, sentences = forced_rates(scenario), scenario.schedule, []
    if scenario.model.equations.uses_time and not forcing:
        sentences.append("The rates change with time and do not repeat, so this holds for the rates at t = 0.")
    if schedule.seasons and not (forcing and forcing.has_all_seasons):
        why = "they share no period with the rates" if forcing else "their parameters are held at the mean"
        sentences.append(f"The seasons are left out: {why}.")
    if schedule.campaigns:
        sentences.append("The campaigns are left out.")
    return " ".join(sentences)
