"""How the time and memory to open a model grow with its states, against the smallest."""

from benchmarks.timing import milliseconds, report  # isort: split

import tracemalloc
from itertools import count

from callbacks.jobs import live

_copies = count()


def staged(states: int) -> str:
    """SIR with births, whose infectious time is split into stages: about three flows a state. Each copy differs."""
    stages = [f"I{number}" for number in range(states - 2)]
    lines = [
        f'format = 1\nname = "Copy {next(_copies)}"\n[parameters]\nb = 0.3\ng = 0.1\nm = 0.01\n[states]\nS = 990\nR = 0'
    ]
    lines += [f"{name} = {{ initial = 1, infected = true }}" for name in stages]
    flows = ['to = "S"\nrate = "1000 * m"', *(f'from = "{name}"\nrate = "m * {name}"' for name in ["S", "R", *stages])]
    for name, following in zip(stages, [*stages[1:], "R"], strict=True):
        flows.append(f'from = "S"\nto = "I0"\nrate = "b * S * {name} / 1000"\ninfection = true')
        flows.append(f'from = "{name}"\nto = "{following}"\nrate = "{len(stages)} * g * {name}"')
    return "\n[[flows]]\n".join(["\n".join(lines), *flows])


def _measure(states: int) -> tuple[float, float, float]:
    def open_new() -> None:
        list(live.release({"workspace": {"scenario": {"source": staged(states)}}}))

    known = {"scenario": {"source": staged(states)}}
    opening, frame = milliseconds(open_new, lambda: list(live.drag(known)), rounds=5)
    tracemalloc.start()
    open_new()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return opening, frame, peak


if __name__ == "__main__":
    results = {states: _measure(states) for states in (5, 10, 20, 35, 50, 100)}
    rows = [[states, each[0], each[0] / results[5][0], *each[1:]] for states, each in results.items()]
    report(["States", "Open, ms", "Ratio to 5", "Frame, ms", "Peak memory, MB"], rows)
