from argparse import Namespace

from commands.common import as_json
from commands.opening import scenario_of
from models.importing.sbml import write_sbml
from models.importing.settled import settled_source


def run(arguments: Namespace) -> str:
    scenario = scenario_of(arguments)
    text = write_sbml(scenario) if arguments.to == "sbml" else settled_source(scenario)
    if not arguments.json:
        return text.removesuffix("\n")
    file = scenario.model.file
    return as_json(
        {
            "format": arguments.to,
            "text": text,
            "infected": [name for name, state in file.states.items() if state.infected],
            "infections": [
                {"from": flow.source, "to": flow.target, "rate": flow.rate} for flow in file.flows if flow.infection
            ],
        }
    )
