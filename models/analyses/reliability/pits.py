"""The pitting factors of one layer of steel, drawn only as far as they are needed."""

from dataclasses import dataclass

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.uncertainty.sampler import Variable
from models.uncertainty.streams import Variates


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
        if isinstance(self.factor, float):
            return self._raised(np.full((runs, len(samples)), self.factor))
        name, size = f"{self.factor.pointer}#{self.layer}", self.count * elements_per_run
        return self._raised(self.factor.from_logistic(self.variates.largest_logistics(name, runs, size, samples)))

    def each(self, elements: Integers, samples: Integers) -> Floats:
        """Every factor of the chosen cells; shape (count, cells)."""
        if isinstance(self.factor, float):
            return self._raised(np.full((self.count, len(samples)), self.factor))
        name = f"{self.factor.pointer}#{self.layer}"
        return self._raised(self.factor.from_logistic(self.variates.logistics(name, elements, self.count, samples)))

    def _raised(self, factors: Floats) -> Floats:
        if self.shift:
            factors += self.shift
        return np.maximum(factors, 1.0, out=factors)
