import io
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from layouts.exports.latex import latex_document
from layouts.exports.report import report
from layouts.exports.script import scipy_script
from layouts.exports.tables import curves_csv, equilibria_csv
from models.links import read_link
from models.scenario import read_scenario
from models.workspace import Workspace, read_scenario_file
from tests.support import HOSTILE_MODEL, SAMPLES, own, scenario

HOSTILE = read_scenario({"source": HOSTILE_MODEL})


@pytest.mark.parametrize(
    "case",
    [
        scenario("leptospirosis-media"),
        scenario("japanese-encephalitis"),
        scenario("sirs-media", "fig3"),
        scenario("leptospirosis-rodent", "rainy-season"),
        scenario("cholera-education", "fig3", days=32_000),
        read_scenario_file((SAMPLES / "scenario-1.json").read_text()).scenario,
        own("X=1", "a=2", "X ->: B*X; -> X: -2^2/a/-a+max(0,sin(t))", "B=A/2 A=a^-1"),
        HOSTILE,
        # The rats' infection returns from 10⁻¹⁷, while some people are still ill.
        read_link("v=1&model=leptospirosis-rodent&preset=case3&p.gamma_A=0.19&campaign=gamma_A,73,224,6.3").scenario,
        own("S=1 I*=0.0003 R=0 V=0", "b=0.025 g=0.076", "S => I: b*S*I^0.7; I -> R: g*I; S -> V: S/100", days=7000),
    ],
)
def test_the_script_reproduces_the_curves(case, tmp_path):
    (tmp_path / "run.py").write_text(scipy_script(case), encoding="utf-8")
    printed = subprocess.run([sys.executable, "-I", tmp_path / "run.py"], capture_output=True, text=True, check=True)
    theirs, ours = (pd.read_csv(io.StringIO(text)) for text in (printed.stdout, "".join(curves_csv(case, 1001))))
    assert list(theirs) == list(ours)
    assert (np.abs(theirs - ours).max() <= 1e-4 * ours.max()).all()


def test_equilibria():
    table = pd.read_csv(io.StringIO(equilibria_csv(scenario("sirs-media", "backward"))))
    assert table.verdict.tolist() == ["stable", "unstable", "stable"]
    assert table.S[0] == 3125


def test_latex():
    text = latex_document(scenario("sir"))
    assert r"\frac{d I}{d t} &= \frac{\beta  \, S \, I}{N} - \gamma  \, I" in text
    assert r"$\beta $ & Transmission & 0.3 & per day \\" in text


def test_labels_stay_text():
    commands = set(re.findall(r"\\([a-zA-Z]+)", latex_document(HOSTILE)))
    assert not commands & {"input", "x"}
    assert "<img src=x" not in report(Workspace(HOSTILE), "http://localhost/", {})
    assert not re.search(r"(^|,)[=+@]", "".join(curves_csv(HOSTILE)) + equilibria_csv(HOSTILE), re.MULTILINE)
