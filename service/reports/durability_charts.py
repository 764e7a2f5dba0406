"""Plots of a `durability` result."""

from collections.abc import Sequence
from itertools import accumulate, cycle, repeat
from typing import TYPE_CHECKING

from service.reports.curve_charts import draw_probabilities, year_axis
from service.reports.durability_events import EventReading
from service.reports.palette import BLUE, DASH_DOTTED, DASHED, GREEN, INK, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Darker for worse, so that the order survives grey print.
_STATE_COLOURS = ("#dcebe2", "#f3cf7a", "#d9772b", "#7d1d17")
_COLOURS = (GREEN, INK, ORANGE, BLUE, RED)
_DASHES = ("-", "-", DASHED, DASH_DOTTED, (0, (1, 1.5)), (0, (8, 2)))


def draw_events(axes: "Axes", events: Sequence[EventReading]) -> None:
    draw_probabilities(axes, [event.reading for event in events], zip(cycle(_COLOURS), cycle(_DASHES), repeat(1.8)))


def draw_states(axes: "Axes", years: Sequence[float], states: dict[str, Sequence[float]]) -> None:
    """Stacked with the worst at the bottom, where its share can be read off the axis."""
    worst_first = [[100 * share for share in shares] for shares in reversed(states.values())]
    tops = list(accumulate(worst_first, lambda below, own: [a + b for a, b in zip(below, own, strict=True)]))
    for label, top, colour in zip(states, reversed(tops), _STATE_COLOURS, strict=False):
        axes.fill_between(years, top, color=colour, lw=0, label=label)
    axes.set(ylim=(0, 100), ylabel="Share of the surface (%)")
    year_axis(axes, years)


def draw_timeline(axes: "Axes", events: Sequence[EventReading]) -> None:
    """Exact times: a bar for each event, as long as the years before it."""
    years = events[0].reading.years
    for row, event in enumerate(events):
        time = event.time["median"]
        within = time is not None and time <= years[-1]
        end = time if within else years[-1]
        axes.barh(row, end, height=0.5, color=BLUE, alpha=0.45 if within else 0.15)
        inside = end > 0.8 * years[-1]
        offset, align = ((-4, 0), "right") if inside else ((4, 0), "left")
        axes.annotate(event.years(), (end, row), offset, textcoords="offset points", ha=align, va="center")
    axes.set_yticks(range(len(events)), [event.label for event in events])
    axes.set_ylim(len(events), -1)
    axes.grid(axis="y", visible=False)
    year_axis(axes, years)
