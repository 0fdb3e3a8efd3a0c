"""A model as plain data, from which both its model file and the judge's own equations are written."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Flow(NamedTuple):
    source: str
    target: str
    rate: str
    is_infection: bool = False


@dataclass
class Description:
    """States have fixed names: E and I are infected, R is recovered, M is media and x is a share. N is everybody."""

    start: dict[str, float]
    parameters: dict[str, float]
    flows: list[Flow]
    horizon: float = 365
    imitation: str = ""
    """The rate of logit x, so that x changes by this times x(1 − x)."""
    parts: dict[str, str] = field(default_factory=dict)
    sweep: tuple[str, float, float] | None = None
    """The parameter and range of a bifurcation diagram."""
    slowest: float = 0.01
    """The slowest rate per head, which says how long a run must be."""

    @property
    def people(self):
        return [name for name in self.start if name not in ("M", "x")]

    @property
    def infected(self):
        return [name for name in self.start if name in ("E", "I")]

    @property
    def susceptible(self):
        return [name for name in self.start if any(flow.is_infection and flow.source == name for flow in self.flows)]

    @property
    def has_births(self):
        return any(not flow.source and flow.target in self.people for flow in self.flows)

    @property
    def all_flows(self):
        return self.flows + ([Flow("", "x", f"x*(1-x)*{self.imitation}")] if self.imitation else [])

    def text(self):
        lines = ["format = 1", f"horizon = {self.horizon}", "flows = ["]
        for flow in self.all_flows:
            keys = {"from": flow.source, "to": flow.target, "rate": flow.rate}
            entries = [f'{key} = "{value}"' for key, value in keys.items() if value]
            lines.append(f"  {{ {', '.join(entries + ['infection = true'] * flow.is_infection)} }},")
        lines += ["]", "[states]"]
        for name, value in self.start.items():
            lines.append(f"{name} = " + (f"{{ initial = {value}, infected = true }}" if name in "EI" else f"{value}"))
        lines += ["[parameters]", *(f"{name} = {value}" for name, value in self.parameters.items())]
        if any("N" in flow.rate for flow in self.all_flows):
            lines += ["[derived]", f'N = "{"+".join(self.people)}"']
        return "\n".join(lines) + "\n"
