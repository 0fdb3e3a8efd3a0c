"""Read the sheets of an xlsx workbook as rows of text."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from typing import Any

from models.data.cells import Row, StoredNumber, trimmed
from models.data.limits import MAX_CELLS, check_size
from models.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**20
# Time and memory go with the number of XML tags, and a cell takes about four.
MAX_TAGS = 6_000_000
_MAX_PARTS = 2_000
_LAST_SHEET_ROW = 1_048_576
_SAVE_AGAIN = "Save it as an xlsx or CSV file."
_TOO_LARGE = "The workbook is too large once unpacked. Keep only the sheet that you need, or save it as CSV."


def is_workbook(raw: bytes) -> bool:
    """True of a zip archive. The older binary format is refused here by name."""
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"This is an old .xls workbook, or one with a password. {_SAVE_AGAIN}", "file")
    return raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def open_sheets(raw: bytes) -> dict[str, Iterator[Row]]:
    """Each sheet's rows, read on demand, by name. Hidden sheets come last."""
    # Imported late because most tables are text.
    from openpyxl import load_workbook

    with _damage_reported():
        book = load_workbook(_unpacked(raw), read_only=True, data_only=True, keep_links=False)
        sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        return {str(sheet.title): _rows(sheet) for sheet in sheets}


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # The warnings concern styles and extensions, which are not used.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part happens to cause
        raise InputError(f"This file is damaged, or is not an xlsx workbook. {_SAVE_AGAIN}", "file") from error


def _unpacked(raw: bytes) -> io.BytesIO:
    """An uncompressed copy of the archive, so that no part can turn out larger than it claims."""
    copy = io.BytesIO()
    tags = 0
    with zipfile.ZipFile(io.BytesIO(raw)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}.values()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise InputError(_TOO_LARGE, "file")
        for part in parts:
            content = _read_part(source, part)
            tags += content.count(b"<")
            if tags > MAX_TAGS:
                raise InputError(_TOO_LARGE, "file")
            target.writestr(part.filename, content)
    return copy


def _read_part(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("only deflate can be unpacked within a bound")
    with archive.open(part) as stream:
        content = stream.read(part.file_size)
    if b"<!ENTITY" in content.replace(b"\x00", b""):
        raise ValueError("XML entities can expand without bound")
    return content


def _rows(sheet: Any) -> Iterator[Row]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    visited = 0
    with _damage_reported():
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            visited += len(values)
            if line > _LAST_SHEET_ROW or visited > 4 * MAX_CELLS:
                raise InputError(_TOO_LARGE, "file")
            cells = ["" if value is None else _as_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            check_size(0, len(cells))
            yield Row(line, cells)


def _as_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return StoredNumber(repr(value).removesuffix(".0"))
    return trimmed(str(value))
