"""Hold the verdict against the curves of random scenarios: python -m tests.layouts.random_words 0 600"""

import sys
from contextlib import suppress
from itertools import count

import numpy as np
from scipy.integrate import solve_ivp

from layouts.exports.script import scipy_script
from layouts.live.verdict import outcome
from models.analysis.search import Effort
from models.deadline import deadline
from models.errors import InputError
from models.frame import compute_frame
from models.library import catalog
from models.scenario import read_scenario
from tests.random_models.claims import Run, contradictions
from tests.random_models.parts import random_model

MOST_EVALUATIONS = 4000


def random_scenario(seed):
    """Two in three are presets and the others random models, with other values, starts, horizons and schedules."""
    random = np.random.default_rng(seed)
    presets = [{"model": name, "preset": preset} for name, model in catalog().items() for preset in model.presets]
    plain = read_scenario(presets[random.integers(len(presets))] if seed % 3 else {"source": random_model(seed).text()})
    while True:
        with suppress(InputError):
            return read_scenario(_varied(plain, random))


def _varied(plain, random):
    def factor(decades):
        return 0.0 if random.random() < 0.06 else float(10 ** random.uniform(-decades, decades))

    model, values, days = plain.model, plain.values, plain.horizon * 10 ** random.uniform(-1, 0.6)
    names = [random.choice(model.levers), *random.choice(model.parameters, 2), random.choice(model.states)]
    record = plain.record() | {"set": {str(name): values[name] * factor(0.7) for name in names}, "days": days}
    if random.random() < 0.5:
        name, start = str(random.choice(model.levers)), days * max(0, random.uniform(-0.1, 0.5))
        end = start + days * random.uniform(0.05, 1)
        record["campaigns"] = [{"parameter": name, "start": start, "end": end, "value": values[name] * factor(1.2)}]
    if random.random() < 0.15:
        name = str(random.choice(model.levers))
        record["seasons"] = [{"parameter": name, "amplitude": random.random(), "peak": model.year * random.random()}]
    return record


def cases_by_script(scenario, times):
    """From the exported SciPy script, which has a solver of its own. None where that gives up, or takes long."""
    script, calls = {"__name__": "script"}, count()
    exec(scipy_script(scenario), script)
    change = script["change"]

    def counted(*arguments):
        if next(calls) > MOST_EVALUATIONS:
            raise TimeoutError
        return change(*arguments)

    def quicker(*arguments, rtol, atol, **options):
        """The script is good for eight digits, and a sentence has three."""
        return solve_ivp(*arguments, rtol=300 * rtol, atol=300 * atol, **options)

    script.update(HORIZON=times[-1], change=counted, solve_ivp=quicker)
    with suppress(TimeoutError, SystemExit, ArithmeticError, ValueError), np.errstate(all="ignore"):
        cases = script["solve"](times)[:, scenario.model.headline].sum(axis=1)
        return np.maximum(cases, 0) if np.isfinite(cases).all() else None
    return None


def run_of(scenario):
    horizon, campaigns = scenario.horizon, [(each.start, each.end) for each in scenario.schedule.campaigns]
    times = horizon * np.union1d(np.linspace(0, 1, 4001), np.geomspace(1e-6, 1, 4000))
    times = np.union1d(times, [time for time in scenario.schedule.campaign_times() if time < horizon])
    cases = cases_by_script(scenario, times)
    if cases is None:
        return None
    far = 40 * max(horizon, scenario.model.year, *(end for _, end in campaigns))
    return Run(times, cases, campaigns, cases_by_script(scenario, np.linspace(horizon, far, 4000)))


def check(scenario):
    """The verdict and its contradictions; None if the product refuses the scenario or the script cannot solve it."""
    try:
        with deadline(20):
            said = outcome(compute_frame(scenario, Effort.THOROUGH)).sentence
    except InputError:
        return None
    run = run_of(scenario)
    return run and (said, contradictions(said, run))


if __name__ == "__main__":
    checked = wrong = 0
    for seed in range(*map(int, sys.argv[1:])):
        if result := check(random_scenario(seed)):
            checked += 1
            if result[1]:
                wrong += 1
                print(seed, *result, flush=True)
    print(f"{checked} scenarios checked, {wrong} with a contradiction")
    sys.exit(wrong > 0)
