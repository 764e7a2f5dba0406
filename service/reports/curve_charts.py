"""Plots of curves and bands over the years, for any kind that has them."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.curves import CurveReading, target_label
from service.reports.dating import AGE_AXIS
from service.reports.palette import BLUE, DASH_DOTTED, DASHED, INK, ORANGE, RED, SLATE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = ((INK, "-", 2.4), (BLUE, DASHED, 1.5), (ORANGE, DASH_DOTTED, 1.5))

Series = Sequence[float | None]
Style = tuple[str, str | tuple[float, Sequence[float]], float]
"""A line's colour, dashes and width."""


def draw_beta(axes: "Axes", readings: Sequence[CurveReading]) -> None:
    """β with its interval, for up to three curves. The first is the one whose service life is marked."""
    series = [[item.curve[field] for field in ("beta", "beta_lower", "beta_upper")] for item in readings]
    target = readings[0].target_beta
    beta_axis(axes, [value for value in (target, *_flattened(series)) if value is not None] or [0.0])
    _draw_curves(axes, readings, series, target)


def draw_pf(axes: "Axes", readings: Sequence[CurveReading]) -> None:
    """The same curves as `draw_beta`, as probabilities on a logarithmic scale."""
    # As for β, 0 and 1 are not estimates to plot: they are left to their bounds.
    series = [
        [[pf if pf and pf < 1 else None for pf in item.curve[field]] for field in ("pf", "pf_lower", "pf_upper")]
        for item in readings
    ]
    target_beta = readings[0].target_beta
    target = None if target_beta is None else math.erfc(target_beta / math.sqrt(2)) / 2
    known = [value for value in (target, *_flattened(series)) if value is not None] or [0.5]
    low, high = math.floor(math.log10(min(known) / 1.2)), min(math.ceil(math.log10(max(known) * 1.2)), 0)
    powers = range(high, low - 1, -math.ceil((high - low) / 8))
    axes.set_yscale("log")
    axes.set_ylim(10.0**low, 10.0**high * 10 ** (0.04 * (high - low)))
    axes.set_yticks([10.0**power for power in powers], [_decade(power) for power in powers])
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.set_ylabel("Probability of failure pf")
    _draw_curves(axes, readings, series, target, ceiling=1.0)


def draw_probabilities(axes: "Axes", readings: Sequence[CurveReading], styles: Iterable[Style] = _STYLES) -> None:
    """Events that are not rare, on a scale from 0 to 1."""
    for reading, (colour, dashes, width) in zip(readings, styles, strict=False):
        curve = reading.curve
        axes.fill_between(reading.years, curve["pf_lower"], curve["pf_upper"], color=colour, alpha=0.15, lw=0)
        axes.plot(reading.years, curve["pf"], color=colour, ls=dashes, lw=width, label=reading.label)
    axes.set(ylim=(-0.03, 1.03), ylabel="Probability")
    year_axis(axes, readings[0].years)


def draw_band(axes: "Axes", years: Sequence[float], band: Json, label: str) -> None:
    """A mean with its 5 to 95 % band, from zero so that a small loss looks small."""
    axes.plot(years, band["mean"], color=BLUE, lw=2, label="Mean")
    axes.fill_between(years, band["p05"], band["p95"], color=BLUE, alpha=0.2, lw=0, label="5 to 95 %")
    axes.set_ylim(0, 1.08 * max(*band["p95"], *band["mean"]) or 1)
    axes.set_ylabel(label)
    year_axis(axes, years)


def year_axis(axes: "Axes", years: Sequence[float]) -> None:
    axes.set_xlim(years[0], years[-1])
    axes.set_xlabel(AGE_AXIS)


def beta_axis(axes: "Axes", known: Sequence[float]) -> None:
    margin = max(0.1 * (max(known) - min(known)), 0.15)
    axes.set_ylim(min(known) - margin, max(known) + margin)
    axes.set_ylabel("Reliability index β")


def filled(values: Series, gap: float = math.nan) -> list[float]:
    """By default with NaN for None, at which a line breaks."""
    return [gap if value is None else value for value in values]


def _draw_curves(
    axes: "Axes",
    readings: Sequence[CurveReading],
    series: Sequence[Sequence[Series]],
    target: float | None,
    ceiling: float | None = None,
) -> None:
    years, (bottom, top) = readings[0].years, axes.get_ylim()
    bounded, shaded = False, []
    for reading, (estimate, lower, upper), (colour, dashes, width) in zip(
        readings, series, _STYLES[: len(readings)], strict=True
    ):
        # A pf that is known to be 0 has no bounds for want of any doubt, not for want of knowledge.
        floor = [
            value if bound else math.nan
            for value, bound in zip(filled(lower, bottom), reading.curve["pf_upper"], strict=True)
        ]
        band = floor, filled(upper, ceiling or top)
        # The same interval shaded again would only make a muddy colour.
        if band not in shaded:
            axes.fill_between(years, *band, color=colour, alpha=0.13, lw=0)
            shaded.append(band)
        line = filled(estimate)
        axes.plot(years, line, color=colour, ls=dashes, lw=width, label=reading.label)
        if lone := _lone_steps(estimate):
            axes.plot([years[at] for at in lone], [line[at] for at in lone], "o", color=colour, ms=2 * width)
        for bound, marker in ((lower, "^"), (upper, "v")):
            steps = [at for at, value in enumerate(bound) if value is not None and estimate[at] is None]
            # Thinned, or two thousand reported years would merge into a bar.
            steps = steps[:: math.ceil(len(years) / 21)]
            if steps:
                bounded = True
                points = [years[at] for at in steps], filled([bound[at] for at in steps])
                axes.plot(*points, marker, color=colour, mfc="white", ms=2 + 2 * width, clip_on=False)
    if bounded:
        axes.plot([], [], "^", color=SLATE, mfc="white", label="Bound only")
    _draw_target(axes, readings[0], target)
    year_axis(axes, years)


def _draw_target(axes: "Axes", reading: CurveReading, level: float | None) -> None:
    if level is None or reading.target_beta is None:
        return
    axes.axhline(level, color=RED, lw=1.2, label=target_label(reading.target_beta))
    if reading.life_years:
        axes.axvline(reading.life_years, color=RED, lw=1.2, ls=":", label=f"{reading.life()} years")


def _lone_steps(values: Series) -> list[int]:
    """Points with a gap on both sides, which a line does not show."""
    padded = [None, *values, None]
    return [
        at for at, value in enumerate(values) if value is not None and padded[at] is None and padded[at + 2] is None
    ]


def _flattened(series: Sequence[Sequence[Series]]) -> list[float | None]:
    return [value for group in series for values in group for value in values]


def _decade(power: int) -> str:
    return f"{10.0**power:g}" if power >= -3 else f"1e{power}"
