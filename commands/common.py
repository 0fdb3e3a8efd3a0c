"""Reading MODEL, and writing tables and JSON."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import orjson

from models.errors import InputError, quoted
from models.library import catalog, find_model, model_from_text, read_file
from models.scenario import Scenario, preset_scenario
from models.schema import located
from models.text import decode_text
from models.workspace import is_scenario_file, read_scenario_file


def scenario_of(arguments: Namespace) -> Scenario:
    changes = {}
    for setting in arguments.set:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set needs NAME=VALUE, but got {quoted(setting)}")
        changes[name.strip()] = value
    return _open(arguments.model, arguments.preset).changed(changes)


def _open(name: str, preset: str | None) -> Scenario:
    if name in catalog() or not ({".", "/", "\\"} & {*name} or Path(name[:200]).is_file()):
        return preset_scenario(find_model(name), preset)
    raw = read_file(Path(name), 8 * 2**20)
    with located(Path(name).name):
        text = decode_text(raw)
        if not is_scenario_file(text):
            return preset_scenario(model_from_text(text), preset)
        if preset is not None:
            raise InputError("a scenario file names its own preset, so --preset cannot be used with it")
        return read_scenario_file(text).scenario


def as_json(record: object) -> str:
    return orjson.dumps(record, option=orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY).decode()


def as_table(rows: Sequence[Sequence[str]]) -> str:
    rows = [["".join(letter if letter.isprintable() else " " for letter in cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
