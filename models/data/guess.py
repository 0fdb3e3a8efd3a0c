"""Propose which columns hold the times and the values."""

import re
from typing import NamedTuple

from models.data.cells import folded, is_missing
from models.data.date_parts import split_date
from models.data.limits import SAMPLE_ROWS
from models.data.numbers import is_number
from models.data.table import Table
from models.data.times import looks_like_data

_DAY_NAME = re.compile(r"^t$|\b(?:date|day|time|datum|tag|zeit|jour|temps|fecha|d[ií]a|data|дата|день)s?\b|日期|日付")
_OTHER_TIME_NAME = re.compile(r"\b(?:week|epiweek|month|year|hour)s?\b")
_COUNT_NAME = re.compile(r"\b(?:cases?|counts?|infect\w*|incidence|confirmed|fälle|cas|casos|casi)\b")
_LABEL_NAME = re.compile(r"\b(?:id|index|row|code|fips|population|lat|long?|latitude|longitude)\b|^(?:#|no\.?|nr\.?)$")


class _Profile(NamedTuple):
    name: str
    words: str
    holds_dates: bool
    holds_numbers: bool
    holds_data: bool
    varies: bool


def guess_columns(table: Table) -> tuple[str, str]:
    """The likeliest time column and value column. Among equals, the leftmost wins."""
    spread = table.sample(slice(None, None, max(1, table.row_count // SAMPLE_ROWS)))
    profiles = [_profile(name, cells) for name, cells in zip(table.columns, spread, strict=True)]
    time = max(profiles, key=_rank_as_time)
    value = max((profile for profile in profiles if profile is not time), key=_rank_as_value)
    return time.name, value.name


def _profile(name: str, cells: list[str]) -> _Profile:
    sample = [cell for cell in cells if not is_missing(cell)]
    numbers = sum(map(is_number, sample))
    dates = sum(split_date(cell) is not None for cell in sample)
    data = sum(map(looks_like_data, sample))
    half = max(1, len(sample) / 2)
    return _Profile(name, folded(name), dates >= half, numbers >= half, data >= half, len(set(sample)) > 1)


def _rank_as_time(column: _Profile) -> tuple[bool, ...]:
    counts = bool(_COUNT_NAME.search(column.words))
    named = bool(_DAY_NAME.search(column.words)) and not counts
    return (
        column.holds_dates and column.varies,
        named and column.holds_data,
        # A date column that cannot be read is better reported than passed over for a column of counts.
        named,
        column.holds_data,
        column.varies,
        bool(_OTHER_TIME_NAME.search(column.words)) and not counts,
        not _LABEL_NAME.search(column.words),
    )


def _rank_as_value(column: _Profile) -> tuple[bool, ...]:
    return (
        column.holds_numbers,
        bool(_COUNT_NAME.search(column.words)),
        not any(pattern.search(column.words) for pattern in (_DAY_NAME, _OTHER_TIME_NAME, _LABEL_NAME)),
        # An unnamed first column holds row numbers.
        column.name != "Column 1",
        column.varies,
    )
