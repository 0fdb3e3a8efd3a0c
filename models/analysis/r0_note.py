"""Where R0 is taken, or why there is none, in words."""

from models.analysis.basis import Basis
from models.arrays import Array
from models.model import Model
from models.numbers import rounded
from models.per_head import per_head_beside_r0, per_head_warning

_TAKEN = {
    Basis.EQUILIBRIUM: "The spectral radius of the next-generation matrix at the disease-free equilibrium.",
    Basis.START: "The susceptible drain away or thin out, so R0 is taken at the start.",
    Basis.SHARES: "The population grows or shrinks, so R0 is taken at the shares that it settles on without infection.",
    Basis.RUN: "R0 is taken where the model goes from this start without infection, to about three digits.",
}
_LATER = "The equilibria are for that later time."
NO_FREE_STATE = ", so no disease-free state exists"


def r0_note(
    model: Model,
    basis: Basis,
    r0_and_limit: tuple[float | None, float | None],
    arrivals: Array,
    has_free_state: bool,
    runs_backwards: bool,
) -> str:
    r0, limit = r0_and_limit
    frozen = " Rates that depend on t are taken at t = 0." if model.equations.uses_time else ""
    ending = frozen + f" {per_head_beside_r0(model, r0 is not None)}".rstrip()
    if r0 is None:
        return _why_none(model, basis, arrivals, has_free_state, runs_backwards) + ending
    if basis is Basis.START and limit is not None:
        return f"{_TAKEN[basis]} Even without infection it falls to {rounded(limit)}. {_LATER}{ending}"
    return _TAKEN[basis] + ending + (" A few cases would infect nobody there." if r0 == 0 else "")


def _why_none(model: Model, basis: Basis, arrivals: Array, has_free_state: bool, runs_backwards: bool) -> str:
    if not model.equations.infection_targets:
        return "There is no R0, because no flow is marked as an infection."
    if arrivals.any():
        name = model.states[int(arrivals.argmax())]
        if any(per_head_warning(model, state) for state in model.equations.infected):
            return "There is no R0, because a flow takes from the infected even when there are none."
        if has_free_state:
            hint = "If another state carries the infection, mark it `infected = true`."
            return f"There is no R0: {model.titled(name)} can gain cases while nobody is infected. {hint}"
        return f"There is no R0: infection keeps arriving in {model.titled(name)}{NO_FREE_STATE}."
    if basis is Basis.NONE:
        return "There is no R0: even without infection, the model has no stable state to start from."
    if runs_backwards:
        return "There is no R0: at these values a rate of infection is negative."
    return (
        "There is no finite R0: the infected would not decline even without new infections, "
        "or the rate of infection has no finite slope where infection is absent."
    )
