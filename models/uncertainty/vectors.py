"""Variates that are chosen and not drawn: the columns of one array of standard normals."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from scipy import special

from models.numerics.arrays import Floats, Integers
from models.numerics.tables import Tabulated

_FARTHEST = 30.0
"""Beyond this a tail's probability underflows, and a quantile with it."""


@dataclass
class Layout:
    """Which rows of the array each name takes. It is found by serving as the variates of all of one sample."""

    rows: dict[str, slice] = field(default_factory=dict)
    dimensions: int = 0
    samples: int = 1

    def normals(self, name: str, components: int) -> Floats:
        if name not in self.rows:
            self.rows[name] = slice(self.dimensions, self.dimensions + components)
            self.dimensions += components
        return np.zeros((components, 1))

    def largest_logistics(self, name: str, groups: int, size: int, samples: Integers) -> Floats:
        return self.normals(name, groups * size)[:groups]

    def logistics(self, name: str, groups: Integers, size: int, samples: Integers) -> Floats:
        self.normals(name, (int(groups.max()) + 1) * size)
        return np.zeros((size, len(samples)))


@dataclass(frozen=True)
class Vectors:
    layout: Layout
    values: Floats
    """Shape (dimensions, samples)."""

    @property
    def samples(self) -> int:
        return int(self.values.shape[1])

    def normals(self, name: str, components: int) -> Floats:
        return np.array(self.values[self.layout.rows[name]], order="C")

    def largest_logistics(self, name: str, groups: int, size: int, samples: Integers) -> Floats:
        runs = self.values[self.layout.rows[name]].reshape(groups, size, -1)
        return _tabulated_logistic()(runs.max(axis=1).take(samples, axis=1))

    def logistics(self, name: str, groups: Integers, size: int, samples: Integers) -> Floats:
        places = groups * (size * self.samples) + samples + self.samples * np.arange(size)[:, None]
        return _tabulated_logistic()(self.values[self.layout.rows[name]].take(places))


def logistic_of_normal(z: Floats) -> Floats:
    """The standard logistic variate with the same probability."""
    z = np.clip(z, -_FARTHEST, _FARTHEST)
    return np.asarray(special.log_ndtr(z) - special.log_ndtr(-z))


@cache
def _tabulated_logistic() -> Tabulated:
    return Tabulated(logistic_of_normal, -9.0, 9.0)
