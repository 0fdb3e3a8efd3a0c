"""What a bifurcation diagram must share with `analyze`, and with itself."""

from itertools import combinations

import numpy as np

from tests.random_models.agreements import SKIP, range_fault, shown, state_of

PLACES = (0.11, 0.43, 0.86)


def check_diagram(system, diagram, analyze_at):
    name, low, high = system.model.sweep
    branches = [
        (each["stable"], np.array(each["values"]), np.array([each["states"][state] for state in system.names]).T)
        for each in diagram["branches"]
    ]
    for _, values, states in branches:
        middle = len(values) // 2
        if fault := range_fault(system, states[middle]):
            yield f"at {name} = {values[middle]:.6g}, {shown(system, states[middle])} {fault}"
    kinds = [each["endemic"] for each in diagram["branches"]]
    for (one, kind), (other, other_kind) in combinations(zip(branches, kinds, strict=True), 2):
        # With a power below 1, an endemic branch can lie as close as it likes to a disease-free one.
        if kind == other_kind and (value := _shared_value(system, one, other, high - low)) is not None:
            yield f"a branch is drawn twice at {name} = {value:.6g}"
    for place in PLACES:
        value = low * (high / low) ** place
        record = analyze_at(value)
        is_near_point = any(abs(point["value"] - value) < 0.005 * value for point in diagram["points"])
        if is_near_point or not record["complete"]:
            yield SKIP
            continue
        drawn = [ends for is_stable, *branch in branches if is_stable for ends in _segments(*branch, value)]
        listed = [state_of(system, each) for each in record["equilibria"] if each["stable"]]
        if len(drawn) != len(listed):
            yield f"at {name} = {value:.6g} it has {len(drawn)} stable states, and analyze has {len(listed)}"
        elif missing := [state for state in listed if not any(_spans(system, ends, state) for ends in drawn)]:
            yield f"at {name} = {value:.6g} no stable branch passes {shown(system, missing[0])}"


def _segments(values, states, value):
    """The states at both ends of each step that crosses the value."""
    return [states[index : index + 2] for index in np.flatnonzero(np.diff(values > value))]


def _spans(system, ends, state):
    slack = 0.01 * state + 1e-9 * system.scale
    return ((ends.min(axis=0) - slack <= state) & (state <= ends.max(axis=0) + slack)).all()


def _shared_value(system, one, other, width):
    """A value at which two branches are the same, if they are all along their overlap."""
    (is_stable, values, states), (is_other_stable, *second) = one, other
    low, high = max(values.min(), second[0].min()), min(values.max(), second[0].max())
    inside = np.flatnonzero((values > low + 0.1 * (high - low)) & (values < high - 0.1 * (high - low)))
    # The two halves of a fold also run close, but differ in stability.
    if is_stable != is_other_stable or high - low < 0.01 * width or not len(inside):
        return None
    is_same = all(any(_spans(system, ends, states[i]) for ends in _segments(*second, values[i])) for i in inside)
    return values[inside[0]] if is_same else None
