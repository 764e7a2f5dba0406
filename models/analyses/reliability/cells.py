"""One limit state of a block of samples, and the search for the year in which each of its cells fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.analyses.reliability import kernels
from models.analyses.reliability.kernels import Laws
from models.numerics.arrays import Floats, Integers, Real
from models.uncertainty.sampler import Variable


class Failures(NamedTuple):
    """The cells that fail by the horizon."""

    elements: Integers
    samples: Integers
    steps: Integers
    """Index of the first reported year at which each has failed."""
    ratios: Floats
    """Capacity over demand in that year."""


@dataclass(frozen=True)
class Pits:
    """The pitting factors of one layer, left as standard normals until they are needed."""

    variable: Variable | None
    normals: Floats
    """Shape (bars, elements, samples); with no variable, the factors themselves."""
    shift: float

    def factors(self, normals: Floats) -> Floats:
        drawn = normals if self.variable is None else self.variable.from_normal(normals)
        drawn += self.shift
        return np.maximum(drawn, 1.0, out=drawn)

    def worst(self) -> Floats:
        return self.factors(self.normals.max(axis=0))


@dataclass(frozen=True)
class Cells:
    """Chosen cells, side by side."""

    laws: Laws
    values: Floats
    pits: Floats

    def at(self, years: Floats, gains: Floats) -> tuple[Floats, Floats]:
        """Steel area and capacity, each cell at its own year."""
        area, capacity = np.empty_like(years), np.empty_like(years)
        kernels.evaluate(self.laws, self.values, self.pits, years, gains, area, capacity)
        return area, capacity

    def only(self, chosen: Integers) -> "Cells":
        return Cells(self.laws, self.values.take(chosen, axis=1), self.pits.take(chosen, axis=1))


class LimitState:
    """Every cell of a block of samples. An input that is constant along the span is kept once."""

    def __init__(
        self, laws: Laws, slots: Sequence[Real], pits: Sequence[Pits], elements: int, samples: int
    ) -> None:
        self._laws, self._pits, self._shape = laws, pits, (elements, samples)
        heights = np.array([1 if isinstance(slot, float) else len(slot) for slot in slots])
        ends = np.cumsum(heights)
        self._rows = ends - heights + np.arange(elements)[:, None] * (heights > 1)
        self._values = np.empty((ends[-1], samples))
        for slot, start, end in zip(slots, self._rows[0].tolist(), ends.tolist(), strict=True):
            self._values[start:end] = slot

    def all_cells(self) -> Cells:
        """Element by element."""
        return self._cells(np.arange(self._shape[0] * self._shape[1]))[0]

    def failures(self, years: Floats, gains: Floats) -> Failures:
        """Exactly the failures that evaluating every cell in every year would find."""
        marks = np.empty(self._shape, np.uint8)
        kernels.screen(self._laws, self._values, self._rows, years, gains, marks)
        suspects = np.flatnonzero(marks != kernels.SURVIVES)
        if suspects.size == 0:
            return Failures(suspects, suspects, suspects, np.empty(0))
        cells, elements, samples = self._cells(suspects)
        steps, ratios = _first_failures(cells, marks.take(suspects) == kernels.FAILS_AS_BUILT, years, gains)
        failed = np.flatnonzero(steps < len(years))
        return Failures(elements[failed], samples[failed], steps[failed], ratios[failed])

    def _cells(self, chosen: Integers) -> tuple[Cells, Integers, Integers]:
        elements = chosen // self._shape[1]
        samples = chosen - elements * self._shape[1]
        values = np.empty((self._rows.shape[1], len(chosen)))
        kernels.gather(self._values, self._rows, elements, samples, values)
        pits = np.empty((self._laws.pit_starts[-1], len(chosen)))
        for layer, drawn in enumerate(self._pits):
            start, end = self._laws.pit_starts[layer : layer + 2]
            if end - start == 1:
                pits[start] = values[
                    self._laws.first_layer_slot + kernels.LAYER_SLOTS * layer + kernels.WORST_PIT
                ]
            else:
                pits[start:end] = drawn.factors(drawn.normals.reshape(end - start, -1).take(chosen, axis=1))
        return Cells(self._laws, values, pits), elements, samples


def _first_failures(cells: Cells, as_built: Real, years: Floats, gains: Floats) -> tuple[Integers, Floats]:
    """Each cell's first failed step, `len(years)` for never, and its capacity over demand there.

    Bisection holds the concrete at the strength of the step it starts from, so it can only be early. A cell that
    its true strength saves at the step found is searched again from the next one.
    """
    never = len(years)
    steps = np.ones(len(as_built), np.int64)
    kernels.bisect(cells.laws, cells.values, cells.pits, years, gains, steps)
    steps[as_built] = 0
    ratios = _ratios(cells, steps, years, gains)
    saved = np.flatnonzero((ratios > 1) & (steps > 0) & (steps < never))
    while saved.size:
        steps[saved] += 1
        saved = saved[steps[saved] < never]
        again, later = cells.only(saved), steps[saved]
        kernels.bisect(again.laws, again.values, again.pits, years, gains, later)
        steps[saved], ratios[saved] = later, _ratios(again, later, years, gains)
        saved = saved[(ratios[saved] > 1) & (later < never)]
    return steps, ratios


def _ratios(cells: Cells, steps: Integers, years: Floats, gains: Floats) -> Floats:
    _, capacity = cells.at(years.take(steps, mode="clip"), gains.take(steps, mode="clip"))
    # A cell with no load fails only when it has no capacity either.
    return capacity / np.maximum(cells.values[kernels.DEMAND], 1e-100)
