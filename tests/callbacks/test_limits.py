"""Past a limit, the refusal names it. Only a bug of ours is a 500."""

import json
import logging
import tomllib
from dataclasses import replace

import pytest

from app import server
from callbacks import dispatch
from hosting import bodies
from hosting.bodies import Room
from hosting.failures import BugError, BusyError
from hosting.lanes import Lane
from models.errors import InputError
from models.json_text import read_json
from models.library import model_from_text
from models.links import read_link
from models.scenario import read_scenario
from tests.support import VACCINATION, callback_envelope, link_with, model_text

client = server.test_client()
SOURCE = model_text(*VACCINATION)
CAMPAIGN = {"parameter": "alpha", "start": 0, "end": 1, "value": 0}


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (
            {"source": model_text(" ".join(f"S{n}=1" for n in range(101)), "", "S0 -> S1: 1")},
            "`states`: .* limit of 100$",
        ),
        ({"source": f"name = '{'x' * 201}'\n{SOURCE}"}, "`name`: .* limit of 200 characters"),
        ({"source": SOURCE + "\n#" * 100_000}, "more than 200,000 characters"),
        ({"source": "format = 1\nflows = []\n[states]\nS = 1"}, "`flows`: there must be at least 1"),
        ({"source": "format = 0x" + "f" * 5000}, "a number may have at most 3,000 characters"),
        ({"campaigns": [CAMPAIGN] * 51}, "`campaigns`: .* limit of 50$"),
        ({"campaigns": [CAMPAIGN | {"value": "1+" * 2000 + "1"}]}, "at most 4,000 characters"),
    ],
)
def test_a_limit_is_named(scenario, message):
    with pytest.raises(InputError, match=message):
        read_scenario(scenario)


@pytest.mark.parametrize("size", [200_001, 5_000_000])
def test_a_link_has_the_limit_of_a_file(size):
    with pytest.raises(InputError, match="more than 200,000 characters"):
        read_link(link_with("#" * size))


@pytest.mark.parametrize(
    "shape",
    [
        '"="{key} = 1',
        "'#'{key} = 1",
        '"\\"="{key} = 1',
        '","{key} = 1',
        "[a{key}]",
        "[[a{key}]]",
        "x = {{ y = 1, a{key} = 1 }}",
        'x = {{ y = """"#"""", a{key} = 1 }}',
        "x = [ '''\n\"''', {{ a{key} = 1 }} ]",
        "# '''\na{key} = 1",
    ],
)
@pytest.mark.parametrize("part", [".a", ' . "="', ".'\u2028,'"])
def test_a_long_dotted_key_is_refused_wherever_it_stands(monkeypatch, shape, part):
    text = shape.format(key=part * 40)
    assert tomllib.loads(text)
    monkeypatch.setattr(tomllib, "loads", None)
    with pytest.raises(InputError, match="at most 30 parts"):
        model_from_text(text)


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_dots_in_text_are_no_key(quote):
    dots = "a." * 300
    assert model_from_text(f"# {dots}\ndescription = {quote}{dots}{quote}\n{SOURCE}").file.description == dots


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('{"set": [' + "[]," * 600_000 + "1]}", "limit of 20,000 values"),
        ('{"set": [' + '"",' * 600_000 + "1]}", "limit of 20,000 values"),
        ('{"a\\\\": [' + "1," * 30_000 + '1], "\\"": 1}', "limit of 20,000 values"),
        *(('{"days": ' + "[" * depth + "]" * depth + "}", "at most 30 deep") for depth in (31, 1000, 5000)),
        ('{"source": "\\ud800"}', "half of a character"),
        ('{"\\udc00": 1}', "half of a character"),
        ('{"days": 1e999}', "`days` is NaN or infinite"),
        ('{"days": ' + "9" * 5000 + "}", "infinite"),
        (b'{"source": "\xff"}', "not UTF-8"),
    ],
    ids=lambda each: str(each)[:24],
)
@pytest.mark.parametrize("path", ["/api/v1/frame", "/_dash-update-component"])
def test_json_that_would_be_costly_or_could_not_be_written(path, body, message):
    answer = client.post(path, data=body, content_type="application/json")
    assert answer.status_code == 400
    assert message in answer.json["error"]


def test_marks_inside_text_are_not_counted_as_values():
    data = {"source": '[{,"\\' * 50_000 + "😀", "more": [10**30]}
    assert read_json(json.dumps(data)) == data | {"more": [1e30]}


def test_no_sender_takes_more_than_half_of_the_room():
    room = Room(100)
    for _ in range(2):
        with room.taken("a", 50), room.taken("b", 40):
            for sender, size in (("a", 1), ("c", 11)):
                with pytest.raises(BusyError), room.taken(sender, size):
                    pass


def test_an_upload_keeps_its_room_until_its_answer_ends(monkeypatch):
    monkeypatch.setattr(bodies, "_room", Room(300_000))
    monkeypatch.setattr(Lane, "run", lambda *_: iter([None, b"{}"]))

    def upload(name, path="/page/table", size=100_000):
        return client.post(path, data=b" " * size, headers={"EpiHeed-Page": name})

    first = upload("a")
    assert upload("a").status_code == 503
    assert upload("a", size=100).status_code == 200
    for _ in range(3):
        assert upload("b", "/api/v1/frame").status_code == 200
        assert upload("b", "/page/nowhere").status_code == 404
    first.close()
    assert upload("a").status_code == 200


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/api/v1/frame", {"model": "hush"}),
        ("/page/drag", {"scenario": {"model": "hush"}}),
        ("/_dash-update-component", callback_envelope({"workspace": {"scenario": {"model": "hush"}}})),
    ],
)
def test_a_bug_is_a_500_with_a_traceback_that_holds_no_input(monkeypatch, caplog, path, body):
    monkeypatch.setattr("models.scenario.find_model", lambda name: {}[name])
    monkeypatch.setattr(dispatch, "_slow_until", {})
    with caplog.at_level(logging.ERROR):
        answer = client.post(path, json=body)
    assert (answer.status_code, answer.json) == (500, {"error": str(BugError())})
    assert all(words in caplog.text for words in ("Traceback", "in read_scenario", "KeyError"))
    assert "hush" not in caplog.text


def test_a_bug_in_a_helper_is_a_500_too(monkeypatch):
    # Any function that a helper can import, and that stumbles over a request.
    monkeypatch.setitem(dispatch.STREAMS, "view", replace(dispatch.STREAMS["view"], job=abs))
    answer = client.post("/page/view", json={})
    # A slow start may have sent a heartbeat, and with it the status.
    assert answer.status_code == (200 if answer.data.startswith(b"\n") else 500)
    assert json.loads(answer.data) == {"error": str(BugError())}
