"""A tornado plot: each input's effects as bars from zero, the largest at the top."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.palette import BLUE, INK, ORANGE
from service.reports.svg import lettering

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_THICKNESS = 0.38


@dataclass(frozen=True)
class Bar:
    change: Json | None
    """With its `value`, `lower` and `upper`. None where it is withheld."""
    bound: float | None = None
    """For a withheld change: a value that it is estimated to lie beyond, away from zero."""

    @property
    def length(self) -> float:
        return float(self.change["value"] if self.change else self.bound or 0)

    @property
    def furthest(self) -> float:
        """The largest size that the change may well have, where that is known."""
        if self.change:
            return float(max(abs(self.change["lower"]), abs(self.change["upper"])))
        return math.inf if self.bound else 0.0

    @property
    def is_clear(self) -> bool:
        """Whether it is told apart from no change."""
        return not self.change["lower"] <= 0 <= self.change["upper"] if self.change else bool(self.bound)


@dataclass(frozen=True)
class Row:
    label: str
    mean: Bar | None
    sd: Bar | None

    @property
    def bars(self) -> list[Bar]:
        return [bar for bar in (self.mean, self.sd) if bar]

    @property
    def reach(self) -> float:
        return max((abs(bar.length) for bar in self.bars), default=0.0)


def draw_tornado(axes: "Axes", rows: Sequence[Row], label: str, change: str) -> None:
    """`change` is as in "+10 %"."""
    series = (
        (f"Mean {change}", BLUE, -1, [row.mean for row in rows]),
        (f"Standard deviation {change}", ORANGE, 1, [row.sd for row in rows]),
    )
    for name, colour, side, bars in series:
        placed = [(at + side * _THICKNESS / 2, bar) for at, bar in enumerate(bars) if bar]
        if placed:
            heights, lengths = [height for height, _ in placed], [bar.length for _, bar in placed]
            axes.barh(heights, lengths, _THICKNESS, color=colour, label=name)
        for height, bar in placed:
            if bar.change:
                axes.plot([bar.change["lower"], bar.change["upper"]], [height, height], color=INK, lw=1.2)
            elif bar.bound:
                axes.plot(bar.bound, height, ">" if bar.bound > 0 else "<", color=INK, mfc="white")
            else:
                axes.plot(0, height, "x", color=INK)
    axes.axvline(0, color=INK, lw=0.8)
    axes.set_yticks(range(len(rows)), [lettering(row.label, 48) for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.grid(visible=False, axis="y")
    axes.set_xlabel(label)
