"""Families of distributions, each made from its own moments.

A quantile takes the probability below and the probability above, so that both tails keep their digits.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import optimize, special

from models.numerics.arrays import Floats, Real


class Family(Hashable, Protocol):
    def cdf(self, x: float) -> float: ...

    def quantile(self, below: Floats, above: Floats) -> Real: ...


def _standard_normal(below: Floats, above: Floats) -> Real:
    return np.where(below < above, 1, -1) * special.ndtri(np.minimum(below, above))


def _minus_log(probability: Floats, complement: Floats) -> Real:
    return np.where(probability < 0.5, -np.log(probability), -np.log1p(-np.minimum(complement, 0.75)))


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def cdf(self, x: float) -> float:
        return float(special.ndtr((x - self.mean) / self.sd))

    def quantile(self, below: Floats, above: Floats) -> Real:
        return self.mean + self.sd * _standard_normal(below, above)


@dataclass(frozen=True)
class Lognormal:
    mean: float
    sd: float

    @cached_property
    def logarithm(self) -> Normal:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return Normal(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def cdf(self, x: float) -> float:
        return self.logarithm.cdf(math.log(x)) if x > 0 else 0.0

    def quantile(self, below: Floats, above: Floats) -> Real:
        return np.exp(self.logarithm.quantile(below, above))


@dataclass(frozen=True)
class Gumbel:
    """For maxima."""

    mean: float
    sd: float

    @property
    def scale(self) -> float:
        return self.sd * math.sqrt(6) / math.pi

    def cdf(self, x: float) -> float:
        reduced = (x - self.mean) / self.scale + np.euler_gamma
        return math.exp(-math.exp(min(-reduced, 700)))

    def quantile(self, below: Floats, above: Floats) -> Real:
        return self.mean - self.scale * (np.euler_gamma + np.log(_minus_log(below, above)))


@dataclass(frozen=True)
class GumbelMin:
    """The mirror image of a Gumbel for maxima."""

    mean: float
    sd: float

    def cdf(self, x: float) -> float:
        return 1 - Gumbel(-self.mean, self.sd).cdf(-x)

    def quantile(self, below: Floats, above: Floats) -> Real:
        return -Gumbel(-self.mean, self.sd).quantile(above, below)


@dataclass(frozen=True)
class Gamma:
    mean: float
    sd: float

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    def cdf(self, x: float) -> float:
        return float(special.gammainc(self.shape, max(x, 0) * self.shape / self.mean))

    def quantile(self, below: Floats, above: Floats) -> Real:
        standard = np.empty_like(below)
        low = below < above
        standard[low] = special.gammaincinv(self.shape, below[low])
        standard[~low] = special.gammainccinv(self.shape, above[~low])
        return standard * self.mean / self.shape


@dataclass(frozen=True)
class Weibull:
    """With two parameters, starting at zero."""

    mean: float
    sd: float

    @cached_property
    def _inverse_shape(self) -> float:
        wanted = math.log1p((self.sd / self.mean) ** 2)
        return float(
            optimize.brentq(lambda t: math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t) - wanted, 0, 10, xtol=1e-15)
        )

    @property
    def _scale(self) -> float:
        return self.mean / math.gamma(1 + self._inverse_shape)

    def cdf(self, x: float) -> float:
        if x <= 0:
            return 0.0
        return -math.expm1(-math.exp(min((math.log(x) - math.log(self._scale)) / self._inverse_shape, 700)))

    def quantile(self, below: Floats, above: Floats) -> Real:
        return self._scale * _minus_log(above, below) ** self._inverse_shape


@dataclass(frozen=True)
class Beta:
    mean: float
    sd: float
    low: float
    high: float

    @property
    def _shapes(self) -> tuple[float, float]:
        total = (self.mean - self.low) * (self.high - self.mean) / self.sd**2 - 1
        share = (self.mean - self.low) / (self.high - self.low)
        return total * share, total * (1 - share)

    def cdf(self, x: float) -> float:
        return float(special.betainc(*self._shapes, np.clip((x - self.low) / (self.high - self.low), 0, 1)))

    def quantile(self, below: Floats, above: Floats) -> Real:
        standard = np.empty_like(below)
        low = below < above
        standard[low] = special.betaincinv(*self._shapes, below[low])
        standard[~low] = special.betainccinv(*self._shapes, above[~low])
        return self.low + (self.high - self.low) * standard


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def cdf(self, x: float) -> float:
        return min(max((x - self.low) / (self.high - self.low), 0.0), 1.0)

    def quantile(self, below: Floats, above: Floats) -> Real:
        return self.low + (self.high - self.low) * below


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def cdf(self, x: float) -> float:
        if not self.low < x < self.high:
            return float(x >= self.high)
        width = self.high - self.low
        if x <= self.mode:
            return (x - self.low) / width * (x - self.low) / (self.mode - self.low)
        return 1 - (self.high - x) / width * (self.high - x) / (self.high - self.mode)

    def quantile(self, below: Floats, above: Floats) -> Real:
        width, rising, falling = self.high - self.low, self.mode - self.low, self.high - self.mode
        return np.where(
            below * falling < above * rising,
            self.low + np.sqrt(below * width * rising),
            self.high - np.sqrt(above * width * falling),
        )


@dataclass(frozen=True)
class Truncated:
    """Another family, given that it lies between two limits."""

    whole: Family
    low: float
    high: float

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return self.whole.cdf(self.low), self.whole.cdf(self.high)

    @property
    def kept(self) -> float:
        """The probability between the limits."""
        return self._ends[1] - self._ends[0]

    def cdf(self, x: float) -> float:
        return min(max((self.whole.cdf(x) - self._ends[0]) / self.kept, 0.0), 1.0)

    def quantile(self, below: Floats, above: Floats) -> Real:
        start, end = self._ends
        values = self.whole.quantile(start + below * self.kept, (1 - end) + above * self.kept)
        return np.clip(values, self.low, self.high)
