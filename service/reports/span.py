"""Where along the span a member's failures begin, in words and as a plot."""

from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.numerals import counted, given, percent
from service.reports.palette import BLUE, ORANGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARTS = 10**12
"""Stands for the number of failures where those are weighted."""


def where_failures_begin(governing: Json, samples: int | None, horizon_years: float) -> str:
    """`samples` is None where they are weighted, and their number says nothing."""
    failures, elements = governing["failures"], governing["elements"]
    by_then = f"by year {given(horizon_years)}"
    if samples is None and elements[0]["share"] is None:
        return f"There is no estimate of pf {by_then}, so nothing is known of where failure would begin."
    if not failures:
        return f"No sample failed {by_then}, so nothing is known of where failure would begin."
    if samples is None:
        opening, failures = f"Of the failures {by_then}", _PARTS
    else:
        opening = f"{failures:,} of {counted(samples, 'sample')} failed {by_then}"
    if elements[0]["shear_share"] is None:
        modes = f"{opening}, in flexure." if samples else "Any failure is in flexure."
    else:
        # From whole counts, since a sum of shares can miss 100 % by a rounding.
        shear = round(sum(element["shear_share"] for element in elements) * failures)
        modes = (
            f"{opening}: {percent((failures - shear) / failures)} first in flexure "
            f"and {percent(shear / failures)} first in shear."
        )
    # One or two elements have no place to tell from another.
    return f"{modes} {_likeliest_place(elements, failures)}" if len(elements) > 2 else modes


def usual_place(governing: Json, mode: str) -> str:
    """As in ", near the supports": where two in three failures of this mode begin. Empty if they are spread out."""
    elements, place = governing["elements"], {"shear": "the supports", "flexure": "mid-span"}[mode]
    if len(elements) == 1:
        return f", at {place}"
    shares = [element[f"{mode}_share"] or 0 for element in elements]
    span_m = elements[-1]["end_m"]
    # The middle half of the span is nearer mid-span than either support.
    offsets = [abs((element["start_m"] + element["end_m"]) / 2 - span_m / 2) / span_m for element in elements]
    near = sum(share for share, offset in zip(shares, offsets, strict=True) if (offset > 0.25) == (mode == "shear"))
    return f", near {place}" if len(elements) > 2 and near > 2 / 3 * sum(shares) else ""


def draw_shares(axes: "Axes", elements: list[Json]) -> None:
    """Each element's share of the failures, with shear stacked on flexure."""
    edges = [elements[0]["start_m"], *(element["end_m"] for element in elements)]
    flexure = [100 * element["flexure_share"] for element in elements]
    total = [100 * element["share"] for element in elements]
    axes.stairs(flexure, edges, fill=True, color=BLUE, lw=0, label="Flexure")
    if elements[0]["shear_share"] is not None:
        axes.stairs(total, edges, baseline=flexure, fill=True, fc=ORANGE, hatch="///", ec="white", lw=0, label="Shear")
    axes.set_xlim(edges[0], edges[-1])
    axes.set_ylim(0, 1.08 * max(total))
    axes.set_xlabel("Distance along the span (m)")
    axes.set_ylabel("Share of failures (%)")


def _likeliest_place(elements: list[Json], failures: int) -> str:
    """Mirrored elements are taken together: the member is symmetric, so only chance tells them apart."""
    last = len(elements) - 1
    at = max(range(last // 2 + 1), key=lambda at: elements[at]["share"] + elements[last - at]["share"])
    count = round(sum(elements[index]["share"] for index in {at, last - at}) * failures)
    start, end = elements[at]["start_m"], elements[at]["end_m"]
    if at == last // 2:
        place = f"within {(elements[last - at]['end_m'] - start) / 2:.3g} m of mid-span"
    elif at == 0:
        place = f"within {end:.3g} m of a support"
    else:
        place = f"{start:.3g} to {end:.3g} m from a support"
    return f"The likeliest place is {place}, where {percent(count / failures)} of the failures begin."
