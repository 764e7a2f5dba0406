"""Chosen cells side by side, and the search for the year in which each fails."""

from dataclasses import dataclass, replace

import numpy as np

from models.analyses.reliability import kernels
from models.analyses.reliability.kernels import Laws
from models.numerics.arrays import Floats, Integers, Real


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

    def ratios(self, steps: Integers) -> Floats:
        """Capacity over demand. A cell with no load fails only when it has no capacity either."""
        ratios = kernels.capacities(self.laws, self.values, self.pits, steps)
        ratios /= np.maximum(self.values[kernels.DEMAND], 1e-100)
        return ratios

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
