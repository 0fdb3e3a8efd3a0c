"""What the first screen shows of the built-in models."""

import pytest

from models.library import catalog


@pytest.mark.parametrize("name", catalog())
def test_a_model_is_told_in_one_line_and_each_arrow_in_three_words(name):
    file = catalog()[name].file
    assert 0 < len(file.description) <= 100
    assert {len(flow.label.split()) for flow in file.flows} <= {1, 2, 3}
