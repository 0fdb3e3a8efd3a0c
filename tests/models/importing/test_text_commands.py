"""Equations and arrows as MODEL, and the slip of a rate per head."""

import io
import json
import math
import re
import shlex

import pandas as pd
import pytest

from cli import main
from layouts.live.advice import advice
from models.analysis.search import Effort
from models.errors import SolverError
from models.frame import compute_frame
from models.library import catalog
from models.per_head import per_head_warning
from tests.support import ROOT, own

SEIR = "dS/dt = −βSI/N\ndE/dt = βSI/N − σE\ndI/dt = σE − γI\ndR/dt = γI\nN = S + E + I + R\nS(0) = 990, I(0) = 10\n"
SET = "--set beta=0.6 --set σ=1/4 --set '\\gamma=0.2'"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def printed(line, text=SEIR, status=0):
        (tmp_path / "model.txt").write_text(text, encoding="utf-8")
        assert main(shlex.split(line)) == status
        return capsys.readouterr()

    return printed


def test_the_proposal_goes_to_standard_error(run):
    out, err = run(f"analyze model.txt --json {SET}")
    assert json.loads(out)["r0"] == pytest.approx(0.6 / 0.2)
    assert "Infected states: E, I" in err
    assert "S -> E" in err


def test_every_missing_value_is_named(run):
    out, err = run("analyze model.txt --set sigma=1", status=2)
    assert (out, "no value is given for `β`, `γ`;" in err) == ("", True)


@pytest.mark.parametrize("model", [f"model.txt {SET}", "seir"])
def test_infected_overrides(run, model):
    found = json.loads(run(f"convert {model} --to toml --json --infected E,I,R").out)
    assert found["infected"] == ["E", "I", "R"]
    assert [(flow["from"], flow["to"]) for flow in found["infections"]] == [("S", "E")]


def test_a_parameter_is_found_by_any_spelling(run):
    (point,) = json.loads(
        run(
            f"bifurcate model.txt beta --json --from 0.05 --to 1 {SET}",
            SEIR.replace("−βSI/N", "R − βSI/N").replace("= γI", "= γI − R"),
        ).out
    )["points"]
    assert point["value"] == pytest.approx(0.2)


@pytest.mark.parametrize("to", ["toml", "sbml"])
@pytest.mark.parametrize(
    "model", [f"model.txt {SET} --set I=3", "leptospirosis-media --preset seasonal-workers --set alpha=0.1"]
)
def test_what_is_converted_has_the_same_curves(run, tmp_path, model, to):
    (tmp_path / f"out.{to}").write_text(run(f"convert {model} --to {to}").out, encoding="utf-8")
    before, after = (
        pd.read_csv(io.StringIO(run(f"simulate {each} --days 60 --points 4").out)) for each in (model, f"out.{to}")
    )
    assert list(after) == list(before)
    assert after.to_numpy() == pytest.approx(before.to_numpy(), rel=1e-6)


def test_a_model_file_is_converted_to_itself(run):
    assert run("convert sir --to toml") == (catalog()["sir"].source, "")


def test_pulses(run):
    text = "I -> : I/10\npulse at 2, 4: S -> V: 0.2*S\npulse every 3 from 1 until 4: -> I: 5\nS(0) = 100"
    end = pd.read_csv(io.StringIO(run("simulate model.txt --days 10 --points 2", text).out)).iloc[-1]
    assert pytest.approx([64, 36, 5 * math.exp(-0.9) + 5 * math.exp(-0.6)]) == [end.S, end.V, end.I]


def test_the_manual_leads_to_the_closed_form(run):
    page = (ROOT / "docs" / "equations.md").read_text(encoding="utf-8")
    equations, values = re.findall("```text\n(.*?)```", page, re.DOTALL)[:2]
    lines = re.search("```sh\n(.*?)```", page, re.DOTALL)[1].splitlines()
    analysis, threshold, _ = (
        run(line.removeprefix("epiheed ").split(" > ")[0], equations + values).out for line in lines
    )
    beta, sigma, gamma, mu = 0.5, 1 / 5, 1 / 7, 0.001
    r0 = beta * sigma / ((sigma + mu) * (gamma + mu))
    assert f"R0 = {r0:.7g}" in analysis
    assert float(re.search(r"transcritical +(\S+)", threshold)[1]) == pytest.approx(beta / r0)
    assert f"{r0:.3f}" in page
    assert f"{beta / r0:.4f}" in page


def sir(infection="b*S*I/N", recovery="g*I", more=""):
    flows = f"S => I: {infection}; I -> R: {recovery}{more}"
    return own("S=990 I*=10 R=0", "b=0.3 g=0.1", flows, "N=S+I+R")


@pytest.mark.parametrize(
    ("rates", "mended"),
    [({"recovery": "g"}, "`g*I`"), ({"recovery": "g + 1/7"}, "`(g + 1/7)*I`"), ({"infection": "b*I/N"}, "`b*S*I/N`")],
)
def test_a_rate_per_head_is_explained(run, rates, mended):
    scenario = sir(**rates)
    on_page = advice(compute_frame(scenario, Effort.THOROUGH), {})
    analysis, curves = (run(f"{command} model.txt", scenario.model.source) for command in ("analyze", "simulate"))
    for words in (on_page, analysis.out, curves.err):
        assert words.count(f"write {mended}") == 1
        assert "keeps arriving" not in words


def test_a_rate_per_head_that_empties_its_state_is_explained():
    with pytest.raises(SolverError, match=r"R falls below zero.*write `5\*R`"):
        compute_frame(sir(more="; R -> S: 5"), Effort.THOROUGH)


def test_a_constant_outflow_that_works_is_left_alone(run):
    model = sir(more="; S -> R: 0.01").model
    out, err = run("analyze model.txt", model.source)
    assert ("R0 = 3." in out, "per head" in out + err) == (True, False)


@pytest.mark.parametrize("rates", [{}, {"infection": "b*(1000 - I - R)*I/N"}, {"recovery": "min(g*I, 5) + g*(I - R)"}])
def test_whole_flows_and_exchanges_get_no_warning(rates):
    assert not any(per_head_warning(model) for model in (sir(**rates).model, *catalog().values()))
