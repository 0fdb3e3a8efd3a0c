from argparse import Namespace
from dataclasses import asdict

from commands.common import as_json
from commands.opening import scenario_of
from models.analysis.paper import check_paper


def run(arguments: Namespace) -> str:
    checks = check_paper(scenario_of(arguments).model)
    if arguments.json:
        return as_json({"checks": [asdict(each) for each in checks]})
    rows = [
        f"{each.label}: {each.verdict}\n  printed   {each.printed}\n  computed  {each.computed}"
        + (f"\n  why       {each.reason}" if each.reason else "")
        for each in checks
    ]
    return "\n\n".join(rows) or "This model lists no printed results."
