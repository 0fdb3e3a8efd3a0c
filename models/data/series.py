"""Take one series of values over time out of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from models.data.cells import Entry, find_name, is_missing, left_out, listed_lines
from models.data.dates import DateOrder
from models.data.guess import guess_columns
from models.data.numbers import DecimalMark, is_number, read_numbers
from models.data.table import Table
from models.data.times import TOTAL, NumberReader, read_times
from models.errors import InputError, quoted, unknown

__all__ = ["Series", "guess_columns", "read_series"]

Repeats = Literal["sum", "mean"]

_CHOICES = {"dates": ("day-first", "month-first"), "decimal": ("point", "comma"), "repeats": ("sum", "mean")}


@dataclass(frozen=True, eq=False)
class Series:
    """Values at ascending times in days.

    `previous` is the table's time before each one, even if its value is missing, and NaN where there is none.
    `origin` is the ISO date of day 0, or None for day numbers.
    """

    times: NDArray[np.float64]
    values: NDArray[np.float64]
    previous: NDArray[np.float64]
    origin: str | None
    notes: tuple[str, ...]


def read_series(
    table: Table,
    time: str,
    column: str,
    *,
    dates: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    repeats: Repeats | None = None,
) -> Series:
    """Read two columns. Where an option is needed to settle a doubt, the error's field is that option's name."""
    _check_options(dates=dates, decimal=decimal, repeats=repeats)
    time_at = find_name(time, table.columns, "column", "time")
    value_at = find_name(column, table.columns, "column", "column")
    if time_at == value_at:
        raise InputError(f"The column {quoted(column)} cannot hold both the times and the values.", "column")
    neighbours = [cell for cells in table.sample() for cell in cells]
    numbers = partial(read_numbers, mark=decimal, neighbours=neighbours, separator=table.separator)

    time_entries = _entries(table, time_at)
    candidates = time_entries[:-1] if _ends_with_total(table, time_at) else time_entries
    days, origin, time_notes = read_times(table.columns[time_at], candidates, dates, numbers)
    timed = [entry for entry in time_entries if entry.line in days]
    value_entries = [entry for entry in _entries(table, value_at) if entry.line in days]
    values, value_notes = _read_values(table.columns[value_at], value_entries, numbers)

    rows = pd.Series(values, index=[days[entry.line] for entry in timed])
    merged, repeat_notes = _one_per_time(rows, timed, repeats)
    times = merged.index.to_numpy(float)
    previous = np.concatenate([[np.nan], times[:-1]])
    kept = merged.notna().to_numpy()
    untimed = [entry.line for entry in time_entries if entry.line not in days]
    untimed_notes = left_out(untimed, "for having no time, as with totals, units and footnotes")
    notes = (*time_notes, *untimed_notes, *value_notes, *repeat_notes)
    return Series(times[kept], merged.to_numpy(float)[kept], previous[kept], origin, notes)


def _check_options(**options: str | None) -> None:
    for name, choice in options.items():
        if choice is not None and choice not in _CHOICES[name]:
            raise InputError(unknown("choice", choice, _CHOICES[name]), name)


def _entries(table: Table, position: int) -> list[Entry]:
    return list(map(Entry, table.body.lines, table.column(position)))


def _ends_with_total(table: Table, time_at: int) -> bool:
    """A total that is labelled in another column may have summed the day numbers too."""
    last = [cell for (cell,) in table.sample(slice(-1, None))]
    return is_number(last[time_at]) and any(
        TOTAL.match(cell) and table.column(at).count(cell) == 1 for at, cell in enumerate(last[:time_at])
    )


def _read_values(name: str, entries: Sequence[Entry], read: NumberReader) -> tuple[NDArray[np.float64], list[str]]:
    """The values, with NaN where there is none, and notes."""
    numbers, notes = read(entries)
    values = np.array(numbers, dtype=float)
    gaps = [entries[index] for index in np.flatnonzero(np.isnan(values)).tolist()]
    unreadable = [entry for entry in gaps if not is_missing(entry.text)]
    if len(unreadable) > len(entries) - len(gaps):
        raise InputError(f"The column {quoted(name)} holds mostly text, such as {unreadable[0]}.", "column")
    if len(gaps) == len(entries):
        raise InputError(f"The column {quoted(name)} has no values.", "column")
    notes += left_out([entry.line for entry in gaps if is_missing(entry.text)], "because the value is missing")
    if unreadable:
        reason = f"because the value, such as {quoted(unreadable[0].text)}, is not a number"
        notes += left_out([entry.line for entry in unreadable], reason)
    if negative := [entries[index].line for index in np.flatnonzero(values < 0).tolist()]:
        notes.append(f"Negative values were kept as they are ({listed_lines(negative)}).")
    return values, notes


def _one_per_time(rows: pd.Series, entries: Sequence[Entry], repeats: Repeats | None) -> tuple[pd.Series, list[str]]:
    """The values in order of time, with those that share a time merged."""
    if rows.index.is_unique:
        return rows.sort_index(), []
    if repeats is None:
        again = int(rows.index.duplicated().argmax())
        first = int((rows.index == rows.index[again]).argmax())
        raise InputError(
            f"The time {entries[again]} repeats that on line {entries[first].line}. "
            "Choose whether to take the sum or the mean of rows that share a time, or remove the extra rows.",
            "repeats",
        )
    groups = rows.groupby(level=0)
    merged = groups.sum(min_count=1) if repeats == "sum" else groups.mean()
    if not np.isfinite(merged[groups.count() > 0]).all():
        raise InputError("The values are too large to add up.", "column")
    shared = rows.index.duplicated(keep=False)
    lines = [entries[index].line for index in np.flatnonzero(shared).tolist()]
    notes = [f"{len(lines):,} rows share a time with another, and their {repeats} was taken ({listed_lines(lines)})."]
    if partial_times := int(((groups.count() > 0) & (groups.count() < groups.size())).sum()):
        notes.append(f"At {partial_times:,} of those times a value is missing, so the {repeats} covers fewer rows.")
    return merged, notes
