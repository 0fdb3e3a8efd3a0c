import json

import pytest

from cli import main
from models.analysis.bifurcation import trace_diagram
from models.analysis.diagram import axis_of
from models.analysis.rest import find_rest
from models.analysis.strains import find_strains
from models.library import catalog
from tests.support import model_text, own, scenario

BIRTHS = "-> S: 0.02; S ->: 0.02*S; "
RIVALS = "S=0.98 I*=0.01 J*=0.01", "a=0.3 b=0.8", BIRTHS + "S => I: a*S*I; S => J: b*S*J; I ->: 0.1*I; J ->: 0.2*J"


def numbers(chosen):
    strains = find_strains(chosen, find_rest(chosen))
    return [[strain.r0, *(each.number for each in strain.invasions)] for strain in strains]


def test_rivals_invade_by_the_ratio_of_their_r0():
    assert numbers(own(*RIVALS)) == [pytest.approx([3, 3 / 4]), pytest.approx([4, 4 / 3])]


def test_a_latent_stage_belongs_to_its_strain():
    flows = BIRTHS + "S => E: 0.6*S*I; E -> I: 0.1*E; E ->: 0.1*E; I ->: 0.1*I; S => J: 0.8*S*J; J ->: 0.2*J"
    assert numbers(own("S=0.98 E*=0 I*=0.01 J*=0.01", "", flows)) == [
        pytest.approx([3, 3 / 4]),
        pytest.approx([4, 4 / 3]),
    ]


def test_superinfection():
    """Where I is endemic, S = 1/3 and I = 2/15. Where J is, S = 1/4 and J = 3/40."""
    found = numbers(own(RIVALS[0], RIVALS[1], RIVALS[2] + "; I => J: 0.4*I*J"))
    assert found == [
        pytest.approx([3, 0.3 / 4 / (0.1 + 0.4 * 3 / 40)]),
        pytest.approx([4, (0.8 / 3 + 0.4 * 2 / 15) / 0.2]),
    ]


def test_strains_that_ignore_each_other_invade_at_their_own_r0():
    flows = (
        "S => I: 0.3*S*(I+B); J => B: 0.3*J*(I+B); S => J: 0.8*S*(J+B); I => B: 0.8*I*(J+B);"
        "I -> S: 0.1*I; B -> J: 0.1*B; J -> S: 0.2*J; B -> I: 0.2*B"
    )
    assert numbers(own("S=0.98 I*=0.01 J*=0.01 B*=0", "", flows)) == [pytest.approx([3, 3]), pytest.approx([4, 4])]


@pytest.mark.parametrize("model", catalog())
def test_hosts_and_vectors_are_one_strain(model):
    assert numbers(scenario(model)) == []


def test_the_command_gives_them(tmp_path, capsys):
    (path := tmp_path / "rivals.toml").write_text(model_text(*RIVALS))
    assert main(["analyze", str(path), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    first = answer["strains"][0]
    (invasion,) = first["invasions"]
    assert (first["states"], invasion["residents"], invasion["number"]) == (["I"], [1], pytest.approx(0.75))
    assert answer["equilibria"][invasion["equilibrium"]]["state"]["S"] == pytest.approx(0.25)


def test_rivals_that_share_the_year():
    """Under the mean rates one would exclude the other. J's cycle is a constant, so I invades it from b = 20."""
    flows = "S => I: b*(1+0.5*cos(2*pi*t/365))*S*I/365; S => J: 20*S*J/365; I -> S: 10*I/365; J -> S: 10*J/365"
    shared = own("S=0.98 I*=0.01 J*=0.01", "b=21", flows)
    rest = find_rest(shared)
    (stable,) = (each for each in rest.equilibria if each.is_stable)
    assert (stable.present.all(), stable.state[0], rest.is_complete) == (True, pytest.approx(0.5), True)
    found = trace_diagram(shared, axis_of(shared, "b", 15, 30))
    (both,) = (each for each in found.branches if each.states.all())
    assert (both.is_stable, both.values.min(), found.lost_at) == (True, pytest.approx(20, rel=1e-3), [])
