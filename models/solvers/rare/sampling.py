"""The three ways of filling a tally. Nothing in them adapts, so each is unbiased."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.solvers.rare.chains import LENGTH, Chains, level_margins
from models.solvers.rare.draws import Draws
from models.solvers.rare.events import Event, Route
from models.solvers.rare.mixture import Component, Density
from models.solvers.rare.problem import Outcomes, Problem, Size
from models.solvers.rare.tally import Tally
from models.uncertainty.streams import Stream

CROWDING = 2
"""A level of subset simulation holds at most this many vectors for each root."""

_BLOCK_NUMBERS = 1_000_000
_BATCH_NUMBERS = 2_000_000


def count(blocks: Iterable[Outcomes], tally: Tally) -> None:
    for outcomes in blocks:
        own = tally.own_failures(outcomes)
        tally.add(outcomes.only(own), np.ones(len(own)))


def importance(
    problem: Problem, mode: int, step: int, mixture: Sequence[Component], seed: int, units: range, tally: Tally
) -> None:
    density, name = Density(mixture, problem.sites(mode)), f"importance {mode} {step}"
    block = min(max(_BLOCK_NUMBERS // problem.dimensions, 16), 16_384)
    for first in units[::block]:
        stream = Stream(seed, first, min(first + block, units.stop))
        vectors = stream.normals(name, problem.dimensions)
        density.shift(vectors, stream.normals(f"{name} choices", density.choices))
        outcomes = problem.outcomes(vectors)
        own = tally.own_failures(outcomes)
        tally.add(outcomes.only(own), np.exp(density.log_weights(vectors.take(own, axis=1))))


def subset(problem: Problem, size: Size, event: Event, seed: int, units: range, tally: Tally) -> int:
    """Subset simulation on fixed levels, from one root for each unit and route. Returns the evaluations made."""
    batches = math.ceil(len(units) / min(max(_BATCH_NUMBERS // max(problem.dimensions, size.steps), 200), 30_000))
    batch, evaluations = math.ceil(len(units) / batches), 0
    density = Density(event.mixture, problem.sites(event.mode))
    for first in units[::batch]:
        found: list[tuple[Outcomes, Floats, Integers]] = []
        for index, route in enumerate(event.routes):
            draws = Draws(seed, f"subset {event.mode} {event.step} {index} {first}")
            vectors, roots, weight, made = _offspring(problem, event.mode, route, draws, min(batch, units.stop - first))
            evaluations += made + len(roots)
            if len(roots):
                outcomes = problem.outcomes(vectors)
                own = tally.own_failures(outcomes)
                own = own[np.isin(density.places(vectors.take(own, axis=1)), route.places)]
                found.append((outcomes.only(own), np.full(len(own), weight), roots[own]))
        if found:
            parts, weights, families = zip(*found, strict=True)
            tally.add(Outcomes.joined(parts), np.concatenate(weights), np.concatenate(families))
    return evaluations


def _offspring(
    problem: Problem, mode: int, route: Route, draws: Draws, count: int
) -> tuple[Floats, Integers, float, int]:
    """The vectors in the route's last level, the root of each, their one weight, and the evaluations made."""
    vectors, roots = draws.normals(problem.dimensions, count), np.arange(count)
    weight, evaluations, known = 1.0, 0, None
    for level in route.levels:
        if known != (level.within, level.step):
            margins, known = level_margins(problem, mode, level, vectors), (level.within, level.step)
            evaluations += len(roots)
        copies = math.ceil(level.split / (1.5 * LENGTH))
        moves = min(round(level.split / copies), CROWDING * count)
        seeds = np.flatnonzero(margins <= level.threshold).repeat(copies)
        if len(seeds) > (room := CROWDING * count // moves):
            # A random few stand for all, so that an ill-placed level cannot take unbounded memory.
            weight *= len(seeds) / room
            seeds = seeds[np.sort(np.argsort(draws.normals(1, len(seeds))[0])[:room])]
        if not len(seeds):
            return vectors[:, :0], roots[:0], weight, evaluations
        chains = Chains(problem, mode, level, draws)
        vectors, margins = chains.run(vectors.take(seeds, axis=1), margins[seeds], moves)
        roots, weight = np.tile(roots[seeds], moves), weight / (copies * moves)
        evaluations += len(roots)
    return vectors, roots, weight, evaluations
