"""Models of many shapes, for the flow diagram."""

import random

from models.library import catalog
from models.model import Model
from tests.support import HOSTILE_MODEL, ROOT, model_text, staged_model

NAMES = ["Susceptible", "Exposed", "Infectious", "Recovered", "In hospital", "Vaccinated once", "Aware"]
ODD_NAMES = [
    "感染して入院している人",
    "Außerklinischintensivpflegebedürftige",
    "مصابون",
    "Ill, but not yet seen by any doctor",
]
FLOW_NAMES = ["Recovery", "Loss of immunity", "Admission", "Person to unaware person", "Testing"]


def labelled(text, states=(), flows=()):
    """Give a model's text labels, in the order of its states and of its flows."""
    for label in states:
        text = text.replace("{ initial", f'{{ label = "{label}", initial', 1)
    for label in flows:
        text = text.replace("[[flows]]\nrate", f'[[flows]]\nlabel = "{label}"\nrate', 1)
    return text


def ages():
    states = " ".join(f"S{age}=300 E{age}*=0 I{age}*=1 R{age}=0" for age in "123")
    steps = "S{0} => E{0}: b*S{0}*(I{0}+c*(I1+I2+I3))/900; E{0} -> I{0}: sigma*E{0}; I{0} -> R{0}: gamma*I{0}"
    return states, "b=0.6 c=0.2 sigma=0.3 gamma=0.1 a=0.001", ";".join(steps.format(age) for age in "123")


def ageing():
    states, parameters, flows = ages()
    older = [f"{kind}{age} -> {kind}{age + 1}: a*{kind}{age}" for kind in "SEIR" for age in (1, 2)]
    return states, parameters, ";".join([flows, *older, "-> S1: 900*a", *(f"{kind}3 ->: a*{kind}3" for kind in "SEIR")])


def strains():
    flows = "S => I{0}: b*S*(I{0}+J{0}); I{0} -> R{0}: g*I{0}; R{1} => J{0}: k*b*R{1}*(I{0}+J{0}); J{0} -> R: g*J{0}"
    states = "S=999 I1*=1 I2*=2 R1=0 R2=0 J1*=0 J2*=0 R=0"
    return states, "b=0.0004 g=0.1 k=0.5 w=0.01", f"{flows.format(1, 2)}; {flows.format(2, 1)}; R -> S: w*R"


def vectors():
    return (
        "S=990 E*=0 I*=10 R=0 L=50 U=900 V*=0 W*=1 P=99 Q*=1 Z=0 M=0",
        "b=0.0004 g=0.1 d=0.05 k=0.01",
        "S => E: b*S*W/(1+k*M); E -> I: g*E; I -> R: g*I; R -> S: k*R; -> L: 50; L -> U: L; U => V: b*U*I;"
        "U => V: k*U*Q/100; V -> W: g*V; U ->: d*U; V ->: d*V; W ->: d*W; P => Q: b*P*W; Q -> Z: g*Q;"
        "-> M: k*I; M ->: d*M",
    )


def joined(count, pairs, more=()):
    """X0 is infected to X1, and each of the pairs has a flow."""
    states = " ".join(["X0=99", "X1*=1", *(f"X{state}=5" for state in range(2, count))])
    flows = [f"X{one} -> X{other}: k{number % 5}*X{one}" for number, (one, other) in enumerate(pairs)]
    parameters = "b=0.01 " + " ".join(f"k{number}={0.02 * (number + 1)}" for number in range(5))
    return states, parameters, ";".join(["X0 => X1: b*X0*X1", *flows, *more])


def random_model(seed):
    chance = random.Random(seed)
    count = chance.randint(5, 12)
    pairs = [(chance.randrange(state), state) for state in range(2, count) if chance.random() < 0.8]
    pairs += [chance.sample(range(count), 2) for _ in range(chance.choice([0, 2, 5, 12]))]
    ends = chance.choices(["X{0} ->: k1*X{0}", "X{0} ->: k2*X{0}", "-> X{0}: k3", "-> X{0}: k4*X1"], k=count)
    text = model_text(*joined(count, pairs, [end.format(chance.randrange(count)) for end in ends]))
    if seed % 3 == 0:
        return text
    return labelled(text, chance.choices(NAMES + ODD_NAMES * (seed % 2), k=count), chance.choices(FLOW_NAMES, k=40))


def shapes():
    """The text of each, by name."""
    everyone = [(one, other) for one in range(12) for other in range(12) if one != other]
    return {
        "alone": model_text("I*=8", "k=0.5", "I ->: k*I"),
        "chain": model_text(*staged_model(12)),
        "ages": labelled(model_text(*ages()), NAMES[:4] * 3, ["Infection", "Falling ill", "Recovery"] * 3),
        "ageing": labelled(model_text(*ageing()), NAMES[:4] * 3),
        "strains": model_text(*strains()),
        "vectors": model_text(*vectors()),
        "hub": model_text(*joined(12, [(1, state) for state in range(2, 12)])),
        "dense": model_text(*joined(12, everyone)),
        "hostile": HOSTILE_MODEL,
        **{f"random {seed}": random_model(seed) for seed in range(8)},
    }


def every_model():
    cases = {path.stem: path.read_text() for path in sorted((ROOT / "tests" / "cases").glob("*.toml"))}
    return dict(catalog()) | {name: Model(text) for name, text in (cases | shapes()).items()}
