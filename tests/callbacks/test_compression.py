import zlib

import brotli
import pytest

from app import server
from hosting.lanes import Lane
from tests.support import callback_envelope

client = server.test_client()
each_encoding = pytest.mark.parametrize(("accepted", "encoding"), [("gzip, br", "br"), ("gzip, br;q=0", "gzip")])


def unpacker(encoding):
    return brotli.Decompressor().process if encoding == "br" else zlib.decompressobj(wbits=31).decompress


@each_encoding
@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/", None),
        ("/_dash-layout", None),
        ("/_dash-dependencies", None),
        ("/assets/js/main.js", None),
        ("/assets/all.css", None),
        ("/_dash-update-component", callback_envelope({"link": "model=sir"})),
        ("/api/v1/frame", {}),
        ("/page/drag", {"scenario": {}}),
        ("/page/scan", {"scenario": {}, "name": "alpha", "values": [0.1, 0.2]}),
        ("/page/view", {"workspace": {"scenario": {}}}),
    ],
)
def test_every_answer_is_compressed(accepted, encoding, path, body):
    ask = {"method": "GET"} if body is None else {"method": "POST", "json": body}
    plain = client.open(path, buffered=True, **ask)
    packed = client.open(path, headers={"Accept-Encoding": accepted}, buffered=True, **ask)
    assert (plain.content_encoding, packed.content_encoding) == (None, encoding)
    assert "Accept-Encoding" in packed.vary
    assert len(packed.data) < len(plain.data)
    # The ends, as the page has a token of its own in the middle, and a stream has heartbeats.
    assert unpacker(encoding)(packed.data).strip()[-100:] == plain.data.strip()[-100:]


@each_encoding
def test_a_stream_arrives_line_by_line_and_closing_it_cancels_the_job(monkeypatch, accepted, encoding):
    events = []

    def run(*_):
        try:
            for result in (None, b"first", None, b"second", b"never read"):
                events.append(result)
                yield result
        finally:
            events.append("cancelled")

    monkeypatch.setattr(Lane, "run", run)
    answer = client.post("/page/view", json={}, headers={"Accept-Encoding": accepted})
    pieces, unpack = iter(answer.response), unpacker(encoding)
    assert [unpack(next(pieces)) for _ in range(4)] == [b"\n", b"first\n", b"\n", b"second\n"]
    answer.close()
    assert events == [None, b"first", None, b"second", "cancelled"]
