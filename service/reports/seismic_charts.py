"""Plots of a seismic assessment."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.dating import AGE_AXIS
from service.reports.palette import BLUE, DASHED, INK, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_confidence(axes: "Axes", assessment: Json, field: str, label: str, level: float | None = None) -> None:
    """One of the measures of confidence, since construction and at each age."""
    years = assessment["years"]
    axes.plot(years, assessment["since_construction"][field], color=INK, lw=2.4, label="Since new")
    axes.plot(years, assessment["at_age"][field], color=BLUE, lw=1.5, ls=DASHED, label="At that age")
    if level is not None:
        axes.axhline(level, color=RED, lw=1, label="Target")
    _finish(axes, label)


def draw_failures(axes: "Axes", assessment: Json) -> None:
    years, curves = assessment["years"], assessment["since_construction"]
    axes.plot(years, curves["expected_failures"], color=INK, lw=2.4, label="Closed form")
    if assessment["hazard"].get("fit"):
        axes.plot(years, curves["direct_expected_failures"], color=BLUE, lw=1.5, ls=DASHED, label="Direct")
    axes.plot(years, [assessment["tolerated_annual_rate"] * year for year in years], color=RED, lw=1, label="Tolerated")
    _finish(axes, "Expected failures η")


def draw_correction(axes: "Axes", assessment: Json) -> None:
    years = assessment["years"]
    axes.plot(years, assessment["since_construction"]["correction_years"], color=INK, lw=2.4, label="Ω")
    axes.plot(years, years, color=BLUE, lw=1.5, ls=DASHED, label="With no change")
    _finish(axes, "Correction factor Ω (years)")


def draw_law(axes: "Axes", assessment: Json, fits: Sequence[Json], field: str, label: str) -> None:
    """A median over the years, through the ages that it was fitted to."""
    axes.plot(assessment["years"], assessment["at_age"][field], color=INK, lw=2, label="Trend" if fits else None)
    if fits:
        ages, values = ([fit[name] for fit in fits] for name in ("age_years", field))
        axes.plot(ages, values, "o", color=ORANGE, mec=INK, label="From the IDA curves", clip_on=False)
    _finish(axes, label)


def draw_hazard(axes: "Axes", hazard: Json) -> None:
    fit = hazard["fit"]
    ends = [fit["from_intensity_g"], fit["to_intensity_g"]]
    axes.loglog(fit["intensities_g"], fit["annual_rates"], color=INK, lw=1.5, label="Curve")
    axes.loglog(ends, [hazard["k"] * end ** -hazard["r"] for end in ends], color=ORANGE, lw=3, label="Power law")
    axes.set_xlabel("Intensity (g)")
    axes.set_ylabel("Exceedances a year")


def _finish(axes: "Axes", label: str) -> None:
    axes.margins(x=0)
    axes.set_ylim(0, 1.05 * axes.dataLim.y1 or 1)
    axes.set_xlabel(AGE_AXIS)
    axes.set_ylabel(label)
