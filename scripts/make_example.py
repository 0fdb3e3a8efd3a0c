"""Write the example data file. Its counts are generated, and it says so."""

from pathlib import Path

import numpy as np

from models.analysis.integrate import integrate
from models.scenario import read_scenario

days = np.arange(0.0, 61, 2)
truth = read_scenario({"model": "sir", "set": {"beta": 0.45, "gamma": 0.15}})
counts = np.random.default_rng(1).poisson(integrate(truth, days).states[:, 1])
lines = [
    "Generated data and not a real outbreak: SIR with beta 0.45 and gamma 0.15 and Poisson noise",
    "day,generated_cases",
]
lines += [f"{day:.0f},{count}" for day, count in zip(days, counts, strict=True)]
(Path(__file__).parent.parent / "assets" / "example-outbreak.csv").write_text("\n".join(lines) + "\n")
