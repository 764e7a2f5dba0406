"""Derived values that leave their model's range: held at its edge, counted, and reported."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from models.numerics.arrays import Real
from models.schema.findings import Notice


class Holds:
    """Counts the samples in which a derived value was held, in any element, for each cause."""

    def __init__(self, samples: int) -> None:
        self._samples = samples
        self.counts: Counter[str] = Counter()

    def within(self, values: Real, low: float, high: float, pointer: str, what: str, tolerated: float = 0) -> Real:
        """`values`, held between `low` and `high`. `what` ends the sentence "In 3 of 100 samples, ...".

        The warning is left out if no more than the share `tolerated` of all samples are held.
        """
        if (math.isinf(low) or np.min(values) >= low) and (math.isinf(high) or np.max(values) <= high):
            return values
        outside = np.atleast_2d((values < low) | (values > high))
        held = np.broadcast_to(outside.any(axis=0), self._samples)
        self.counts[f"{pointer} {tolerated} {what}"] += int(np.count_nonzero(held))
        return np.clip(values, low, high)


def held_notices(counts: Iterable[Mapping[str, int]], samples: int) -> Iterator[Notice]:
    """A warning for each cause, from the counts of every chunk."""
    total: Counter[str] = Counter()
    for chunk in counts:
        total.update(chunk)
    for cause, count in sorted(total.items()):
        pointer, tolerated, what = cause.split(" ", 2)
        if count > float(tolerated) * samples:
            detail = f"In {count:,} of {samples:,} samples ({100 * count / samples:.3g} %), {what}."
            yield Notice(code="outside_model_range", pointer=pointer, detail=detail)
