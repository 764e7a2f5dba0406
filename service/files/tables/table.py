"""A table, and how a reader finds its quantities in it."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models.numerics.arrays import Floats, Integers
from service.files.job import Job, Unreadable, listed, quoted
from service.files.tables.column import Cells, Column
from service.files.tables.headings import Role, key

_LISTED_COLUMNS = 200


@dataclass
class Table:
    job: Job
    columns: list[Column]
    row_numbers: Integers
    heading_row: int | None
    titles: list[list[str]]
    """The rows above the table."""
    short_rows: Sequence[int]
    empty_rows: Sequence[int]
    """Between rows of data."""

    @property
    def title(self) -> str:
        return "\n".join(" ".join(filter(None, cells))[:2000] for cells in self.titles)

    def unclaimed(self) -> list[Column]:
        return [column for column in self.columns if column.role is None and not column.is_empty]

    def named(self, heading: str, option: str) -> Column:
        """The column that an option names."""
        exact = [column for column in self.columns if column.heading == heading]
        found = exact or [column for column in self.columns if key(column.heading) == key(heading)]
        if len(found) != 1:
            fault = "heads several columns; rename all but one" if found else f"is no heading; {self._headings}"
            raise Unreadable(f"the option `{option}` names {quoted(heading)}, which {fault}")
        return found[0]

    def find(self, role: Role) -> Column | None:
        """Claim the column of a quantity, if it has one."""
        option = f"{role.name}_column"
        if (heading := self.job.option(option)) is not None:
            column = self.named(heading, option)
        else:
            chosen = {key(value) for name, value in self.job.options.items() if name.endswith("_column")}
            found = [
                each for each in self.unclaimed() if role.matches(each.heading) and key(each.heading) not in chosen
            ]
            if not found:
                return None
            column = found[0] if len(found) == 1 else self._one_of(found, role)
        column.role = role.name
        return column

    def need(self, role: Role) -> Column:
        if (column := self.find(role)) is None:
            raise self.lacks(role)
        return column

    def lacks(self, role: Role) -> Unreadable:
        return Unreadable(
            f"row {self.heading_row} has no heading for the {role.name} with values below it; {self._headings}. "
            f"Name one in the option `{role.name}_column`"
        )

    def heading_numbers(self, texts: list[str]) -> Floats:
        """Numbers that stand in the headings, read by the same rules as those below."""
        cells = self.columns[0].cells
        rows = np.full(len(texts), self.heading_row)
        as_column = Cells(self.job, cells.delimiter, rows, [["\0" + "\0".join(texts) + "\0"], *cells.blocks])
        return Column(as_column, 0, "headings").numbers()

    def rows_where(self, chosen: ArrayLike) -> list[int]:
        rows: list[int] = self.row_numbers[np.asarray(chosen)].tolist()
        return rows

    def describe(self) -> None:
        """Put in the summary what each column was taken for."""
        headed = [column for column in self.columns if column.heading][:_LISTED_COLUMNS]
        if headed:
            self.job.summary["columns"] = [
                {"heading": column.heading[:200], "read_as": column.role, "unit": column.unit and column.unit.label}
                for column in headed
            ]

    @property
    def _headings(self) -> str:
        return f"the headings are {listed(column.heading for column in self.columns if column.heading)}"

    def _one_of(self, found: list[Column], role: Role) -> Column:
        """Columns that differ only in their unit are one."""
        units = [unit for column in found if (unit := role.unit_in(column.heading))]
        if len(set(units)) == len(found):
            first, *others = (column.numbers() * unit.factor for column, unit in zip(found, units, strict=True))
            rounding = 0.005 * np.nanmax(abs(first), initial=0)
            if rounding and all(np.allclose(first, other, 0.02, rounding, equal_nan=True) for other in others):
                return min(zip(found, units, strict=True), key=lambda pair: role.units.index(pair[1]))[0]
        raise Unreadable(
            f"row {self.heading_row} has several headings for the {role.name}, "
            f"{listed(column.heading for column in found)}; name one in the option `{role.name}_column`"
        )


def has(job: Job, headings: Iterable[str], role: Role) -> bool:
    """Whether a row has a heading for this quantity."""
    if (chosen := job.options.get(f"{role.name}_column")) is not None:
        return key(chosen) in map(key, headings)
    return any(map(role.matches, headings))


def filled_down(job: Job, column: Column) -> list[str]:
    """Names, where an empty cell repeats the one above, as it does under merged cells."""
    names, blanks, last = [], [], ""
    for row, name in zip(column.cells.row_numbers.tolist(), column.names(), strict=True):
        if not name and last:
            blanks.append(row)
        elif name != last:
            last = name
        names.append(last)
    job.warn_of_rows("filled_down", blanks, f"{column.name} is empty, and was taken to repeat the name above.")
    _warn_of_near_twins(job, column, names)
    return names


def _warn_of_near_twins(job: Job, column: Column, names: list[str]) -> None:
    """A slip in one row's name would cut a core or a record in two."""
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        if (twin := first.setdefault(plain, name)) != name:
            detail = "which were kept apart. If they are one, write them alike."
            job.warn("names_alike", f"The {column.name} has {quoted(twin)} and {quoted(name)}, {detail}")
            return
