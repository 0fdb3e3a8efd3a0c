"""A model's right sides as another author might write them, and how well its flows and marks are found again.

`python -m tests.right_sides 1000` reports on the catalog, tests/cases and that many random models.
"""

import random
import sys
from collections import Counter

import numpy as np

from models.analysis.rest import find_rest
from models.analysis.search import Effort
from models.errors import SolverError
from models.importing.flows import split_into_flows
from models.importing.flows.marks import Proposal
from models.importing.marking import marked
from models.library import catalog
from models.model import Model
from models.model_file import Derived, ModelFile, Parameter, State, read_model_file
from models.model_writer import write_model_file
from models.scenario import read_scenario
from models.symbolic.expression import Expression
from models.symbolic.parser import parse
from tests.random_models.parts import random_model
from tests.support import ROOT


def file_from(equations):
    """Unmarked flows for a line such as `S'=-f*S; f=b*I; b=2`. A parameter with no value is 0.3."""
    given = {name.strip(): parse(text) for name, text in (each.split("=", 1) for each in equations.split(";"))}
    changes = {name[:-1]: side for name, side in given.items() if name.endswith("'")}
    derived = {name: side for name, side in given.items() if side.kind != "number" and not name.endswith("'")}
    used = {name for side in given.values() for name in side.names()} - {*changes, *derived, "t"}
    file = ModelFile.model_construct(
        states=dict.fromkeys(changes, State()),
        parameters={name: Parameter(value=given[name].text if name in given else 0.3) for name in used},
        derived={name: Derived(expression=str(side)) for name, side in derived.items()},
    )
    return file.model_copy(update={"flows": tuple(split_into_flows(changes, file))})


def known_models():
    cases = {path.stem: path.read_text() for path in sorted((ROOT / "tests" / "cases").glob("*.toml"))}
    return {name: model.source for name, model in catalog().items()} | cases


def shuffled(expression, chance):
    parts = [shuffled(part, chance) for part in expression.parts]
    if expression.kind not in ("sum", "product"):
        return Expression(expression.kind, expression.text, tuple(parts))
    signs, parts = zip(*chance.sample(list(zip(expression.text, parts, strict=True)), len(parts)), strict=True)
    return Expression(expression.kind, "".join(signs), parts)


def multiplied_out(sign, expression, chance):
    """Signs with their factors, such as `*S` and `/N`. Each bracket is opened or not, by the toss of a coin."""
    if expression.kind == "sum" and chance.random() < 0.5:
        parts = zip(expression.text, expression.parts, strict=True)
        return [term for op, part in parts for term in multiplied_out("+-"[op != sign], part, chance)]
    if expression.kind != "product":
        return [(sign, [f"*({expression})"])]
    terms = [(sign, [])]
    for op, part in zip(expression.text, expression.parts, strict=True):
        more = multiplied_out("+", part, chance) if op == "*" else [("+", [f"/({part})"])]
        terms = [("+-"[one != other], first + second) for one, first in terms for other, second in more]
    return terms


def rewritten(file, state, chance):
    derived = {name: parse(each.expression) for name, each in file.derived.items() if chance.random() < 0.3}
    terms = [
        term
        for flow in file.flows
        if state in (flow.source, flow.target)
        for term in multiplied_out("+-"[flow.source == state], parse(flow.rate).replaced(derived), chance)
    ]
    own, text = f"*({state})", "0"
    inside = [term for term in terms if own in term[1] and chance.random() < 0.5]
    for sign, factors in terms:
        text += "" if (sign, factors) in inside else sign + "".join(factors)[1:]
    rests = [(sign, [*factors[: factors.index(own)], *factors[factors.index(own) + 1 :]]) for sign, factors in inside]
    if rests:
        text += f"+{state}*({''.join(sign + ('1' + ''.join(rest)).removeprefix('1*') for sign, rest in rests)})"
    return shuffled(parse(text), chance)


def found_again(source, seed):
    file, chance = read_model_file(source), random.Random(seed)
    flows = split_into_flows({state: rewritten(file, state, chance) for state in file.states}, file)
    file = marked(file.model_copy(update={"flows": tuple(flows)}), [], [])
    proposal = Proposal(file)
    return write_model_file(marked(file, infected := proposal.infected(), proposal.infections(infected)))


def have_the_same_changes(first, second):
    chance = np.random.default_rng(0)
    states, rows = (chance.uniform(0.1, 0.9, (5, len(names))) for names in (first.states, first.parameters))
    one, other = (model.equations.change(states, rows, 0.4) for model in (first, second))
    return np.allclose(one, other, rtol=1e-10, atol=1e-12 * np.abs(one).max())


def infected_of(model):
    return [name for name, state in model.file.states.items() if state.infected]


def arrows_of(model):
    return {(flow.source, flow.target, flow.infection) for flow in model.file.flows if flow.source and flow.target}


def r0_of(model):
    try:
        return find_rest(read_scenario({"source": model.source}), Effort.QUICK).r0
    except SolverError:
        return None


def agreements(source, seed):
    first, second = Model(source), Model(found_again(source, seed))
    one, other = r0_of(first), r0_of(second)
    return {
        "right sides": have_the_same_changes(first, second),
        "arrows": arrows_of(first) == arrows_of(second),
        "infected": infected_of(first) == infected_of(second),
        "R0": one == other if None in (one, other) else bool(np.isclose(one, other, rtol=1e-3)),
    }


if __name__ == "__main__":
    known = [(name, source, seed) for name, source in known_models().items() for seed in range(10)]
    generated = [(f"seed {seed}", random_model(seed).text(), seed) for seed in range(int(sys.argv[1]))]
    for title, trials in (("catalog and cases", known), ("random", generated)):
        counts = Counter()
        for name, source, seed in trials:
            results = agreements(source, seed)
            counts.update(key for key, agrees in results.items() if agrees)
            if wrong := [key for key, agrees in results.items() if not agrees]:
                print(f"  {name}, rewriting {seed}: {', '.join(wrong)}")
        print(f"{title}, of {len(trials)}: {dict(counts)}")
