"""What a kind of analysis says about its result, apart from how any medium lays it out."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from models.schema.findings import Json
from service.reports.basis import Basis
from service.reports.dating import UNDATED, Calendar

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Column = Sequence[float | str | None]


@dataclass(frozen=True)
class Table:
    """Cells ready to be read. The first of each row names it."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    ages_years: Sequence[float] = ()
    """If the rows are named by years from construction, these, so that a calendar can date them."""

    def dated(self, calendar: Calendar) -> "Table":
        if not self.ages_years:
            return self
        rows = [[row[0] + calendar.aside(age), *row[1:]] for row, age in zip(self.rows, self.ages_years, strict=True)]
        return Table(self.title, self.headings, rows)


@dataclass(frozen=True)
class Chart:
    """A plot that is drawn only if a page asks for it."""

    title: str
    caption: str
    draw: Callable[["Axes"], None]
    wide: bool = False
    """Across the page rather than in half of it."""
    height_inches: float = 3.4
    legend_columns: int = 3


@dataclass(frozen=True)
class Section:
    """A part of the page, after the summary."""

    title: str
    paragraphs: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Snippet:
    """A part of the result that is meant to be pasted into another request."""

    use: str
    """Where it goes, without a full stop."""
    value: object

    @property
    def text(self) -> str:
        return json.dumps(self.value, ensure_ascii=False)


@dataclass(frozen=True)
class Summary:
    """What both the page and the terminal say first."""

    answer: str
    """One sentence."""
    remarks: Sequence[str]
    """What must be known to read the answer rightly."""
    tables: Sequence[Table]
    """The terminal's only tables. The page shows those of its sections instead."""
    snippet: Snippet | None = None


@dataclass(frozen=True)
class Headline:
    """One of the few figures by which a result is compared with others of its kind."""

    column: str
    """Its name in a sweep's CSV, with its unit, such as `service_life_years`. It is public."""
    label: str
    """With its unit, such as "Service life (years)"."""
    value: float | str | None
    """None where there is no number to rely on."""
    text: str | None = None
    """As a table shows it, such as "over 100". By default the value, to three significant figures."""
    interval: tuple[float | None, float | None] | None = None
    """The 95 % interval, for the CSV and for error bars. Give a pair in every result or in none."""
    interval_text: str | None = None
    """Rounded to suit `text`."""


@dataclass(frozen=True)
class Trace:
    """A result's main curve, to be drawn on one plot with those of others. None is a gap."""

    title: str
    x_label: str
    y_label: str
    x: Sequence[float]
    y: Sequence[float | None]
    band: tuple[Sequence[float | None], Sequence[float | None]] | None = None
    """Lower and upper ends, shaded if the curves are few."""
    level: tuple[str, float] | None = None
    """A label and the height of a line to read the curves against, such as the target."""


@dataclass(frozen=True)
class Comparison:
    """What a sweep shows of one of its cases."""

    headlines: Sequence[Headline]
    """About two to five. The cases are ranked by the first whose values differ, so put the main one first."""
    trace: Trace | None = None
    """Without it, the main headline is plotted case by case."""


class Presenter(ABC):
    """One kind's result. The name, warnings, inputs, seed and engine version are shown for it."""

    subject: ClassVar[str]
    """What this kind finds, as a title."""

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        self.request, self.result, self.calendar = request, result, calendar

    @abstractmethod
    def summary(self) -> Summary:
        """The answer."""

    @abstractmethod
    def sections(self) -> Sequence[Section]:
        """The evidence for the answer."""

    @abstractmethod
    def columns(self) -> dict[str, Column]:
        """The CSV's columns, of equal length. Their names and order are public: add only at the end."""

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        """The reference periods, assumptions and models. They hold even where the result has no number to show."""
        return Basis()

    def inputs(self) -> Json:
        """What the report lists as the inputs."""
        return self.request

    def comparison(self) -> Comparison:
        """What a sweep shows of this result. Every kind gives it but `sweep`, which cannot be swept."""
        raise NotImplementedError


def key_steps(count: int, most: int) -> list[int]:
    """At most `most` of `count` rows, a round stride apart, and the last."""
    strides = (factor * 10**power for power in range(9) for factor in (1, 2, 4, 5))
    stride = next(stride for stride in strides if count - 1 <= stride * (most - 1))
    return [*range(0, count - 1, stride), count - 1]
