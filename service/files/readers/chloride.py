"""Chloride profiles: a row for each slice, a row for each core, or a column for each core."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import ChlorideProfiles
from service.files.job import Job, Unreadable, listed, quoted
from service.files.readers.cores import Slices, as_cores
from service.files.readers.reader import Reader
from service.files.tables.column import Column, converted
from service.files.tables.headings import Role, Unit, bracketed, key
from service.files.tables.numerals import LARGEST, either_number, is_number
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, filled_down, has
from service.files.tables.units import AGE, MILLIMETRES, X, Y

_PERCENT = "(?:wt|mass|m|w)?(?:pct|percent)(?:by)?(?:wt|weight|mass|ww|mm)?(?:of)?"
_BY_MASS = "(?:wt|weight|mass)?"
_CONTENTS = (
    Unit("kg/m3", "kg(?:per)?m3"),
    Unit("lb/yd3", "lbs?(?:per)?(?:yd3|cy|cuyd)|pcy", 0.593276),
    Unit("% of cement", f"{_PERCENT}(?:cement|cem){_BY_MASS}", math.nan),
    Unit("% of binder", f"{_PERCENT}binder{_BY_MASS}", math.nan),
    Unit("% of concrete", f"{_PERCENT}(?:concrete|conc|sample){_BY_MASS}", math.nan),
    Unit("%", _PERCENT, math.nan),
    Unit("ppm", "ppm|mgkg", math.nan),
)
_CL = "(?:total|free|acidsoluble|watersoluble)?(?:chlorides?|chlorid|cl)(?:ions?)?(?:content|concentration|conc)?"
CHLORIDE = Role("chloride", f"{_CL}|concentration|content", _CONTENTS)
DEPTH = Role(
    "depth", "(?:mid|mean|average|avg|slice|sample)?depths?(?:mid|middle|midpoint|range|fromsurface)?", MILLIMETRES
)
CORE = Role("core", "(?:core|profile|specimen)(?:id|no|nr|number|name|ref)?")
GROUP = Role("group", "group|(?:bridge|structure)(?:name|id)?")
# Less sure, as a laboratory may number each slice as a sample.
_SAMPLE = replace(CORE, spelling="id|name|(?:sample|location)(?:id|no|nr|number|name|ref)?")
_ZONE = replace(GROUP, spelling="zone|member|element")
_FROM = replace(DEPTH, spelling="(?:depth)?(?:from|start|top|min)(?:depth)?")
_TO = replace(DEPTH, spelling="(?:depth)?(?:to|end|bottom|max)(?:depth)?")
_END = replace(DEPTH, spelling="(?:depth)?to")
_SLICE = Role("slice", "(?:slice|layer|increment)(?:id|no|nr|number)?|no|nr")

_NUMBER = r"[0-9]{1,6}(?:[.,][0-9]+)?"
_UP_TO = r" ?(?:-|–|—|to|\.\.) ?"
_RANGE = re.compile(rf"({_NUMBER}){_UP_TO}({_NUMBER})")
# With no unit, "C1" and "Cl_2" count the slices and are no depths.
_DEPTH_HEADING = re.compile(
    rf"(?:(?:cl|chlorides?|depth|d|x|z|c)[ _@]*(?:at[ _])?(?=.*[0-9][ _(\[]*(?:mm|cm|in)))?"
    rf"({_NUMBER}(?:{_UP_TO}{_NUMBER})?)"
    r"[ _]*[(\[]?(mm|cm|in|inch|inches)?[)\]]?(?: ?[(\[].*[)\]])?",
    re.IGNORECASE,
)

_WANTED = (
    'the depths of the slices: a heading such as "Depth (mm)", or headings that are depths, such as "5 mm". Name '
    "a column of depths in the option `depth_column` or, if each slice has a column, give the option `depths`, "
    'such as "A:5,B:15", with `depth_unit`'
)


def read(job: Job) -> ChlorideProfiles:
    given = _given_depths(job)

    def is_heading_row(cells: list[str]) -> bool:
        if given:
            return key(next(iter(given))) in map(key, cells)
        depths = [cell for cell in cells if _DEPTH_HEADING.fullmatch(cell)]
        # Bare numbers are depths only beside a heading for the cores; otherwise they are a row of data.
        labelled = has(job, cells, CORE) or has(job, cells, _SAMPLE) or sum(map(_has_unit, depths)) > 1
        by_column = has(job, cells, DEPTH) or (has(job, cells, _FROM) and has(job, cells, _TO))
        return (by_column and sum(map(bool, cells)) > 1) or (len(depths) > 1 and labelled)

    table = open_table(job, Expected(is_heading_row, _WANTED))
    details = _details(table)
    group = table.find(GROUP) or table.find(_ZONE)
    core = table.find(CORE) or table.find(_SAMPLE)
    depths = None if given else _depths(table)
    slices = _row_per_core(table, core, given) if depths is None else _by_depth(table, core, depths)
    profiles = as_cores(table, slices, details, filled_down(job, group) if group else None)
    table.describe()
    job.summary |= {
        "layout": slices.layout,
        "profiles": len(profiles),
        "slices": sum(len(profile.chloride) for profile in profiles),
        "empty_cells": int(np.isnan(slices.chloride).sum()),
        "profiles_with_age": sum(profile.age_years is not None for profile in profiles),
        "chloride_unit": slices.unit,
        "depth_range_mm": [min(each.depths_mm[0] for each in profiles), max(each.depths_mm[-1] for each in profiles)],
    }
    return ChlorideProfiles(unit=slices.unit, profiles=profiles)


def _details(table: Table) -> dict[str, Floats]:
    """What is said of whole cores."""
    details = {}
    age = table.find(AGE)
    if age and key(age.heading) == "exposure" and not age.has_values:
        # It names a class or a zone.
        age.role = None
    elif age:
        details[AGE.name] = age.measured(AGE)
        age.refuse(details[AGE.name] <= 0, "give an age above zero, or leave the cell empty")
    for role in (X, Y):
        if (column := table.find(role)) is None:
            continue
        # "Position" may as well head words or numbered places, and a fit needs none.
        if column.has_numbers and column.stated_unit(role):
            details[role.name] = column.measured(role)
        else:
            column.role = None
            table.job.warn("position_skipped", f"Not read as positions: {role.no_unit(column.name)}.")
    return details


def _has_unit(heading: str) -> bool:
    found = _DEPTH_HEADING.fullmatch(heading)
    return bool(found and found[2])


def _given_depths(job: Job) -> dict[str, str]:
    if (text := job.option("depths")) is None:
        return {}
    pairs = [[part.strip() for part in pair.rsplit(":", 1)] for pair in text.split(",")]
    if any(len(pair) != 2 or not all(pair) for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise Unreadable(f'the option `depths` is {quoted(text)}; give each heading once with its depth: "A:5,B:12.5"')
    return {heading: depth for heading, depth in pairs}  # noqa: C416


def _middle(cell: str, mark: str = ".") -> float | None:
    """Of a slice written as 10-20."""
    if not (found := _RANGE.fullmatch(cell)):
        return None
    top, bottom = (float(end.replace(",", ".")) for end in found.groups())
    return (top + bottom) / 2 if top < bottom else None


def _depths(table: Table) -> Floats | None:
    column, others = table.find(DEPTH), [each.heading for each in table.unclaimed()]
    # "Depth" beside "to", with no "from", is where each slice starts.
    is_start = any(map(_END.matches, others)) and not any(map(_FROM.matches, others))
    if column and (not is_start or "depth_column" in table.job.options):
        depths = column.measured(DEPTH, _middle)
        column.refuse(depths < 0, "depths run inwards from 0 at the surface")
        return depths
    top, bottom = column or table.find(_FROM), table.find(_END if column else _TO)
    if not (top and bottom):
        return None
    tops, bottoms = top.measured(DEPTH), bottom.measured(DEPTH)
    top.refuse(tops < 0, "depths run inwards from 0 at the surface")
    bottom.refuse(bottoms < tops, "a slice must end deeper than it starts")
    return (tops + bottoms) / 2


def _contents(table: Table, columns: list[Column]) -> tuple[Floats, str | None]:
    """A row of the result for each column, and their one unit."""
    job, below_limit = table.job, []

    def half_the_limit(cell: str, mark: str) -> float | None:
        limit = either_number(cell[1:].strip(" %"), mark) if cell[0] in "<≤" else None
        if limit is None or not 0 < limit < LARGEST:
            return None
        below_limit.append(cell)
        return limit / 2

    job.limits.check_rows(len(columns) * len(table.row_numbers), "slices")
    stated = [column.stated_unit(CHLORIDE) for column in columns]
    values = np.array([column.numbers(half_the_limit) for column in columns])
    units = set()
    for column, unit, contents in zip(columns, stated, values, strict=True):
        column.role = CHLORIDE.name
        column.refuse(contents < 0, "a chloride content cannot be negative; leave the cell empty if it is missing")
        units.add(unit.label if unit else bracketed(column.heading) if CHLORIDE.matches(column.heading) else None)
    if len(named := sorted(filter(None, units))) > 1:
        raise Unreadable(f"row {table.heading_row} gives chloride in {listed(named)}; use one unit throughout")
    if below_limit:
        detail = f"{len(below_limit):,} below the limit of detection, such as {quoted(below_limit[0])}"
        job.warn("below_detection", f"Of the contents, {detail}, were taken as half of that limit.")
    return values, next(iter(named), None)


def _by_depth(table: Table, core: Column | None, depths: Floats) -> Slices:
    job, count = table.job, len(depths)
    table.find(_SLICE)
    chloride = table.need(CHLORIDE) if core else table.find(CHLORIDE)
    columns = [chloride] if chloride else [column for column in table.unclaimed() if column.has_numbers]
    if not columns:
        raise table.lacks(CHLORIDE)
    values, unit = _contents(table, columns)
    measured = ~np.isnan(values).all(axis=0)
    if rows := table.rows_where(measured & np.isnan(depths)):
        raise Unreadable(f"row {rows[0]} has a chloride content but no depth; give one, or remove the row")
    job.warn_of_rows("values_missing", table.rows_where(~measured), "no chloride content, so left out.")
    if core:
        names = filled_down(job, core)
        core.refuse(np.array([not name for name in names]), "name the core")
        return Slices(names, np.arange(count), depths, values[0], "row_per_slice", unit)
    if chloride and len(np.unique(depths[measured])) < measured.sum():
        # Several cores would otherwise be fitted as one.
        raise Unreadable(f"depths repeat, so there are several cores, but {table.lacks(CORE)}")
    headings = ["1"] if chloride else list(map(Column.label, columns))
    if twice := [name for name, times in Counter(headings).items() if times > 1]:
        raise Unreadable(f"row {table.heading_row} names the core {quoted(twice[0])} twice; rename one")
    if not chloride and (unsure := [name for name in headings if not CORE.matches(name.rstrip("0123456789"))]):
        detail = "was taken as a core of its own. If one column holds all the contents, give `chloride_column`."
        job.warn("columns_assumed", f"Each of the columns {listed(unsure)} {detail}")
    names = [name for name in headings for _ in range(count)]
    layout = "row_per_slice" if chloride else "column_per_core"
    positions = np.tile(np.arange(count), len(columns))
    return Slices(names, positions, depths[positions], values.ravel(), layout, unit)


def _row_per_core(table: Table, core: Column | None, given: dict[str, str]) -> Slices:
    job, count = table.job, len(table.row_numbers)
    slices: list[tuple[Column, str, str | None]]
    if given:
        slices = [(table.named(heading, "depths"), depth, None) for heading, depth in given.items()]
    else:
        matched = ((column, _DEPTH_HEADING.fullmatch(column.heading)) for column in table.unclaimed())
        slices = [(column, found[1], found[2]) for column, found in matched if found]
    if not slices:
        raise table.lacks(DEPTH)
    values, unit = _contents(table, [column for column, _, _ in slices])
    depths = np.array([_slice_depths(table, *each) for each in slices])
    if rows := table.rows_where((~np.isnan(values) & ~(depths >= 0)).any(axis=0)):
        raise Unreadable(f"row {rows[0]} has a chloride content whose depth is missing or negative; give one")
    job.warn_of_rows("values_missing", table.rows_where(np.isnan(values).all(axis=0)), "no contents, so left out.")
    first = next((column for column in table.columns if not column.is_empty), None)
    if core is None and first and first.role is None:
        core, first.role = first, CORE.name
    unread = [] if given else [column for column in table.unclaimed() if column.has_values]
    if unread_slices := [column.heading for column in unread if re.search("[0-9]|^surface$", key(column.heading))]:
        mend = 'If they are slices, head them like "12.5 mm" or "10-20 mm", or give the option `depths`.'
        job.warn("columns_skipped", f"Left out the columns {listed(unread_slices)}, which name no depth. {mend}")
    names = list(core.names()) if core else [f"row {row}" for row in table.row_numbers]
    if core:
        core.refuse(np.array([not name for name in names]), "name the core, or give the option `core_column`")
    positions = np.repeat(np.arange(count), len(slices))
    names = [name for name in names for _ in slices]
    return Slices(names, positions, depths.T.ravel(), values.T.ravel(), "row_per_core", unit)


def _slice_depths(table: Table, column: Column, depth: str, unit_name: str | None) -> Floats:
    value = either_number(depth.replace(",", ".")) if is_number(depth) else _middle(depth)
    if value is None:
        source = table.named(depth, "depths")
        source.role = DEPTH.name
        return source.measured(DEPTH, _middle)
    where = f"the depth of {column.name}"
    unit = DEPTH.unit(table.job, DEPTH.unit_named(unit_name) if unit_name else None, where)
    if unit is None:
        raise DEPTH.no_unit(where)
    if not abs(value) < LARGEST:
        raise Unreadable(f"{where} is {quoted(depth)}; that is too large to be a measurement")
    return converted(np.full(len(table.row_numbers), value), unit)


READER = Reader(ChlorideProfiles, read, (CORE, DEPTH, CHLORIDE, AGE, GROUP, X, Y), ("depths",))
