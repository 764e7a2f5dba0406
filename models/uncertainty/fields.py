"""Standard normal fields with squared-exponential correlation, at equally spaced points."""

import math
from functools import lru_cache

import numpy as np

from models.numerics.arrays import Floats

SCALE_PER_LENGTH = math.sqrt(math.pi)
"""The scale of fluctuation over the correlation length."""

_DROPPED_VARIANCE = 1e-6


def correlation_at(squared_distance: Floats) -> Floats:
    """The distance is in correlation lengths."""
    return np.exp(-squared_distance)


@lru_cache(maxsize=64)
def field_basis(points: int, spacing_m: float, correlation_length_m: float) -> Floats:
    """B, of shape (points, modes), such that B z has correlation exp(−(τ/d)²) for independent normals z.

    The matrix has low rank, which defeats Cholesky, so this is its clipped eigen-decomposition. Modes come
    largest first with fixed signs, so that the same z gives a field that moves smoothly with the length.
    """
    index = np.arange(points)
    correlation = correlation_at(((index[:, None] - index) * spacing_m / correlation_length_m) ** 2)
    variances, modes = np.linalg.eigh(correlation)
    variances, modes = np.maximum(variances[::-1], 0), modes[:, ::-1]
    kept = int(np.count_nonzero(np.cumsum(variances[::-1]) > _DROPPED_VARIANCE * points))
    # Mode k looks like a sine of k half-waves, which fixes its sign better than any one entry could.
    sines = np.sin(np.pi * np.outer(index + 1, index[:kept] + 1) / (points + 1))
    signs = np.where(np.sum(modes[:, :kept] * sines, axis=0) < 0, -1.0, 1.0)
    basis = modes[:, :kept] * signs * np.sqrt(variances[:kept])
    return np.ascontiguousarray(basis / np.linalg.norm(basis, axis=1, keepdims=True))
