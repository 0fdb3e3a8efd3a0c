"""The proposed marks, against models whose infected states are plain from their meaning."""

import pytest

from models.importing.convert import convert
from models.importing.flows.marks import Proposal
from models.model import Model
from tests.random_models.parts import random_model
from tests.right_sides import arrows_of, file_from, found_again, have_the_same_changes, infected_of, known_models

SIR = "I'=b*S*I-g*I; R'=g*I"
MARKS = {
    "names that mislead": ("I'=-b*I*R; R'=b*I*R-g*R; S'=g*R", "R", "I>R"),
    "waning": ("S'=-b*S*I+w*R; I'=b*S*I-g*I; R'=g*I-w*R", "I", "S>I"),
    "hospital": ("S'=-b*S*I; I'=b*S*I-h*I; H'=h*I-(r+d)*H; R'=r*H; D'=d*H", "I H", "S>I"),
    "a last stage that kills": ("S'=L-b*S*I-m*S; I'=b*S*I-(m+n)*I; A'=n*I-(m+d)*A", "I A", "S>I"),
    "deaths counted": ("S'=-b*S*I-m*S; I'=b*S*I-(g+m)*I; R'=g*I-m*R; D'=m*(S+I+R)", "I", "S>I"),
    "traced contacts": (
        "S'=-(b+q*(1-b))*S*I+l*P; P'=q*(1-b)*S*I-l*P; I'=b*(1-q)*S*I-g*I; Q'=b*q*S*I-k*Q; R'=g*I+k*Q",
        "I Q",
        "S>I S>Q",
    ),
    "the recovered transmit": ("S'=-b*S*(I+e*R)+w*R; I'=b*S*(I+e*R)-g*I; R'=g*I-w*R", "I R", "S>I"),
    "relapse": ("S'=-b*S*I; I'=b*S*I-g*I+z*R; R'=g*I-z*R-m*R", "I R", "S>I"),
    "relapse set to 0": ("S'=-b*S*I; I'=b*S*I-g*I+z*R; R'=g*I-z*R; z=0", "I", "S>I"),
    "discharge that starts later": ("S'=-b*S*I; I'=b*S*I-g*I; H'=g*I-k*H; R'=k*H; k=if(t>9,c,0)", "I", "S>I"),
    "reinfection": (
        "S'=L-b*S*I-m*S; E'=b*S*I+s*b*R*I-p*E*I-(k+m)*E; I'=p*E*I+k*E-(g+m)*I; R'=g*I-s*b*R*I-m*R",
        "E I",
        "S>E R>E",
    ),
    "imported cases": ("S'=-b*S*I+w*R; E'=b*S*I+c-k*E; I'=k*E-g*I; R'=g*I-w*R", "E I", "S>E"),
    "travellers": ("S'=-b*S*I; Q'=-k*Q; I'=b*S*I+k*Q-g*I", "Q I", "S>I"),
    "an unused class": (f"S'=-b*S*I; U'=-m*U; {SIR}", "I", "S>I"),
    "a saturating chance": ("S'=-S*(1-exp(-b*I/N)); I'=S*(1-exp(-b*I/N))-g*I; N=S+I", "I", "S>I"),
    "water": ("S'=r*S*(1-S/K)-b*S*B/(k+B); I'=b*S*B/(k+B)-g*I; B'=x*I+n*B*(1-B/C)-d*B", "I B", "S>I"),
    "virus and immunity": (
        "V'=n*d*I-c*V-b*T*V; T'=s-m*T-b*T*V; I'=b*T*V-d*I-p*I*Z; Z'=q*I*Z-h*Z; n=100",
        "V I",
        "T>I",
    ),
    "immunity that matures": ("x'=l-b*x*y; y'=b*x*y-a*y-p*y*z; w'=c*x*y*w-q*y*w-d*w; z'=q*y*w-h*z", "y", "x>y"),
    "cells in other units": ("T'=s-b*T*V; I'=c*T*V-d*I-p*I*Z; V'=k*I-u*V; Z'=q*I*Z-h*Z", "I V", ">I"),
    "vectors with larvae": (
        "L'=f*(1-L/K)*(X+Y)-n*L; X'=n*L-c*X*I-u*X; Y'=c*X*I-u*Y; S'=-b*S*Y; I'=b*S*Y-g*I; R'=g*I",
        "Y I",
        "X>Y S>I",
    ),
    "Ross and Macdonald": ("x'=a*y*(1-x)-r*x; y'=c*x*(1-y)-g*y", "x y", ">x >y"),
    "a dead-end host": ("X'=r*X*(1-X/K)-b*X*Y; Y'=b*X*Y-d*Y; S'=-c*S*Y+g*I; I'=c*S*Y-g*I", "Y I", "X>Y S>I"),
    "a logistic host": ("N'=r*N*(1-N/K)-d*N; I'=b*(N-I)*I-(g+d)*I", "I", ">I"),
    "imitation": ("I'=b*(1-e*x)*I*(1-I)-g*I; x'=k*x*(1-x)*(I-c)", "I", ">I"),
    "word of mouth": (f"S'=-b*S*I-a*S*A+l*A; A'=a*S*A-l*A; {SIR}", "I", "S>I"),
    "the aware catch SIS": ("S'=-b*S*I-a*S*A+l*A+g*I; A'=a*S*A-l*A-e*A*I; I'=b*S*I+e*A*I-g*I", "I", "S>I A>I"),
    "a predator": ("S'=r*S-b*S*I-a*S*P; I'=b*S*I-m*I; P'=e*a*S*P-d*P", "I", "S>I"),
    "infected births": ("S'=m-q*m*I-b*S*I-m*S; E'=b*S*I+q*m*I-(k+m)*E; I'=k*E-(g+m)*I", "E I", "S>E >E"),
    "superinfection": (
        "S'=L-b*S*I-c*S*J-m*S; I'=b*S*I-(m+u)*I-s*I*J; J'=c*S*J+s*I*J-(m+v)*J",
        "I J",
        "S>I S>J I>J",
    ),
    "resistance": ("S'=-b*S*I-c*S*J+g*I+g*J; I'=b*S*I-(g+e)*I; J'=c*S*J+e*I-g*J", "I J", "S>I S>J"),
    "a rumour's stiflers": ("X'=-k*X*Y; Y'=k*X*Y-a*Y*(Y+Z)-d*Y; Z'=a*Y*(Y+Z)+d*Y", "Y", "X>Y"),
    "binding": ("A'=-k*A*B+r*C; B'=-k*A*B+r*C; C'=k*A*B-r*C", "", ""),
    "a chain": ("A'=s-k*A; B'=k*A-d*B", "", ""),
    "logistic growth": ("X'=r*X*(1-X/K)", "", ""),
}


@pytest.mark.parametrize(("equations", "infected", "infections"), MARKS.values(), ids=MARKS)
def test_the_marks_follow_from_the_structure(equations, infected, infections):
    proposal = Proposal(file := file_from(equations))
    assert proposal.infected() == infected.split()
    flows = [file.flows[place] for place in proposal.infections(infected.split())]
    assert {f"{flow.source or ''}>{flow.target}" for flow in flows} == set(infections.split())


def test_a_harmless_strain_cannot_be_told_from_awareness_so_the_user_is_told():
    text = "S' = -b*S*I - c*S*J + g*J; I' = b*S*I - g*I; J' = c*S*J - g*J; R' = g*I"
    assert "`J` was taken for awareness" in convert(text).notes[0]
    assert "awareness" not in " ".join(convert(text, infected=["I", "J"]).notes)
    assert "awareness" not in " ".join(convert(f"S' = -b*S*I; {SIR}").notes)


def test_a_hundred_states_in_groups_that_all_mix():
    groups = range(25)
    equations = [f"f{i}=" + "+".join(f"c{abs(i - j)}*I{j}" for j in groups) for i in groups]
    for i in groups:
        equations += [f"S{i}'=-f{i}*S{i}", f"E{i}'=S{i}*f{i}-k*E{i}", f"I{i}'=k*E{i}-g*I{i}", f"R{i}'=g*I{i}"]
    proposal = Proposal(file := file_from("; ".join(equations)))
    assert len(file.flows) == 75
    assert proposal.infected() == [f"{stage}{i}" for i in groups for stage in "EI"]


SOURCES = known_models() | {f"seed {seed}": random_model(seed).text() for seed in range(12)}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_known_models_are_found_again_from_rewritten_right_sides(source):
    first, second = Model(source), Model(found_again(source, seed=0))
    assert have_the_same_changes(first, second)
    assert arrows_of(second) == arrows_of(first)
    # A reservoir that only a constant feeds looks like any other population.
    fed = {flow.target for flow in first.file.flows if flow.rate in first.parameters}
    assert set(infected_of(second)) - fed == set(infected_of(first)) - fed
