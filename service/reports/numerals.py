"""Numbers as short as they can be without saying something false.

An estimate is rounded to the nearest, with more digits where that would land on or past a value that means
something, such as 1 for a probability or the target for β. A bound is rounded away from the estimate.
"""

import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

NEAREST, DOWN, UP = ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING

NONE = "–"
"""A cell that has no number."""


def fixed(value: float, places: int, rounding: str = NEAREST, marks: Iterable[float | None] = ()) -> str:
    """`value` to at least `places` decimals, and on the same side of each of `marks` as it truly is."""
    exact = Decimal(repr(value))
    limits = [Decimal(repr(mark)) for mark in marks if mark is not None]
    while True:
        rounded = exact.quantize(Decimal(1).scaleb(-places), rounding)
        if all(rounded.compare(limit) == exact.compare(limit) for limit in limits):
            # Adding zero drops the sign of "-0.00".
            return f"{rounded + 0:f}".replace("-", "−")
        places += 1


def probability(value: float, rounding: str = NEAREST) -> str:
    """Three significant figures, and near 1 enough to show what is left."""
    if value in (0, 1):
        return f"{value:.0f}"
    exact = Decimal(repr(value))
    if value < 1e-3:
        return f"{exact.quantize(Decimal(1).scaleb(exact.adjusted() - 2), rounding):.2e}"
    places = max(2 - exact.adjusted(), 1 - (1 - exact).adjusted())
    return fixed(value, places, rounding)


def significant(value: float, figures: int = 3, rounding: str = NEAREST) -> str:
    """At least so many figures, and every one before the point."""
    if value == 0:
        return "0"
    exact = Decimal(repr(value))
    if not 1e-3 <= abs(value) < 1e9:
        rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() + 1 - figures), rounding)
        return f"{rounded:.{figures - 1}e}".replace("-", "−", value < 0)
    return fixed(value, max(figures - 1 - exact.adjusted(), 0), rounding)


def between(lower: float | None, upper: float | None) -> str:
    """An interval, rounded outwards. Either end may be open."""
    if lower is None:
        return NONE if upper is None else f"under {significant(upper, rounding=UP)}"
    low = significant(lower, rounding=DOWN)
    return f"over {low}" if upper is None else f"{low} to {significant(upper, rounding=UP)}"


def percent(share: float) -> str:
    """0 % and 100 % only for none and all."""
    return f"{fixed(share * 100, 0, marks=(0, 100))} %"


def given(value: float) -> str:
    """A number that was asked for rather than estimated, such as an input or a reported year."""
    return f"{value:.12g}"


def glued(text: str, glue: str = "\u00a0") -> str:
    """With `glue` for the spaces that must not end a line, as in "β = 3.8" and "95 %"."""
    return re.sub(r" (?=[%=<>] )|(?<= [=<>]) | (?=%)", glue, text)


def counted(count: float, noun: str) -> str:
    """As in "1 sample" and "2,000 samples"."""
    return f"{count:,.16g} {noun}{'' if count == 1 else 's'}"


def ordinal(number: int) -> str:
    """As in "2nd"."""
    ending = "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
