"""Markov chains of standard normal vectors that stay within a level of nearness to failure."""

import math
from typing import NamedTuple

import numpy as np

from models.numerics.arrays import Floats, Real
from models.numerics.compiled import kernel
from models.solvers.rare.draws import Draws
from models.solvers.rare.problem import Problem

LENGTH = 10
"""The usual moves of one chain, and so the usual ratio of one level's probability to the next's."""

_ACCEPTANCE = 0.4


class Level(NamedTuple):
    """The vectors whose margin at `step` is at most `threshold`, of those that have failed by the step `within`."""

    within: int | None
    step: int
    threshold: float
    spread: float
    """The standard deviation of a move."""
    split: int = 1
    """How many states each vector that reaches this level gives rise to."""


def level_margins(problem: Problem, mode: int, level: Level, vectors: Floats) -> Floats:
    """Infinite for a vector that has not failed by `within`."""
    if level.within is None:
        return np.asarray(problem.margins(vectors, mode, [level.step])[0])
    margins, outer = problem.margins(vectors, mode, [level.step, level.within])
    return np.where(outer <= 0, margins, np.inf)


class Chains:
    """Conditional sampling: each move keeps the normal law, and is undone if it leaves the level."""

    def __init__(self, problem: Problem, mode: int, level: Level, draws: Draws) -> None:
        self._problem, self._mode, self._draws = problem, mode, draws
        self.level = level

    def run(self, seeds: Floats, margins: Floats, moves: int, tune: bool = False) -> tuple[Floats, Floats]:
        """The state and the margin of every chain after each move, move by move.

        Tuning the spread biases the states a little, so it is for searches and not for estimates.
        """
        vectors, chains = np.array(seeds, order="C"), seeds.shape[1]
        states, all_margins = np.empty((len(seeds), moves, chains)), np.empty((moves, chains))
        for move in range(moves):
            spread, tried = self.level.spread, self._draws.normals(*vectors.shape)
            _propose(vectors, spread, tried)
            found = level_margins(self._problem, self._mode, self.level, tried)
            stays = found <= self.level.threshold
            _accept(tried, stays, vectors, states, move)
            all_margins[move] = margins = np.where(stays, found, margins)
            if tune:
                spread = min(max(spread * math.exp(0.7 * (np.count_nonzero(stays) / chains - _ACCEPTANCE)), 0.01), 1.0)
                self.level = self.level._replace(spread=spread)
        return states.reshape(len(seeds), -1), all_margins.reshape(-1)


@kernel
def _propose(vectors: Floats, spread: float, normals: Floats) -> None:
    """Turn `normals` into the vectors to try."""
    kept = math.sqrt(1 - spread * spread)
    old, new = vectors.reshape(-1), normals.reshape(-1)
    for i in range(len(new)):
        new[i] = spread * new[i] + kept * old[i]


@kernel
def _accept(tried: Floats, stays: Real, vectors: Floats, states: Floats, move: int) -> None:
    """Move the vectors whose trials stay in the level, and record all of them."""
    for row in range(len(vectors)):
        new, current, record = tried[row], vectors[row], states[row, move]
        for i in range(len(current)):
            proposed, present = new[i], current[i]
            record[i] = current[i] = proposed if stays[i] else present
