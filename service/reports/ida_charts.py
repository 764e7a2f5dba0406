"""Plots of incremental dynamic analyses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from models.schema.findings import Json
from service.reports.dating import AGE_AXIS
from service.reports.numerals import given
from service.reports.palette import BLUE, GREEN, INK, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREY = "#8b95a1"
_COLOURS, _MARKERS = (INK, BLUE, ORANGE, GREEN), "osD"


def limits(curves: Sequence[Json]) -> tuple[float, float]:
    """The drift and the intensity at which the plots of all ages end, so that they can be compared."""
    points = [point for curve in curves for point in _standing(curve)]
    return 1.12 * max(drift for drift, _ in points) or 1, 1.06 * max(intensity for _, intensity in points) or 1


def draw_curves(axes: "Axes", curves: Sequence[Json], fit: Json | None, ends: tuple[float, float]) -> None:
    for curve in curves:
        drifts, intensities = zip(*_standing(curve), strict=True)
        # Collapse is a drift without bound: the curve's flat line.
        flat = curve["ending"] == "collapsed"
        axes.plot([*drifts, *[ends[0]] * flat], [*intensities, *[intensities[-1]] * flat], color=_GREY, lw=0.9)
    points = [(curve["capacity"], curve["capacity_intensity_g"]) for curve in curves if curve["capacity"]]
    if points:
        axes.plot(*zip(*points, strict=True), "o", color=INK, ms=4, label="Capacity")
    if cut := [_standing(curve)[-1] for curve in curves if curve["ending"] == "not_converged"]:
        axes.plot(*zip(*cut, strict=True), "x", color=RED, label="Not converged")
    if fit:
        fitted = np.linspace(fit["demand_fit_from_g"], fit["demand_fit_to_g"], 30)
        demand = fit["demand_coefficient"] * fitted ** fit["demand_exponent"]
        axes.plot(demand, fitted, color=ORANGE, lw=2.5, label="Demand fit")
    axes.set_xlim(0, ends[0])
    axes.set_ylim(0, ends[1])
    axes.set_xlabel("Peak storey drift")
    axes.set_ylabel("Sa (g)")


def draw_by_age(axes: "Axes", curves: Sequence[Json], fits: Sequence[Json], field: str, label: str) -> None:
    """Each record's `field`, and their median."""
    known = [curve for curve in curves if curve[field] is not None]
    ages, values = ([curve[name] for curve in known] for name in ("age_years", field))
    axes.plot(ages, values, "o", color=_GREY, ms=3, label="Records")
    medians = [fit[f"median_{field}"] for fit in fits]
    axes.plot([fit["age_years"] for fit in fits], medians, "o-", color=INK, lw=2, label="Median")
    axes.set_ylim(bottom=0)
    axes.set_xlabel(AGE_AXIS)
    axes.set_ylabel(label)


def draw_storeys(axes: "Axes", ages: Sequence[Json]) -> None:
    storeys = range(1, len(ages[0]["critical_storey_counts"]) + 1)
    for index, age in enumerate(age for age in ages if age["storey_drifts"]):
        colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index // len(_COLOURS)]
        axes.plot(
            age["storey_drifts"], storeys, marker=marker, ms=4, color=colour, label=f"Age {given(age['age_years'])}"
        )
    axes.set_xlim(left=0)
    axes.set_yticks(storeys[:: 1 + len(storeys) // 11])
    axes.set_xlabel("Median peak drift")
    axes.set_ylabel("Storey")


def _standing(curve: Json) -> list[tuple[float, float]]:
    """Drift and intensity, from the origin to the last stable run before any collapse."""
    statuses = [*curve["statuses"], "collapsed"]
    runs = list(zip(curve["drifts"], curve["intensities_g"], strict=True))[: statuses.index("collapsed")]
    return [(0.0, 0.0), *(run for run in runs if run[0] is not None)]
