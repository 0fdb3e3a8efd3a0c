"""Judge the product on many random models: python -m tests.random_models --seeds 0:3000"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import sys
from collections import Counter
from contextlib import ExitStack
from multiprocessing import Pool

from tests.random_models.agreements import shown
from tests.random_models.fate import find_fate
from tests.random_models.judge import FLAGGED, RIGHT, WRONG, judge
from tests.random_models.parts import random_model
from tests.random_models.r0 import right_r0s
from tests.random_models.system import System


def parts_of(model):
    plain = ("population", "course", "units")
    named = {kind: part for kind, part in model.parts.items() if part != "none"}
    return ", ".join(
        kind if part == "yes" else part if kind in plain else f"{kind}: {part}" for kind, part in named.items()
    )


def show(seed):
    """A model file, with the truth and the judgement as its comments."""
    model = random_model(seed)
    system, judgement = System(model), judge(model)
    fate = find_fate(system)
    notes = [
        parts_of(model),
        f"True R0: {' or '.join(map(str, right_r0s(system))) or 'undecided'}",
        f"True run: {fate.kind}. At t = {fate.time:g}, {shown(system, fate.state)}",
        *(["Diagram: {} --from {} --to {}".format(*model.sweep)] if model.sweep else []),
        f"The product is {judgement.result}",
        *judgement.reasons,
    ]
    print(*(f"# {note}" for note in notes), model.text(), sep="\n", end="")


def judge_seed(seed):
    return judge(random_model(seed))


def survey(seeds, processes):
    results, faults, skips, fates = Counter(), Counter(), Counter(), Counter()
    with ExitStack() as stack:
        apply = stack.enter_context(Pool(processes)).imap if processes > 1 else map
        for seed, judgement in zip(seeds, apply(judge_seed, seeds), strict=True):
            results[judgement.result] += 1
            fates[judgement.fate] += 1
            faults.update(fault.partition(":")[0] for fault in judgement.faults)
            skips.update(judgement.skips)
            if judgement.result != RIGHT:
                heading = f"{seed} {judgement.result}: {parts_of(random_model(seed))}"
                print(heading, *judgement.reasons, sep="\n    ", flush=True)
    print(f"\n{len(seeds)} models: {results[RIGHT]} right, {results[FLAGGED]} flagged, {results[WRONG]} silently wrong")
    for title, counts in (("Wrong in", faults), ("Skipped as undecided", skips), ("True runs", fates)):
        print(f"{title}: {', '.join(f'{name} {count}' for name, count in counts.most_common()) or 'none'}")
    return results[WRONG]


def seed_range(text):
    first, end = text.split(":")
    return range(int(first), int(end))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.random_models", description=__doc__)
    parser.add_argument("--seeds", type=seed_range, default=range(200), metavar="FIRST:END")
    parser.add_argument("--processes", type=int, default=1)
    parser.add_argument("--show", type=int, metavar="SEED", help="print one model file, with the truth about it")
    arguments = parser.parse_args()
    if arguments.show is not None:
        show(arguments.show)
    elif survey(arguments.seeds, arguments.processes):
        sys.exit(1)
