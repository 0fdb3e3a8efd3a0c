"""Read the sheets of an xlsx workbook as rows of text."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from models.data.cells import Row, StoredNumber, trimmed
from models.data.limits import MAX_CELLS, MAX_COLUMNS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, check_size
from models.errors import InputError

_MAX_PARTS = 2_000
_SAVE_AGAIN = "Save it as an xlsx or CSV file."
_KEEP_LESS = "Keep only the sheet and the columns that you need, or save it as CSV."
_TOO_SPREAD = f"The sheet spreads over more than {MAX_CELLS:,} cells. Clear any that lie far from the table."


def is_workbook(raw: bytes) -> bool:
    """True of a zip archive. The older binary format is refused here by name."""
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"This is an old .xls workbook, or one with a password. {_SAVE_AGAIN}", "file")
    return raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def open_sheets(raw: bytes) -> dict[str, Iterator[Row]]:
    """Each sheet's rows, read on demand, by name. Hidden sheets come last."""
    with _damage_reported():
        _check_archive(raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        return {sheet.name: _rows(book, sheet.name) for sheet in sheets}


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # A damaged part can cause anything, and a panic in calamine is no Exception.
        if "Cell limit exceeded" in str(error):
            raise InputError(_TOO_SPREAD, "file") from error
        raise InputError(f"This file is damaged, or is not an xlsx workbook. {_SAVE_AGAIN}", "file") from error


def _check_archive(raw: bytes) -> None:
    """Calamine reads a sheet whole, so its size is settled first."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        parts = archive.infolist()
        if not any(part.filename.lower().endswith("workbook.xml") for part in parts):
            raise ValueError("calamine would read other formats too, whose sizes are not checked here")
        if len(parts) > _MAX_PARTS:
            raise InputError(f"The workbook has more than {_MAX_PARTS:,} parts. {_KEEP_LESS}", "file")
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            megabytes = MAX_UNPACKED_BYTES // 2**20
            raise InputError(f"The workbook is larger than {megabytes} MB once unpacked. {_KEEP_LESS}", "file")
        # The header is not counted.
        if max(_filled_cells(archive, part) for part in parts) > MAX_SHEET_CELLS + MAX_COLUMNS:
            raise InputError(f"A sheet has more than {MAX_SHEET_CELLS:,} filled cells. {_KEEP_LESS}", "file")


def _filled_cells(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """Reading a part to its end also shows whether it is as long as it claims."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("only deflate can be unpacked within a bound")
    count = 0
    with archive.open(part) as stream:
        while piece := stream.read(2**20):
            if b"<!ENTITY" in piece:
                raise ValueError("a workbook has no use for XML entities")
            count += piece.count(b"</v>") + piece.count(b"</is>") + piece.count(b":v>") // 2
    return count


def _rows(book: CalamineWorkbook, name: str) -> Iterator[Row]:
    with _damage_reported():
        sheet = book.get_sheet_by_name(name)
        check_size(0, sheet.width)
        if sheet.height * sheet.width > 4 * MAX_CELLS:
            raise InputError(_TOO_SPREAD, "file")
        for line, values in enumerate(sheet.iter_rows(), 1):
            while values and values[-1] == "":
                values.pop()
            yield Row(line, [_as_text(value) for value in values])


def _as_text(value: object) -> str:
    if (type(value) is float and math.isfinite(value)) or type(value) is int:
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return trimmed(str(value))
