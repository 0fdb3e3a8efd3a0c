"""Which pins lie over the curve, and what the key calls them."""

import orjson

from callbacks.jobs import live
from tests.support import words

PINS = "model=sir&pin1.name=Slow&pin1.p.beta=0.2&pin2.model=cholera-education&pin2.name=Water&pin3.p.beta=1"


def key(link):
    return words(orjson.loads(next(live.release({"link": link})))["regions"]["key"])


def test_a_pin_from_another_model_says_so():
    assert key(PINS) == "Pin 1: SlowPin 2, Cholera and education: WaterPin 3now"


def test_a_lesson_leaves_it_out():
    assert key(f"{PINS}&lesson=first-outbreak") == "Pin 1: SlowPin 3now"
