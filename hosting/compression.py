"""Everything goes out compressed: with brotli if the browser takes it, or else with gzip."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from functools import partial

import brotli
from flask import Response, request
from werkzeug.wsgi import ClosingIterator

# Above this level, an answer that is made only once takes much longer to pack and is hardly smaller.
_QUICK = 4
_SHORTEST_BYTES = 200
_GZIP_FRAMING = 16 + zlib.MAX_WBITS


def accepted_encoding() -> str | None:
    return next((name for name in ("br", "gzip") if request.accept_encodings[name]), None)


def pack(body: bytes, encoding: str | None, level: int = _QUICK) -> bytes:
    """`level` is brotli's, up to 11."""
    if encoding == "br":
        return brotli.compress(body, quality=level)
    if encoding == "gzip":
        return gzip.compress(body, min(level, 9), mtime=0)
    return body


def compressed(response: Response) -> Response:
    """For whatever a route has not packed itself."""
    response.vary.add("Accept-Encoding")
    encoding = accepted_encoding()
    if not encoding or response.content_encoding or response.direct_passthrough or response.status_code == 206:
        return response
    if response.is_streamed:
        # Closing the response must still close its source, as that is what cancels a job.
        close_source = getattr(response.response, "close", None)
        response.response = ClosingIterator(_packed_pieces(response.iter_encoded(), encoding), close_source)
        del response.content_length
    elif len(response.get_data()) >= _SHORTEST_BYTES:
        response.set_data(pack(response.get_data(), encoding))
    else:
        return response
    response.content_encoding = encoding
    return response


def _packed_pieces(pieces: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Each piece is flushed, so that the browser can read it before the next one exists."""
    if encoding == "br":
        packer = brotli.Compressor(quality=_QUICK)
        add, flush, finish = packer.process, packer.flush, packer.finish
    else:
        packer = zlib.compressobj(_QUICK, wbits=_GZIP_FRAMING)
        add, flush, finish = packer.compress, partial(packer.flush, zlib.Z_SYNC_FLUSH), packer.flush
    for piece in pieces:
        yield add(piece) + flush()
    yield finish()
