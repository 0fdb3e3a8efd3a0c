from argparse import Namespace

from commands.common import as_json, as_table
from models.library import catalog


def run(arguments: Namespace) -> str:
    if arguments.json:
        return as_json({name: {"name": each.name, "presets": list(each.presets)} for name, each in catalog().items()})
    return as_table(
        [["Id", "Name", "Presets"], *([name, m.name, ", ".join(m.presets)] for name, m in catalog().items())]
    )
