from argparse import Namespace

from commands.common import as_json, as_table
from commands.opening import scenario_of
from layouts.naming import equilibrium_name
from layouts.records import rest_record, strains_record
from layouts.strains import HEAD, MEANING, strain_rows
from models.analysis.elasticity import r0_elasticities
from models.analysis.periodic import periodic_threshold
from models.analysis.rest import find_rest
from models.analysis.scope import holds_for
from models.analysis.strains import find_strains
from models.analysis.thresholds import find_thresholds
from models.numbers import rounded, rounded_complex


def run(arguments: Namespace) -> str:
    scenario = scenario_of(arguments)
    model, rest = scenario.model, find_rest(scenario)
    thresholds, periodic = find_thresholds(scenario), periodic_threshold(scenario, rest)
    strains = find_strains(scenario, rest)
    if arguments.json:
        more = {
            "thresholds": thresholds,
            "elasticities": r0_elasticities(scenario, rest),
            "strains": strains_record(model, rest, strains),
        }
        return as_json(rest_record(scenario, rest) | more | {"periodic_r0": periodic.r0 if periodic else None})
    lines = [model.name, rest.r0_note if rest.r0 is None else f"R0 = {rest.r0:.7g}. {rest.r0_note}"]
    if rest.doubt:
        lines.append(f"This analysis is in doubt. {rest.doubt}")
    if scope := holds_for(scenario):
        lines.append(scope)
    if periodic:
        lines.append(f"Periodic threshold = {periodic.r0:.6g}.")
    for each in rest.equilibria:
        lines += ["", f"{equilibrium_name(rest, each)} {'cycle' if each.period else 'equilibrium'}, {each.verdict}"]
        lines.append(
            "  " + ", ".join(f"{name} = {value:.7g}" for name, value in zip(model.states, each.state, strict=True))
        )
        lines.append("  eigenvalues: " + "; ".join(rounded_complex(v, 6) for v in each.all_eigenvalues if v.imag >= 0))
    if not rest.equilibria or not rest.is_complete:
        lines.append(
            "The search was not conclusive, so some may be missing." if rest.equilibria else "No equilibrium was found."
        )
    if strains:
        lines += ["", as_table([HEAD, *strain_rows(model, strains)]), MEANING]
    rows = [
        [name, rounded(scenario.values[name], 6), "; ".join(rounded(v, 6) for v in at)]
        for name, at in thresholds.items()
        if at
    ]
    return "\n".join([*lines, *(["", as_table([["Parameter", "Now", "R0 = 1 at"], *rows])] if rows else [])])
