"""The words of a drag, written in Node, against those of the server."""

import json
import re
from dataclasses import replace

import pytest

from callbacks.jobs import live
from layouts.live.caution import caution
from layouts.live.records import curves_record, frame_outlook, stepping_record
from layouts.live.verdict import outcome
from layouts.markup import to_json
from models.analysis.search import Effort
from models.frame import compute_frame
from models.links import read_link
from models.program import setting_of
from models.scenario import read_scenario
from tests.layouts.random_words import random_scenario
from tests.layouts.test_words import LINKS, REMAINDER
from tests.models.test_browser_solver import run_node
from tests.random_models.claims import NUMBER, number
from tests.support import HOSTILE_MODEL, counted_in, own, scenario, words


def plain(record):
    return json.loads(to_json(record))


def on_server(frame):
    told = outcome(frame)
    return [f"reading {told.tone}", told.sentence, words(caution(frame))]


def parted(texts):
    """The words, and the numbers among them."""
    text = " ".join(texts)
    return re.sub(NUMBER, "#", text), [number(each) for each in re.findall(NUMBER, text)]


def assert_same(found, frame):
    (said, numbers), (expected, expected_numbers) = parted(found), parted(on_server(frame))
    # The last of three digits may round the other way.
    assert (said, numbers) == (expected, pytest.approx(expected_numbers, rel=0.01)), frame.scenario.record()


def test_the_same_curves_get_the_same_words():
    starred = HOSTILE_MODEL.replace("infected = true,", "infected = true, unit = '*{end}* $& <b>',")
    scenarios = [read_link(f"v=1&{link}").scenario for link in LINKS] + [random_scenario(seed) for seed in range(24)]
    scenarios += [counted_in(unit, 60, 0.01, 4e-5) for unit in ("people", "millions", "share of people (%)")]
    frames = [compute_frame(each, Effort.QUICK) for each in (*scenarios, read_scenario({"source": starred}))]
    jobs = [
        {"outlook": frame_outlook(each, {}), "stepping": stepping_record(each), "curves": curves_record(each)}
        for each in frames
    ]
    for found, frame in zip(run_node("words.js", plain(jobs)), frames, strict=True):
        assert_same(found, frame)
    assert "infected *{end}* $& <b>." in found[1]


@pytest.mark.parametrize(
    ("chosen", "name", "values"),
    [
        (scenario("leptospirosis-media"), "alpha", [0, 0.02, 0.06, 0.08, 0.2]),
        (read_link("v=1&campaign=alpha,30,200,0.2").scenario, ":days", [20, 100, 230, 300, 2000]),
        (read_link("v=1&model=sir&campaign=beta,10,500,0.01").scenario, "beta", [0, 0.05, 0.3, 1.5]),
        (scenario("cholera-education"), "u", [0, 0.5, 0.9]),
        (scenario("japanese-encephalitis"), "sigma", [0, 1e-6]),
        (scenario("leptospirosis-rodent"), "mu_AI", [0.1, 0.9]),
        (scenario("leptospirosis-rodent", "rainy-season"), "gamma_A", [0.3, 0.9]),
        (scenario("sir"), "I", [0, 1, 900]),
        (own(*REMAINDER), "N", [200, 300, 2000]),
    ],
)
def test_a_drag_says_what_its_release_will(chosen, name, values):
    """The page has the stepping from before the drag, the scan's outlook, and its own curves."""
    stepping = stepping_record(compute_frame(chosen, Effort.QUICK))
    scan = json.loads(next(live.scan({"scenario": chosen.record(), "name": name, "values": values})))
    moved = [replace(chosen, horizon=each) if name == ":days" else chosen.changed({name: each}) for each in values]
    jobs = [
        {"outlook": outlook, "stepping": stepping, "setting": setting_of(each)}
        for outlook, each in zip(scan["outlooks"], moved, strict=True)
    ]
    answers = run_node("words.js", plain(jobs))
    for found, each in zip(answers, moved, strict=True):
        assert_same(found, compute_frame(each, Effort.THOROUGH))
    assert len({parted(found)[0] for found in answers}) > 1
