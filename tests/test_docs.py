"""The manual's examples work, and its links lead somewhere."""

import json
import re

import pytest

from models.analysis.rest import find_rest
from models.lessons import check_lesson
from models.lessons.lesson_file import read_lesson_file
from models.scenario import read_scenario
from tests.support import ROOT


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]


def test_examples():
    assert find_rest(read_scenario({"source": example("model-file.md", "toml")})).r0 == pytest.approx(2.1)
    assert check_lesson(read_lesson_file(example("teaching.md", "toml"))).title == "Stop an outbreak"
    assert read_scenario(json.loads(example("commands.md", "json"))).schedule.seasons


@pytest.mark.parametrize("page", [ROOT / "README.md", *(ROOT / "docs").glob("*.md")], ids=lambda page: page.name)
def test_links(page):
    for path, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / path).exists()
        assert not heading or f"# {heading.replace('-', ' ')}\n" in (page.parent / path).read_text().lower()
