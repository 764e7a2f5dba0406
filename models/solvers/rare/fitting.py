"""The mixture that suits some failed vectors, by expectation-maximisation.

Noise in a centre raises the weights' variance exponentially with the number of coordinates. So only those that
plainly matter are shifted, and all the sites of one kind share one shift.
"""

import math
from collections.abc import Sequence

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.numerics.compiled import kernel
from models.solvers.rare.mixture import Bump, Component, by_site, log_ratios, log_sum
from models.solvers.rare.problem import Sites, lone_coordinates

GOLDEN = (math.sqrt(5) - 1) / 2
"""The fractions of its multiples spread evenly, and keep out of step with any pattern."""

_FEW_DIMENSIONS = 6
_MOST_COORDINATES = 100
_MOST_POINTS = 2000
_MOST_LOCAL_NUMBERS = 80_000
_FEWEST_POINTS = 200
_COMPONENTS = (1, 2, 4, 8, 16)
_EVEN_SHARE = 0.15


def fitted(
    failures: Floats, independent: float, sites: Sequence[Sites], tolerated: float
) -> tuple[list[Component], float]:
    """The best mixture and its `mean_log_weight`, for vectors that tell as much as `independent` ones would."""
    free = lone_coordinates(len(failures), sites)
    coordinates = free[_telling(failures[free], independent)]
    affordable = _MOST_LOCAL_NUMBERS // max(sum(kind.variables * kind.count for kind in sites), 1)
    wanted = min(max(affordable, _FEWEST_POINTS), _MOST_POINTS, failures.shape[1])
    # Chains lie side by side, so an even stride could take every state of a few and none of the rest.
    failures = failures.take(np.sort(np.argsort(np.arange(failures.shape[1]) * GOLDEN % 1)[:wanted]), axis=1)
    points, local = failures[coordinates], [kind.values(failures) for kind in sites]
    common = [_bump(kind, values, None) for kind, values in zip(sites, local, strict=True)]
    fits = []
    for count in _COMPONENTS if len(coordinates) else (1,):
        centres, shares = _clusters(points, count)
        terms = log_ratios(centres, points) + np.log(shares)[:, None]
        nearest, components = terms.argmax(axis=0), []
        for index, (centre, share) in enumerate(zip(centres.round(3).tolist(), shares.tolist(), strict=True)):
            bumps, members = common, nearest == index
            if count > 1 and members.sum() > wanted / 20:
                bumps = [
                    _bump(kind, values.compress(members, axis=2), one)
                    for kind, values, one in zip(sites, local, common, strict=True)
                ]
            for bump, values in zip(bumps, local, strict=True):
                terms[index] += bump.log_ratios(values)
            components.append(
                Component(share=share, centre=dict(zip(coordinates.tolist(), centre, strict=True)), bumps=bumps)
            )
        log_mean = mean_log_weight(-log_sum(terms), tolerated)
        # What the noise in the fit will cost on other vectors than these, and then a preference for few.
        score = log_mean + count * (len(coordinates) + sum(kind.variables for kind in sites)) / independent
        fits.append((score + 0.1 * math.log(count), score, components))
        if count >= 4 and fits[-1][0] > min(fit[0] for fit in fits):
            break
    _, score, components = min(fits, key=lambda fit: fit[0])
    return components, score


def mean_log_weight(log_weights: Floats, tolerated: float) -> float:
    """The logarithm of the mean of some failures' weights, but for the largest share `tolerated`.

    It is large if the mixture misses any of them, which samples drawn from the mixture itself would never show.
    """
    kept = math.ceil((1 - tolerated) * len(log_weights))
    return float(log_sum(np.partition(log_weights, kept - 1)[:kept])) - math.log(kept)


def _telling(failures: Floats, independent: float) -> Integers:
    """The coordinates whose mean or variance among the failures differs from the standard by more than chance."""
    if len(failures) <= _FEW_DIMENSIONS:
        return np.arange(len(failures))
    means, noise = np.abs(failures.mean(axis=1)), 1 / math.sqrt(independent)
    # Most coordinates of a long vector do not matter, and their means show the noise.
    noise = min(max(1.48 * float(np.median(means)), noise), 2 * noise) if len(failures) > 30 else noise
    evidence = np.maximum(means, (failures.var(axis=1) - 1) / 2) / noise
    strongest = np.argsort(-evidence, kind="stable")[:_MOST_COORDINATES]
    return np.sort(strongest[evidence[strongest] > math.sqrt(2 * math.log(len(failures)))])


def _clusters(points: Floats, count: int) -> tuple[Floats, Floats]:
    """Centres and shares, starting from points that lie as far apart as can be, so that a small cluster is found."""
    centres, masses = points.mean(axis=1)[None], np.ones(count)
    if count == 1:
        return centres, masses
    nearest, starts = np.sum((points - centres.T) ** 2, axis=0), []
    for index in range(count):
        starts.append(points[:, nearest.argmax()])
        distance = np.sum((points - starts[-1][:, None]) ** 2, axis=0)
        nearest = np.minimum(nearest, distance) if index else distance
    centres = np.array(starts)
    for _ in range(8):
        terms = log_ratios(centres, points) + np.log(masses)[:, None]
        belonging = np.exp(terms - terms.max(axis=0))
        belonging /= belonging.sum(axis=0)
        masses = belonging.sum(axis=1) + 1e-9
        centres = belonging @ points.T / masses[:, None]
    return centres, _flattened(masses)


def _bump(sites: Sites, local: Floats, start: Bump | None) -> Bump:
    """`local` is (variables, sites, points). Which site each point failed at is what is not known."""
    # A bump pushes the highest or the lowest value along the sites outwards, and leaves the other where it was.
    shift = 2 * (local.max(axis=1) + local.min(axis=1)).mean(axis=1) if start is None else np.array(start.shift)
    shares = np.full(sites.count, 1 / sites.count) if start is None else np.array(start.shares)
    for _ in range(8 if start is None else 3):
        belonging = by_site(shift, shares, local)[1]
        shift = local.reshape(len(shift), -1) @ belonging.reshape(-1) / local.shape[2]
        shares = _site_shares(belonging.sum(axis=1), sites.twins)
    return Bump(shift=shift.round(3).tolist(), shares=shares.tolist())


@kernel
def _site_shares(masses: Floats, twins: Integers) -> Floats:
    """The chains visit only a few of the sites, and their neighbours and twins are as likely."""
    count, reach = len(masses), len(masses) // 16
    around, shares = np.zeros(count), np.empty(count)
    for site in range(count):
        for neighbour in range(site - reach, site + reach + 1):
            around[site] += masses[min(max(neighbour, 0), count - 1)]
    for site in range(count):
        shares[site] = around[site] + around[twins[site]]
    scale = (1 - _EVEN_SHARE) / shares.sum()
    for site in range(count):
        shares[site] = scale * shares[site] + _EVEN_SHARE / count
    return shares


def _flattened(masses: Floats) -> Floats:
    """The clusters' sizes drift from level to level, and too few samples cost more than too many."""
    return np.asarray(np.sqrt(masses) / np.sqrt(masses).sum())
