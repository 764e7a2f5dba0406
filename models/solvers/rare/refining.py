"""A mixture tried on independent samples and fitted again to them (the cross-entropy method).

After many levels the chains all descend from a few vectors, and a fit to them shares those few's accidents.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.solvers.rare.draws import Draws
from models.solvers.rare.fitting import GOLDEN, fitted, mean_log_weight
from models.solvers.rare.mixture import Component, Density, pooled
from models.solvers.rare.problem import Problem

_STATES_PER_INDEPENDENT = 25
"""States of chains that share their ancestors tell about as much as one independent draw in this many."""
_USABLE, _RELIABLE = 5.0, 30.0
"""Effective numbers of weighted failures: enough to move the mixture, and enough to estimate from."""
_RESAMPLED = 500
_KEPT_SHARE = 0.25
_LOST = 1.5
"""A mean weight that is this much larger, in its logarithm, shows a way of failing to have been lost."""


class Trial(NamedTuple):
    """The failed samples of a mixture. Their weights add up to the probability."""

    vectors: Floats
    weights: Floats
    first_steps: Integers

    @property
    def cov(self) -> float:
        """Of the probability; a little high, as it takes no credit for the fixed number of samples."""
        return 1 / math.sqrt(_effective(self.weights))


class Refined(NamedTuple):
    mixture: list[Component]
    log_weight: float
    """The logarithm of the failures' mean weight. Over the probability, that is a sample's relative second moment."""
    trial: Trial | None
    """The last, if it is reliable."""
    evaluations: int


def refined(
    problem: Problem, mode: int, step: int, states: Floats, draws: Draws, sizes: Sequence[int], tolerated: float
) -> Refined:
    """`states` are the chains' failures. Trials of the given sizes follow each other until one is reliable."""
    sites, evaluations = problem.sites(mode), 0
    first, log_weight = fitted(states, states.shape[1] / _STATES_PER_INDEPENDENT, sites, tolerated)
    mixture, witnesses = first, states.take(resampled(np.ones(states.shape[1]), 2 * _RESAMPLED), axis=1)
    by_first = Density(first, sites).log_weights(witnesses)
    for count in sizes:
        trial, evaluations = tried(problem, mode, step, mixture, draws, count), evaluations + count
        effective = _effective(trial.weights)
        # Weights that are too uneven to fit to still point the right way when flattened.
        weights = trial.weights if effective >= _RELIABLE else np.sqrt(trial.weights)
        if (independent := _effective(weights)) < _USABLE:
            continue
        failures = trial.vectors.take(resampled(weights, _RESAMPLED), axis=1)
        mixture, log_weight = fitted(failures, independent, sites, tolerated)
        # The chains may have seen a way of failing that the trial did not, and then their own fit is kept too.
        by_new = Density(mixture, sites).log_weights(witnesses)
        by_both = -np.logaddexp(math.log(1 - _KEPT_SHARE) - by_new, math.log(_KEPT_SHARE) - by_first)
        if (seen := mean_log_weight(by_new, tolerated)) > (seen_by_both := mean_log_weight(by_both, tolerated)) + _LOST:
            mixture, seen = pooled([mixture, first], [1 - _KEPT_SHARE, _KEPT_SHARE]), seen_by_both
        log_weight = max(log_weight, seen)
        if effective >= _RELIABLE:
            return Refined(mixture, log_weight, trial, evaluations)
    # Trials that were never reliable show that the variance is large, whatever the fits say.
    shown = math.log(max(trial.weights.sum(), 1e-300) * count / max(effective, 1))
    return Refined(mixture, max(log_weight, shown), None, evaluations)


def _effective(weights: Floats) -> float:
    """The number of equal weights that would tell as much."""
    return float(weights.sum() ** 2 / max(np.square(weights).sum(), 1e-300))


def resampled(weights: Floats, count: int) -> Integers:
    """Indices, each about as often as its weight says."""
    positions = np.sort(np.arange(1, count + 1) * GOLDEN % 1) * weights.sum()
    return np.asarray(np.searchsorted(np.cumsum(weights)[:-1], positions))


def tried(problem: Problem, mode: int, step: int, mixture: Sequence[Component], draws: Draws, count: int) -> Trial:
    density, vectors = Density(mixture, problem.sites(mode)), draws.normals(problem.dimensions, count)
    density.shift(vectors, draws.normals(density.choices, count))
    first_steps = problem.failed_steps(vectors, mode)
    failed = vectors.compress(first_steps <= step, axis=1)
    return Trial(failed, np.exp(density.log_weights(failed)) / count, first_steps[first_steps <= step])
