"""The few standard normals that readings depend on, and whole samples in which those are given.

Readings of a field at k points touch only k directions among its modes. The posterior is sampled in the touched
directions alone; every other variate keeps its prior, and is drawn afresh for each sample of the forecast.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from models.numerics.arrays import Floats, Integers
from models.solvers.rare.fitting import GOLDEN
from models.uncertainty.sampler import Variable
from models.uncertainty.streams import Stream
from models.uncertainty.vectors import logistic_of_normal

Points = tuple[int, ...]

_NEGLIGIBLE = 1e-7


def _weights(variable: Variable, points: Points) -> Floats:
    """On the variable's standard normals, for its score at each point: one row if it is no field."""
    if variable.basis is None:
        return np.ones((1, 1))
    rows, elements = np.divmod(points, len(variable.basis))
    if variable.vertical_basis is None:
        return np.asarray(variable.basis[elements])
    products: Floats = np.einsum("pr,pm->prm", variable.vertical_basis[rows], variable.basis[elements])
    return products.reshape(len(points), -1)


def _sources(variable: Variable) -> Mapping[str, float]:
    return variable.weights or {variable.pointer: 1.0}


class Latent:
    """Lays out the touched directions as the rows of one array."""

    def __init__(self, touched: Iterable[tuple[Variable, Points]], pits: Iterable[tuple[str, int]]) -> None:
        """`pits` are the names and components of the pitting factors that were read."""
        asked: dict[str, list[Floats]] = defaultdict(list)
        self.along: dict[str, Floats] = {}
        """The basis along the member, of each name that is a field's."""
        for variable, points in touched:
            for name in _sources(variable):
                asked[name].append(_weights(variable, points))
                if variable.basis is not None:
                    self.along[name] = variable.basis
        self.directions: dict[str, tuple[Floats, slice]] = {}
        """For each name: orthonormal columns among its components, and the rows that go with them."""
        self.dimensions = 0
        for name, weights in asked.items():
            stacked = np.vstack(weights)
            axes = np.ones((1, 1)) if stacked.shape[1] == 1 else linalg.orth(stacked.T, _NEGLIGIBLE)
            self.directions[name] = axes, slice(self.dimensions, self.dimensions + axes.shape[1])
            self.dimensions += axes.shape[1]
        self.pits: dict[str, dict[int, int]] = {}
        """For each name: the row of each component."""
        for name, component in dict.fromkeys(pits):
            self.pits.setdefault(name, {})[component] = self.dimensions
            self.dimensions += 1
        self._maps: dict[tuple[str, Points], list[tuple[Floats, slice]]] = {}

    def scores(self, variable: Variable, points: Points, latent: Floats) -> Floats:
        """A new array of a touched variable's normal scores."""
        if (key := (variable.pointer, points)) not in self._maps:
            weights = _weights(variable, points)
            self._maps[key] = [
                (share * weights @ self.directions[name][0], self.directions[name][1])
                for name, share in _sources(variable).items()
            ]
        first, *others = (weights @ latent[rows] for weights, rows in self._maps[key])
        return np.asarray(sum(others, first))

    def pit_scores(self, name: str, components: Sequence[int], latent: Floats) -> Floats:
        return latent[[self.pits[name][component] for component in components]]


@dataclass(frozen=True)
class Given:
    """A stream's samples, with the touched directions replaced by the columns of `values`."""

    stream: Stream
    latent: Latent
    values: Floats

    @property
    def samples(self) -> int:
        return self.stream.samples

    def normals(self, name: str, components: int) -> Floats:
        if name not in self.latent.directions:
            return self.stream.normals(name, components)
        axes, rows = self.latent.directions[name]
        if len(axes) == axes.shape[1] == components:
            return np.asarray(axes @ self.values[rows])
        fresh = self.stream.normals(name, components)
        return np.asarray(fresh + axes @ (self.values[rows] - axes.T @ fresh))

    def largest_logistics(self, name: str, groups: int, size: int, samples: Integers) -> Floats:
        largest = self.stream.largest_logistics(name, groups, size, samples)
        for group in {component // size for component in self.latent.pits.get(name, ())}:
            largest[group] = self.logistics(name, np.full(len(samples), group), size, samples).max(axis=0)
        return largest

    def logistics(self, name: str, groups: Integers, size: int, samples: Integers) -> Floats:
        runs = self.stream.logistics(name, groups, size, samples)
        for component, row in self.latent.pits.get(name, {}).items():
            at = np.flatnonzero(groups == component // size)
            runs[component % size, at] = logistic_of_normal(self.values[row, samples[at]])
        return runs


class GivenAtOneSpot(Given):
    """For a model of a single spot. Each sample lies at its own point of the mesh, and they cover it evenly."""

    def normals(self, name: str, components: int) -> Floats:
        if name not in self.latent.along:
            return super().normals(name, components)
        axes, rows = self.latent.directions[name]
        weights = self.latent.along[name] @ axes
        untouched = np.sqrt(np.maximum(1 - np.square(weights).sum(axis=1), 0))
        spots = (np.arange(self.stream.start, self.stream.stop) * GOLDEN % 1 * len(weights)).astype(np.int64)
        given = np.einsum("sd,ds->s", weights[spots], self.values[rows])
        return np.asarray(given + untouched[spots] * self.stream.normals(name, 1))
