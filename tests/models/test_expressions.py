import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import InputError
from models.library import catalog
from models.model import Model
from models.numbers import exact, read_number
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse
from tests.support import model_text, own, scenario

PIECES = [*"+-*/^(),. 019eEabt", "**", "exp(", "min(", "log(", "pi", "β", "__import__", "'", "[", "\n", "1e308", "²"]


@settings(max_examples=1500)
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=16).map("".join), st.text(max_size=12)))
def test_any_text_gives_a_number_or_a_message(text):
    with suppress(InputError):
        assert math.isfinite(evaluate(parse(text), {"a": 2.0, "b": 0.0, "β": -1.0}))


@settings(max_examples=300)
@given(st.integers(0, 10_000), st.integers(0, 30), st.sampled_from([*PIECES, '"', "=", "]", "{", "true", ""]))
def test_a_damaged_model_file_gives_a_model_or_a_message(place, length, piece):
    source = catalog()["seir"].source
    place %= len(source)
    with suppress(InputError):
        assert Model(source[:place] + piece + source[place + length :]).states


@pytest.mark.parametrize(
    ("text", "value"), [("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("8/4/2", 1), ("1-2-3", -4), ("max(1,3,2)", 3)]
)
def test_precedence(text, value):
    assert evaluate(parse(text), {}) == value


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("bta*S", "flow 1: unknown name `bta`; did you mean `beta`?"),
        ("9^9^9^9", "too large"),
        ("(" * 500 + "S" + ")" * 500, "nested"),
        ("S+" * 3000 + "S", "at most 4000"),
        ("open('x')", "unknown function"),
        ("S.__class__", "unexpected"),
        ("2 S", "missing between"),
    ],
)
def test_a_mistake_names_its_place_and_cause(rate, message):
    with pytest.raises(InputError) as caught:
        Model(model_text("S=1", "beta=1", f"S ->: {rate}"))
    assert message in str(caught.value)


def test_python_and_sympy_words_are_ordinary_names():
    decay = own("E=1", "lambda=2 gamma=3 β=5 N=7", "E ->: lambda*gamma*β*N*E")
    assert decay.model.equations.change.at(decay.start, decay.parameters)[0] == -210


@pytest.mark.parametrize(("typed", "value"), [("7.5e-5", 7.5e-5), ("1/65", 1 / 65), ("0,08", 0.08), (" 0 ", 0)])
def test_typed_numbers(typed, value):
    assert read_number(typed) == value


@given(st.floats(1e-30, 1e15))
def test_exact_text_reads_back(value):
    assert read_number(exact(value)) == value


@pytest.mark.parametrize("typed", ["", "abc", "-1", "1.5", "NaN", math.nan, "1e308", "1/0", "1,000", True, None, []])
def test_a_bad_value_is_refused_beside_its_cause(typed):
    with pytest.raises(InputError) as caught:
        scenario("cholera-education", u=typed)
    assert caught.value.field == "u"


def test_a_model_copied_from_a_web_page():
    source = catalog()["sir"].source.replace("format = 1", 'format =\xa0"1"')
    assert Model(f"```toml\n{source}```\n").states == ("S", "I", "R")
