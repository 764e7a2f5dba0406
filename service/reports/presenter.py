"""What a kind of analysis says about its result, apart from how any medium lays it out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from models.schema.findings import Json

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Column = Sequence[float | str | None]


@dataclass(frozen=True)
class Table:
    """Cells ready to be read. The first of each row names it."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Chart:
    """A plot that is drawn only if a page asks for it."""

    title: str
    caption: str
    draw: Callable[["Axes"], None]


@dataclass(frozen=True)
class Section:
    """A part of the page, after the summary."""

    title: str
    paragraphs: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Summary:
    """What both the page and the terminal say first."""

    answer: str
    """One sentence."""
    remarks: Sequence[str]
    """What must be known to read the answer rightly."""
    tables: Sequence[Table]
    """The terminal's only tables. The page shows those of its sections instead."""


class Presenter(ABC):
    """One kind's result. The name, warnings, inputs, seed and engine version are shown for it."""

    subject: ClassVar[str]
    """What this kind finds, as a title."""

    def __init__(self, request: Json, result: Json) -> None:
        self.request, self.result = request, result

    @abstractmethod
    def summary(self) -> Summary:
        """The answer."""

    @abstractmethod
    def sections(self) -> Sequence[Section]:
        """The evidence for the answer."""

    @abstractmethod
    def columns(self) -> dict[str, Column]:
        """The CSV's columns, of equal length. Their names and order are public: add only at the end."""
