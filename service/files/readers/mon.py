"""Weigh-in-motion records in the fixed-width MON format."""

import re
from datetime import datetime
from itertools import islice

from models.schema.file_contents import Traffic
from service.files.job import Job
from service.files.readers.vehicles import Vehicles
from service.files.tables.moments import EPOCH
from service.files.tables.units import KILOGRAM
from service.files.text import lines

# After the id: day, month, year, hour, minute, ms, axles, (groups), gross kg, km/h, (length), lane, direction.
_VEHICLE = re.compile(r".{9}(..)(..)([12][0-9]{3})(..)(..)(.{5})(..)..(.{6})(...).{5}([0-9])([0-9]).{4}([ 0-9]+)")


def is_mon(text: str) -> bool:
    head = list(islice(filter(str.strip, lines(text)), 20))
    fitting = sum(bool(_VEHICLE.fullmatch(line.rstrip()) and line.replace(" ", "").strip().isdigit()) for line in head)
    return fitting >= min(len(head) / 2, 3)


def read_mon(job: Job, text: str) -> Traffic:
    job.summary["format"] = "mon"
    vehicles, count = Vehicles(job), 0
    for row, line in enumerate(lines(text), 1):
        if not (line := line.rstrip()):
            continue
        job.limits.check_rows(count := count + 1)
        try:
            vehicles.add(row, *_vehicle(line))
        except _Damaged as fault:
            job.reject(row, str(fault))
    return vehicles.traffic(dated=True)


class _Damaged(Exception):
    pass


def _vehicle(line: str) -> tuple[tuple[float, ...], list[float], list[float]]:
    try:
        if not (found := _VEHICLE.fullmatch(line)):
            raise ValueError
        *fields, rest = found.groups()
        day, month, year, hour, minute, milliseconds, axles, gross_kg, speed, lane, direction = map(int, fields)
        width = 10 * axles - 5
        if axles < 1 or len(rest) < width:
            raise _Damaged(f"ends before the last of its {axles} axles")
        values = [int(rest[start : start + 5]) for start in range(0, width, 5)]
    except ValueError:
        raise _Damaged("does not have numbers in the fixed widths of MON") from None
    try:
        moment = datetime(year, month, day, hour, minute)  # noqa: DTZ001
    except ValueError:
        raise _Damaged(f"has no real date and time: {year}-{month:02}-{day:02} {hour:02}:{minute:02}") from None
    if abs(sum(values[::2]) - gross_kg) > 0.05 * gross_kg + 100:
        raise _Damaged(f"has axles of {sum(values[::2])} kg in all, but a gross weight of {gross_kg} kg")
    details = ((moment - EPOCH).total_seconds() + milliseconds / 1000, speed / 3.6, lane, direction)
    return details, [kg * KILOGRAM.factor for kg in values[::2]], [mm / 1000 for mm in values[1::2]]
