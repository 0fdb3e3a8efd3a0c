"""Request bodies wait in the worker as unread bytes, and only so many of those at once."""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock

from flask import abort, g, request

from hosting.failures import BusyError

BODY_BYTES = 2 * 2**20
UPLOAD_BYTES = 30 * 2**20
"""A 20 MB file, in base64."""
STALL_SECONDS = 60
_FREE_BYTES = 2**16
"""Every thread may hold so much, so ordinary requests never compete with uploads."""
# Dash holds a callback's body as bytes, as text and as values, and a helper gets a fourth copy.
_DASH_COPIES = 4


class Room:
    """No sender gets more than half of it."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._taken: Counter[Hashable] = Counter()
        self._lock = Lock()

    @contextmanager
    def taken(self, sender: Hashable, size: int) -> Iterator[None]:
        with self._lock:
            if self._taken.total() + size > self._size or 2 * (self._taken[sender] + size) > self._size:
                raise BusyError
            self._taken[sender] += size
        try:
            yield
        finally:
            with self._lock:
                self._taken -= Counter({sender: size})


_room = Room(2 * UPLOAD_BYTES)


def sender(body: bytes | bytearray = b"", name: object = None) -> Hashable:
    """Who is asking. A page names itself, since a whole class arrives from one address.

    Programs that give no name are told apart by what they ask for, numbers aside.
    """
    if name := name or request.headers.get("EpiHeed-Page"):
        return str(name)[:64]
    return request.remote_addr, hash(bytes(body[:_FREE_BYTES]).translate(None, b"0123456789.e+-"))


def admit(most_bytes: int) -> None:
    """Refuse a body that is too large, or keep room for it until the request ends."""
    request.max_content_length = most_bytes
    if (request.content_length or 0) > most_bytes:
        abort(413)
    if request.content_encoding not in (None, "", "identity"):
        abort(415, "Compressed request bodies are not accepted.")
    if request.method != "POST":
        return
    # Otherwise a client that stops sending, or stops reading, would keep its room and its helper for good.
    if connection := request.environ.get("gunicorn.socket"):
        connection.settimeout(STALL_SECONDS)
    size = most_bytes if "Transfer-Encoding" in request.headers else request.content_length or 0
    if size > _FREE_BYTES:
        copies = _DASH_COPIES if request.path == "/_dash-update-component" else 1
        g.room = ExitStack()
        try:
            g.room.enter_context(_room.taken(sender(), copies * size))
        except BusyError:
            # A client reads no answer until it has sent all.
            while request.stream.read(_FREE_BYTES):
                pass
            raise


def take_room() -> ExitStack:
    """The request's room, for whoever is to give it back."""
    return g.pop("room", ExitStack())


def receive() -> bytearray:
    """The body, without the second copy that `get_data` makes."""
    body = bytearray()
    while piece := request.stream.read(_FREE_BYTES):
        body += piece
    return body
