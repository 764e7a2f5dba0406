"""Traffic: a table with a row for each vehicle, or a MON file."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import Traffic
from service.files.job import Job, Unreadable, listed
from service.files.readers.mon import is_mon, read_mon
from service.files.readers.reader import Reader
from service.files.readers.vehicles import DAY_S, MOST_AXLES, Vehicles
from service.files.tables.column import Cells, Column
from service.files.tables.headings import Role, Unit, key
from service.files.tables.moments import seconds_since_epoch
from service.files.tables.numerals import is_number
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, has
from service.files.tables.units import KILONEWTONS, METRES, SECONDS
from service.files.tables.workbook import is_workbook
from service.files.text import decode

_SPEEDS = (Unit("m/s", "ms|mps|mpers"), Unit("km/h", "km(?:per)?hr?|kph", 1 / 3.6), Unit("mph", "mph", 0.44704))

LOAD = Role("load", "(?:axle)?(?:loads|weights)|axle(?:load|weight)", KILONEWTONS)
SPACING = Role("spacing", "(?:axle)?spacings?", METRES)
TIME = Role("time", "time(?:stamp)?|datetime|arrival(?:time)?|t", SECONDS)
DATE = Role("date", "date")
SPEED = Role("speed", "speed|velocity|v", _SPEEDS)
LANE = Role("lane", "lane(?:no|number|id)?")
DIRECTION = Role("direction", "direction|dir")
_NTH_LOAD = replace(LOAD, spelling="(?:axle|ax|a)?(?:load|weight|wt|w|p)[0-9]+|(?:axle|ax)[0-9]+(?:load|weight|wt)?")
_NTH_SPACING = replace(
    SPACING, spelling="(?:axle|ax|a)?(?:spacing|space|spc|sp|s|distance|dist|d)[0-9]+(?:to[0-9]+)?|axle[0-9]+spacing"
)
_AXLES = Role("axles", "(?:n|no|num|number)?(?:of)?axles|axlecount")
_COUNT = Role("count", "count|frequency|quantity|(?:no|number)of(?:vehicles|trucks|lorries)|vehicles")

_WANTED = (
    'headings for the axles, such as "W1 (kN)", "S1 (m)" and "W2 (kN)", nor is the file in MON format. '
    "Name a column that lists each vehicle's axle loads in the option `load_column`"
)


def read(job: Job) -> Traffic:
    text = None if is_workbook(job.data) else decode(job)
    if text and is_mon(text):
        return read_mon(job, text)
    table = open_table(job, Expected(lambda cells: has(job, cells, LOAD) or has(job, cells, _NTH_LOAD), _WANTED), text)
    loads, spacings = _per_axle(table, LOAD, _NTH_LOAD), _per_axle(table, SPACING, _NTH_SPACING)
    times, dated = _times(table)
    speed, declared = table.find(SPEED), table.find(_AXLES)
    given = {"time": times, "speed": speed and speed.measured(SPEED), "lane": _codes(table, LANE)}
    given["direction"] = _codes(table, DIRECTION)
    absent = np.full(len(table.row_numbers), math.nan)
    details = np.array([absent if values is None else values for values in given.values()]).T
    needed = [(index, name) for index, (name, values) in enumerate(given.items()) if values is not None]
    counts = absent if declared is None else declared.numbers()
    vehicles = Vehicles(job)
    for row, detail, count, weights, gaps in zip(
        table.row_numbers.tolist(), details, counts, loads, spacings, strict=False
    ):
        known = detail.tolist()
        if lacking := [name for index, name in needed if math.isnan(known[index])]:
            job.reject(row, f"has no {lacking[0]}")
        elif not math.isnan(count) and count != len(weights):
            job.reject(row, f"declares {count:g} axles but has {len(weights)} axle loads")
        else:
            vehicles.add(row, known, weights, gaps)
    _warn_of_unread(table, within_a_day=times is not None and not dated and not (times > DAY_S).any())
    table.describe()
    return vehicles.traffic(dated)


def _warn_of_unread(table: Table, within_a_day: bool) -> None:
    """Of columns that change what a row means."""
    for column in table.unclaimed():
        if _COUNT.matches(column.heading) and column.has_numbers:
            detail = "each row counts as one vehicle. If it stands for several, give a row for each."
        elif within_a_day and key(column.heading) == "day":
            detail = "all the times are taken as of one day. Give dates and times, or seconds from the record's start."
        else:
            continue
        table.job.warn("columns_skipped", f"The {column.name} is not read: {detail}")


def _per_axle(table: Table, role: Role, nth: Role) -> Iterator[list[float]]:
    """Each vehicle's values, from a column for each axle or from one that lists them all."""
    columns = [column for column in table.columns if column.role is None and nth.matches(column.heading)]
    if not columns or f"{role.name}_column" in table.job.options:
        return map(_unpadded, _listed(table.need(role), role))
    numbered = {_ordinal(column.heading): column for column in columns}
    if len(columns) > MOST_AXLES or not _is_run(sorted(numbered), len(columns)):
        names = listed(column.heading for column in columns)
        raise Unreadable(f"row {table.heading_row} has {names}; number up to {MOST_AXLES} axles once each, in a run")
    for column in columns:
        column.role = role.name
    filled = [numbered[number] for number in sorted(numbered)]
    empty = np.full(len(table.row_numbers), math.nan)
    values = np.array([empty if column.is_empty else column.measured(nth) for column in filled]).T
    return (_unpadded(vehicle.tolist()) for vehicle in values)


def _ordinal(heading: str) -> int:
    found = re.search(r"\d{1,6}", heading)
    return int(found[0]) if found else 0


def _is_run(numbers: list[int], count: int) -> bool:
    """1, 2, 3, or for spacings named by both their axles, 12, 23, 34."""
    return numbers in (list(range(count)), list(range(1, count + 1)), [int(f"{n}{n + 1}") for n in range(1, count + 1)])


def _listed(column: Column, role: Role) -> Iterator[list[float]]:
    """Cells such as "50 110 110". Their items pass through a column of their own, to be read like any numbers."""
    counts, blocks = [], []
    for position, cell in enumerate(column.texts()):
        items = re.findall(r"[^\s;|/\[\]]+", cell.replace(", ", " "))
        if len(items) == 1 and (cell.startswith("[") or not is_number(items[0])):
            items = items[0].split(",")
        elif len(items) == 1 and "," in cell and role is LOAD:
            raise column.fault(position, "part the axles by blanks or semicolons, as a comma may mark decimals")
        counts.append(len(items))
        if items:
            blocks.append("\0".join(items))
    cells = column.cells
    joined = ["\0" + "\0".join(blocks[start : start + 5000]) + "\0" for start in range(0, len(blocks), 5000)]
    rows = np.repeat(cells.row_numbers, counts)
    flat = Column(Cells(cells.job, cells.delimiter, rows, [joined, *cells.blocks]), 0, column.heading)
    values, ends = flat.measured(role), np.cumsum(counts)
    column.unit = flat.unit
    return (values[end - count : end].tolist() for count, end in zip(counts, ends, strict=True))


def _unpadded(values: list[float]) -> list[float]:
    while values and (values[-1] == 0 or math.isnan(values[-1])):
        values.pop()
    return values


def _times(table: Table) -> tuple[Floats | None, bool]:
    """Seconds, and whether they count from the epoch."""
    date, time = table.find(DATE), table.find(TIME)
    if date:
        seconds = seconds_since_epoch(table.job, date, time)
    elif time is None:
        return None, False
    elif is_number(next(filter(None, time.texts()), "")):
        return time.measured(TIME), False
    else:
        seconds = seconds_since_epoch(table.job, time, None)
    if not (seconds % 60).any() and len(np.unique(seconds)) < len(seconds):
        # Vehicles that seem to arrive together would be put on the span together.
        raise Unreadable(
            f"{(time or date or table.columns[0]).name} gives no seconds, so it cannot tell which vehicles met on the "
            "span; give times to the second or finer, or remove the dates and times"
        )
    return seconds, True


def _codes(table: Table, role: Role) -> Floats | None:
    """Whole numbers as they are, and names such as "north" numbered from 1."""
    if (column := table.find(role)) is None:
        return None
    names = sorted({text.casefold() for text in column.texts()} - {""})
    if all(map(is_number, names)):
        codes = column.numbers()
        column.refuse((codes % 1 > 0) | (abs(codes) > 1e6), "give a small whole number, or a name")
        return codes
    numbers = {name: float(number) for number, name in enumerate(names, 1)}
    table.job.summary[f"{role.name}_names"] = [name[:60] for name in names[:100]]
    return np.array([numbers.get(text.casefold(), math.nan) for text in column.texts()])


READER = Reader(Traffic, read, (LOAD, SPACING, TIME, DATE, SPEED, LANE, DIRECTION), ("date_order",))
