"""Tables of incremental dynamic analysis: a row for each run, or a column for each record."""

import math
import re
from itertools import pairwise

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import IdaTable
from service.files.job import Job, Unreadable, listed, quoted
from service.files.readers.reader import Reader
from service.files.tables.column import Column
from service.files.tables.headings import Role, Unit, key
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, filled_down, has
from service.files.tables.units import AGE, INTENSITY, PERCENT, RATIO

RECORD = Role("record", "(?:record|rec|groundmotion|gm|motion|earthquake|eq|event|rsn)(?:id|no|number|name)?")
DEMAND = Role(
    "demand",
    "(?:max|maximum|peak)?(?:demand|edp|dm|m?idr|isdr?|theta|ductility|displacement"
    "|(?:inter)?(?:roof|stor(?:e)?y)?drift(?:ratio)?)(?:max)?",
    (RATIO, PERCENT, Unit("‰", "permille|mrad|mm(?:per)?m", 0.001)),
)
COLLAPSED = Role("collapsed", "(?:is)?collapsed?")
_AGE = Role(AGE.name, f"{AGE.spelling}|years?", AGE.units, AGE.usual_unit)

_WANTED = 'a heading for the intensity, such as "Sa (g)". Name one in the option `intensity_column`'
_FLAGS = dict.fromkeys(("1", "true", "yes", "y"), True) | dict.fromkeys(("0", "false", "no", "n", ""), False)
_OLDEST_YEARS = 1000


def read(job: Job) -> IdaTable:
    table = open_table(job, Expected(lambda cells: has(job, cells, INTENSITY) and sum(map(bool, cells)) > 1, _WANTED))
    record, age = table.find(RECORD), table.find(_AGE)
    intensity = table.need(INTENSITY)
    levels = intensity.measured(INTENSITY)
    intensity.refuse(~(levels >= 0), "give the intensity of the run")
    ages = age.measured(_AGE) if age else np.zeros(len(levels))
    if age:
        age.refuse(~((ages >= 0) & (ages <= _OLDEST_YEARS)), "give the structure's age, not a calendar year")
    names, demands, demand_name = _row_per_run(table, record) if record else _column_per_record(table)
    positions = np.arange(len(names)) % len(levels)
    at_rest = levels == 0
    job.warn_of_rows("points_skipped", table.rows_where(at_rest), "at zero intensity, so left out.")
    if rows := table.row_numbers[positions[(demands <= 0) & ~at_rest[positions]]].tolist():
        raise Unreadable(f'row {rows[0]} has a demand of zero or less; give the peak\'s size, or write "collapse"')
    columns = (ages[positions], levels[positions], table.row_numbers[positions], demands)
    runs = sorted(
        (years, name, level, row, demand)
        for name, years, level, row, demand in zip(names, *(column.tolist() for column in columns), strict=True)
        if level and not math.isnan(demand)
    )
    for first, second in pairwise(runs):
        if first[:3] == second[:3]:
            raise Unreadable(
                f"rows {first[3]} and {second[3]} both run {quoted(first[1])} at {first[2]:g} g; keep one, "
                "or tell them apart by the option `record_column` or `age_column`"
            )
    if not (survived := [run[4] for run in runs if run[4] < math.inf]):
        raise Unreadable("the table holds no run with a demand")
    if re.search("drift|idr|isd|theta", key(demand_name)) and max(survived) > 0.5:
        detail = 'If it is in per cent, give the option `demand_unit` as "%".'
        job.warn("check_unit", f"The drift reaches {max(survived):g}, which is large for a ratio. {detail}")
    table.describe()
    job.summary |= {
        "records": len({run[1] for run in runs}),
        "runs": len(runs),
        "collapses": len(runs) - len(survived),
        "ages_years": sorted({run[0] for run in runs})[:200] if age else None,
        "intensity_range_g": [min(run[2] for run in runs), max(run[2] for run in runs)],
        "demand_range": [min(survived), max(survived)],
    }
    return IdaTable(
        records=[run[1] for run in runs],
        age_years=[run[0] for run in runs] if age else None,
        intensities_g=[run[2] for run in runs],
        demands=[run[4] if run[4] < math.inf else None for run in runs],
        demand_name=demand_name,
    )


def _collapse(cell: str, _: str) -> float | None:
    return math.inf if cell.casefold() in ("collapse", "collapsed", "c", "inf", "infinity", "∞") else None


def _demands(column: Column, is_record: bool = False) -> Floats:
    """Infinite for a collapse."""
    column.role = DEMAND.name
    return column.ratios(DEMAND, _collapse, is_name=is_record)


def _row_per_run(table: Table, record: Column) -> tuple[list[str], Floats, str]:
    table.job.summary["layout"] = "row_per_run"
    names = filled_down(table.job, record)
    record.refuse(np.array([not name for name in names]), "name the record")
    return names, *_flagged(table, table.need(DEMAND))


def _flagged(table: Table, demand: Column) -> tuple[Floats, str]:
    demands = _demands(demand)
    unknown = np.zeros(len(demands), bool)
    if flag := table.find(COLLAPSED):
        unknown = np.isnan(demands) & np.array([not text for text in flag.texts()])
        detail = "neither a demand nor a word on collapse, as for a run that did not converge, so left out."
        table.job.warn_of_rows("values_missing", table.rows_where(unknown), detail)
        flags = [_FLAGS.get(text.casefold()) for text in flag.texts()]
        flag.refuse(np.array([each is None for each in flags]), "give 1 or 0, or true or false")
        demands[np.array(flags, bool)] = math.inf
    demand.refuse(np.isnan(demands) & ~unknown, 'give the demand, write "collapse", or remove the row')
    return demands, demand.heading


def _column_per_record(table: Table) -> tuple[list[str], Floats, str]:
    job, count = table.job, len(table.row_numbers)
    if demand := table.find(DEMAND):
        job.summary["layout"] = "row_per_run"
        return ["1"] * count, *_flagged(table, demand)
    columns = [column for column in table.unclaimed() if column.has_numbers or "collapse" in map(key, column.texts())]
    if not columns:
        raise table.lacks(DEMAND)
    job.limits.check_rows(count * len(columns), "runs")
    job.summary["layout"] = "column_per_record"
    demands = np.array([_demands(column, is_record=True) for column in columns])
    if len({(column.unit or RATIO).factor for column in columns}) > 1:
        raise Unreadable(f"row {table.heading_row} has only some records in % or ‰; use one unit throughout")
    taken = f"Each of the columns {listed(map(Column.label, columns))} was taken as one record's demands."
    job.warn("columns_assumed", f"{taken} If a row is a run, give `record_column` and `demand_column`.")
    detail = 'an empty cell was taken as a run not made. Write "collapse" where the structure collapsed.'
    job.warn_of_rows("values_missing", table.rows_where(np.isnan(demands).any(axis=0)), detail)
    names = [name for column in columns for name in [column.label()] * count]
    return names, demands.ravel(), "demand"


READER = Reader(IdaTable, read, (RECORD, INTENSITY, DEMAND, AGE, COLLAPSED))
