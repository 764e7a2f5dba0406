"""A gamma process with a known mean J and a rate λ: its shape is λJ, and its variance J/λ."""

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from models.numerics.arrays import Floats

# Past this, ln x − ψ(x) is lost to rounding.
_LARGEST_SHAPE = 1e9
_LOG_RATES = np.log(np.geomspace(1e-3, 1e6, 19))
_LEAST_GAIN = 1e-3


def exceedance(mean: Floats, limit: float, rate: float) -> Floats:
    """The probability of being at or past a positive limit."""
    # Older SciPy has no answer for a shape of zero.
    return np.where(mean > 0, special.gammaincc(np.maximum(rate * mean, 1e-300), rate * limit), 0.0)


def mean_at_even_odds(limit: float, rate: float) -> float:
    """The mean at which `exceedance` is one half. The law is skewed, so it lies past the limit."""
    x = rate * limit
    # A gamma law's median is less than its shape, by under a third.
    return float(optimize.brentq(lambda shape: special.gammaincc(shape, x) - 0.5, x, x + 1, xtol=1e-14)) / rate


def rate_from_cov(cov: float, mean: float) -> float:
    """The rate that gives this coefficient of variation at this mean."""
    return 1 / (cov * cov * mean)


def fitted_rate(expected: Floats, observed: Floats) -> float | None:
    """By maximum likelihood, from positive increments of the mean and of the process. None if they show no scatter."""
    misfit = float(np.sum(special.kl_div(expected, observed)))
    count = len(expected)
    if misfit * _LARGEST_SHAPE <= count * expected.max():
        return None

    def score(rate: float) -> float:
        shape = rate * expected
        return float(np.sum(expected * (np.log(shape) - special.digamma(shape)))) - misfit

    # ln x − ψ(x) lies between 1/(2x) and 1/x, which brackets the one root.
    return float(optimize.brentq(score, 0.4 * count / misfit, 1.1 * count / misfit, xtol=1e-300))


def rounded_fitted_rate(
    expected: Floats, observed: Floats, from_zero: NDArray[np.bool_], resolution: float
) -> float | None:
    """As `fitted_rate`, from rounded readings, whose increments may be zero. None if no rate in range fits best.

    `from_zero` marks the increments that start from an exact zero, and not from another rounded reading. Neighbouring
    increments share a rounding error, which is left out: the estimate is consistent all the same.
    """
    first, later = from_zero, ~from_zero

    def misfit(log_rate: float) -> float:
        rate = float(np.exp(log_rate))
        shapes, steps, width = rate * expected, rate * observed, rate * resolution
        chances = (
            _one_rounded_end(shapes[first], steps[first], width),
            _two_rounded_ends(shapes[later], steps[later], width),
        )
        return -float(np.log(np.maximum(np.concatenate(chances), 1e-300)).sum())

    # The likelihood levels off once the scatter is finer than the rounding, so a scan must find its peak first.
    scan = np.array([misfit(log_rate) for log_rate in _LOG_RATES])
    best = int(np.argmin(scan))
    if min(scan[0], scan[-1]) - scan[best] < _LEAST_GAIN:
        return None
    return float(np.exp(optimize.minimize_scalar(misfit, bounds=_LOG_RATES[[best - 1, best + 1]]).x))


def _tail(shape: Floats, x: Floats, upper: NDArray[np.bool_]) -> Floats:
    """A unit-rate gamma law's distribution function, less 1 where `upper`, which keeps the digits of either tail."""
    x = np.maximum(x, 0.0)
    tail = np.empty_like(x)
    tail[upper] = -special.gammaincc(shape[upper], x[upper])
    tail[~upper] = special.gammainc(shape[~upper], x[~upper])
    return tail


def _one_rounded_end(shape: Floats, step: Floats, width: float) -> Floats:
    upper = step > shape
    return np.asarray(_tail(shape, step + width / 2, upper) - _tail(shape, step - width / 2, upper))


def _two_rounded_ends(shape: Floats, step: Floats, width: float) -> Floats:
    """Two uniform errors make a triangular one, whose chance is a second difference of the integrated tail."""
    upper = step > shape
    below, at, above = (
        x * _tail(shape, x, upper) - shape * _tail(shape + 1, x, upper) for x in (step - width, step, step + width)
    )
    return np.asarray((below - 2 * at + above) / width)
