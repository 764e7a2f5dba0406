"""What the solvers ask of a problem: a series system whose modes fail, sooner or later, with a normal vector."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from models.numerics.arrays import Flags, Floats, Integers
from models.numerics.compiled import kernel


@dataclass(frozen=True)
class Size:
    """All that planning knows of a problem."""

    modes: int
    steps: int
    """The reported times. As a step, this number stands for never."""
    plain_ns: float
    """The estimated cost of one plain sample."""
    vector_ns: float
    """And of one given vector."""
    lead_in: int = 0
    """Further, later steps that have margins but are not reported. A search may come down through them."""
    causes: int = 1
    survived_step: int | None = None
    """Asks for a row of the failures after this step."""
    overloads: bool = False
    """Asks for a last row, from `Outcomes.overloads`, which is not cumulative."""

    @property
    def rows(self) -> int:
        """Of a tally: each mode, the system, and those asked for."""
        return self.modes + 1 + (self.survived_step is not None) + self.overloads


class Outcomes(NamedTuple):
    steps: Integers
    """The first failed step in each mode; shape (modes, samples)."""
    causes: Integers
    """A label for what fails first. It is not read for a survivor."""
    overloads: Flags | None = None
    """Shape (steps, samples): in a failed state within that step, whether or not it had failed before."""

    @staticmethod
    def joined(pieces: Sequence["Outcomes"]) -> "Outcomes":
        steps, causes, overloads = zip(*pieces, strict=True)
        return Outcomes(np.hstack(steps), np.hstack(causes), None if overloads[0] is None else np.hstack(overloads))

    def only(self, chosen: Integers) -> "Outcomes":
        overloads = None if self.overloads is None else self.overloads[:, chosen]
        return Outcomes(self.steps[:, chosen], self.causes[chosen], overloads)


@dataclass(frozen=True)
class Sites:
    """Places, in order, any one of which may be where a failure happens, each with the same local variables.

    A local variable is a standard normal, independent of the site's others, and a weighted sum of coordinates.
    """

    maps: Sequence[tuple[Integers, Floats]]
    """For each variable, those coordinates and their weights, as (sites, terms). Shared coordinates are one row."""
    twins: Integers
    """For each site, one that symmetry makes as likely to fail, or itself."""

    @property
    def count(self) -> int:
        return len(self.twins)

    @property
    def variables(self) -> int:
        return len(self.maps)

    @cached_property
    def coordinates(self) -> Integers:
        return np.unique(np.concatenate([coordinates.reshape(-1) for coordinates, _ in self.maps]))

    def values(self, vectors: Floats) -> Floats:
        """Shape (variables, sites, samples)."""
        out = np.empty((self.variables, self.count, vectors.shape[1]))
        for (coordinates, weights), values in zip(self.maps, out, strict=True):
            if len(coordinates) == 1:
                np.matmul(weights, vectors[coordinates[0]], out=values)
            else:
                np.einsum("st,stn->sn", weights, vectors[coordinates], out=values)
        return out

    def add(self, vectors: Floats, shifts: Floats, sites: Integers) -> None:
        """Raise each vector's local variables, at one site of its own, by its column of `shifts`."""
        for (coordinates, weights), shift in zip(self.maps, shifts, strict=True):
            _add_at_sites(coordinates, weights, shift, sites, vectors)


@kernel
def _add_at_sites(coordinates: Integers, weights: Floats, shifts: Floats, sites: Integers, vectors: Floats) -> None:
    for term in range(weights.shape[1]):
        if len(coordinates) == 1:
            row = vectors[coordinates[0, term]]
            for i in range(len(sites)):
                row[i] += weights[np.uint64(sites[i]), term] * shifts[i]
        else:
            for i in range(len(sites)):
                vectors[coordinates[sites[i], term], i] += weights[sites[i], term] * shifts[i]


def lone_coordinates(dimensions: int, kinds: Iterable[Sites]) -> Integers:
    """Those that belong to no site."""
    lone = np.ones(dimensions, bool)
    for kind in kinds:
        lone[kind.coordinates] = False
    return np.flatnonzero(lone)


class Problem(Protocol):
    """Vectors are the columns of an array of shape (dimensions, samples), which is left as it is."""

    @property
    def dimensions(self) -> int: ...

    def margins(self, vectors: Floats, mode: int, steps: Sequence[int]) -> Floats:
        """Shape (steps, samples). At most 0 just where the mode has failed by that step, and lower nearer to it."""

    def outcomes(self, vectors: Floats) -> Outcomes: ...

    def failed_steps(self, vectors: Floats, mode: int) -> Integers:
        """One mode's row of `Outcomes.steps`."""

    def sites(self, mode: int) -> Sequence[Sites]:
        """Each kind has coordinates of its own. They only make importance sampling faster, and there may be none."""
