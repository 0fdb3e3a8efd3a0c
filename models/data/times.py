"""Read a time column, whether it holds dates or day numbers, as days."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

from models.data.cells import LONGEST_VALUE, Entry, folded, is_missing, plain
from models.data.date_parts import DateParts, split_date
from models.data.dates import DateOrder, WrittenDate, read_dates
from models.data.numbers import is_number
from models.errors import InputError, quoted

NumberReader = Callable[[Sequence[Entry]], tuple[list[float | None], list[str]]]

TOTAL = re.compile(
    r"\b(?:(?:sub)?totals?|sum|mean|average|summe|gesamt|insgesamt|totale|totaal|итого|合计|合計)\b", re.I
)
_DAY_LABEL = re.compile(r"(?:day|tag|jour|d[ií]a|d) ?(?=[-\d])", re.I)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d)?")
_COMPACT_DATE = re.compile(r"(1[5-9]\d\d|2[01]\d\d)(\d\d)(\d\d)")
_PART_OF_DATE = re.compile(r"(?:[0-2]?\d|3[01])\.(?:0[1-9]|1[0-2])|(?:0?\d|1[0-2])\.(?:19|20)\d\d")
_NEARLY_DATE = re.compile(r"(?:\d\d?\W+\w+|\w+\W+\d\d?)\W+\d{2,4}")
_DATE_NAME = re.compile(r"date|datum|fecha|\bdata\b|дата|日期|日付")
_OTHER_UNIT = re.compile(r"\b(?:(?:epi)?week|wk|month|year|hour|woche|kw|monat|jahr|semaine|semana|mois|mes|año)s?\b")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DATES = (10_000, 80_000)  # the years 1927 to 2119


class Times(NamedTuple):
    """`days` maps the line of each row that has a time to that time."""

    days: dict[int, float]
    origin: str | None
    notes: list[str]


def looks_like_data(text: str) -> bool:
    """True of a number, a day such as `Day 3` or a date."""
    return bool(text) and (is_number(_without_day_label(text)) or split_date(text) is not None)


def read_times(name: str, entries: Sequence[Entry], order: DateOrder | None, read_numbers: NumberReader) -> Times:
    """The time of every row that has one. Labels, such as those of totals and footnotes, have none."""
    if times := _from_iso_dates(name, entries):
        return times
    dates: list[WrittenDate] = []
    numbers: list[Entry] = []
    others: list[Entry] = []
    for entry in entries:
        if is_number(number := _without_day_label(entry.text)):
            numbers.append(Entry(entry.line, number))
        elif date := split_date(entry.text):
            dates.append(WrittenDate(entry, *date))
        elif not is_missing(entry.text):
            others.append(entry)
    if dates and numbers:
        raise InputError(
            f"The column {quoted(name)} mixes dates, such as {dates[0].entry}, with numbers, such as {numbers[0]}. "
            "Use one or the other.",
            "time",
        )
    _refuse_unreadable(name, others, [date.entry for date in dates] or numbers)
    if dates := dates or _compact_dates(numbers):
        return _since_first_date([date.entry for date in dates], *read_dates(dates, order))
    return _from_numbers(name, numbers, read_numbers)


def _from_iso_dates(name: str, entries: Sequence[Entry]) -> Times | None:
    """A quicker way to the same result, for the form that date cells and most long files have."""
    dated: list[Entry] = []
    others: list[Entry] = []
    for entry in entries:
        (dated if _ISO_DATE.fullmatch(entry.text) else others).append(entry)
    if not dated or any(looks_like_data(entry.text) for entry in others):
        return None
    try:
        moments = [datetime.fromisoformat(entry.text) for entry in dated]
    except ValueError:
        return None
    _refuse_unreadable(name, [entry for entry in others if not is_missing(entry.text)], dated)
    if len({moment.time() for moment in moments}) == 1:
        moments = [datetime.combine(moment, time()) for moment in moments]
    return _since_first_date(dated, moments, [])


def _without_day_label(text: str) -> str:
    label = _DAY_LABEL.match(text)
    return text[label.end() :] if label else text


def _refuse_unreadable(name: str, others: Sequence[Entry], readable: Sequence[Entry]) -> None:
    """A mistyped time is not dropped like a label: the interval of the next row would silently grow."""
    advice = "Write dates in full, as in 2020-03-25, or use day numbers."
    if not readable:
        example = f" ({others[0]} is neither)" if others else ""
        raise InputError(f"The column {quoted(name)} holds no dates or day numbers{example}. {advice}", "time")
    for entry in others:
        text = plain(entry.text[:LONGEST_VALUE])
        among_data = readable[0].line < entry.line < readable[-1].line
        mistyped = re.search(r"\d", text) and (
            among_data or _NEARLY_DATE.fullmatch(text) or not re.search(r"[^\W\d]{3}", text)
        )
        if mistyped and not TOTAL.search(text) and not text.startswith("#"):
            raise InputError(f"The time {entry} is neither a date nor a day number. {advice}", "time")


def _compact_dates(numbers: Sequence[Entry]) -> list[WrittenDate]:
    """Dates such as 20200325, if all the numbers are of that form."""
    dates = []
    for entry in numbers:
        if not (match := _COMPACT_DATE.fullmatch(entry.text)):
            return []
        dates.append(WrittenDate(entry, DateParts(int(match[1]), int(match[2]), int(match[3])), time()))
    return dates


def _since_first_date(entries: Sequence[Entry], moments: Sequence[datetime], notes: list[str]) -> Times:
    origin = datetime.combine(min(moments), time())
    day = timedelta(days=1)
    days = {entry.line: (moment - origin) / day for entry, moment in zip(entries, moments, strict=True)}
    return Times(days, origin.date().isoformat(), notes)


def _from_numbers(name: str, entries: Sequence[Entry], read_numbers: NumberReader) -> Times:
    if all(_PART_OF_DATE.fullmatch(entry.text) for entry in entries):
        raise InputError(
            f"The time {entries[0]} looks like part of a date. Write dates in full, as in 2020-03-25.", "time"
        )
    numbers, notes = read_numbers(entries)
    days = {entry.line: number for entry, number in zip(entries, numbers, strict=True) if number is not None}
    if negative := next((entry for entry in entries if days[entry.line] < 0), None):
        raise InputError(f"The day number {negative} is negative. Count the days from 0 or later.", "time")
    first, last = min(days.values()), max(days.values())
    if _DATE_NAME.search(folded(name)) and _SPREADSHEET_DATES[0] <= first and last <= _SPREADSHEET_DATES[1]:
        moments = [_SPREADSHEET_EPOCH + timedelta(days=days[entry.line]) for entry in entries]
        note = f"The numbers were read as spreadsheet dates: {entries[0]} is {moments[0].date()}."
        return _since_first_date(entries, moments, [*notes, note])
    if _OTHER_UNIT.search(folded(name)):
        notes.append(f"The numbers in {quoted(name)} were read as days, although its name suggests another unit.")
    elif first > 1000:
        notes.append(f"The numbers in {quoted(name)} were read as days, so the data begin on day {first:.0f}.")
    return Times(days, None, notes)
