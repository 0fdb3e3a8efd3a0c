"""The judge's own equations for a description: their values, their Jacobian and their solution."""

import cmath
import math

import numpy as np
from scipy.integrate import odeint
from scipy.special import expit, logit

STEP = 1e-40
FIRST_LEG = 0.01
MOST_STEPS = 300_000


class UnsolvedError(Exception):
    """The judge's own solver gave up, so it has no opinion."""


class System:
    def __init__(self, model):
        self.model, self.names = model, list(model.start)
        self.start = np.array(list(model.start.values()), dtype=float)
        self.is_person = np.isin(self.names, model.people)
        self.is_infected = np.isin(self.names, model.infected)
        self.is_share = np.isin(self.names, ["x"])
        self.size = self.start[self.is_person].sum()
        self.scale = np.where(self.is_person, self.size, 1.0)
        self.evaluations = 0

        flows = model.all_flows
        self.moves = np.array([[(f.target == n) - (f.source == n) for f in flows] for n in self.names], dtype=float)
        self.is_infection = np.array([flow.is_infection for flow in flows])
        body = [f"N = {'+'.join(model.people)}", f"return [{', '.join(flow.rate for flow in flows)}]"]
        self._rates = self._function(", ".join(self.names), body, cmath.exp)

    def _function(self, arguments, body, exp):
        """Python reads the rates itself, so that the product's parser has no say."""
        names = {**self.model.parameters, "exp": exp}
        exec("\n    ".join([f"def function({arguments}):", *body]).replace("^", "**"), names)
        return names["function"]

    def rates(self, state):
        return np.array(self._rates(*state.tolist()), dtype=complex)

    def change(self, state):
        return self.moves @ self.rates(state).real

    def slopes(self, state):
        """Of each flow by each state. An imaginary step loses nothing to rounding."""
        return np.array([self.rates(state + step).imag / STEP for step in 1j * STEP * np.eye(len(state))]).T

    def _mixed_state(self):
        return self.scale * np.linspace(0.11, 0.23, len(self.names))

    @property
    def keeps_total(self):
        state = self._mixed_state()
        return abs(self.change(state)[self.is_person].sum()) < 1e-13 * self.size

    @property
    def ignores_size(self):
        """Whether twice the people do just twice as much."""
        state, twice = self._mixed_state(), 1 + self.is_person
        return np.allclose(self.change(twice * state), twice * self.change(state), rtol=1e-10, atol=0)

    def eigenvalues(self, state):
        """Without the zero of a conserved total."""
        values = np.linalg.eigvals(self.moves @ self.slopes(state) * self.scale / self.scale[:, None])
        return values[np.abs(values).argsort()[int(self.keeps_total) :]]

    def is_stable(self, state):
        """None where it is marginal, or has no Jacobian."""
        if not state[self.is_person].any() and any("/N" in flow.rate for flow in self.model.all_flows):
            return None
        if self.model.parameters.get("q", 1) < 1 and not state[self.is_infected].any():
            return False if state[np.isin(self.names, self.model.susceptible)].any() else None
        leading = self.eigenvalues(state).real.max()
        return None if abs(leading) < 1e-7 else bool(leading < 0)

    def coordinates(self, state):
        """Logs, and the logit of a share, so that no trough is too deep to come back from."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.is_share, logit(state), np.log(state))

    def states(self, coordinates):
        return np.where(self.is_share, expit(coordinates), np.exp(np.minimum(coordinates, 700)))

    def run(self, start, times, tolerance=1e-10, in_shares=False):
        """Coordinates at `times`, from the state `start` at 0. States that start empty first fill as plain numbers."""
        early = times[times < FIRST_LEG]
        plain = self._solve(lambda y, _: self.change(y), start, [0, *early, FIRST_LEG], 1e-11, 1e-24 * self.scale)
        first = self.coordinates(np.maximum(plain[1:], 0))
        rest = self.go_on(first[-1], [FIRST_LEG, *times[len(early) :]], tolerance, in_shares)
        return np.vstack([first[:-1], rest[1:]])

    def go_on(self, coordinates, times, tolerance, in_shares=False):
        present = np.isfinite(coordinates)
        path = np.tile(coordinates, (len(times), 1))
        change = self._change_of_coordinates([n for n, on in zip(self.names, present, strict=True) if on], in_shares)
        path[:, present] = self._solve(change, coordinates[present], times, tolerance / 100, tolerance)
        return path

    def _solve(self, change, start, times, relative, absolute):
        steps = max(200, MOST_STEPS // len(times))
        try:
            path, report = odeint(change, start, times, rtol=relative, atol=absolute, mxstep=steps, full_output=True)
        except ArithmeticError as error:
            raise UnsolvedError from error
        if "successful" not in report["message"] or not np.isfinite(path).all():
            raise UnsolvedError
        self.evaluations += report["nfe"][-1]
        return path

    def _change_of_coordinates(self, present, in_shares):
        model = self.model
        people, infected = ([name for name in group if name in present] for group in (model.people, model.infected))
        body = [f"{', '.join(present)}, = z.tolist()", f"top = max(-200, {', '.join(people)})"]
        if infected:
            # Rates per case no longer change once cases are this rare, so they are lifted clear of underflow.
            body.append(f"lift = max(0, top - 100 - max(-1e300, {', '.join(infected)}))")
        for name in self.names:
            if name not in present:
                body.append(f"{name} = 0.0")
            elif name == "x":
                body.append("x = min(200, max(x, -200)); x, not_x = 1/(1+exp(-x)), 1/(1+exp(x))")
            else:
                floor = "top - 300" if name in people else "-300"
                body.append(f"{name} = exp(min(300, max({name}{' + lift' * (name in infected)}, {floor})))")
        body.append(f"N = {'+'.join(people)}")
        body += [f"f{number} = {flow.rate.replace('(1-x)', 'not_x')}" for number, flow in enumerate(model.flows)]
        for name in present:
            terms = (f"{'+' * (f.target == name) or '-'}f{n}" for n, f in enumerate(model.flows) if name in f[:2])
            body.append(f"d{name} = 0{''.join(terms)}")
        body.append(f"growth = ({'+'.join(f'd{name}' for name in people)})/N" if in_shares else "growth = 0")
        changes = (model.imitation if n == "x" else f"d{n}/{n}{' - growth' * (n in people)}" for n in present)
        return self._function("z, t", [*body, f"return [{', '.join(changes)}]"], math.exp)
