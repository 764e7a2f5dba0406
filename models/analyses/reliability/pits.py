"""The pitting factors of one layer of steel, drawn only as far as they are needed."""

from dataclasses import dataclass

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.uncertainty.sampler import Variable
from models.uncertainty.streams import Variates
from models.uncertainty.vectors import Vectors


def pit_name(pointer: str, layer: str) -> str:
    """Of the variates of the pitting factor at `pointer`, in one layer."""
    return f"{pointer}#{layer}"


@dataclass(frozen=True)
class Pits:
    factor: Variable | float
    shift: float
    """The size effect."""
    count: int
    """In each element."""
    variates: Variates
    layer: str

    def worst(self, runs: int, elements_per_run: int, samples: Integers) -> Floats:
        """The largest factor in each run of elements; shape (runs, samples)."""
        return self._largest(runs, self.count * elements_per_run, samples)

    def every(self, elements: int) -> Floats:
        """Shape (elements, count, samples)."""
        if isinstance(self.variates, Vectors) and not isinstance(self.factor, float):
            # Its variates are normals, and the way round by logistics takes twice as long.
            scores = self.variates.normals(pit_name(self.factor.pointer, self.layer), elements * self.count)
            factors = self._raised(self.factor.from_normal(scores))
        else:
            factors = self._largest(elements * self.count, 1, np.arange(self.variates.samples))
        return factors.reshape(elements, self.count, -1)

    def each(self, elements: Integers, samples: Integers) -> Floats:
        """Every factor of the chosen cells; shape (count, cells)."""
        if isinstance(self.factor, float):
            return self._raised(np.full((self.count, len(samples)), self.factor))
        name = pit_name(self.factor.pointer, self.layer)
        return self._raised(self.factor.from_logistic(self.variates.logistics(name, elements, self.count, samples)))

    def _largest(self, runs: int, size: int, samples: Integers) -> Floats:
        if isinstance(self.factor, float):
            return self._raised(np.full((runs, len(samples)), self.factor))
        name = pit_name(self.factor.pointer, self.layer)
        return self._raised(self.factor.from_logistic(self.variates.largest_logistics(name, runs, size, samples)))

    def _raised(self, factors: Floats) -> Floats:
        if self.shift:
            factors += self.shift
        return np.maximum(factors, 1.0, out=factors)
