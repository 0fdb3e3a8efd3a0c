"""Pasted equations, against the same right sides written in Python."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import InputError
from models.importing.convert import convert
from models.importing.text import declared_spelling, read_text
from models.model import Model
from models.model_writer import write_model_file
from models.scenario import preset_scenario
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse

VALUES = {"beta": 0.4, "gamma": 0.15, "mu": 0.02, "N": 900.0}
S, I, T = 700.0, 30.0, 11.0  # noqa: E741
BETA, GAMMA, MU, N = VALUES.values()


def scenario(text, values=VALUES):
    reading = read_text(text, values)
    assert reading.missing == ()
    return preset_scenario(Model(write_model_file(reading.file)))


def changes(text, values=VALUES):
    found = scenario(text, values)
    return found.model.equations.change.at(np.array([S, I]), found.parameters, T).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "dS/dt = mu*N - beta*S*I/N - mu*S  # births\ndI/dt = beta*S*I/N - (gamma + mu)*I",
        "S' = mu N - beta S I/N - mu S; I' = betaSI/N - [gamma + mu]I",
        "-> S: mu*N\nS → I: βSI/N\nS -> : μS\nI --> ∅: (γ + µ)I",
        "0 -> S: mu*(N - S)\nS + I -> 2 I: beta*S*I/N\nI \\to : gamma*I + mu*I",
        "dS(t)/dt = μ(N − S(t)) − βS(t)I(t)/N,   (1)\r\nI′(t) = β·S×I/N – {γ+μ}⋅I.   (2)",
        "Ṡ = μN − βSI/N − μS\nI\u0307 = βIS/N − γI − μI",
        "𝑑𝑆/𝑑𝑡\xa0=\xa0𝜇𝑁 − 𝛽𝑆𝐼/𝑁 − 𝜇𝑆\n𝑑𝐼/𝑑𝑡 = 𝛽𝑆𝐼/𝑁 − (𝛾 + 𝜇)𝐼",
        "dS\ndt\n= μN − βSI/N − μS\ndI\ndt = βSI/N −\nγI\n− μI",
        "```\ndSdt = mu*(N - S) - (beta*S\n*I/N)\nd/dt I = beta*S*I*N**-1 - I*(gamma + mu)\n```",
        r"""\begin{align} % the model
        \frac{\mathrm{d}S}{\mathrm{d}t} &= \mu N - \beta\,\frac{SI}{N} \nonumber \\
            &\quad - \mu S, \label{eq:s} \\
        \dot{I} &= \dfrac{\beta S I}{N} - \left(\gamma + \mu\right) \cdot I.
        \end{align}""",
        r"{\displaystyle \left\{{\begin{aligned}&{\frac {dS}{dt}}=\mu (N-S)-{\frac {\beta IS}{N}},\\[6pt]"
        r"&{\frac {dI}{dt}}={\frac {\beta IS}{N}}-\gamma I-\mu I\end{aligned}}\right.}",
        r"\frac{\hbox{d}{S}}{\hbox{d}t} = \mu (N - {S}\left( t \right)) - \beta {S}(t){\rm{I}}\left( {t} \right)/N \cr"
        r"\frac{d}{d t} I{\left(t \right)} = \beta I{\left(t \right)} S{\left(t \right)}/N - (\gamma + \mu) I",
        r"{dS \over dt} = \mu (N - S) - {\beta SI \over N}; \overset{.}{I} = {\beta SI \over N} - (\gamma + \mu) I",
        "S' = μ(N − S) − βSI/N, t > 0, ---- (1)\nI' = beta.*S.*I./N − (γ + μ)I for all t ≥ 0 …… (2)",
        r"$\frac{d}{dt}S = \mu N - \beta SI/N - μS$, $\frac{{{\text{d}}I}}{{{\text{d}}t}} = βSI/N - (\gamma+mu)I$",
    ],
)
def test_one_model_in_many_hands(text):
    infection = BETA * S * I / N
    assert changes(text) == pytest.approx([MU * N - infection - MU * S, infection - (GAMMA + MU) * I])


@pytest.mark.parametrize(
    ("right", "more", "expected"),
    [
        ("βSe^{-μI}", "", BETA * S * math.exp(-MU * I)),
        ("βe^(-μt)S", "", BETA * math.exp(-MU * T) * S),
        ("e^2", "e = 3", 9),
        ("βSI²/(1 + 2I^2)", "", BETA * S * I**2 / (1 + 2 * I**2)),
        ("β(1 + cos(2πt/365))", "", BETA * (1 + math.cos(2 * math.pi * T / 365))),
        ("cos(w t)", "w = 2π/365", math.cos(2 * math.pi * T / 365)),
        ("π - pi*S", "\\pi = 7", 7 - 7 * S),
        ("β₁SI + \\beta_1S + {\\beta}_{1} + beta1", "beta_1 = 2", 2 * (S * I + S + 2)),
        ("\\beta_{SI}S + ϵ + ϕ", "beta_SI = 2, ε = 3, \\varphi = 5", 2 * S + 8),
        ("SI", "SI = 4", 4),
        ("\\beta_H^* S + I^{\\ast}", "β_H^* = 2, I^* = 3", 2 * S + 3),
        ("f(I)S + λ(t)", "f(I) = I/(1 + I)\nλ(t) = βI", S * I / (1 + I) + BETA * I),
        ("\\frac{1}{2}I + \\sqrt{S} + \\min\\{S, I\\}", "", I / 2 + math.sqrt(S) + I),
        ("if(t > 10 and t ≤ 12, 2I, 0)", "", 2 * I),
        ("a + b + c + d", "a = 2 × 10^-5, b = 3×10⁻⁴ and c = 5%; d = 0,25", 2e-5 + 3e-4 + 0.05 + 0.25),
        ("a + b + c", "a = b = 1/7 per day\nc = 1\\,000", 2 / 7 + 1000),
        ("a", "a = -2", -2),
        ("I^2(t) + I²(t) + (S + I)(t) + 2(t)", "", 2 * I**2 + S + I + 2 * T),
        ("{\\rm e}^{-μI} + np.exp(μ)", "", math.exp(-MU * I) + math.exp(MU)),
        ("μ(S^0 - S)", "S0 = 50", MU * (50 - S)),
        ("β^hI + \\beta^{(2)} + β^3 + {a^v}(t)", "β^h = 2, β_2 = 5, aᵛ = 7", 2 * I + 5 + BETA**3 + 7),
        ("P", "S(t) + I(t) = P(t)", S + I),
        ("a + b", "Parameters:\na = 2 > 0.\nwith the values: b = 3 \\quad \\text{and} \\quad c = 1", 5),
    ],
)
def test_right_sides(right, more, expected):
    assert changes(f"dS/dt = {right}\ndI/dt = -I\n{more}")[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("dS/dt = μN − βSI/N − μS\ndI/dt = βSI/N − γI", "μ N β γ"),
        ("dS/dt = A - dS - kSI/(1 + aI^2)\ndI/dt = kSI - (d + m)I", "A d k a m"),
        ("dSh/dt = Λh − βhShIv/Nh − μhSh\ndIv/dt = βvSh − μvIv", "Λh βh Nh μh βv μv"),
        ("ds/dt = -bsi\ndi/dt = bsi - ki", "b k"),
        ("dI/dt = -gama I - CFR*R - Imax - birth_rate\ndR/dt = R0\ng = a = m = 1", "gama CFR Imax birth_rate R0"),
        ("dS/dt = π - S", "π"),
        ("\\dot{S}^h = K^0 - bS^hI^v\ndI^v/dt = S^h - I^v", "K_0 b"),
        ("dS/dt = B - S\nB = πS\nS(0) = S0", "π S0"),
    ],
)
def test_what_has_no_value_is_listed_in_order(text, missing):
    assert read_text(text, {}).missing == tuple(missing.split())
    assert read_text(text, dict.fromkeys(missing.split(), 0.5)).missing == ()


def test_definitions_and_starts_follow_what_they_are_made_of():
    text = "S -> I: beta*S*I/P\nI -> : gamma*I\nP = S + I\nbeta = R0*gamma\ngamma = 1/7, R0 = 3, N = 500\n"
    found = scenario(text + "S(0) = N - I(0)\nI(0) = 0.02N\nname: Flu\nhorizon: 26 weeks", {})
    assert (found.model.parameters, list(found.model.file.derived)) == (("gamma", "R0", "N"), ["P", "beta"])
    assert found.changed({"N": 1000}).start.tolist() == [980, 20]
    assert (found.model.name, found.horizon, found.model.time_unit) == ("Flu", 26, "week")


def test_values_fill_only_what_the_text_leaves_open():
    found = scenario("S -> I: (1 - p)βSI\nβ = 2\nS(0) = 9", {"beta": 5, "p": 0.3, "S": 1, "I": 4, "other": 1})
    assert found.values == {"β": 2, "p": 0.3, "S": 9, "I": 4}
    assert (found.model.sliders["p"].left, found.model.sliders["p"].right) == (0, 1)


@pytest.mark.parametrize("typed", ["β_1", "beta_1", "\\beta_{1}", "β₁", "beta1", "𝛽1", "β^1"])
def test_a_name_is_found_by_any_spelling(typed):
    assert declared_spelling(typed, ["beta", "β_1", "β_2"]) == "β_1"


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("S -> I: βSB/N\nI -> R: I\n-> B: I", "`N = S + I + R`"),
        ("S -> I: βSI", "`βSI` as `β*S*I`"),
        ("S -> I: S", "No start is given"),
        ("S -> I: gama*S\ngamma = 1", "did you mean `gamma`"),
        ("S -> I: S\nS0 = 5", "`S(0) = S0`"),
        ("S -> I: ϕS + φS", "one letter"),
        ("S -> I: β(t)S", "taken as a constant"),
        ("S -> I: S\nS(0) > 0, I(0) ≥ 0.", "Line 2 gives no value"),
        ("S -> I: S (2)", "equation's number"),
        ("S -> I: S\npulse every 7: -> S: 1", "first pulse is at t = 7"),
        ("S' = bSI\nI' = bIS - I", "enters both `S` and `I`"),
        ("I' = -g*I\nR' = -g*I", "leaves both `I` and `R`"),
        ("S -> I: b*s*I\nb = 1", "did you mean `S`"),
        ("S -> I: gamma*S + gama*S\ngamma = 1", "did you mean `gamma`"),
        ("S -> I: b x S\nb = 1", "did you mean `*`"),
        ("S -> I: b*S*I2\nb = 1", "did you mean `I^2`"),
        ("S -> I: f*S\nf = 2I > 0", "`f` is a comparison"),
    ],
)
def test_what_was_assumed_is_said(text, note):
    assert note in " ".join(read_text(text, {}).notes)


@pytest.mark.parametrize(
    ("line", "marked", "cause"),
    [
        ("dR/dt = a/bc; b = c = 1", "/bc", "`a/(b*c)` or `(a/b)*c`"),
        ("dR/dt = 1/2 I", "/2 I", "`1/(2*I)` or `(1/2)*I`"),
        ("dR/dt = e^-kI", "^-kI", "`e^(-k*I)`"),
        ("dR/dt = βSI; SI = 1", "βSI", "`β*SI` or `β*S*I`"),
        ("dR/dt = γI I", "γI", "one name or `γ*I`"),
        ("dR/dt = 𝛽 S(t − τ)", "S(t − τ)", "delay"),
        ("dR/dt = force(t - 3); force = βI", "force(t - 3)", "delay"),
        ("dR/dt = force(I); force = βI", "force(I)", "to multiply"),
        ("dR/dt = 2 sinh(I)", "sinh", "unknown function"),
        ("dR/dt = mod(I)", "mod(I)", "two arguments"),
        ("dR/dt = -dS/dt", "dt", "derivative"),
        ("dR/dt = S*(I + 1", "(", "never closed"),
        ("dR/dt = S*I +", "+", "ends too early"),
        ("dR/dt = I % 7", "%", "`mod(a, b)`"),
        ("dR/dt = \\sum_i I", "\\sum", "write out"),
        ("dR/dt = I/0", "I/0", "divides by zero"),
        ("- dR/dt = I", "- dR/dt", "cannot stand before"),
        ("R'' = I", "R''", "higher derivative"),
        ("R(t+1) = I", "R(t+1)", "discrete time"),
        ("S' = 1", "S", "defined twice, first on line 1"),
        ("β = 1, \\beta = 2", "\\beta", "defined twice"),
        ("S = 990", "S", "`S(0) = …`"),
        ("a = 2b, b = a", "2b", "in terms of itself"),
        ("N = S + I, S(0) = N - 1", "N - 1", "in terms of itself"),
        ("S(0) = 1 - 2", "1 - 2", "below zero"),
        ("X(0) = 1", "X", "unknown state"),
        ("infected: I, X", "X", "unknown state"),
        ("a = 2 × 10−5", "10−5", "power may have been lost"),
        ("a = 0.2–0.5", "0.2–0.5", "range"),
        ("R0 = 2.5 > 1", "2.5 > 1", "give the value alone"),
        ("a = 0.1 (recovery rate)", "recovery rate", "a comment starts with `#`"),
        ("a = 1,000", "1,000", "thousands or decimals"),
        ("a = 1 per day, b = 2 per year", "2", "not converted"),
        ("S -> I: 1", "S -> I: 1", "not both"),
        ("pulse at I: -> S: 1", "I", "not states"),
        ("pulse at 1,000: -> S: 1", "000", "no commas"),
        ("dR/dt = S\\left( {t - 1} \\right)", "S\\left( {t - 1} \\right)", "delay"),
        ("dR/dt = I^2(t - 1)", "I^2(t - 1)", "delay"),
        ("dR/dt = I^2(0)", "I^2(0)", "`I(0)^2`"),
        ("dR/dt = SI/1 + aI", "/1 +", "lost its brackets"),
        ("dR/dt = S - I ≤ S", "≤ S", "1 or 0"),
        ("D^α R = I", "D^α R", "fractional"),
        ("S(nT^+) = S/2", "S(nT^+)", "pulse"),
        ("S + I = 1", "S + I", "`N = S + I + R`"),
        ("R_i' = I, i = 1, 2", "i = 1, 2", "an index"),
        ("SIR model", "SIR model", "not a statement"),
    ],
)
def test_a_mistake_is_named_and_marked(line, marked, cause):
    with pytest.raises(InputError, match=f"^line 3: .*{re.escape(cause)}") as caught:
        read_text(f"dS/dt = -S\r\ndI/dt = S\r\n{line}", {})
    span = caught.value.span
    assert (span.line, line[span.start : span.end]) == (3, marked)


def test_a_derivative_as_programs_name_it_is_explained():
    with pytest.raises(InputError, match="`dS/dt = …` in place of `dS = …`"):
        read_text("dS = -b*S*I\ndI = b*S*I", {})


@pytest.mark.parametrize(
    "text",
    [
        "S' = " + "(" * 3000,
        "S' = " + "-" * 3000 + "S",
        "S' = " + "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMN" + "".join(f"\n{x} = 1" for x in ("a", "ab", "b", "cd")),
        "S' = a0\n" + "".join(f"a{n} = a{n + 1}(0) + a{n + 1}(0) + S\n" for n in range(60)) + "a60 = S",
    ],
    ids=["brackets", "signs", "cuts", "doubling starts"],
)
def test_work_is_bounded(text):
    with pytest.raises(InputError):
        read_text(text, {})


PIECES = r"""
dS/dt I' \dot{R} = = -> : , ; \\ S I R N β beta \beta γI βSI e t π pi exp if min 0 1 2.5 1e-3 10
+ - * / ^ · < ( ) ( ) [ ] { } (t) (0) _ _1 _{h} ₁ ² ' . % # & \frac \text{ \left( \quad \over pulse at every from
infected: horizon: name: per day and ˙
"""


@settings(max_examples=150)
@given(
    st.sampled_from(["", "dS/dt = ", "S -> I: ", "S' = -S\na = ", "S' = -S\nS(0) = ", "S -> : S\npulse "]),
    st.lists(st.sampled_from([*PIECES.split(), *"  \n\n"]) | st.characters(codec="utf-8"), max_size=12),
)
def test_only_input_errors_come_out(opening, pieces):
    text = opening + "".join(pieces)
    try:
        assert convert(text).model.states
    except InputError as error:
        if error.span:
            assert 0 <= error.span.start <= error.span.end <= len(re.split(r"\r\n?|\n", text)[error.span.line - 1])


EXPRESSIONS = st.recursive(
    st.sampled_from(["S", "I", "beta", "N", "t", "2", "0.5"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds(str.format, st.sampled_from(["({})", "-{}", "({})^2", "sin({})", "2^-cos({})"]), inner)
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_an_expression_of_the_model_file_means_the_same_in_a_text(expression):
    def value(text):
        try:
            return evaluate(parse(text()), VALUES | {"S": S, "I": I, "t": T})
        except InputError as error:
            return str(error).removeprefix("line 1: ")

    assert value(lambda: read_text(f"S -> I: {expression}", {}).file.flows[0].rate) == value(lambda: expression)
