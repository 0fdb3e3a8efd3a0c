"""`epiheed analyze` on a 64-state age model, against the same command on plain SIR."""

from benchmarks.timing import milliseconds, report  # isort: split

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

_GROUPS = range(16)


def age_model(ages: bool) -> str:
    """SEIRS in 16 groups, with each of the 256 contact rates a parameter. If it `ages`, people are born and die."""
    lines = ["format = 1\n[parameters]\nb = 0.03\ns = 0.3\ng = 0.15\nw = 0.002"]
    lines += ["m = 4e-5\na = 5.5e-4\nL = 6.4"] if ages else []
    lines += [f"c{i}_{j} = {0.3 + 2 / (1 + abs(i - j)):.2f}" for i in _GROUPS for j in _GROUPS]
    lines += ["[derived]", *(f'N{i} = "S{i}+E{i}+I{i}+R{i}"' for i in _GROUPS), "[states]"]
    flows = ['to = "S0"\nrate = "L"'] if ages else []
    for i in _GROUPS:
        lines += [f"S{i} = 9990", f"R{i} = 0", *(f"{x}{i} = {{ initial = 5, infected = true }}" for x in "EI")]
        force = "+".join(f"c{i}_{j}*I{j}/N{j}" for j in _GROUPS)
        flows.append(f'from = "S{i}"\nto = "E{i}"\nrate = "b*({force})*S{i}"\ninfection = true')
        for source, target, rate in (("E", "I", "s"), ("I", "R", "g"), ("R", "S", "w")):
            flows.append(f'from = "{source}{i}"\nto = "{target}{i}"\nrate = "{rate}*{source}{i}"')
        for x in "SEIR" if ages else "":
            older = f'to = "{x}{i + 1}"\n' if i + 1 in _GROUPS else ""
            flows += [f'from = "{x}{i}"\nrate = "m*{x}{i}"', f'from = "{x}{i}"\n{older}rate = "a*{x}{i}"']
    return "\n[[flows]]\n".join(["\n".join(lines), *flows])


def _analyze(model: object) -> None:
    command = [sys.executable, "-m", "cli", "analyze", str(model), "--json"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        closed, ageing = Path(folder, "closed.toml"), Path(folder, "ageing.toml")
        closed.write_text(age_model(ages=False))
        ageing.write_text(age_model(ages=True))
        times = milliseconds(lambda: _analyze("sir"), lambda: _analyze(closed), lambda: _analyze(ageing), rounds=3)
    rows = [[name, each, each / times[0]] for name, each in zip(("sir", "closed", "ageing"), times, strict=True)]
    report(["Model", "analyze, ms", "Ratio to sir"], rows)
