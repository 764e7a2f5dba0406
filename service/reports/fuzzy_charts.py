"""Plots of fuzzy results: membership functions, and nested bands over the years."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from service.reports.curve_charts import Series, beta_axis, year_axis
from service.reports.curves import target_label
from service.reports.dating import AGE_AXIS
from service.reports.palette import BLUE, DASH_DOTTED, DASHED, INK, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = ((INK, "-", 1.6), (BLUE, DASHED, 2.6), (ORANGE, DASH_DOTTED, 2.0))
_CORE = (0.0, 0.27, 0.45)
_LOGARITHMIC_FROM = 50


def shown_levels(levels: Sequence[float], most: int) -> list[int]:
    """The places of up to `most` levels, as evenly spread as can be, with 0 and 1."""
    if len(levels) <= most:
        return list(range(len(levels)))
    return sorted({int(np.abs(np.array(levels) - wanted).argmin()) for wanted in np.linspace(0, 1, most)})


def draw_memberships(axes: "Axes", levels: Sequence[float], numbers: Mapping[str, Mapping[str, Series]]) -> None:
    """Up to three times, the main one first. An end that is null runs off the plot."""
    known = [end for cuts in numbers.values() for end in (*cuts["lower"], *cuts["upper"]) if end is not None]
    least, most = min(known), max(known)
    if least > 0 and most > _LOGARITHMIC_FROM * least:
        axes.set_xscale("log")
        axes.set_xlim(least / 1.3, edge := most * 1.5)
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    else:
        axes.set_xlim(0, edge := 1.08 * most or 1)
    for order, ((label, cuts), (colour, dashes, width)) in enumerate(zip(numbers.items(), _STYLES, strict=False)):
        lower, upper = (np.array(cuts[side], float) for side in ("lower", "upper"))
        outline = np.concatenate([lower, upper[::-1]]), [*levels, *reversed(levels)]
        axes.plot(*outline, color=colour, ls=dashes, lw=width, label=label, zorder=5 - order)
        if order == 0:
            axes.fill_betweenx(levels, lower, np.nan_to_num(upper, nan=edge), color=BLUE, alpha=0.13, lw=0)
    if (centroid := next(iter(numbers.values())).get("centroid")) is not None:
        axes.plot(np.array(centroid), 0, "^", color=RED, ms=8, clip_on=False, zorder=6, ls="", label="Centroid")
    axes.set_ylim(0, 1.04)
    axes.set_xlabel(AGE_AXIS)
    axes.set_ylabel("Membership α")


def draw_cuts(
    axes: "Axes", years: Sequence[float], levels: Sequence[float], lower: Sequence[Series], upper: Sequence[Series]
) -> None:
    """A row for each level, on limits that are already set. An infinite end runs off the plot; None is a gap."""
    bottom, top = axes.get_ylim()
    # Fifths or quarters, whichever the levels have.
    shown = shown_levels(levels, 6 if 0.2 in levels else 5)
    for order, at in enumerate(shown):
        least, most = (np.array(row[at], float) for row in (lower, upper))
        label = f"α = {levels[at]:.3g}"
        if np.array_equal(least, most, equal_nan=True) and at == shown[-1]:
            axes.plot(years, np.where(np.isinf(least), math.nan, least), color=INK, lw=1.8, label=label)
        else:
            shade = 0.16 + 0.6 * order / len(shown)
            colour = _CORE if at == shown[-1] else tuple(1 - shade * (1 - part) for part in (0.0, 0.45, 0.7))
            axes.fill_between(years, least.clip(bottom, top), most.clip(bottom, top), color=colour, lw=0, label=label)
    year_axis(axes, years)


def draw_amount(
    axes: "Axes", years: Sequence[float], levels: Sequence[float], cuts: Sequence[Mapping[str, Series]], label: str
) -> None:
    """From zero, so that a small loss looks small."""
    lower, upper = (np.array([year[side] for year in cuts], float).T for side in ("lower", "upper"))
    axes.set_ylim(0, 1.08 * upper.max() or 1)
    axes.set_ylabel(label)
    draw_cuts(axes, years, levels, lower.tolist(), upper.tolist())


def draw_beta_cuts(
    axes: "Axes",
    years: Sequence[float],
    levels: Sequence[float],
    bands: Mapping[str, Mapping[str, Sequence[Series]]],
    target_beta: float | None,
) -> None:
    """Where no sample failed, or all did, the band runs off the plot."""
    ends = []
    for side, other in (("lower", "upper"), ("upper", "lower")):
        beta, pf = np.array(bands["beta"][side], float), np.array(bands["pf"][other], float)
        ends.append(np.select([pf == 0, pf == 1], [np.inf, -np.inf], beta))
    known = [*np.array(ends)[np.isfinite(ends)], *([] if target_beta is None else [target_beta])]
    beta_axis(axes, known)
    draw_cuts(axes, years, levels, ends[0].tolist(), ends[1].tolist())
    if target_beta is not None:
        axes.axhline(target_beta, color=RED, lw=1.2, label=target_label(target_beta))


def draw_pf_cuts(
    axes: "Axes", years: Sequence[float], levels: Sequence[float], pf: Mapping[str, Sequence[Series]]
) -> None:
    most = np.nan_to_num(np.array(pf["upper"], float)).max() or 1
    axes.set_ylim(-0.02 * most, 1.04 * most)
    axes.set_ylabel("Probability pf")
    draw_cuts(axes, years, levels, pf["lower"], pf["upper"])
