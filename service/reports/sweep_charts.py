"""The cases of a sweep on one plot."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from service.reports.curve_charts import filled
from service.reports.palette import BLUE, DASH_DOTTED, GREEN, INK, ORANGE, PINK, RED
from service.reports.presenter import Trace
from service.reports.svg import lettering
from service.reports.sweep_cases import Case

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMED = 16
MOST_DRAWN = 100
MOST_SHADED = 6

# Without the red of the target line.
_COLOURS = (BLUE, ORANGE, GREEN, PINK, INK, "#56b4e9", "#8c6d31", "#8a939c")
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.4)), DASH_DOTTED)


def draw_traces(axes: "Axes", cases: Sequence[Case], extremes: Sequence[Case]) -> None:
    """Few cases are each named. Many are grey, all but `extremes`."""
    traces = {case.number: case.trace for case in cases if case.trace}
    first = next(iter(traces.values()))
    if len(cases) <= MOST_NAMED:
        named = list(zip(cases, _styles(cases), strict=True))
    else:
        named = [(case, {"color": colour}) for case, colour in zip(extremes, _COLOURS, strict=False)]
        for at, case in enumerate(cases[:: math.ceil(len(cases) / MOST_DRAWN)]):
            _line(axes, traces[case.number], color="#b5bdc5", lw=0.7, label=None if at else "Other cases")
    for case, style in named:
        if trace := traces.get(case.number):
            _line(axes, trace, lw=1.8, label=f"{case.number}: {lettering(case.name, 100)}", **style)
            if trace.band and len(cases) <= MOST_SHADED:
                lower, upper = map(filled, trace.band)
                axes.fill_between(trace.x, lower, upper, color=style["color"], alpha=0.13, lw=0)
    levels = sorted({trace.level for trace in traces.values() if trace.level})
    for (label, height), dashes in zip(levels, _DASHES, strict=False):
        axes.axhline(height, color=RED, lw=1.2, ls=dashes, label=label)
    reach = [x for trace in traces.values() for x in trace.x]
    if len(set(reach)) > 1:
        axes.set_xlim(min(reach), max(reach))
    axes.set(xlabel=lettering(first.x_label, 80), ylabel=lettering(first.y_label, 50))


def draw_headline(axes: "Axes", cases: Sequence[Case], column: str) -> None:
    """One figure, case by case, with its interval where that is closed."""
    few = len(cases) <= MOST_NAMED
    headlines = {case.number: case.headlines[column] for case in cases if column in case.headlines}
    points = {number: item.value for number, item in headlines.items() if isinstance(item.value, int | float)}
    for number in points if few else ():
        lower, upper = headlines[number].interval or (None, None)
        if lower is not None and upper is not None:
            axes.plot([lower, upper], [number, number], color=BLUE, lw=1.5)
    axes.plot(list(points.values()), list(points), "o", color=BLUE, ms=6 if few else 3)
    if few:
        names = [f"{case.number}: {lettering(case.name, 52)}" for case in cases]
        axes.set_yticks([case.number for case in cases], names)
    else:
        axes.set_ylabel("Case")
    axes.set_ylim(len(cases) + 0.5, 0.5)
    axes.set_xlabel(lettering(next(iter(headlines.values())).label, 60))


def _styles(cases: Sequence[Case]) -> list[dict[str, Any]]:
    """A colour for each value of the fastest input and a dash for the rest, where there are enough of both."""
    fastest = max((at for at in range(len(cases[0].choices)) if cases[-1].choices[at]), default=0)
    colours = cases[-1].choices[fastest] + 1
    if colours > len(_COLOURS) or cases[-1].number > colours * len(_DASHES):
        colours = len(_COLOURS)
    places = (divmod(case.number - 1, colours) for case in cases)
    return [{"color": _COLOURS[colour], "ls": _DASHES[dash % len(_DASHES)]} for dash, colour in places]


def _line(axes: "Axes", trace: Trace, **style: Any) -> None:
    # A line through one point shows nothing.
    lone = sum(value is not None for value in trace.y) == 1
    axes.plot(trace.x, filled(trace.y), marker="o" if lone else None, **style)
