"""Links: a workspace as readable keys, with nothing stored on the server."""

import base64
import re
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qsl, urlencode

from models import limits
from models.errors import InputError, quoted, unknown
from models.lessons import enter_step
from models.library import OPENING
from models.numbers import exact
from models.schema import check_format
from models.workspace import Display, Workspace, read_workspace

VERSION = 1
# Servers and proxies refuse long addresses, but they never see a fragment.
LONGEST_QUERY = 1800
_ENTRIES = {"campaign": ("parameter", "start", "end", "value"), "season": ("parameter", "amplitude", "peak")}
_DISPLAY = tuple(name for name in Display.model_fields if name != "options")
_TRACKERS = re.compile(r"utm_\w+|\w*clid|igshid|mc_\w+|_gl?a?|ref|si")
_PIN = re.compile(r"pin([1-9])\.(.+)")


def write_link(workspace: Workspace) -> str:
    """What follows the path: a query, or a fragment if it is long or carries a model."""
    record = workspace.record()
    main = record["scenario"]
    pairs = [("v", str(VERSION)), *_scenario_pairs(main)]
    for number, pin in enumerate(record["pins"], 1):
        own = {
            key: value
            for key, value in pin["scenario"].items()
            if key not in ("model", "source") or value != main.get(key)
        }
        pairs += [(f"pin{number}.{key}", value) for key, value in [("name", pin["name"]), *_scenario_pairs(own)]]
    display = record["display"]
    pairs += [(f"o.{key}", value) for key, value in display.pop("options", {}).items()]
    pairs += [(key, "1" if value is True else str(value)) for key, value in display.items()]
    query = urlencode(pairs, safe=",/")
    return ("#" if len(query) > LONGEST_QUERY or "source=" in query else "?") + query


def _scenario_pairs(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if "source" in record:
        yield "source", base64.urlsafe_b64encode(zlib.compress(record["source"].encode(), 9)).decode().rstrip("=")
    yield from ((key, record[key]) for key in ("model", "preset") if key in record)
    yield from ((f"p.{name}", exact(value)) for name, value in record["set"].items())
    if "days" in record:
        yield "days", exact(record["days"])
    for kind, keys in _ENTRIES.items():
        entries = record.get(f"{kind}s")
        if entries == []:
            yield kind, "none"
        for entry in entries or []:
            yield kind, ",".join([entry["parameter"], *(exact(entry[key]) for key in keys[1:])])


def read_link(link: str) -> Workspace:
    if len(link) > limits.LINK_CHARACTERS:
        raise InputError(f"it has more than {limits.LINK_CHARACTERS:,} characters")
    pairs = _pairs(link)
    if all(_TRACKERS.fullmatch(key) for key, _ in pairs):
        return read_workspace({"scenario": OPENING})
    check_format(dict(pairs).get("v", 1), VERSION)
    main: dict[str, Any] = {}
    pins: dict[str, dict[str, Any]] = {}
    display: dict[str, Any] = {"options": {}}
    seen: dict[str, str] = {}
    for key, value in pairs:
        if seen.setdefault(key, value) != value and key.rpartition(".")[2] not in _ENTRIES:
            raise InputError(f"{quoted(key)} is given twice")
        if pin := _PIN.fullmatch(key):
            _read_pair(pins.setdefault(pin[1], {}), pin[2], value, ("name",))
        elif key in _DISPLAY:
            display[key] = value
        elif key.startswith("o."):
            display["options"][key[2:]] = value
        elif key != "v" and not _TRACKERS.fullmatch(key):
            _read_pair(main, key, value)
    shared = {key: main[key] for key in ("model", "source") if key in main}
    records = [
        {"name": pin.pop("name", f"Pin {number}"), "scenario": pin if {"model", "source"} & {*pin} else shared | pin}
        for number, pin in sorted(pins.items())
    ]
    workspace = read_workspace({"scenario": main, "pins": records, "display": display})
    return enter_step(workspace) if workspace.display.lesson and not main else workspace


def link_keys(link: str) -> set[str]:
    """The kinds of key in a link, with `p` for `p.NAME`, and a pin's like the main scenario's."""
    keys = (pin[2] if (pin := _PIN.fullmatch(key)) else key for key, _ in _pairs(link))
    return {key.partition(".")[0] for key in keys}


def _pairs(link: str) -> list[tuple[str, str]]:
    query, _, fragment = link.removeprefix("?").partition("#")
    return parse_qsl(query, keep_blank_values=True) + parse_qsl(fragment if "=" in fragment else "", True)


def _read_pair(record: dict[str, Any], key: str, value: str, also: tuple[str, ...] = ()) -> None:
    if key in ("model", "preset", "days", *also):
        record[key] = value
    elif key == "source":
        record[key] = _unpack(value)
    elif key.startswith("p."):
        record.setdefault("set", {})[key[2:]] = value
    elif key in _ENTRIES:
        entries, parts = record.setdefault(f"{key}s", []), value.split(",")
        if len(parts) == len(_ENTRIES[key]):
            entries.append(dict(zip(_ENTRIES[key], parts, strict=True)))
        elif value != "none":
            raise InputError(f"{key} {quoted(value)} should be {','.join(_ENTRIES[key])}")
    else:
        raise InputError(unknown("key", key, ["model", "preset", "p.NAME", "days", *_ENTRIES, *_DISPLAY]))


def _unpack(packed: str) -> str:
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), 4 * limits.MODEL_CHARACTERS).decode()
    except (ValueError, zlib.error):
        text = ""
    if unpacker.unconsumed_tail or len(text) > limits.MODEL_CHARACTERS:
        raise InputError(f"the model in it has more than {limits.MODEL_CHARACTERS:,} characters")
    if not text or not unpacker.eof:
        raise InputError("the model in it is cut short or damaged; ask for the link again")
    return text
