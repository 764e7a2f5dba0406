"""The measured variogram beside the fitted one. It shows how well the model suits; the fit does not use it."""

import math

import numpy as np

from models.analyses.correlation_fit.points import Points
from models.analyses.correlation_fit.result import Variogram
from models.numerics.arrays import Floats
from models.solvers.field_likelihood import Estimate
from models.uncertainty.fields import correlation_at

_BINS = 14


def variogram(points: Points, axis: int, lengths_m: Floats, estimate: Estimate, reach_m: float) -> Variogram:
    positions, values = points.positions, points.normal_values
    # Pairs count for an axis if they lie along it: exactly on a grid, and within a sector among scattered points.
    on_lines = len(np.unique(positions[:, -1 - axis])) <= len(values) / 3
    within = math.cos(math.radians(0.1 if on_lines else 22.5))
    sums = np.zeros((4, _BINS + 1))
    for index in range(len(values) - 1):
        offsets = positions[index + 1 :] - positions[index]
        lags = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        near = lags <= reach_m
        if not points.isotropic:
            near &= np.abs(offsets[:, axis]) >= within * lags
        correlation = (1 - estimate.nugget) * correlation_at(np.sum((offsets[near] / lengths_m) ** 2, axis=1))
        halves = (values[index + 1 :][near] - values[index]) ** 2 / 2
        # The nudge keeps a grid's equal lags, which differ by roundings, in one bin.
        bins = np.rint(lags[near] / reach_m * _BINS + 1e-6).astype(int)
        for total, weights in zip(sums, (None, lags[near], halves, 1 - correlation), strict=True):
            total += np.bincount(bins, weights, _BINS + 1)
    pairs, lags, measured, fitted = sums[:, sums[0] > 0]
    return Variogram(
        lags_m=(lags / pairs).tolist(),
        pairs=pairs.astype(int).tolist(),
        measured=(measured / pairs).tolist(),
        fitted=(estimate.sd**2 * fitted / pairs).tolist(),
    )
