"""Surveys: values at listed positions, or on a grid."""

import re
from dataclasses import replace

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import Survey
from service.files.job import Job, Unreadable, listed
from service.files.readers.reader import Reader
from service.files.tables.column import Column, converted
from service.files.tables.headings import Role, key
from service.files.tables.numerals import is_number
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, has
from service.files.tables.units import MILLIMETRES, PERCENT, X, Y

VALUE = Role("value", "values?|readings?|measurements?")
_SIZE = replace(VALUE, units=(*MILLIMETRES, PERCENT))
_LABEL = Role("label", "(?:point|reading|test|location)?(?:id|no|nr|number|name)|point|index")
_CORNER = replace(X, spelling="yx|xy")
_WANTED = 'a heading for the position, such as "x (m)", or the numbers of a grid. Name one in the option `x_column`'

_Points = tuple[Floats, Floats | None, Floats, Column | None]
"""The positions, the values, and their column if they have one."""


def read(job: Job) -> Survey:
    def is_heading_row(cells: list[str]) -> bool:
        return (has(job, cells, X) or has(job, cells, _CORNER)) and sum(map(bool, cells)) > 1

    table = open_table(job, Expected(is_heading_row, _WANTED, bare="x_column" not in job.options))
    corner = next((column for column in table.columns if _CORNER.matches(column.heading)), None)
    if table.heading_row is None:
        x, y, values, column = _grid(table)
    else:
        x, y, values, column = _labelled_grid(table, corner.index) if corner else _listed(table)
    quantity, unit = (column.heading or None, column.unit) if column else (None, None)
    kept = ~np.isnan(values)
    if not kept.any():
        raise Unreadable("the table holds no values")
    x, y, values = x[kept], None if y is None else y[kept], values[kept]
    if repeats := len(x) - len(np.unique(x if y is None else x + 1j * y)):
        mend = " If the survey has two dimensions, give the option `y_column`." if y is None else ""
        job.warn("positions_repeat", f"Of the values, {repeats:,} are at the position of an earlier one.{mend}")
    job.summary |= {
        "points": len(values),
        "quantity": quantity,
        "x_range_m": _range(x),
        "y_range_m": None if y is None else _range(y),
        "value_range": _range(values),
    }
    return Survey(
        quantity=quantity,
        unit=unit.label if unit else None,
        unit_mm=unit.factor if unit and unit is not PERCENT else None,
        x_m=x.tolist(),
        y_m=None if y is None else y.tolist(),
        values=values.tolist(),
    )


def _range(values: Floats) -> list[float]:
    return [float(values.min()), float(values.max())]


def _listed(table: Table) -> _Points:
    along, across, value = table.need(X), table.find(Y), table.find(VALUE)
    if value is None:
        others = [
            column for column in table.unclaimed() if _may_be_values(column) and not _LABEL.matches(column.heading)
        ]
        if not others:
            raise table.lacks(VALUE)
        if len(others) > 1:
            names = listed(column.heading for column in others)
            raise Unreadable(f"row {table.heading_row} has {names}; name one of them in the option `value_column`")
        value = others[0]
        value.role = VALUE.name
    # A resistivity's "kOhm cm" ends in a length, and is none.
    if not re.search("ohm|ω", key(value.heading)):
        value.stated_unit(_SIZE)
    values = value.numbers()
    table.job.warn_of_rows("values_missing", table.rows_where(np.isnan(values)), "no value, so left out.")
    x, y = along.measured(X), across.measured(Y) if across else None
    for column, positions in ((along, x), (across, y)):
        if column and positions is not None:
            column.refuse(np.isnan(positions) & ~np.isnan(values), "give the position, or remove the row")
    table.describe()
    table.job.summary["layout"] = "positions"
    return x, y, values, value


def _may_be_values(column: Column) -> bool:
    return column.has_numbers or bool(re.fullmatch(r"[0-9.,]+ ?(?:[mc]?m|in|ft)", next(filter(None, column.texts()))))


def _grid(table: Table) -> _Points:
    job = table.job
    filled = [column.index for column in table.unclaimed()]
    job.limits.check_rows((filled[-1] - filled[0] + 1) * len(table.row_numbers), "cells in a grid")
    grid = np.array([column.numbers() for column in table.columns[filled[0] : filled[-1] + 1]]).T
    if min(grid.shape) > 2 and np.isnan(grid[0, 0]) and _is_axis(grid[0, 1:]) and _is_axis(grid[1:, 0]):
        raise Unreadable(
            f"row {table.row_numbers[0]} and the first column look like positions; "
            'if they are, write "y/x (m)" in the corner, with their unit'
        )
    if table.short_rows and table.columns[0].cells.delimiter == " ":
        raise Unreadable(f'row {table.short_rows[0]} has too few values to tell which is missing; write "-" for it')
    across, down = job.positive("x_spacing_m"), job.positive("y_spacing_m")
    if (across is None and grid.shape[1] > 1) or (down is None and grid.shape[0] > 1):
        raise Unreadable(
            f"from row {table.row_numbers[0]} the file is a grid of {grid.shape[0]} rows and {grid.shape[1]} columns "
            "with no positions; give the options `x_spacing_m` (between columns) and `y_spacing_m` (between rows). "
            'If its columns are positions and values instead, head them "x (m), y (m), value" or give `x_column`'
        )
    if any(len(edge) > 3 and _is_axis(edge) and np.ptp(np.diff(edge)) < 1e-9 for edge in (grid[0], grid[:, 0])):
        detail = "The grid's first row or column goes in even steps. It was read as values; if it is labels, remove it."
        job.warn("labels_suspected", detail)
    detail = 'skipped, taking no place in the grid. Write "-" in a row that was not surveyed.'
    job.warn_of_rows("empty_rows", table.empty_rows, detail)
    x, y = (
        np.arange(count, dtype=np.float64) * (step or 0.0)
        for count, step in ((grid.shape[1], across), (grid.shape[0], down))
    )
    return _spread(job, x.round(12), y.round(12), grid)


def _labelled_grid(table: Table, index: int) -> _Points:
    """The corner names the rows' axis and then the columns': "y/x (m)"."""
    corner, columns = table.columns[index], [column for column in table.columns[index + 1 :] if column.heading]
    if not columns or not all(is_number(column.heading) for column in columns):
        raise Unreadable(f"row {table.heading_row} starts as the positions of a grid; make the rest of it numbers")
    table.job.limits.check_rows(len(columns) * len(table.row_numbers), "cells in a grid")
    down = corner.measured(_CORNER)
    corner.refuse(np.isnan(down), "give the row's position")
    assert corner.unit is not None
    across = converted(table.heading_numbers([column.heading for column in columns]), corner.unit)
    grid = np.array([column.numbers() for column in columns]).T
    if key(corner.heading).startswith("x"):
        return _spread(table.job, down, across, grid.T)
    return _spread(table.job, across, down, grid)


def _is_axis(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _spread(job: Job, x: Floats, y: Floats, grid: Floats) -> _Points:
    empty = int(np.isnan(grid).sum())
    job.summary |= {"layout": "grid", "grid_rows": len(y), "grid_columns": len(x), "empty_cells": empty}
    return np.tile(x, len(y)), np.repeat(y, len(x)) if len(y) > 1 else None, grid.ravel(), None


READER = Reader(Survey, read, (X, Y, VALUE), ("x_spacing_m", "y_spacing_m"))
