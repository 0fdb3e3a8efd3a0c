"""The generator: a seed picks one of each kind of part, and values in ordinary ranges, per day."""

import math
import random

from tests.random_models.description import Description, Flow

POPULATIONS = {"closed": 6, "constant births": 5, "births mu*N": 3, "logistic": 2, "growing": 2, "no births": 2}
VACCINATIONS = {"none": 10, "one-way": 3, "waning": 3, "leaky": 3, "at birth": 3}
AWARENESS = {
    "none": 4,
    "media lowers contact": 3,
    "media makes aware": 3,
    "word of mouth": 4,
    "imitation": 3,
    "imitation with a norm": 3,
}
INCIDENCES = {"mass action": 7, "standard": 7, "saturating": 4, "power": 2}


def random_model(seed):
    return _Builder(seed).model


def _short(value):
    return float(f"{value:.3g}")


class _Builder:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.model = Description({"S": 0.0}, {}, [], self.random.choice([200, 365, 1000, 3650]), slowest=math.inf)
        self.size = self.random.choice([1, 1, 1000, 10_000, 1_000_000])
        self.sweeps = {}
        self.exposure = {"S": ""}
        """What multiplies the force of infection on each susceptible class."""
        self.contact, self.vaccinated_at_birth = "", ""

        population = self.pick("population", POPULATIONS)
        self.has_births = population not in ("closed", "no births")
        # Under mass action a growing population has no R0 at all.
        incidence = self.pick("incidence", {"standard": 3, "saturating": 1} if population == "growing" else INCIDENCES)
        self.by_share = incidence == "standard" or population == "growing"
        self.per, self.unit = ("/N", 1) if self.by_share else ("", self.size)
        """A rate reads I + `per`, which is `unit` when everybody is infected."""

        self.add_disease()
        self.add_vaccination()
        self.add_awareness()
        self.add_population(population)
        self.add_infection(incidence)
        start = self.model.start
        start["S"] = float(f"{self.size - sum(start[name] for name in self.model.people):.12g}")
        self.model.parts["units"] = "shares" if self.size == 1 else "counts"
        if self.chance(0.25):
            name = self.random.choice(["beta", *self.sweeps])
            self.model.sweep = (name, *self.sweeps[name])

    def pick(self, kind, weights):
        self.model.parts[kind] = self.random.choices(list(weights), list(weights.values()))[0]
        return self.model.parts[kind]

    def chance(self, probability):
        return self.random.random() < probability

    def has(self, part, probability):
        if present := self.chance(probability):
            self.model.parts[part] = "yes"
        return present

    def between(self, low, high):
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def value(self, name, low, high, unit=1):
        value = self.model.parameters[name] = _short(self.between(low, high) / unit)
        self.sweeps[name] = (_short(value / 5), _short(value * 4))
        return value

    def rate(self, name, low, high):
        value = self.value(name, low, high)
        self.model.slowest = min(self.model.slowest, value)
        return value

    def fraction(self, name, low, high):
        self.model.parameters[name] = round(self.random.uniform(low, high), 2)
        self.sweeps[name] = (0.02, 0.98)

    def state(self, name, share=0.0):
        self.model.start[name] = _short(share * self.size)

    def flow(self, source, target, rate):
        self.model.flows.append(Flow(source, target, rate))

    def add_disease(self):
        course = self.pick("course", {"SIS": 1, "SIR": 2, "SIRS": 2})
        if self.has("latency", 0.35):
            self.state("E", self.random.choice([0, 0, 0.001]))
            self.rate("sigma", 0.07, 1)
            self.flow("E", "I", "sigma*E")
        self.state("I", self.between(1e-4, 0.03))
        gamma = self.rate("gamma", 0.04, 0.5)
        self.flow("I", "S" if course == "SIS" else "R", "gamma*I")
        if course != "SIS":
            self.state("R", self.random.uniform(0.05, 0.6) if self.has("prior immunity", 0.25) else 0)
        if course == "SIRS":
            self.rate("omega", 0.001, 0.05)
            self.flow("R", "S", "omega*R")
        if self.has("disease deaths", 0.3):
            self.rate("delta", gamma / 100, gamma / 2)
            self.flow("I", "", "delta*I")

    def add_vaccination(self):
        weights = {kind: weight for kind, weight in VACCINATIONS.items() if self.has_births or kind != "at birth"}
        kind = self.pick("vaccination", weights)
        if kind == "none":
            return
        self.state("V", self.random.choice([0, 0, 0, 0.1]))
        if kind == "at birth":
            self.fraction("p", 0.1, 0.9)
            self.vaccinated_at_birth = "p"
        else:
            self.rate("nu", 0.0005, 0.02)
            self.flow("S", "V", "nu*S")
        if kind == "waning" or (kind != "one-way" and self.has("vaccine wanes", 0.5)):
            self.rate("theta", 0.001, 0.03)
            self.flow("V", "S", "theta*V")
        if kind == "leaky":
            self.fraction("leak", 0.05, 0.5)
            self.exposure["V"] = "*leak"

    def add_awareness(self):
        kind = self.pick("awareness", AWARENESS)
        if kind.startswith("media"):
            self.add_media(kind)
        elif kind == "word of mouth":
            self.add_aware_class(self.between(0.001, 0.1))
            self.value("alpha", 0.02, 0.8, self.unit)
            self.flow("S", "A", f"alpha*S*A{self.per}")
            if self.has("cases alert", 0.3):
                self.value("eta", 0.02, 1, self.unit)
                self.flow("S", "A", f"eta*S*I{self.per}")
        elif kind != "none":
            self.add_imitation(has_norm=kind != "imitation")

    def add_media(self, kind):
        self.model.start["M"] = self.random.choice([0.0, 0.0, 0.0, 0.5])
        fading = self.rate("phi", 0.01, 0.3)
        self.value("rho", 3 * fading, 300 * fading, self.unit)
        self.flow("", "M", f"rho*I{self.per}")
        self.flow("M", "", "phi*M")
        if self.has("standing coverage", 0.25):
            self.value("m0", 0.05 * fading, fading)
            self.flow("", "M", "m0")
        if kind == "media lowers contact":
            self.fraction("c", 0.3, 0.95)
            self.contact = self.random.choice(["/(1+c*M)", "*exp(-c*M)", "*(1-c*M/(1+M))"])
        else:
            self.add_aware_class(self.random.choice([0, 0, 0.05]))
            self.rate("alpha", 0.005, 0.2)
            self.flow("S", "A", self.random.choice(["alpha*S*M", "alpha*S*M/(1+M)"]))

    def add_aware_class(self, share):
        self.state("A", share)
        if not self.has("never forget", 0.15):
            self.rate("la", 0.005, 0.3)
            self.flow("A", "S", "la*A")
        if not self.has("aware are safe", 0.25):
            self.fraction("eps", 0.05, 0.7)
            self.exposure["A"] = "*eps"

    def add_imitation(self, has_norm):
        self.model.start["x"] = round(self.random.uniform(0.02, 0.9), 2)
        speed, cost = self.value("kappa", 0.01, 0.5), self.value("cost", 0.1, 1)
        self.model.slowest = min(self.model.slowest, speed * cost)
        self.value("w", 3, 500, self.unit)
        if has_norm:
            self.value("norm", 0.1, 1.5)
        self.model.imitation = f"kappa*(w*I{self.per}-cost{'+norm*(2*x-1)' * has_norm})"
        if self.has_births and "V" not in self.model.start and self.has("parents imitate", 0.4):
            self.state("V")
            self.vaccinated_at_birth = "x"
        else:
            self.fraction("e", 0.2, 0.95)
            self.contact = "*(1-e*x)"

    def add_population(self, kind):
        if kind == "closed":
            return
        mu = self.rate("mu", 4e-5, 4e-4) if self.chance(0.2) else self.rate("mu", 4e-4, 0.02)
        births, deaths = "mu*N", "mu"
        room = self.size * self.random.choice([1, 1, 0.6, 2.5])
        if kind == "constant births":
            self.value("L", mu * room, mu * room)
            births = "L"
        elif kind == "growing":
            self.value("b", 1.3 * mu, 3 * mu)
            births = "b*N"
        elif kind == "logistic":
            self.value("r", mu, 10 * mu)
            self.value("K", room, room)
            births, deaths = "(mu+r)*N", "(mu+r*N/K)"
        if self.has_births and (share := self.vaccinated_at_birth):
            self.flow("", "S", f"(1-{share})*{births}")
            self.flow("", "V", f"{share}*{births}")
        elif self.has_births:
            self.flow("", "S", births)
        for name in self.model.people:
            self.flow(name, "", f"{deaths}*{name}")

    def add_infection(self, kind):
        values = self.model.parameters
        r0 = self.between(0.3, 1) if self.chance(0.15) else self.between(1, 10)
        beta = r0 * sum(values.get(name, 0) for name in ("gamma", "delta", "mu"))
        force = f"I{self.per}"
        if kind == "saturating":
            self.value("a", 1, 100, self.unit)
            force += f"/(1+a*I{self.per})"
        elif kind == "power":
            values["q"] = self.random.choice([0.5, 0.7, 0.9, 1.2, 1.5, 2])
            # So that `r0` is the number of cases from each case when 2% are infected.
            beta *= (0.02 * self.size) ** (1 - values["q"])
            force = "I^q"
        self.value("beta", beta, beta, self.unit)
        for name, factor in self.exposure.items():
            rate = f"beta{self.contact}{factor}*{name}*{force}"
            self.model.flows.append(Flow(name, self.model.infected[0], rate, is_infection=True))
