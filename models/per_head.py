"""The beginner's slip: a rate per head, such as `gamma`, where the whole flow `gamma*I` is needed."""

from functools import lru_cache

import numpy as np

from models.errors import quoted
from models.model import Model
from models.symbolic.expression import Expression

_TRIALS = 32
_MOST_NAMED = 3
_LONGEST_RATE = 120


@lru_cache(maxsize=8)
def per_head_flows(model: Model) -> tuple[int, ...]:
    """The flows that take no less from their source when it is empty. One that can run backwards is an exchange."""
    equations, random = model.equations, np.random.default_rng(0)
    suspects = {
        flow: each.source
        for flow, each in enumerate(equations.transfers)
        if each.source is not None and not _has_factor(model.rates[flow], model.states[each.source])
    }
    if not suspects:
        return ()
    values = [parameter.value or 0.01 for parameter in model.file.parameters.values()]
    rows, times = np.tile(values, (_TRIALS, 1)), random.uniform(0, abs(model.file.horizon), _TRIALS)
    # Some sizes pass any population, so that a source which is written as `N - I` turns negative.
    states = np.geomspace(1e-3, 1e15, _TRIALS)[:, None] * random.uniform(0.1, 1, (_TRIALS, equations.size))
    full = equations.rates(states, rows, times).T
    emptied = {
        state: equations.rates(states * ~equations.mask([state]), rows, times).T for state in {*suspects.values()}
    }
    return tuple(
        flow
        for flow, source in suspects.items()
        if full[flow].any() and (full[flow] >= 0).all() and (emptied[source][flow] >= full[flow]).all()
    )


def per_head_warning(model: Model, source: int | None = None) -> str:
    """What to write instead, for every such flow or for those out of one state. Empty if there is none."""
    transfers = model.equations.transfers
    flows = [flow for flow in per_head_flows(model) if source in (None, transfers[flow].source)]
    if not flows:
        return ""
    rewrites = "; ".join(_rewrite(model, flow) for flow in flows[:_MOST_NAMED])
    more = f"; and likewise for {len(flows) - _MOST_NAMED} more" if flows[_MOST_NAMED:] else ""
    emptied = model.file.flows[flows[0]].source
    goes_on = "they go on when their source is empty" if flows[1:] else f"it goes on when {emptied} is empty"
    return f"A rate is the whole flow, not a rate per head: {rewrites}{more}. As written, {goes_on}."


def concerns_infection(model: Model) -> bool:
    """Whether such a flow is an infection or leaves the infected. Any other, such as doses a day, may well be meant."""
    transfers = [model.equations.transfers[flow] for flow in per_head_flows(model)]
    return any(each.infection or each.source in model.equations.infected for each in transfers)


def per_head_beside_r0(model: Model, has_r0: bool) -> str:
    return per_head_warning(model) if not has_r0 or concerns_infection(model) else ""


def _has_factor(rate: Expression, name: str) -> bool:
    factor = Expression("name", name)
    return rate == factor or (rate.kind == "product" and ("*", factor) in zip(rate.text, rate.parts, strict=True))


def _rewrite(model: Model, index: int) -> str:
    flow, rate = model.file.flows[index], model.rates[index]
    source = Expression("name", flow.source or "")
    if rate.kind == "product":
        # `beta*I/N` becomes `beta*S*I/N`: the source goes before the first state, or else last.
        place = next((at for at, part in enumerate(rate.parts) if part.text in model.states), len(rate.parts))
        whole = Expression(
            "product", f"{rate.text[:place]}*{rate.text[place:]}", (*rate.parts[:place], source, *rate.parts[place:])
        )
    else:
        whole = Expression("product", "**", (rate, source))
    mended, typed = (quoted(str(each).replace(" * ", "*").replace(" / ", "/"), _LONGEST_RATE) for each in (whole, rate))
    where = f"{flow.source} → {flow.target}" if flow.target else f"the outflow from {flow.source}"
    return f"for {where}, write {mended} in place of {typed}"
