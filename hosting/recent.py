"""Recent answers, for a class that asks the same thing many times."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from weakref import WeakValueDictionary

from hosting.failures import BusyError

_PATIENCE = 2
# What an entry takes beside its value, so that many small ones are bounded too.
_OVERHEAD_BYTES = 300


class Recent:
    """Holds at most so many bytes, and forgets first what was used longest ago. Keys must be short."""

    def __init__(self, most_bytes: int) -> None:
        self._free_bytes, self._largest = most_bytes, most_bytes // 4
        self._values: OrderedDict[Hashable, bytes] = OrderedDict()
        self._makers: WeakValueDictionary[Hashable, Lock] = WeakValueDictionary()
        self._lock = Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: Hashable, value: bytes) -> None:
        with self._lock:
            if key in self._values or len(value) > self._largest:
                return
            self._values[key] = value
            self._free_bytes -= len(value) + _OVERHEAD_BYTES
            while self._free_bytes < 0:
                _, oldest = self._values.popitem(last=False)
                self._free_bytes += len(oldest) + _OVERHEAD_BYTES

    def get_or_make(self, key: Hashable, make: Callable[[], bytes]) -> bytes:
        """Of those who ask at the same moment, one makes the value and the others wait for it."""
        with self._lock:
            maker = self._makers.setdefault(key, Lock())
        if not maker.acquire(timeout=_PATIENCE):
            raise BusyError
        try:
            value = self.get(key)
            if value is None:
                value = make()
                self.put(key, value)
            return value
        finally:
            maker.release()
