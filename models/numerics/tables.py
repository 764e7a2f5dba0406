"""Slow increasing functions, such as quantiles, replaced by a table of monotone cubics."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from models.numerics.arrays import Floats, Real
from models.numerics.compiled import elementwise, kernel
from models.numerics.elementary import larger, log, select

_TOLERANCE = 1e-9
_INTERVALS = (512, 2048, 8192)


class Tabulated:
    """An increasing function, read from a table between `low` and `high` and computed exactly elsewhere.

    The table is checked at every midpoint. A function too rough to meet the tolerance is never tabulated.
    """

    def __init__(self, exact: Callable[[Floats], Floats], low: float, high: float) -> None:
        self._exact, self._low, self._high = exact, low, high
        self._cubics: Floats | None = None
        for intervals in _INTERVALS:
            values = exact(np.linspace(low, high, 2 * intervals + 1))
            cubics = _monotone_cubics(values)
            middles = values[1::2]
            error = np.abs(cubics @ np.array([1, 0.5, 0.25, 0.125]) - middles)
            spread = values[intervals + intervals // 2] - values[intervals // 2]
            if np.all(error <= _TOLERANCE * (np.abs(middles) + spread)):
                self._cubics = cubics
                break

    def __call__(self, x: Floats) -> Floats:
        if self._cubics is None:
            return self._exact(x)
        flat = np.ascontiguousarray(x).reshape(-1)
        out = np.empty_like(flat)
        if _read(self._cubics, self._low, self._high, flat, out):
            outside = ~((flat >= self._low) & (flat <= self._high))
            out[outside] = self._exact(flat[outside])
        return out.reshape(np.shape(x))


def _monotone_cubics(values: Floats) -> Floats:
    """Hermite cubics between every other value, as rows of coefficients in the position within the interval."""
    slopes = 2 * np.gradient(values, edge_order=2)
    slopes[2:-2] = (values[:-4] - values[4:] + 8 * (values[3:-1] - values[1:-3])) / 6
    knots, slopes = values[::2], slopes[::2]
    rise = np.maximum(np.diff(knots), 0)
    # Fritsch and Carlson: a cubic whose end slopes lie within three times its rise does not turn back.
    start, end = np.clip(slopes[:-1], 0, 3 * rise), np.clip(slopes[1:], 0, 3 * rise)
    return np.column_stack([knots[:-1], start, 3 * rise - 2 * start - end, start + end - 2 * rise])


@kernel
def _read(cubics: Floats, low: float, high: float, x: Floats, out: Floats) -> int:
    """Fill `out`, and count the arguments that lie off the table."""
    coefficients = cubics.reshape(-1)
    last = len(cubics) - 1.0
    per_interval = len(cubics) / (high - low)
    outside = 0
    for i in range(len(x)):
        outside += not ((x[i] >= low) & (x[i] <= high))
    for i in range(len(x)):
        position = (x[i] - low) * per_interval
        start = position if position > 0.0 else 0.0
        start = np.floor(start if start < last else last)
        t = position - start
        at = np.uint32(4 * np.int32(start))
        cubic = coefficients[at + np.uint32(3)] * t + coefficients[at + np.uint32(2)]
        out[i] = (cubic * t + coefficients[at + np.uint32(1)]) * t + coefficients[at]
    return outside


def erfcinv(y: Real) -> Real:
    """The inverse complementary error function for y from 0 to 1, several times faster than SciPy's."""
    return _unscaled(y, _erfinv_over_argument()(_table_argument(y, 1e-300)))


@elementwise
def _table_argument(y: Real, least: Real) -> Real:
    return larger(-log(larger(y * (2.0 - y), least)), 0.0)


@elementwise
def _unscaled(y: Real, erfinv_over_argument: Real) -> Real:
    return select(y > 0.0, (1.0 - y) * erfinv_over_argument, np.inf)


@cache
def _erfinv_over_argument() -> Tabulated:
    """erfinv(x)/x is smooth and nearly straight in w = −ln(1 − x²) (Giles, 2010)."""

    def exact(w: Floats) -> Floats:
        x = np.sqrt(-np.expm1(-np.maximum(w, 1e-30)))
        inverse = np.where(x < 0.5, special.erfinv(x), special.erfcinv(np.exp(-w) / (1 + x)))
        return np.asarray(inverse / x)

    return Tabulated(exact, 0.0, 24.0)
