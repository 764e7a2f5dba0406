"""What is kept of the samples' times: counts by reported year, and a histogram for the quantiles."""

from collections.abc import Iterable, Sequence

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.schema.findings import Json
from models.solvers.histogram import NEVER, Histogram
from models.solvers.steps import first_steps

QUANTILE_SAMPLES = 4_000_000
"""These place a quantile to 0.05 percentage points. A histogram from every chunk of a huge run would fill the store."""


class Tally:
    """One event."""

    def __init__(self, years: Floats) -> None:
        self._years = years
        self.by_step: Integers = np.zeros(len(years) + 1, np.int64)
        """Samples by the first reported year that is not before their time; the last holds the rest."""
        self.never = 0
        self.histogram = Histogram()

    def add(self, times: Floats, first_sample: int) -> None:
        self.by_step += np.bincount(first_steps(times, self._years), minlength=len(self.by_step))
        self.never += int(np.count_nonzero(times >= NEVER))
        self.histogram.add(times[: max(QUANTILE_SAMPLES - first_sample, 0)])

    def to_json(self) -> Json:
        return {"by_step": self.by_step.tolist(), "never": self.never, "histogram": self.histogram.to_json()}


def merged_tallies(years: Floats, by_chunk: Iterable[Sequence[Json]]) -> list[Tally]:
    """One for each event, from each chunk's `to_json` of them all."""
    tallies = []
    for pieces in zip(*by_chunk, strict=True):
        tallies.append(tally := Tally(years))
        for piece in pieces:
            tally.by_step += piece["by_step"]
            tally.never += piece["never"]
            tally.histogram.add_json(piece["histogram"])
    return tallies
