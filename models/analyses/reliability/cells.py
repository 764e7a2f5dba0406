"""Chosen cells side by side, and the search for the year in which each fails."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from models.analyses.reliability import kernels
from models.analyses.reliability.kernels import Laws
from models.numerics.arrays import Floats, Integers, Real

# Steps tried between one dropping of the cells that are settled and the next, which costs as much as a step.
_STRIDE = 6


def over_demand(capacities: Floats, demand: Real) -> Floats:
    """A cell with no load fails only when it has no capacity."""
    return np.asarray(capacities / np.maximum(demand, 1e-100))


@dataclass(frozen=True)
class Cells:
    laws: Laws
    values: Floats
    pits: Floats

    def least_remaining(self, steps: range, samples: int) -> Floats:
        """The least steel area and capacity along the span; shape (2, steps, samples). For `all_cells` only."""
        out = np.full((2, len(steps), samples), np.inf)
        kernels.lower_to_remaining(self.laws, self.values, self.pits, steps.start, out[0], out[1])
        return out

    def capacities(self, steps: Integers) -> Floats:
        rows = np.arange(len(self.values))
        return np.asarray(kernels.capacities(self.laws, self.values, rows[None], self.pits[None], steps)[0])

    def ratios(self, steps: Integers, demand: Floats | None = None) -> Floats:
        """Capacity over demand, by default the slot's."""
        return over_demand(self.capacities(steps), self.values[kernels.DEMAND] if demand is None else demand)

    def only(self, chosen: Integers) -> "Cells":
        return replace(self, values=self.values.take(chosen, axis=1), pits=self.pits.take(chosen, axis=1))

    def first_failures(self, fails_as_built: Real) -> Integers:
        """Each cell's first failed step; the number of steps stands for never.

        Bisection holds the concrete at the strength of the step it starts from, so it can only be early. A cell
        that its true strength saves at the step found is searched again from the next one.
        """
        never = len(self.laws.years)
        steps = np.ones(len(fails_as_built), np.int64)
        kernels.bisect(self.laws, self.values, self.pits, steps)
        steps[fails_as_built] = 0
        if self.laws.gains[1] == self.laws.gains[-1]:
            return steps
        unsure = np.flatnonzero((steps > 1) & (steps < never))
        while unsure.size:
            unsure = unsure[self.only(unsure).ratios(steps[unsure]) > 1]
            steps[unsure] += 1
            unsure = unsure[steps[unsure] < never]
            again, later = self.only(unsure), steps[unsure]
            kernels.bisect(self.laws, again.values, again.pits, later)
            steps[unsure] = later
            unsure = unsure[later < never]
        return steps

    def first_passages(self, earliest: Integers, demand: Callable[[Integers, Integers], Floats]) -> Integers:
        """Each cell's first failed step from `earliest` on, under a demand given for steps and cell numbers."""
        never, steps = len(self.laws.years), earliest.copy()
        unsure = np.flatnonzero(steps < never)
        while unsure.size:
            cells, tried = self.only(unsure), steps[unsure]
            for _ in range(_STRIDE):
                holds = (cells.capacities(tried) > demand(np.minimum(tried, never - 1), unsure)) & (tried < never)
                tried += holds
            steps[unsure] = tried
            unsure = unsure[holds & (tried < never)]
        return steps
