import io
import json

import numpy as np
import pandas as pd
import pytest

from cli import main
from tests.support import ROOT, SAMPLES, each_case, model_text

EXAMPLE = ROOT / "assets" / "example-outbreak.csv"
FIT = f"fit sir {EXAMPLE} --time day --column generated_cases --observe I --free beta,gamma"


@pytest.fixture
def run(capsys):
    def printed(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    return printed


@each_case
def test_analyze(run, case):
    found = json.loads(run(f"analyze {case['model']} --preset {case['preset']} --json"))
    assert found["r0"] == pytest.approx(case["r0"])
    assert sorted(each["stable"] for each in found["equilibria"]) == sorted(e["stable"] for e in case["equilibria"])
    assert all(len(each["eigenvalues"]) == len(each["state"]) for each in found["equilibria"])
    assert set(found["thresholds"]) == set(case["parameters"])
    assert bool(found["elasticities"]) == (case["r0"] is not None)


def test_simulate(run):
    table = pd.read_csv(io.StringIO(run("simulate sir --set beta=0 --set I=1/2 --days 10 --points 6")))
    assert list(table) == ["t", "S", "I", "R"]
    assert table.I.tolist() == pytest.approx(0.5 * np.exp(-0.1 * np.linspace(0, 10, 6)))
    record = json.loads(run("simulate sir --set beta=0 --set I=1/2 --days 10 --points 6 --json"))
    assert {"t": record["t"], **record["curves"]} == {name: pytest.approx(table[name].tolist()) for name in table}


def test_bifurcate(run):
    points = json.loads(run("bifurcate sirs-media beta --preset backward --from 0.1 --to 2 --json"))["points"]
    assert [(each["type"], each.get("direction")) for each in points] == [("fold", None), ("transcritical", "backward")]


def test_fit(run):
    found = json.loads(run(f"{FIT} --likelihood poisson --json"))
    for name, truth in (("beta", 0.45), ("gamma", 0.15)):
        assert found["parameters"][name]["low"] < truth < found["parameters"][name]["high"]
    assert found["r0"] == pytest.approx(3, rel=0.03)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("models", "media-waves"),
        ("analyze leptospirosis-media", "0.0765269"),
        (f"analyze {SAMPLES / 'scenario-1.json'}", "Periodic threshold"),
        (f"simulate {SAMPLES / 'scenario-1.json'}", "\n300,"),
        (f"elasticities {SAMPLES / 'model-1.toml'}", "beta        1.000000"),
        ("bifurcate sirs-media mu_1 --preset media-waves", "hopf   0.00156784513"),
        ("check sirs-media", "agrees after a correction"),
        (FIT, "95% interval"),
    ],
)
def test_output_for_people(run, line, expected):
    assert expected in run(line)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyze nope", "unknown model"),
        ("analyze missing.toml", "cannot read"),
        ("analyze sir --set beta", "NAME=VALUE"),
        ("analyze sir --set beta=-1", "cannot be negative"),
        ("analyze cholera-education --set u=2", "between 0 and 1"),
        ("simulate cholera-education --set k=0", "divides by zero"),
        ("simulate sir --points 1", "--points"),
        ("simulate sir --days nan", "not a number"),
        ("bifurcate sir beta --from 2 --to 1", "below its end"),
        ("bifurcate sir bta", "did you mean"),
        (FIT + ",x", "unknown parameter"),
        (f"analyze {EXAMPLE}", "not valid TOML"),
        ("serve --port 0", "--port"),
    ],
)
def test_bad_input(capsys, line, cause):
    assert main(line.split()) == 2
    out, err = capsys.readouterr()
    assert (out, cause in err) == ("", True)


def test_a_long_simulation_comes_in_pieces_that_join(run, monkeypatch, tmp_path):
    """Decay has a closed form, and a campaign that doubles its rate falls inside a later piece."""
    monkeypatch.setattr("layouts.exports.tables._VALUES_AT_ONCE", 300)
    scenario = {
        "source": model_text("I*=100 R=0", "g=0.1", "I -> R: g*I"),
        "campaigns": [{"parameter": "g", "start": 12.345, "end": 20, "value": 0.2}],
    }
    (tmp_path / "decay.json").write_text(json.dumps({"format": 1, "scenario": scenario}))
    table = pd.read_csv(io.StringIO(run(f"simulate {tmp_path / 'decay.json'} --days 50 --points 1001")))
    times = np.linspace(0, 50, 1001)
    infected = 100 * np.exp(-0.1 * times - 0.1 * (times.clip(12.345, 20) - 12.345))
    assert table.to_numpy() == pytest.approx(np.column_stack([times, infected, 100 - infected]), rel=1e-7)


@pytest.mark.parametrize(
    "line", ["--port 8063 --workers 3", "serve --port 8063 --workers 3", "--port 8063 serve --workers 3"]
)
def test_serving_needs_no_command(monkeypatch, line):
    served = []
    monkeypatch.setattr("commands.serve.run", served.append)
    assert main(line.split()) == 0
    assert [(each.host, each.port, each.workers) for each in served] == [(None, 8063, 3)]
