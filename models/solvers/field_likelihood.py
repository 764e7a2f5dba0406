"""The correlation lengths of a normal field from one set of its values, by restricted maximum likelihood.

The covariance is σ² [(1 − ν) exp(−Σ (τ/d)²) + ν δ], where the nugget ν is the share of the variance that is
uncorrelated. The mean, σ² and ν are profiled out, which leaves a search over the lengths d alone.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, spatial

from models.numerics.arrays import Floats, Integers
from models.uncertainty.fields import correlation_at

MOST_IN_ONE_PATCH = 400
"""More points than this are cut into patches that are taken as independent, so the work grows linearly."""

_PATCH = 160
_CHI_SQUARED_95 = 3.8415
# ln of the nugget over the correlated variance. The floor keeps rounding in the eigenvalues out of the answer.
_LOG_RATIOS = np.linspace(-25, 9, 35)
_STEP = 0.05
_DITHER = 0.05
"""Noise added to the values, over their sd. This covariance promises a smoothness that only exact arithmetic could
show, so values with no noise of their own, simulated or interpolated, would give a wrong length a narrow interval."""


@dataclass(frozen=True)
class Estimate:
    """The best of everything else, at given lengths."""

    deviance: float
    """−2 ln(likelihood), less that of uncorrelated values."""
    mean: float
    sd: float
    nugget: float


class FieldLikelihood:
    """`positions` has a column for each axis. There is a length for each, or one for all if `isotropic`."""

    def __init__(self, positions: Floats, values: Floats, isotropic: bool) -> None:
        # Sorted, so that the order of the points changes neither the noise nor the patches.
        order = np.lexsort((values, *positions.T))
        positions, values = positions[order], values[order]
        self._centre, self._scale = float(values.mean()), float(values.std())
        noisy = (values - self._centre) / self._scale + _DITHER * np.random.default_rng(0).normal(size=len(values))
        self._values = noisy / noisy.std()
        self._positions, self._isotropic = positions, isotropic
        whole = np.arange(len(values))
        self.patches = [whole] if len(values) <= MOST_IN_ONE_PATCH else _cut(positions, whole)
        self._squares = [self._squared_lags(positions[patch]) for patch in self.patches]
        distinct = np.unique(positions, axis=0)
        self.spacing = float(np.median(spatial.KDTree(distinct).query(distinct, 2)[0][:, 1]))
        """The usual distance to a point's nearest neighbour."""
        extents = self.extents(whole)
        self.limits = [(math.log(min(self.spacing, extent) / 5), math.log(5 * extent)) for extent in extents]
        """Of each ln d. Past them the likelihood no longer changes enough to tell."""

    def extents(self, points: Integers) -> list[float]:
        """How far these points reach, for each length."""
        sides = np.ptp(self._positions[points], axis=0)
        return [math.hypot(*sides)] if self._isotropic else [float(side) for side in sides]

    def at(self, log_lengths: Floats) -> Estimate:
        # In the eigenvectors' basis a nugget only shifts the eigenvalues, so trying another costs next to nothing.
        parts = []
        for patch, squares in zip(self.patches, self._squares, strict=True):
            exponent = squares @ np.exp(-2 * log_lengths)
            spectrum, basis = np.linalg.eigh(correlation_at(np.minimum(exponent, 50)))
            parts.append((spectrum.clip(0), self._values[patch] @ basis, basis.sum(axis=0)))
        spectrum, values, ones = map(np.concatenate, zip(*parts, strict=True))
        count = len(values)

        def profile(log_ratios: Floats) -> tuple[Floats, Floats, Floats]:
            weights = 1 / (spectrum + np.exp(log_ratios)[:, None])
            precision = weights @ ones**2
            mean = weights @ (ones * values) / precision
            variance = np.sum(weights * (values - mean[:, None] * ones) ** 2, axis=1) / (count - 1)
            deviance = (count - 1) * np.log(variance * (count - 1) / count) - np.log(weights).sum(axis=1)
            return deviance + np.log(precision / count), mean, variance

        ratios = _LOG_RATIOS
        for _ in range(3):
            best = int(np.argmin(profile(ratios)[0]))
            ratios = np.linspace(ratios[max(best - 1, 0)], ratios[min(best + 1, len(ratios) - 1)], 13)
        deviance, mean, variance = profile(ratios)
        best = int(np.argmin(deviance))
        ratio = math.exp(ratios[best])
        return Estimate(
            deviance=float(deviance[best]),
            mean=self._centre + self._scale * float(mean[best]),
            sd=self._scale * math.sqrt(variance[best] * (1 + ratio)),
            nugget=ratio / (1 + ratio),
        )

    def best(self) -> Floats:
        """The likeliest ln d. A grid comes first, as real surveys often have a peak at each of two scales."""
        axes = [np.linspace(low, high, 24 if len(self.limits) == 1 else 8) for low, high in self.limits]
        start = min(map(np.array, itertools.product(*axes)), key=self._deviance)
        # Towards the middle, so that no corner of the simplex is clipped onto another.
        steps = [
            (axis[1] - axis[0]) * (0.5 if at < axis.mean() else -0.5) for at, axis in zip(start, axes, strict=True)
        ]
        options = {"initial_simplex": [start, *(start + np.diag(steps))], "xatol": 1e-3, "fatol": 1e-2, "maxfev": 150}
        found: Floats = optimize.minimize(
            self._deviance, start, method="Nelder-Mead", bounds=self.limits, options=options
        ).x
        return found

    def bound(self, best: Floats, axis: int, side: int) -> float | None:
        """One end (`side` −1 or 1) of a ln d's 95 % profile-likelihood interval. None if the data set it no limit."""
        profile, least = self._profile(best, axis), self._deviance(best)
        edge = self.limits[axis][side > 0]
        known = {float(best[axis]): -math.sqrt(_CHI_SQUARED_95)}

        def excess(log_length: float) -> float:
            # The deviance's root is nearly linear in ln d, so few steps find the crossing.
            if log_length not in known:
                known[log_length] = math.sqrt(max(profile(log_length) - least, 0)) - math.sqrt(_CHI_SQUARED_95)
            return known[log_length]

        inside, step = float(best[axis]), _STEP
        while inside != edge:
            outside = inside + side * step if abs(edge - inside) > step else edge
            if excess(outside) > 0:
                return float(optimize.brentq(excess, inside, outside, xtol=step / 100))
            inside, step = outside, min(3 * step, 1)
        return None

    def _deviance(self, log_lengths: Floats) -> float:
        return self.at(log_lengths).deviance

    def _profile(self, best: Floats, axis: int) -> Callable[[float], float]:
        if len(best) == 1:
            return lambda log_length: self._deviance(np.array([log_length]))
        low, high = self.limits[1 - axis]
        other = float(best[1 - axis])

        def over_the_other(log_length: float) -> float:
            nonlocal other
            found = optimize.minimize_scalar(
                lambda free: self._deviance(np.roll([log_length, free], axis)),
                bounds=(max(other - 1.5, low), min(other + 1.5, high)),
                method="bounded",
                options={"xatol": 0.01},
            )
            other = found.x
            return float(found.fun)

        return over_the_other

    def _squared_lags(self, positions: Floats) -> Floats:
        squares: Floats = (positions[:, None] - positions) ** 2
        return squares.sum(axis=-1, keepdims=True) if self._isotropic else squares


def _cut(positions: Floats, points: Integers) -> list[Integers]:
    """Compact patches of about one size, by cutting across the longer side."""
    patches = math.ceil(len(points) / _PATCH)
    if patches == 1:
        return [points]
    here = positions[points]
    ordered = points[np.lexsort(here.T[np.argsort(np.ptp(here, axis=0))])]
    middle = len(points) * (patches // 2) // patches
    return _cut(positions, ordered[:middle]) + _cut(positions, ordered[middle:])
