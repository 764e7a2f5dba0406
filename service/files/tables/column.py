"""One column's cells, as text and as numbers."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models.numerics.arrays import Floats, Integers
from service.files.job import Job, Unreadable, quoted
from service.files.tables.headings import Role, Unit, bracketed, scale_factor, unbracketed
from service.files.tables.numerals import AMBIGUOUS, LARGEST, MISSING, PROOF_OF, either_number
from service.files.tables.units import MAYBE_PERCENT, RATIO

Special = Callable[[str, str], float | None]
"""Reads a cell that is no plain number, given the decimal mark. None if it cannot either."""

_MARKS = {"point": ".", "comma": ","}
_WITH_UNIT = re.compile(r"[0-9]\s?([A-Za-z]{1,6}(?:/[a-z]{1,3}[23²³]?)?)\0")
_NOT_PLAIN = {".": re.compile(r"[^-+0-9.eE\0]"), ",": re.compile(r"[^-+0-9,eE\0]")}


@dataclass
class Cells:
    """What the columns of one table share."""

    job: Job
    delimiter: str | None
    row_numbers: Integers
    blocks: list[list[str]]
    """For each column, its cells in runs, each cell between two NULs. A string for each cell takes ten times more."""
    measured_marks: set[str] = field(default_factory=set)
    """The decimal marks proven by the columns that have been read as numbers so far."""

    @cached_property
    def proven_marks(self) -> set[str]:
        return _proven([block for column in self.blocks for block in column])


@dataclass
class Column:
    cells: Cells
    index: int
    heading: str
    role: str | None = field(default=None, init=False)
    unit: Unit | None = field(default=None, init=False)

    @property
    def name(self) -> str:
        return f"column {quoted(self.heading)}" if self.heading else f"column {self.index + 1}"

    @property
    def is_empty(self) -> bool:
        return not any(block.strip("\0") for block in self._blocks)

    @property
    def has_numbers(self) -> bool:
        return any(re.search(r"\0[-+−]?[.,]?[0-9][-+0-9.,eE %]*\0", block) for block in self._blocks)

    @property
    def has_values(self) -> bool:
        """Whether any cell starts as a number, be it a range or have a unit."""
        return any(re.search(r"\0[-+−<≤]? ?[.,]?[0-9]", block) for block in self._blocks)

    @property
    def is_ambiguous(self) -> bool:
        """Whether it has a cell such as 1,234, which only `mark` settles."""
        return any(map(AMBIGUOUS.search, self._blocks))

    @cached_property
    def in_percent(self) -> bool:
        """Whether the cells themselves carry a per cent sign."""
        return any("%\0" in block for block in self._blocks)

    def label(self) -> str:
        """What a column that holds one core or record calls it."""
        return (unbracketed(self.heading) if self.unit else self.heading) or self.name

    def names(self) -> Iterator[str]:
        """The cells, with every kind of blank made a plain one, and each letter written one way."""
        return (" ".join(unicodedata.normalize("NFC", text).split()) for text in self.texts())

    def texts(self) -> Iterator[str]:
        for block in self._blocks:
            yield from block[1:-1].split("\0")

    def text(self, position: int) -> str:
        return next(cell for index, cell in enumerate(self.texts()) if index == position)

    def fault(self, position: int, mend: str) -> Unreadable:
        cell = self.text(position)
        row = self.cells.row_numbers[position]
        return Unreadable(f"row {row}, {self.name}, is {quoted(cell) if cell else 'empty'}; {mend}")

    def refuse(self, wrong: NDArray[np.bool_], mend: str) -> None:
        if wrong.any():
            raise self.fault(int(wrong.argmax()), mend)

    def numbers(self, special: Special | None = None) -> Floats:
        """The values as written, with NaN for an empty cell."""
        values = np.empty(len(self.cells.row_numbers))
        start = 0
        for block in self._blocks:
            read = self._plain(block) or [
                self._number(cell, position, special) for position, cell in enumerate(block[1:-1].split("\0"), start)
            ]
            values[start : start + len(read)] = read
            start += len(read)
        self.refuse(np.isfinite(values) & (abs(values) > LARGEST), "that is too large to be a measurement")
        return values

    def stated_unit(self, role: Role) -> Unit | None:
        """The unit in the heading, the cells or the role's option."""
        stated = self._unit_in_cells(role, role.unit_in(self.heading))
        if self.in_percent and not (stated and stated.label.startswith("%")):
            if stated or not (stated := role.unit_named("%")):
                raise Unreadable(f"{self.name} has cells in %, which cannot be its unit; format them as numbers")
            self.refuse(
                np.array([cell.casefold() not in MISSING and cell[-1:].isdigit() for cell in self.texts()]),
                "other cells of the column are in %, so write this one likewise",
            )
        self.unit = role.unit(self.cells.job, stated, self.name)
        return self.unit

    def measured(self, role: Role, special: Special | None = None) -> Floats:
        """The values in the unit that is kept."""
        # Something in brackets may be a unit that we do not know.
        unit = self.stated_unit(role) or (None if bracketed(self.heading) else role.usual_unit)
        if unit is None:
            raise role.no_unit(self.name)
        self.unit = unit
        return self._in(unit, special)

    def ratios(self, role: Role, special: Special | None = None, is_name: bool = False) -> Floats:
        """The same for a quantity that needs no unit. `is_name` says that the heading names a case, not a quantity."""
        unit = self.stated_unit(role)
        if unit is None and re.search("‰|per ?mille", self.heading, re.IGNORECASE):
            raise Unreadable(f"{self.name} is scaled; give the values themselves, from 0 to 1 or in %")
        values = self._in(unit or RATIO, special, is_name)
        if unit is None and re.search(MAYBE_PERCENT, self.heading[:200], re.IGNORECASE):
            raise role.no_unit(self.name)
        return values

    def _in(self, unit: Unit, special: Special | None, is_name: bool = False) -> Floats:
        if factor := scale_factor(self.heading, is_name):
            # "× 1000" says to some that the values have been multiplied, and to others that they must be.
            raise Unreadable(f"{self.name} is scaled by {quoted(factor)}; give the values themselves, and drop it")
        return converted(self.numbers(special), unit)

    @cached_property
    def mark(self) -> str:
        """The decimal mark that settles cells such as 1,234. Any other cell can be read only one way."""
        job = self.cells.job
        chosen = job.choice("decimal", _MARKS)
        proven = _proven(self._blocks)
        # The first such cell with each mark.
        doubtful = {_mark_in(cell): cell for block in self._blocks[::-1] for cell in AMBIGUOUS.findall(block)[::-1]}
        self.cells.measured_marks |= proven
        if chosen:
            mark = _MARKS[chosen]
        elif doubtful:
            mark = self._settle(doubtful, proven or self._proven_elsewhere(doubtful))
        else:
            mark = "," if proven == {","} else "."
        if mark == "," or "decimal" not in job.summary:
            job.summary["decimal"] = "comma" if mark == "," else "point"
        return mark

    def _unit_in_cells(self, role: Role, headed: Unit | None) -> Unit | None:
        """Take a unit off cells such as "5 mm". Any other than the first is then refused as no number."""
        found = next(filter(None, map(_WITH_UNIT.search, self._blocks)), None)
        if not found or not (unit := role.unit_named(found[1])) or headed not in (None, unit):
            return headed
        if headed is None:
            bare = np.array([cell[-1:].isdigit() and not cell.endswith(found[1]) for cell in self.texts()])
            self.refuse(bare, f"other cells of the column are in {unit.label}, so put the unit in the heading")
        suffix = re.compile(rf"(?<=[0-9])\s?{re.escape(found[1])}(?=\0)")
        self._blocks[:] = [suffix.sub("", block) for block in self._blocks]
        return unit

    def _proven_elsewhere(self, doubtful: dict[str, str]) -> set[str]:
        cells = self.cells
        # Cores numbered 1.1 and 1.2 must not turn a content of 1,234 into a thousand and more.
        if "," in doubtful and cells.proven_marks == {"."} and cells.delimiter != ",":
            return cells.measured_marks
        return cells.proven_marks

    def _settle(self, doubtful: dict[str, str], proven: set[str]) -> str:
        delimiter = self.cells.delimiter
        if "," not in doubtful and "," not in proven and delimiter in (",", " ", None):
            return "."
        # A workbook's own numbers say nothing of how someone typed its text.
        if len(proven) == 1 and (delimiter is not None or proven == {","}):
            return next(iter(proven))
        cell = doubtful.get(",") or doubtful["."]
        position = next(index for index, text in enumerate(self.texts()) if text.rstrip(" %") == cell)
        mend = f'its "{_mark_in(cell)}" may mark decimals or thousands: give the option `decimal` as "point" or "comma"'
        raise self.fault(position, mend)

    @property
    def _blocks(self) -> list[str]:
        return self.cells.blocks[self.index]

    def _plain(self, block: str) -> list[float] | None:
        if _NOT_PLAIN[self.mark].search(block):
            return None
        try:
            values = [float(cell or "nan") for cell in block[1:-1].replace(",", ".").split("\0")]
        except ValueError:
            return None
        return None if math.inf in values or -math.inf in values else values

    def _number(self, cell: str, position: int, special: Special | None) -> float:
        if cell.casefold() in MISSING:
            return math.nan
        value = either_number(cell.removesuffix("%").rstrip(), self.mark)
        if value is not None and math.isfinite(value):
            return value
        if special and (value := special(cell, self.mark)) is not None:
            return value
        if re.match(r"\d{4}-\d\d-\d\dT", cell):
            raise self.fault(position, "a spreadsheet has turned it into a date: format the column as text, and retype")
        raise self.fault(position, "give a number, with any unit in the heading, or leave the cell empty")


def converted(values: Floats, unit: Unit) -> Floats:
    """Rounded to 13 digits of the largest, so that 0.3 cm is 3 mm and not 3.0000000000000004."""
    if unit.factor == 1:
        return values
    scaled = values * unit.factor
    largest = abs(scaled[np.isfinite(scaled)]).max(initial=0)
    return scaled.round(13 - math.ceil(math.log10(largest))) if largest > 1e-100 else scaled


def _proven(blocks: list[str]) -> set[str]:
    return {
        mark
        for mark, proof in PROOF_OF.items()
        if any(("," in block or "." in block) and proof.search(block) for block in blocks)
    }


def _mark_in(cell: str) -> str:
    return "," if "," in cell else "."
