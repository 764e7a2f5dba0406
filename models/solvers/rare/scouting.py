"""Ways of failing that the margin gives no sign of until one input is far out in its tail.

A chloride content that seldom exceeds the critical one is such a way. Chains never go there, as nothing draws them.
So each input, and a few pairs, are put as far out as a failure that matters could lie, and the lowest margins are
followed over the sphere of that radius.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from models.numerics.arrays import Floats, Real
from models.solvers.rare.draws import Draws
from models.solvers.rare.mixture import Component, Density
from models.solvers.rare.problem import Problem, Size, lone_coordinates
from models.solvers.rare.refining import Refined, refined, tried

_MOST_DIRECTIONS = 150
_REACHES = np.array([math.sqrt(0.5), 1.0, 1.5])
"""In radii: each input of a pair; one by itself; and one that must do alone what a pair does together."""
_SINGLES = _PAIRS = 3
_TURNS = 2
_TURN_SHARES = np.array([0.1, 0.2, 0.3, 0.45, 0.6])
_NUDGE = 0.1
_SHORTER = np.linspace(0.3, 1, 15)
_SCATTERED = 500
_UNCOVERED = 300
"""A failure whose weight is this many times the probability is one that its mixture would hardly ever draw."""


class Hidden(NamedTuple):
    fit: Refined
    by_step: Floats
    """The probability of the failures that the known mixture does not cover."""


class Scout:
    """Of one mode by one step. `known` is the mixture for the failures found so far, and may be empty."""

    def __init__(
        self, problem: Problem, size: Size, mode: int, step: int, known: Sequence[Component], probability: float
    ) -> None:
        self._problem, self._size, self._mode, self._step = problem, size, mode, step
        self._known, self._probability = known, probability
        self._directions = self._inputs()
        self.evaluations = 0

    @property
    def most_evaluations(self) -> int:
        """Apart from the trials."""
        count, shares, starts = len(self._directions.T), len(_TURN_SHARES), _SINGLES + _PAIRS
        probes = 2 * count * (len(_REACHES) + _PAIRS) + starts * (1 + _TURNS * (count + shares))
        return probes + starts * (1 + _TURNS * shares) * len(_SHORTER) + _SCATTERED

    def find(self, least: float, draws: Draws, sizes: Sequence[int], tolerated: float) -> Hidden | None:
        """Uncovered failures with a probability above `least`. The first of `sizes` is tried twice."""
        points = self._failed_points(radius=max(0.3 - float(special.ndtri(least)), 1.0))
        if not points.size:
            return None
        lines = points[:, None] * _SHORTER[:, None]
        failed = self._margins(lines) <= 0
        nearest = lines[:, failed.argmax(axis=0), np.arange(points.shape[1])]
        states = draws.normals(len(points), _SCATTERED) + nearest[:, np.arange(_SCATTERED) % points.shape[1]]
        states = np.hstack([nearest, states[:, self._margins(states) <= 0]])
        fit = refined(self._problem, self._mode, self._step, states, draws, sizes, tolerated)
        trial = tried(self._problem, self._mode, self._step, fit.mixture, draws, sizes[0])
        self.evaluations += fit.evaluations + sizes[0]
        weights = trial.weights * self._uncovered(trial.vectors)
        by_step = np.cumsum(np.bincount(trial.first_steps, weights, self._step + 1), dtype=np.float64)
        return Hidden(fit, by_step) if by_step[-1] > least else None

    def _inputs(self) -> Floats:
        """Unit vectors as columns: each lone coordinate, and each local variable where failure is likely."""
        problem = self._problem
        kinds = [kind for mode in range(self._size.modes) for kind in problem.sites(mode)]
        free = lone_coordinates(problem.dimensions, kinds)[:_MOST_DIRECTIONS]
        columns = [np.equal.outer(np.arange(problem.dimensions), free).astype(float)]
        main = max(self._known, key=lambda component: component.share, default=None)
        for index, kind in enumerate(problem.sites(self._mode)):
            for site in [np.argmax(main.bumps[index].shares)] if main else [0, kind.count // 2]:
                columns.append(np.zeros((problem.dimensions, kind.variables)))
                kind.add(columns[-1], np.eye(kind.variables), np.full(kind.variables, site))
        return np.hstack(columns)

    def _starts(self, radius: float) -> Floats:
        """The single inputs with the lowest margins, and the pairs that do most together and least apart."""
        axes = radius * np.hstack([self._directions, -self._directions])
        near, alone, far = self._margins(axes[:, None] * _REACHES[:, None])
        # Inputs that lead to known failures would otherwise take every place.
        known = ~self._uncovered(axes)
        singles = np.lexsort([alone, known])[:_SINGLES]
        bend = (far - alone) / (_REACHES[2] - 1) - (alone - near) / (1 - _REACHES[0])
        sudden = np.lexsort([bend, known | (alone <= 0)])[:_PAIRS]
        pairs = (axes[:, None, sudden] + axes[..., None]) * _REACHES[0]
        together = self._margins(pairs) - np.minimum(near[:, None], near[sudden])
        together[(near <= 0) | known] = together[sudden, np.arange(len(sudden))] = np.inf
        return _of_length(
            np.hstack([axes[:, singles], pairs[:, together.argmin(axis=0), np.arange(len(sudden))]]), radius
        )

    def _failed_points(self, radius: float) -> Floats:
        """Those on the sphere that are not covered."""
        directions, points = self._directions, self._starts(radius)
        margins, each = self._margins(points), np.arange(points.shape[1])
        failed = [points[:, margins <= 0]]
        for _ in range(_TURNS):
            falls = margins - self._margins(points[:, None] + _NUDGE * directions[..., None])
            downhill = _of_length(directions @ np.nan_to_num(falls, posinf=0, neginf=0), radius)
            turned = _of_length(points[:, None] + _TURN_SHARES[:, None] * (downhill - points)[:, None], radius)
            found = self._margins(turned)
            failed.append(turned[:, found <= 0])
            points, margins = turned[:, found.argmin(axis=0), each], found.min(axis=0)
        points = np.hstack(failed)
        return points[:, self._uncovered(points)]

    def _margins(self, vectors: Floats) -> Floats:
        """In the shape of the axes after the first."""
        flat = np.ascontiguousarray(vectors.reshape(len(vectors), -1))
        self.evaluations += flat.shape[1]
        return np.reshape(self._problem.margins(flat, self._mode, [self._step])[0], vectors.shape[1:])

    def _uncovered(self, vectors: Floats) -> Real:
        if not self._known or not vectors.size:
            return np.ones(vectors.shape[1], bool)
        log_weights = Density(self._known, self._problem.sites(self._mode)).log_weights(vectors)
        return log_weights > math.log(_UNCOVERED * self._probability)


def _of_length(vectors: Floats, length: float) -> Floats:
    return np.asarray(vectors * (length / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)))
