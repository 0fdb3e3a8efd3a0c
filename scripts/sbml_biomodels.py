"""Compares SBML files with libRoadRunner, and their R0 with a list.

    python -m scripts.sbml_biomodels FOLDER

FOLDER holds the files. Its `expected.json`, if it has one, gives a `horizon` and an `r0` by each file's stem.
"""

import json
import math
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np
import roadrunner

from models.analysis.rest import find_rest
from models.errors import InputError
from models.scenario import Scenario
from scripts.sbml_curves import curves, opened

_TOLERANCE = 1e-4
_POINTS = 1001


def largest_error(path: Path, scenario: Scenario, horizon: float) -> float:
    """Of any state, as a share of its peak."""
    runner: Any = roadrunner.RoadRunner(path.read_text(encoding="utf-8"))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = 1e-11, 1e-16
    runner.integrator.maximum_num_steps = 1_000_000
    species = {*runner.model.getFloatingSpeciesIds(), *runner.model.getBoundarySpeciesIds()}
    states = scenario.model.states
    asked = [f"[{id}]" if id in species and not runner.getHasOnlySubstanceUnits(id) else id for id in states]
    reference = np.array(runner.simulate(0, horizon, _POINTS, asked))
    found = curves(scenario, np.linspace(0, horizon, _POINTS))
    errors = np.abs(np.column_stack([found[id] for id in states]) - reference).max(axis=0)
    return float((errors / np.maximum(np.abs(reference).max(axis=0), 1e-300)).max())


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    listed = json.loads((folder / "expected.json").read_text()) if (folder / "expected.json").exists() else {}
    paths, errors, agreements = sorted(folder.glob("*.xml")), [], []
    for path in paths:
        expected = listed.get(path.stem, {})
        try:
            scenario, _ = opened(path)
            errors.append(largest_error(path, scenario, expected.get("horizon", scenario.horizon)))
            r0 = find_rest(scenario).r0
        except InputError as error:
            print(f"{path.stem}  refused: {error}")
            continue
        line = f"{path.stem}  error {errors[-1]:.1e}  R0 {r0}"
        if "r0" in expected:
            wanted = expected["r0"]
            agreements.append(r0 is wanted if None in (r0, wanted) else math.isclose(r0 or 0, wanted, rel_tol=1e-4))
            line += "" if agreements[-1] else f", but {wanted} is expected"
        print(line)
    close = sum(error <= _TOLERANCE for error in errors)
    print(f"{close} of {len(paths)} within {_TOLERANCE:g}; the largest error is {max(errors, default=0):.1e}")
    print(f"R0 agrees for {sum(agreements)} of {len(agreements)}")
    return int(close < len(paths))


if __name__ == "__main__":
    sys.exit(main())
