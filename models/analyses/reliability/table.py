"""The inputs of all the cells of a block, laid out for the kernels with no value held twice."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from models.analyses.reliability import kernels
from models.analyses.reliability.kernels import Laws
from models.numerics.arrays import Flags, Floats, Integers, Real


class Table:
    """Slots stacked as rows. One that is constant along the span takes a single row."""

    def __init__(self, slots: Sequence[Real], elements: int, samples: Integers) -> None:
        """A slot that is wider than the table is cut down to the columns `samples`."""
        heights = tuple([1 if isinstance(slot, float) else len(slot) for slot in slots])
        self.rows, spans = _stacked(heights, elements)
        self.values = np.empty((spans[-1].stop, len(samples)))
        for slot, span in zip(slots, spans, strict=True):
            if isinstance(slot, float) or slot.shape[1] in (1, len(samples)):
                self.values[span] = slot
            else:
                kernels.pick_columns(slot, samples, self.values[span])

    def capacities(self, laws: Laws, pits: Floats, steps: Integers) -> Floats:
        return kernels.capacities(laws, self.values, self.rows, pits, steps)

    def screened(self, laws: Laws) -> Flags:
        marks = np.empty((len(self.rows), self.values.shape[1]), np.uint8)
        kernels.screen(laws, self.values, self.rows, marks)
        return marks.reshape(-1)


@lru_cache(maxsize=64)
def _stacked(heights: tuple[int, ...], elements: int) -> tuple[Integers, list[slice]]:
    """For slots of these heights: the row of each in each element, and all the rows of each."""
    starts = np.cumsum([0, *heights])
    rows = starts[:-1] + np.arange(elements)[:, None] * (np.array(heights) > 1)
    return rows, [slice(*span) for span in pairwise(starts.tolist())]
