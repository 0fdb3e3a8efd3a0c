"""What the product's answers must share with the truth. Each check yields its faults, or SKIP if it cannot tell."""

import numpy as np

from tests.random_models.fate import DIES_OUT, DWINDLES, GROWS, SETTLES, UNDECIDED, WAVES
from tests.random_models.r0 import r0_at, uninfected_start
from tests.random_models.system import UnsolvedError

SKIP = object()
IN_DOUBT = "in doubt"
ENDS = {DIES_OUT, DWINDLES}
ANY = {*ENDS, SETTLES, WAVES, GROWS}
# By the bold words of the sentence about the long run.
FATES_OF_WORD = {
    **dict.fromkeys(["dies out", "cases die out", "burns out", "can come back"], ENDS),
    **dict.fromkeys(["persists", "bring it back", "come back", "a little remains", "drift on"], frozenset([SETTLES])),
    **dict.fromkeys(
        ["persist in waves", "bring it back in waves", "come back in waves", "waves build up"], frozenset([WAVES])
    ),
    **dict.fromkeys(["never settles", "no equilibrium", "no stable state"], ANY - {SETTLES}),
    **dict.fromkeys(["no steady level", "depends on the start", "on the threshold", IN_DOUBT], ANY),
    # Every model here starts with cases, and none uses t, seasons or campaigns.
    **dict.fromkeys(["free of cases", "no infection", "rates change with time", "depends on the campaign"], ()),
    **dict.fromkeys(["last", "keep coming back", "bring it back each cycle"], ()),
}


def shown(system, state):
    return ", ".join(f"{name} = {value:.6g}" for name, value in zip(system.names, state, strict=True))


def state_of(system, equilibrium):
    return np.array([equilibrium["state"][name] for name in system.names], dtype=float)


def check_r0(system, right, r0):
    if not right:
        # Wherever it is taken, it must not deny an outbreak that starts at once.
        first = r0_at(system, uninfected_start(system))
        is_denied = not system.model.has_births and r0 is not None and r0 < 1e-6 and first > 1
        yield f"is {r0:.3g}, but {first:.6g} at the start" if is_denied else SKIP
    elif not any(r0 is each if None in (r0, each) else abs(r0 - each) <= 1e-4 * each + 1e-8 for each in right):
        yield f"is {r0}, not {' or '.join(map(str, right))}"


def check_curves(system, times, states):
    try:
        true = system.states(system.run(system.start, times, 1e-9))
        peaks = true.max(axis=0) + 1e-12 * system.scale
        if (np.abs(states - true) <= 1e-3 * peaks).all():
            return
        finer = system.states(system.run(system.start, times, 1e-11))
    except UnsolvedError:
        yield SKIP
        return
    errors = np.nan_to_num(np.abs(states - finer) / peaks, nan=np.inf)
    row, column = np.unravel_index(errors.argmax(), errors.shape)
    if errors.max() < 1e-3 or (np.abs(true - finer) / peaks).max() > 0.1 * errors.max():
        yield SKIP
    else:
        yield f"{system.names[column]}({times[row]:.5g}) is {states[row, column]:.6g}, not {finer[row, column]:.6g}"


def range_fault(system, state):
    total = state[system.is_person].sum()
    can_grow = system.model.has_births and system.model.parts.get("population") != "births mu*N"
    if not (np.isfinite(state) & (state >= 0)).all() or (state[system.is_share] > 1 + 1e-9).any():
        return "is out of range"
    if not can_grow and total > system.size * (1 + 1e-6):
        return f"holds more than the {system.size:g} people there are"
    if system.keeps_total and total < system.size * (1 - 1e-6):
        return f"has lost some of the {system.size:g} people"
    return None


def is_at_rest(system, state):
    try:
        flows = np.abs(system.moves) @ np.abs(system.rates(state))
    except ZeroDivisionError:
        # Nobody is left, so nothing happens.
        return True
    # The one flow into a share is itself a difference, so it has nothing to be measured against.
    return (np.abs(system.change(state)) <= 1e-6 * flows + np.where(system.is_share, 1e-8, 1e-14) * system.scale).all()


def check_equilibria(system, equilibria):
    for each in equilibria:
        state = state_of(system, each)
        if fault := range_fault(system, state):
            yield f"{shown(system, state)} {fault}"
        elif not is_at_rest(system, state):
            yield f"{shown(system, state)} is not at rest"
        elif each["endemic"] != state[system.is_infected].any():
            yield f"{shown(system, state)} has endemic = {each['endemic']}"


def check_stability(system, equilibria):
    for each in equilibria:
        state = state_of(system, each)
        if np.isfinite(state).all():
            is_stable = system.is_stable(state)
            if is_stable is None:
                yield SKIP
            elif is_stable != each["stable"]:
                yield f"{shown(system, state)} has stable = {each['stable']}"


def check_end_state(system, fate, equilibria):
    if fate.kind == UNDECIDED:
        yield SKIP
    elif fate.kind == SETTLES:
        slack = 3e-3 * fate.state + np.where(system.is_infected, 0, 1e-6) * system.scale
        found = [each for each in equilibria if (np.abs(state_of(system, each) - fate.state) <= slack).all()]
        if not any(each["stable"] for each in found):
            yield f"the run settles at {shown(system, fate.state)}, which is not {'stable' if found else 'listed'}"


def check_verdict(fate, word, sentence):
    if word not in FATES_OF_WORD:
        raise LookupError(f"the judge does not know the verdict {word!r}: add it to FATES_OF_WORD")
    if fate.kind == UNDECIDED:
        yield SKIP
    elif fate.kind not in FATES_OF_WORD[word]:
        yield f'"{sentence}", but the run: {fate.kind}'
