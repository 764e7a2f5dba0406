"""Plots of what evidence changed."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from service.reports.curves import CurveReading
from service.reports.evidence_tables import Measured
from service.reports.palette import BLUE, GREEN, INK, ORANGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ROWS = 40
_FARTHEST = 4.0


def with_inspections(
    axes: "Axes",
    draw: Callable[["Axes", Sequence[CurveReading]], None],
    readings: Sequence[CurveReading],
    years: Sequence[float],
) -> None:
    draw(axes, readings)
    within = [year for year in years if year <= readings[0].years[-1]]
    at_foot = axes.get_xaxis_transform()
    axes.plot(within, [0] * len(within), "D", color=GREEN, ms=5, transform=at_foot, clip_on=False, label="Evidence")


def height_inches(rows: int) -> float:
    return 1.3 + 0.3 * min(rows, MOST_ROWS)


def draw_shifts(axes: "Axes", rows: Sequence[Measured]) -> None:
    """Each reading with its model's intervals, on a scale where the interval before runs from 0 to 1."""
    for at, row in enumerate(rows):
        start = row.before["p05"]
        # Where the model is all but sure, the error of the reading gives the scale.
        width = max(row.before["p95"] - start, row.error)
        for name, spread, colour, offset in (("Before", row.before, BLUE, -0.17), ("After", row.after, INK, 0.17)):
            if spread is not None:
                low, median, high = ((spread[key] - start) / width for key in ("p05", "median", "p95"))
                label = None if at else f"{name}: median and 90 %"
                axes.plot([low, high], [at + offset] * 2, color=colour, lw=3, alpha=0.75, label=label)
                axes.plot(median, at + offset, "|", color=colour, ms=9, mew=2)
        place = (row.reading - start) / width
        shown = min(max(place, -_FARTHEST), 1 + _FARTHEST)
        marker = "o" if shown == place else ">" if place > 0 else "<"
        axes.plot(shown, at, marker, color=ORANGE, mec=INK, label=None if at else "Reading")
    axes.set_yticks(range(len(rows)), [row.label for row in rows])
    axes.set_xticks([0, 1], ["5 %", "95 %"])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xlabel("Place in the model's range before the evidence")
