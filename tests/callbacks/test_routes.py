import gzip
import json

import brotli
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from hosting.failures import BugError
from hosting.static import PLOTLY
from models.analysis.integrate import FINE, integrate
from tests.support import callback_envelope, each_case, model_text, scenario, staged_model

client = server.test_client()


def release(value):
    answer = client.post("/_dash-update-component", json=callback_envelope(value))
    return json.loads(answer.json["response"]["answer"]["data"]["page"])


@each_case
def test_a_frame_holds_the_reference_accuracy(case):
    frame = client.post("/api/v1/frame", json={"model": case["model"], "preset": case["preset"], "set": {}}).json
    assert frame["r0"] == pytest.approx(case["r0"])
    assert len(frame["equilibria"]) == len(case["equilibria"])
    fine = integrate(scenario(case["model"], case["preset"]), np.array(frame["t"]), FINE).states
    assert (np.abs(np.array(list(frame["curves"].values())).T - fine) <= 1e-4 * fine.max(axis=0)).all()


def test_a_large_model():
    frame = client.post("/api/v1/frame", json={"source": model_text(*staged_model(30))}).json
    assert len(frame["curves"]) == 30


@pytest.mark.parametrize(
    "body",
    [
        *("", "[]", "{", "[" * 5000, '{"model": 1}', '{"model": "nope"}', '{"set": {"alpha": NaN}}'),
        *('{"set": {"alpha": 1e308}}', '{"set": {"alpha": -1}}', '{"set": []}', '{"days": 1e9}', '{"source": "x"}'),
        '{"model": "cholera-education", "set": {"N": 0}}',
    ],
    ids=lambda body: body[:30],
)
def test_bad_input(body):
    answer = client.post("/api/v1/frame", data=body)
    assert (answer.status_code, bool(answer.json["error"])) == (400, True)


_KEYS = "scenario workspace model source preset set days campaigns seasons pins display options view link points rows"
_KEYS += " measures name reach start enter lesson step answer alpha I_H parameter value end log crossings values"
_JSON = st.recursive(
    st.sampled_from([None, True, 0, -1, 2.5, 1e300, 10**18, "", "sir", "alpha", "crossing", "I_H", "1/0", "\x00"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(_KEYS.split()), inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.sampled_from(_KEYS.split()), _JSON)
def test_no_request_reaches_an_unexpected_failure(key, value):
    more = {key: value}
    answers = [
        client.post("/api/v1/frame", json=more).json,
        client.post("/page/drag", json={"scenario": {}} | more).json,
        client.post("/page/scan", json={"scenario": {}, "name": "alpha", "values": [0.1]} | more).json,
        release({"workspace": {"scenario": {}}} | more),
        release({"workspace": {"scenario": {}, "display": more}}),
        release(value),
    ]
    assert str(BugError()) not in [answer.get("error") for answer in answers]
    assert client.post("/_dash-update-component", json=value).status_code == 400


@pytest.mark.parametrize(
    ("method", "path", "more", "status"),
    [
        ("get", "/nowhere", {}, 404),
        ("post", "/page/nowhere", {}, 404),
        ("get", "/assets/../app.py", {}, 404),
        ("get", "/_dash-component-suites/dash/nope.js", {}, 404),
        ("get", "/_dash-component-suites/nope/nope.js", {}, 404),
        ("post", "/api/v1/frame", {"data": b" " * 3_000_000}, 413),
        (
            "post",
            "/_dash-update-component",
            {"data": gzip.compress(b"{}"), "headers": {"Content-Encoding": "gzip"}},
            415,
        ),
        ("post", "/_dash-update-component", {"json": {"output": "answer.data", "inputs": [{}], "state": 1}}, 400),
    ],
)
def test_refusals(method, path, more, status):
    answer = getattr(client, method)(path, **more)
    assert (answer.status_code, "error" in answer.json) == (status, True)


def test_health_and_headers():
    assert client.get("/healthz").text == client.get("/health").text == "OK"
    headers = client.get("/").headers
    assert "script-src 'self'" in headers["Content-Security-Policy"]
    assert "unsafe-eval" not in headers["Content-Security-Policy"]
    assert "frame-ancestors" not in headers["Content-Security-Policy"]
    assert (headers["X-Content-Type-Options"], headers.get("X-Frame-Options")) == ("nosniff", None)


def test_scripts_are_compressed_once_and_cached(monkeypatch):
    monkeypatch.setattr(brotli, "compress", None)
    packed = client.get(f"/{PLOTLY}", headers={"Accept-Encoding": "gzip, br"})
    assert brotli.decompress(packed.data) == client.get(f"/{PLOTLY}").data
    assert "immutable" in packed.headers["Cache-Control"]
    assert client.get(f"/{PLOTLY}", headers={"If-None-Match": packed.headers["ETag"]}).status_code == 304
