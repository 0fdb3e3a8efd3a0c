from argparse import Namespace
from pathlib import Path

from commands.common import as_json, as_table
from commands.opening import listed_names, scenario_of, settable_name
from layouts.records import fit_record
from models.analysis.estimates import summarise
from models.analysis.fit import Problem, optima
from models.data.limits import MAX_BYTES
from models.data.observations import read_observations
from models.data.table import read_table
from models.library import read_file


def run(arguments: Namespace) -> str:
    scenario = scenario_of(arguments)
    table = read_table(read_file(Path(arguments.file), MAX_BYTES), arguments.sheet)
    data, notes = read_observations(scenario.model, table, vars(arguments))
    free = [settable_name(scenario.model, name) for name in listed_names(arguments.free)]
    problem = Problem(scenario, data, free, arguments.likelihood)
    fit = summarise(problem, list(optima(problem)))
    if arguments.json:
        return as_json(fit_record(fit, notes))
    estimates = [*fit.estimates.items(), *([("R0", fit.r0)] if fit.r0 else [])]
    rows = [[name, f"{each.value:.5g}", f"{each.low:.4g} to {each.high:.4g}"] for name, each in estimates]
    summary = [as_table([["", "Estimate", "95% interval"], *rows]), "", f"Misfit (RMS): {fit.misfit:.5g}"]
    return "\n".join([*summary, *notes, *(f"Warning: {warning}" for warning in fit.warnings)])
