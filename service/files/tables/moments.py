"""Dates and times in cells."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np

from models.numerics.arrays import Floats
from service.files.job import Job
from service.files.tables.column import Column

# A site's clock has no zone.
EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001

_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})")
_NAMED_MONTH = re.compile(
    r"(?:([0-9]{1,2})[- ]([a-z]{3})[a-z]*|([a-z]{3})[a-z]*\.? ([0-9]{1,2}))[-, ]+([0-9]{4})", re.IGNORECASE
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Python would read 09.30 as 0.3 s past nine, and a spreadsheet's minutes and seconds, 09:30.5, as half past.
_FRACTION_WITHOUT_SECONDS = re.compile(r"[0-9][T ][0-9]{2}(?::?[0-9]{2})?[.,][0-9]")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))? ?([ap]m)?", re.IGNORECASE)


def seconds_since_epoch(job: Job, column: Column, clock: Column | None) -> Floats:
    """From a column of moments, or one of dates and one of times. Zones are brought to that of the first row."""
    order = _date_order(job, column)
    texts: Iterable[str] = column.texts()
    if clock:
        # A workbook gives a date as its midnight, and may give a time a date.
        pairs = zip(column.texts(), clock.texts(), strict=True)
        texts = (f"{day.removesuffix('T00:00:00')} {time.rpartition('T')[2] or '?'}" for day, time in pairs)
    seconds = np.empty(len(column.cells.row_numbers))
    zone = None
    for position, text in enumerate(texts):
        try:
            moment = _moment(text, order)
            zone = moment.tzinfo if position == 0 else zone
            local = moment.astimezone(zone).replace(tzinfo=None) if zone else moment
        except (ValueError, OverflowError):
            beside = " with the time beside it" if clock else ""
            raise column.fault(position, f"give a moment{beside} such as 2024-03-31 14:05:09.25") from None
        if (zone is None) != (moment.tzinfo is None):
            raise column.fault(position, "give every time a zone, or none")
        seconds[position] = (local - EPOCH).total_seconds()
    return seconds


def _date_order(job: Job, column: Column) -> str:
    if chosen := job.choice("date_order", ("dmy", "mdy", "ymd")):
        return chosen
    if _may_start_with_the_year(column):
        raise column.fault(0, 'the year may be first or last: give the option `date_order` as "ymd", "dmy" or "mdy"')
    doubtful = None
    for position, text in enumerate(column.texts()):
        if found := _DAY_AND_MONTH.match(text):
            first, second = int(found[1]), int(found[3])
            # Nobody writes the month first with dots.
            if max(first, second) > 12 or found[2] == ".":
                job.summary["date_order"] = order = "dmy" if second <= 12 else "mdy"
                return order
            if first != second and doubtful is None:
                doubtful = position
    if doubtful is not None:
        raise column.fault(
            doubtful, 'the day or the month may be first: give the option `date_order` as "dmy" or "mdy"'
        )
    return "dmy"


def _may_start_with_the_year(column: Column) -> bool:
    """Read with the year last, 24-03-01 and 24-03-02 would lie a year apart. Days change more often than years."""
    starts = {text[:9] for text in column.texts()}
    dates = [found for found in map(_DAY_AND_MONTH.match, starts) if found and len(found[4]) == 2]
    firsts, middles, lasts = ({int(found[part]) for found in dates} for part in (1, 3, 4))
    return len(lasts) >= max(len(firsts), 2) and max(middles) <= 12 and max(lasts) <= 31


def _moment(text: str, order: str) -> datetime:
    if _FRACTION_WITHOUT_SECONDS.search(text):
        raise ValueError
    if named := _NAMED_MONTH.match(text):
        number = _MONTHS.index((named[2] or named[3]).lower()) + 1
        text = f"{named[5]}-{number:02}-{int(named[1] or named[4]):02}{text[named.end() :]}"
    if found := _DAY_AND_MONTH.match(text):
        parts = dict(zip(order, found.group(1, 3, 4), strict=True))
        year, month, day = parts["y"].zfill(2), parts["m"], parts["d"]
        year = year if len(year) == 4 else ("19" if year >= "69" else "20") + year
    else:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            if not (found := _YEAR_FIRST.match(text)):
                raise
        year, month, day = found.groups()
    moment = datetime(int(year), int(month), int(day))  # noqa: DTZ001
    if not (rest := text[found.end() :].lstrip(" T,")):
        return moment
    if not (clock := _CLOCK.fullmatch(rest)) or (second := float((clock[3] or "0").replace(",", "."))) >= 61:
        raise ValueError
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    return moment.replace(hour=hour, minute=int(clock[2])) + timedelta(seconds=second)
