"""The Threshold view's pictures are reused for exactly as long as they are right."""

import orjson
import pytest

from callbacks.jobs import live, views
from hosting.recent import Recent
from layouts.views import threshold
from models.errors import InputError


@pytest.fixture(autouse=True)
def nothing_is_remembered(monkeypatch):
    monkeypatch.setattr(views, "_recent_parts", Recent(0))


def last_parts(scenario, held=(), **options):
    workspace = {"scenario": {"model": "seir", **scenario}, "display": {"view": "threshold", "options": options}}
    lines = map(orjson.loads, views.view({"workspace": workspace, "held": list(held)}))
    return {line["slot"]: line for line in lines if line["slot"] != "view"}


@pytest.mark.parametrize(
    ("scenario", "options", "redrawn"),
    [
        ({"set": {"beta": 0.21}}, {}, []),
        ({"days": 33}, {}, []),
        ({"set": {"gamma": 0.21}}, {}, ["diagram"]),
        ({"set": {"sigma": 0.21}}, {}, ["diagram", "map"]),
        ({"set": {"S": 123}}, {}, ["diagram", "map"]),
        ({"set": {"beta": 1e4}}, {}, ["diagram", "map"]),
        ({}, {"show": "R"}, ["diagram"]),
        ({}, {"colour": "level"}, ["map"]),
    ],
)
def test_only_what_changed_is_sent(scenario, options, redrawn):
    axes = {"over": "beta", "across": "beta", "up": "gamma"}
    before = last_parts({}, **axes)
    after = last_parts(scenario, [part["key"] for part in before.values()], **axes, **options)
    assert [slot for slot, part in after.items() if "tree" in part] == redrawn
    for slot, anew in last_parts(scenario, **axes, **options).items():
        assert slot in redrawn or anew["tree"] == before[slot]["tree"]


def test_a_class_shares_one_picture_but_not_a_failure(monkeypatch):
    def failing(*_):
        raise InputError("No map.")
        yield

    monkeypatch.setattr(views, "_recent_parts", Recent(2**24))
    with monkeypatch.context() as broken:
        broken.setattr(threshold, "map_trees", failing)
        assert last_parts({})["map"]["key"] is None
    first = last_parts({})
    monkeypatch.setattr(threshold, "map_trees", failing)
    assert first["map"]["key"]
    assert last_parts({}) == first


def test_a_release_brings_its_view_unless_a_picture_must_be_drawn():
    def view_with(held, **changes):
        workspace = {"scenario": {"model": "seir", "set": changes}, "display": {"view": "threshold"}}
        return orjson.loads(next(live.release({"workspace": workspace, "held": held})))["view"]

    keys = [part["key"] for part in last_parts({}).values()]
    assert [part["slot"] for part in view_with(keys, beta=0.3)] == ["view", "diagram", "map"]
    assert view_with(keys, gamma=0.3) is None
    assert view_with(keys[:1]) is None
