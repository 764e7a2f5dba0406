"""The search for rare failures, from the latest step back: subset simulation with adaptive levels.

Its estimates only guide the sampling that follows, on fresh random numbers, so its bias does no harm. To miss a
way of failing would, and so each event is approached twice: straight down its own margin, which finds what a
large scatter does, and down through time from later failures, which finds what a rare early start does. A scout then
looks for what neither leads to.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.numerics.arrays import Floats, Integers, Real
from models.solvers.rare.chains import LENGTH, Chains, Level
from models.solvers.rare.draws import Draws
from models.solvers.rare.events import BOUND_FACTOR, Event, Gap, Route, bound_on
from models.solvers.rare.mixture import Density, pooled
from models.solvers.rare.problem import Problem, Size
from models.solvers.rare.refining import refined, resampled
from models.solvers.rare.scouting import Hidden, Scout

RAREST = 1e-20
"""No search goes on below this probability, whose β is 9.3."""

POPULATION_NUMBERS = 3_000_000
"""The most that the vectors of one population should hold."""

_SERVED_SHARE = 0.05
"""An event serves the earlier steps by which at least this share of its failures have happened."""
_NEGLIGIBLE_ROUTE = 0.003
_PLAINLY_MORE = 10
_DOMINANT = 3000
_GLANCE = 500


@dataclass(frozen=True)
class Effort:
    population: int
    floors: Sequence[float]
    """The probability below which to give up: at step 0, and at any later one."""
    allowed: int
    """The most evaluations."""
    tolerated: float
    """The share of an event's failures that its mixture may miss."""
    for_subset: bool
    """The levels themselves will be sampled, so both routes are always tried, each with nothing but its own chains."""


@dataclass(frozen=True)
class _Population:
    vectors: Floats
    roots: Integers
    """Which of the first, independent vectors each descends from."""
    probability: float = 1.0
    trail: tuple[tuple[Level, float], ...] = ()
    """The levels so far, each with its probability."""
    within: int | None = None
    """All have failed by this step."""


class _Stopped(Exception):
    def __init__(self, gap: Gap) -> None:
        self.gap = gap


class Search:
    """Of one mode."""

    def __init__(self, problem: Problem, size: Size, mode: int, draws: Draws, effort: Effort) -> None:
        self._problem, self._size, self._mode, self._draws = problem, size, mode, draws
        self._effort, self._count = effort, effort.population // LENGTH * LENGTH
        self._later: _Population | None = None
        self.evaluations = 0

    def find(self, step: int) -> Event | Gap:
        """Each call must be for an earlier step than the last."""
        found = self._descended(step)
        if isinstance(found, Event) or found.reason != "work_limit":
            found = self._scouted(found)
        if isinstance(found, Gap):
            return found
        first_step = int(np.searchsorted(found.by_step, _SERVED_SHARE * found.probability))
        return found.model_copy(update={"first_step": first_step, "by_step": found.by_step[first_step:]})

    def _scouted(self, found: Event | Gap) -> Event | Gap:
        """With any failures that the descents missed."""
        effort, step = self._effort, found.step
        if isinstance(found, Event):
            scout = Scout(self._problem, self._size, self._mode, step, found.mixture, found.probability)
            # An unproven mixture leaves much uncovered that the levels do reach.
            least = found.probability * (3 * effort.tolerated if found.proven else 2)
        else:
            scout = Scout(self._problem, self._size, self._mode, step, [], 0.0)
            least = effort.floors[step > 0] if found.reason == "flat" else found.bound
        reserved = scout.most_evaluations + self._count
        if self.evaluations + reserved + self._count > effort.allowed:
            bound = bound_on(found.probability) if isinstance(found, Event) else found.bound
            return Gap(mode=self._mode, step=step, bound=bound, reason="work_limit")
        hidden = scout.find(min(least, 0.5), self._draws, self._trial_sizes(reserved), effort.tolerated)
        self.evaluations += scout.evaluations
        return found if hidden is None else _joined(found, hidden)

    def _descended(self, step: int) -> Event | Gap:
        """An event is given from step 0."""
        is_first, has_later = self._later is None, step < self._size.steps + self._size.lead_in - 1
        # Time has had no part in a failure at step 0.
        ends = [self._end(self._later, step, has_later)] if step or is_first else []
        if step == 0 or is_first or self._effort.for_subset or self._may_have_lost_a_way(ends[0]):
            ends.append(self._end(None, step, through_time=False) if step else self._at_start)
        reached = [end for end in ends if isinstance(end, _Population)]
        gaps = [end for end in ends if isinstance(end, Gap)]
        # One route alone might have missed what the other was stopped short of.
        if not reached or any(gap.reason == "work_limit" for gap in gaps):
            return max(gaps, key=lambda gap: (gap.reason == "work_limit", gap.reason == "too_rare", gap.bound))
        likeliest = max(one.probability for one in reached)
        return self._event(step, [one for one in reached if one.probability > _NEGLIGIBLE_ROUTE * likeliest])

    @cached_property
    def _at_start(self) -> _Population | Gap:
        return self._end(None, 0, through_time=False)

    def _may_have_lost_a_way(self, end: _Population | Gap) -> bool:
        """What the straight route finds is there at step 0 already. Far above that probability, time has the say."""
        start = self._at_start
        if isinstance(end, Gap) and end.reason != "too_rare":
            return True
        if isinstance(start, Gap) and (start.reason == "flat" or (start.reason == "too_rare" and isinstance(end, Gap))):
            return False
        now, then = (one.bound / BOUND_FACTOR if isinstance(one, Gap) else one.probability for one in (end, start))
        return now < _DOMINANT * then

    def _end(self, start: _Population | None, target: int, through_time: bool) -> _Population | Gap:
        try:
            return self._descend(start, target, through_time)
        except _Stopped as stopped:
            return stopped.gap

    def _descend(self, start: _Population | None, target: int, through_time: bool) -> _Population:
        population = start or _Population(
            self._draws.normals(self._problem.dimensions, self._count), np.arange(self._count)
        )
        while population.within != target:
            self._spend(self._count + _GLANCE * through_time, population, target)
            step = self._next_step(population, target) if through_time else target
            distinct, copies = _distinct(population.vectors)
            margins = self._problem.margins(distinct, self._mode, [step])[0][copies]
            while population.within != step:
                self._spend(self._count, population, target)
                population, margins = self._next_level(population, margins, step, target)
        return population

    def _spend(self, evaluations: int, population: _Population, target: int) -> None:
        bound = bound_on(population.probability)
        if population.probability < self._effort.floors[target > 0]:
            first_step = int(population.probability >= self._effort.floors[0])
            raise _Stopped(Gap(mode=self._mode, first_step=first_step, step=target, bound=bound, reason="too_rare"))
        if self.evaluations + evaluations + self._count + 2 * _GLANCE > self._effort.allowed:
            raise _Stopped(Gap(mode=self._mode, step=target, bound=bound, reason="work_limit"))
        self.evaluations += evaluations

    def _next_step(self, population: _Population, target: int) -> int:
        """The step, not before `target`, by which nearest to a tenth of the population has failed."""
        steps, shares = self._size.steps, self._shares(population.vectors)
        latest = steps + self._size.lead_in - 1 if population.within is None else population.within - 1
        if latest >= steps and shares[-1] < 1 / LENGTH:
            distinct, copies = _distinct(population.vectors, _GLANCE // 3)
            later = self._problem.margins(distinct, self._mode, range(steps, latest + 1))[:, copies]
            shares = np.append(shares, np.mean(later <= 0, axis=1))
        shares = shares[: latest + 1]
        step = int(np.searchsorted(shares, 1 / LENGTH))
        return max(step - 1 if step == len(shares) or shares[step] > 0.5 else step, target)

    def _shares(self, vectors: Floats) -> Floats:
        """Of these vectors, those that have failed by each step."""
        distinct, copies = _distinct(vectors, _GLANCE)
        first = self._problem.failed_steps(distinct, self._mode)[copies]
        return np.cumsum(np.bincount(first, minlength=self._size.steps + 1)[:-1]) / len(first)

    def _next_level(
        self, population: _Population, margins: Floats, step: int, target: int
    ) -> tuple[_Population, Floats]:
        chains, ordered = self._count // LENGTH, np.sort(margins)
        threshold = 0.0 if ordered[chains // 2] <= 0 else float(ordered[chains - 1])
        if threshold > 0 and ordered[len(ordered) // 2] == threshold:
            if ordered[0] == threshold:
                bound = min(BOUND_FACTOR * population.probability / len(ordered), 1.0)
                raise _Stopped(Gap(mode=self._mode, step=target, bound=bound, reason="flat"))
            # Most lie on a plateau, so the level is whatever lies below it.
            threshold = max(float(ordered[ordered < threshold][-1]), 0.0)
        inside = np.flatnonzero(margins <= threshold)
        seeds = inside[np.arange(chains) * len(inside) // chains]
        spread = population.trail[-1][0].spread if population.trail else 0.6
        level = Level(population.within if threshold else None, step, threshold, spread)
        walk = Chains(self._problem, self._mode, level, self._draws)
        vectors, margins = walk.run(population.vectors.take(seeds, axis=1), margins[seeds], LENGTH, tune=True)
        probability = population.probability * len(inside) / len(margins)
        trail = (*population.trail, (walk.level, probability))
        roots = np.tile(population.roots[seeds], LENGTH)
        return _Population(vectors, roots, probability, trail, population.within if threshold else step), margins

    def _trial_sizes(self, reserved: int) -> list[int]:
        """They grow, since to give up on importance sampling costs far more than they do."""
        most = max(POPULATION_NUMBERS // self._problem.dimensions, self._count)
        sizes = np.minimum(self._count * np.array([1, 1, 2, 4, 8]), most)
        left = self._effort.allowed - self.evaluations - reserved
        return [self._count, *sizes[np.cumsum(sizes) <= left][1:].tolist()]

    def _event(self, step: int, reached: list[_Population]) -> Event:
        states = np.hstack([one.vectors for one in reached])
        mixture, log_weight, trial, evaluations = refined(
            self._problem, self._mode, step, states, self._draws, self._trial_sizes(2 * _GLANCE), self._effort.tolerated
        )
        self.evaluations += evaluations
        density = Density(mixture, self._problem.sites(self._mode))
        places = [
            density.places(one.vectors) if len(reached) > 1 else np.zeros(self._count, np.int64) for one in reached
        ]
        owners = np.array([_better_route(reached, [found == at for found in places]) for at in range(len(mixture))])
        own = [owners[found] == index for index, found in enumerate(places)]
        masses = [one.probability * chosen.mean() for one, chosen in zip(reached, own, strict=True)]
        routes = [
            Route(levels=_fixed(one), places=np.flatnonzero(owners == index).tolist())
            for index, one in enumerate(reached)
            if index in owners
        ]
        main = int(np.argmax(masses))
        self._later = reached[main]
        if trial is None:
            self.evaluations += _GLANCE * len(reached)
            parts = zip(reached, own, masses, strict=True)
            by_step = np.sum(
                [mass * self._shares(one.vectors[:, chosen]) for one, chosen, mass in parts if mass], axis=0
            )
        else:
            by_step = np.cumsum(np.bincount(trial.first_steps, trial.weights, self._size.steps))
            # Independent failures make a better start for the next event than the chains' own, if theirs is the route.
            weights = trial.weights * (owners[density.places(trial.vectors)] == main)
            if weights.sum() > 0.5 * trial.weights.sum() and not self._effort.for_subset:
                fresh = trial.vectors.take(resampled(weights, self._count), axis=1)
                self._later = replace(reached[main], vectors=fresh, probability=float(weights.sum()))
        probability = float(by_step[step])
        return Event(
            mode=self._mode,
            step=step,
            first_step=0,
            by_step=by_step[: step + 1].tolist(),
            routes=routes,
            mixture=mixture,
            trial_cov=None if trial is None else trial.cov,
            importance_variance=_relative_variance(log_weight, probability),
        )


def _relative_variance(log_weight: float, probability: float) -> float:
    return max(math.exp(min(log_weight - math.log(probability), 100)), 1.0)


def _joined(found: Event | Gap, hidden: Hidden) -> Event:
    """No levels lead to the hidden failures, so the event has no routes."""
    (mixture, log_weight, trial, _), by_step = hidden
    variance = _relative_variance(log_weight, by_step[-1])
    if isinstance(found, Event):
        share = min(max(by_step[-1] / (by_step[-1] + found.probability), 0.25), 0.75)
        second_moment = variance * by_step[-1] ** 2 / share
        second_moment += found.importance_variance * found.probability**2 / (1 - share)
        mixture, by_step = pooled([mixture, found.mixture], [share, 1 - share]), by_step + found.by_step
        variance = second_moment / by_step[-1] ** 2
    return Event(
        mode=found.mode,
        step=found.step,
        first_step=0,
        by_step=by_step.tolist(),
        routes=[],
        mixture=mixture,
        trial_cov=None if trial is None else trial.cov,
        importance_variance=variance,
    )


def _better_route(reached: list[_Population], there: list[Real]) -> int:
    """Which population to trust for one place, given which of their vectors lie there.

    A route that stumbles on a place has few roots behind it, and a probability that is far out either way.
    Where the two agree, the straight one is not deceived, and its chains mix better.
    """
    masses = [one.probability * chosen.mean() for one, chosen in zip(reached, there, strict=True)]
    if min(masses) * _PLAINLY_MORE <= max(masses) and there[int(np.argmin(masses))].mean() < 1 / LENGTH:
        return int(np.argmax(masses))
    families = [np.bincount(one.roots[chosen]) for one, chosen in zip(reached, there, strict=True)]
    effective = [sizes.sum() ** 2 / np.square(sizes).sum() for sizes in families]
    agree = max(masses) < 3 * min(masses)
    return int(len(reached) > 1 and effective[-1] > effective[0] * (0.5 if agree else 1.5))


def _distinct(vectors: Floats, most: int | None = None) -> tuple[Floats, Integers]:
    """Of the vectors, or of `most` spread among them: those that differ, and which of those each one is.

    Over half of a population are copies, left by moves that were undone. A move changes every coordinate.
    """
    count = vectors.shape[1]
    chosen = np.arange(count) if most is None or count <= most else resampled(np.ones(count), most)
    _, firsts, copies = np.unique(vectors[0, chosen], return_index=True, return_inverse=True)
    in_order = np.sort(firsts)
    return vectors.take(chosen[in_order], axis=1), np.searchsorted(in_order, firsts)[copies]


def _fixed(population: _Population) -> list[Level]:
    """The levels short of failure, each with the splitting that keeps the number of vectors about the same."""
    levels, multiplied = [], 1.0
    for level, probability in population.trail[:-1]:
        if (split := round(1 / (probability * multiplied))) > 1:
            levels.append(level._replace(split=split))
            multiplied *= split
    return levels
