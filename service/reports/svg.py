"""A chart as SVG that can sit inside an HTML page."""

import io
import re
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from service.reports.dating import AGE_AXIS, UNDATED, Calendar
from service.reports.palette import SLATE
from service.reports.presenter import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Matplotlib's settings and font cache are shared by the whole process.
_DRAWING = Lock()

# Small, so that the lettering is still readable at a phone's width.
_WIDTH_INCHES = 4.4

_LOOK = {
    "svg.fonttype": "none",
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.06,
    "font.size": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": SLATE,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
}


def render_svg(chart: Chart, salt: str, calendar: Calendar = UNDATED) -> str:
    """`salt` keeps the ids of one page's charts apart, and the same from one rendering to the next."""
    text = io.StringIO()
    with _DRAWING:
        # Imported here, as it takes longer than many analyses do.
        from matplotlib import style
        from matplotlib.figure import Figure

        with style.context(["default", _LOOK, {"svg.hashsalt": salt}]):
            width = 2 * _WIDTH_INCHES if chart.wide else _WIDTH_INCHES
            figure = Figure(figsize=(width, chart.height_inches), layout="constrained")
            axes = figure.add_subplot()
            chart.draw(axes)
            if calendar.built_year is not None and axes.get_xlabel() == AGE_AXIS and axes.get_xscale() == "linear":
                _draw_dates(axes, calendar.built_year)
            if axes.get_legend_handles_labels()[0]:
                _draw_legend(figure, chart.legend_columns)
            figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return _inline(text.getvalue())


def lettering(text: str, longest: int = 40) -> str:
    """Someone else's text as a chart's label: cut short, on one line, and never read as mathematics."""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())
    # A legend leaves out a label that starts with an underscore.
    text = f" {text}" if text.startswith("_") else text
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def _draw_legend(figure: "Figure", most_columns: int) -> None:
    """With as many columns as fit."""
    for columns in range(most_columns, 0, -1):
        legend = figure.legend(loc="outside lower center", ncols=columns)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def _draw_dates(axes: "Axes", built_year: int) -> None:
    from matplotlib.ticker import MaxNLocator

    dates = axes.secondary_xaxis("top", (lambda age: np.add(age, built_year), lambda at: np.subtract(at, built_year)))
    dates.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    dates.xaxis.set_major_formatter("{x:g}")


def _inline(document: str) -> str:
    """Without the prologue, the namespaces and the fixed size, and without ids that every chart repeats."""
    opening = re.search(r'<svg [^>]*?(viewBox="[^"]*")[^>]*>', document)
    assert opening, "Matplotlib wrote no <svg> element"
    body = re.sub(r'<g id="[^"]*"', "<g", document[opening.end() :])
    body = re.sub(r"font-family: [^;\"]*;? ?", "", body)
    return f"<svg {opening[1]}>" + re.sub(r"\s+", " ", body)
