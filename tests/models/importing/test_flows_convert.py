"""Telling the kinds of text apart, and overriding the marks."""

import pytest

from models.errors import InputError
from models.importing.convert import NO_INFECTION, convert, kind_of
from models.model import Model
from tests.right_sides import infected_of, r0_of

SEIR = """
dS/dt = -beta*S*I/1000
dE/dt = beta*S*I/1000 - sigma*E
dI/dt = sigma*E - gamma*I
beta = 0.6
sigma = 0.5
gamma = 0.2
S(0) = 999
I(0) = 1
"""
SIS = """format = 1
# dI/dt = b*S*I - g*I
[states]
S = 0.9
I = 0.1  # a guess

[parameters]
b = 3
g = 2

[[flows]]
from = "S"
to = "I"
rate = "b*S*I"

[[flows]]
from = "I"
to = "S"
rate = "g*I"
"""
KINDS = {
    "toml": [
        "",
        SIS,
        f"```toml\n{SIS}```",
        "\ufeff" + SIS.replace("\n", "\r\n"),
        'name = "S -> I"',
        "format = 1\n[sates]",
        'description = """\ndS/dt = -S\n"""\n[states]',
    ],
    "text": [SEIR, "S -> I: b*S*I", "S′ = -S", "Ṡ = -S", r"\frac{dS}{dt} = -S", "d[S]/dt = -[S]\nformat = 1", "b = 1"],
    "sbml": ['\ufeff<?xml version="1.0"?>\n<sbml/>', "\n<!-- S -> I -->\n<sbml/>", "```xml\n<sbml/>\n```"],
}


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in KINDS.items() for text in texts])
def test_each_kind_is_known_by_its_look(kind, text):
    assert kind_of(text) == kind


@pytest.mark.parametrize("text", [SIS.replace("format = 1", ""), SIS.replace('"S"', '"S'), SIS.replace("g*I", "h*I")])
def test_a_model_file_keeps_its_own_messages(text):
    with pytest.raises(InputError) as direct:
        Model(text)
    with pytest.raises(InputError) as converted:
        convert(text)
    assert str(converted.value) == str(direct.value)


def test_a_model_file_comes_back_as_it_is():
    converted = convert(SIS)
    assert (converted.source, converted.is_proposed, infected_of(converted.model)) == (SIS, False, [])


def test_marking_a_model_file_keeps_its_comments():
    converted = convert(SIS, infected=["I"])
    assert "# a guess" in converted.source
    assert r0_of(converted.model) == pytest.approx(3 / 2)
    assert r0_of(convert(converted.source, infections=[]).model) is None


def test_equations_get_a_proposal_that_can_be_overridden():
    proposed = convert(SEIR)
    assert (proposed.is_proposed, infected_of(proposed.model)) == (True, ["E", "I"])
    assert r0_of(proposed.model) == pytest.approx(0.6 / 0.2)
    unmarked = convert(SEIR, infected=[])
    assert (unmarked.is_proposed, infected_of(unmarked.model)) == (False, [])
    assert [flow.infection for flow in convert(SEIR, infections=[1]).model.file.flows] == [False, True, False]


def test_a_model_without_infection_is_left_unmarked_with_a_note():
    converted = convert("dA/dt = -k*A\ndB/dt = k*A\nk = 1\nA(0) = 1")
    assert infected_of(converted.model) == []
    assert NO_INFECTION in converted.notes


@pytest.mark.parametrize(
    ("marks", "message"),
    [
        ({"infected": ["X"]}, "unknown state `X`"),
        ({"infections": [7]}, "no flow 8"),
        ({"infected": ["E"], "infections": [1]}, r"the flow `sigma \* E` from `E` to `I`: an infection flow must"),
    ],
)
def test_wrong_marks_are_named(marks, message):
    with pytest.raises(InputError, match=message):
        convert(SEIR, **marks)


def test_the_rates_of_infection_and_recovery_become_the_first_sliders():
    text = "S' = L - b*S*I/N - m*S + w*R\nI' = b*S*I/N - (g + m)*I\nR' = g*I - (m + w)*R\nS(0) = N"
    values = "\nL = 1, N = 100, m = 0.01, w = 0.1, g = 0.2, b = 0.5"
    assert convert(text + values).model.parameters == ("b", "g", "N", "m", "L", "w")
