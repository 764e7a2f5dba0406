"""Ground motions: one channel of acceleration, from a known format or from plain columns."""

import math
import re

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import GroundMotion
from service.files.job import Job, Unreadable, listed, quoted
from service.files.readers.accelerograms import (
    ACCELERATION,
    STEP,
    Channel,
    Recording,
    header_number,
    is_vertical,
    read_known_format,
    stated_unit,
)
from service.files.readers.reader import Reader
from service.files.tables.column import Column
from service.files.tables.headings import Role, bracketed, key, unbracketed
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, has
from service.files.tables.units import SECONDS
from service.files.tables.workbook import is_workbook
from service.files.text import decode

TIME = Role("time", "time|t", SECONDS, SECONDS[0])

_STATED_STEP = re.compile(
    rf"\b(?:dt|time[ _]?step|spacing|interval)\b(?: of| is| ?\(s\))?[ :=]*((?>{STEP}))(?! ?(?:[kcm]?m|ft|hz)\b) ?(ms)?",
    re.IGNORECASE,
)
_STATED_COUNT = re.compile(r"\b([0-9]{1,9}) (?:points|samples)|\bnpts[ :=]*([0-9]{1,9})", re.IGNORECASE)
_WANTED = "samples of acceleration, nor is the file in AT2, ASA 2.0 or ESM format"
_LONGEST_STEP_S = 0.5
_STRONG_G, _IMPOSSIBLE_G = 3, 10


def read(job: Job) -> GroundMotion:
    text = None if is_workbook(job.data) else decode(job)
    recording = (read_known_format(job, text) if text else None) or _columns(job, text)
    channel = _chosen(job, recording.channels)
    if len(channel.values) < 2 or not channel.values.any():
        raise Unreadable("the record holds no motion: it needs two or more samples, not all zero")
    step = _time_step(job, channel)
    unit = ACCELERATION.unit(job, channel.unit, "the record")
    if unit is None:
        raise ACCELERATION.no_unit(f"the record, whose peak is {abs(channel.values).max():.4g},")
    acceleration = channel.values * unit.factor
    peak = float(abs(acceleration).max())
    if peak > _IMPOSSIBLE_G:
        raise Unreadable(
            f"read in {unit.label}, the record peaks at {peak:.4g} g, beyond any earthquake; check the unit"
        )
    if peak > _STRONG_G:
        job.warn(
            "check_unit", f"Read in {unit.label}, the record peaks at {peak:.3g} g, which is rare. Check the unit."
        )
    if channel.vertical:
        job.warn("vertical_channel", f"Channel {channel.name} is vertical, but analyses shake the structure sideways.")
    job.summary |= {
        "title": recording.title,
        "channel": channel.name,
        "channels": [each.name for each in recording.channels if each.name],
        "acceleration_unit": unit.label,
        "points": len(acceleration),
        "time_step_s": step,
        "duration_s": round(step * (len(acceleration) - 1), 9),
        "pga_g": peak,
    }
    return GroundMotion(
        title=recording.title, channel=channel.name, time_step_s=step, acceleration_g=acceleration.tolist()
    )


def _chosen(job: Job, channels: list[Channel]) -> Channel:
    if (name := job.option("channel")) is None:
        return max(channels, key=lambda each: (not each.vertical, abs(each.values).max(initial=0) * _factor(each)))
    named = [each for each in channels if key(each.name or "") == key(name)]
    if named := named or [each for index, each in enumerate(channels, 1) if str(index) == name]:
        return named[0]
    names = listed(each.name or str(index) for index, each in enumerate(channels, 1))
    raise Unreadable(f"the option `channel` is {quoted(name)}; give one of {names}")


def _factor(channel: Channel) -> float:
    return channel.unit.factor if channel.unit else 1


def _time_step(job: Job, channel: Channel) -> float:
    given, stated = job.positive("time_step_s"), channel.time_step_s
    if given and stated and not math.isclose(given, stated, rel_tol=1e-3):
        raise Unreadable(f"the file's time step is {stated:g} s, but the option `time_step_s` is {given:g}; drop it")
    if (step := stated or given) is None:
        raise Unreadable("the file gives neither times nor a time step; give the option `time_step_s`")
    if not 1e-6 <= step <= _LONGEST_STEP_S:
        raise Unreadable(f"the time step is {step:g} s, which no accelerograph has; check it, or give `time_unit`")
    return step


def _columns(job: Job, text: str | None) -> Recording:
    def is_heading_row(cells: list[str]) -> bool:
        return has(job, cells, ACCELERATION) or (has(job, cells, TIME) and sum(map(bool, cells)) > 1)

    table = open_table(job, Expected(is_heading_row, _WANTED, bare=True), text)
    unit, stated = stated_unit(table.title), _STATED_STEP.search(table.title)
    step = header_number(stated[1], "time step") / (1000 if stated[2] else 1) if stated else None
    title = table.title.removeprefix("sep=").strip("#;,| \n").partition("\n")[0][:200] or None
    time = table.find(TIME) or _rising_first_column(table)
    if time:
        step = _even_step(job, time) or step
    if table.heading_row is None:
        return Recording(title, [Channel(name, values, unit, step) for name, values in _bare_channels(table)])
    channels = []
    for column in _headed_channels(table):
        column.role = ACCELERATION.name
        own, inside = column.stated_unit(ACCELERATION), bracketed(column.heading)
        # Something in brackets that is no direction may be a unit that we do not know, and not the title's.
        if own is None and (not inside or ACCELERATION.matches(inside)):
            own = unit
        vertical = any(map(is_vertical, re.split("[ _]", column.heading[:200])))
        channels.append(Channel(unbracketed(column.heading) or None, _samples(column), own, step, vertical))
    table.describe()
    return Recording(title, channels)


def _headed_channels(table: Table) -> list[Column]:
    if "acceleration_column" in table.job.options:
        return [table.need(ACCELERATION)]
    others = table.unclaimed()
    # "x" and "v" may head a displacement and a velocity, so a unit of acceleration says more than a name.
    with_unit = [column for column in others if ACCELERATION.unit_in(column.heading)]
    if found := with_unit or [column for column in others if ACCELERATION.matches(column.heading)]:
        return found
    raise table.lacks(ACCELERATION)


def _samples(column: Column) -> Floats:
    values = column.numbers()
    column.refuse(np.isnan(values), "a record can have no gaps")
    return values


def _rising_first_column(table: Table) -> Column | None:
    first, *others = table.unclaimed()
    if not others or not first.has_numbers or ACCELERATION.matches(first.heading) or len(table.row_numbers) < 3:
        return None
    steps = np.diff(first.numbers())
    if table.job.options.get("layout", "").lower() == "rows" or (steps >= 0).mean() < 0.9 or (steps > 0).mean() < 0.4:
        return None
    first.role = TIME.name
    return first


def _even_step(job: Job, column: Column) -> float | None:
    """None where the column only counts the samples."""
    times = column.measured(TIME)
    column.refuse(np.isnan(times), "give every sample's time")
    if len(times) < 2:
        return None
    steps = np.diff(times)
    usual = float(np.median(steps))
    # Printed times are rounded, but a lost sample or a change of rate is more than that.
    column.refuse(
        np.r_[False, ~(abs(steps - usual) < 0.3 * usual)], f"samples must be evenly spaced, here by {usual:g} s"
    )
    step = float(f"{(times[-1] - times[0]) / len(steps):.9g}")
    drift = abs(times - times[0] - step * np.arange(len(times)))
    column.refuse(drift > 0.5 * step, f"samples must be evenly spaced, here by {step:g} s")
    return None if step == 1 else step


def _bare_channels(table: Table) -> list[tuple[str | None, Floats]]:
    job, columns = table.job, table.unclaimed()
    timed = any(column.role for column in table.columns)
    if len(columns) == 1:
        return [(None, _samples(columns[0]))]
    job.limits.check_rows(len(columns) * len(table.row_numbers), "samples")
    if job.choice("layout", ("rows", "channels")) == "channels" or timed:
        if "channel" not in job.options:
            # They may be velocity and displacement as well as other directions.
            raise Unreadable(f"{len(columns)} columns of samples have no headings; give the option `channel`, from 1")
        return [(str(index), _samples(column)) for index, column in enumerate(columns, 1)]
    values = np.array([column.numbers() for column in columns]).T.ravel()
    count = int(np.flatnonzero(~np.isnan(values)).max(initial=-1)) + 1
    if len(gaps := np.flatnonzero(np.isnan(values[:count]))):
        raise columns[gaps[0] % len(columns)].fault(gaps[0] // len(columns), "a record can have no gaps")
    # Channels would fill the last row, and be as long as the header's count each.
    declared = _STATED_COUNT.search(table.title)
    as_declared = declared and abs(int(declared[1] or declared[2]) - count) < min(len(columns), count / 4)
    if count == len(values) and not as_declared and "layout" not in job.options:
        raise Unreadable(
            f"from row {table.row_numbers[0]}, each row has {len(columns)} samples and no time; give the option "
            '`layout` as "rows" if they follow one another, or as "channels" if each column is one'
        )
    job.summary["layout"] = "rows"
    return [(None, values[:count])]


READER = Reader(GroundMotion, read, (TIME, ACCELERATION), ("channel", "time_step_s", "layout"))
