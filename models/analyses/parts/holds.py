"""Values that leave their model's range: held at its edge, counted, and reported."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from models.numerics.arrays import Real
from models.schema.findings import Notice
from models.uncertainty.distribution import Distribution, Quantity
from models.uncertainty.physical import JUST_ABOVE_ZERO, Input
from models.uncertainty.sampler import Values

_IMPOSSIBLE = 1e-15


class Holds:
    """Counts the samples in which a derived value was held, in any element, for each cause."""

    def __init__(self, samples: int) -> None:
        self.samples = samples
        self.counts: Counter[str] = Counter()

    def within(self, values: Real, low: float, high: float, pointer: str, what: str, tolerated: float = 0) -> Real:
        """`values`, held between `low` and `high`. `what` ends the sentence "In 3 of 100 samples, ...".

        The warning is left out if no more than the share `tolerated` of all samples are held.
        """
        if (math.isinf(low) or np.min(values) >= low) and (math.isinf(high) or np.max(values) <= high):
            return values
        self.count((values < low) | (values > high), pointer, what, tolerated)
        return np.clip(values, low, high)

    def count(self, outside: Real, pointer: str, what: str, tolerated: float = 0) -> None:
        """As `within`, for values that are held already."""
        held = np.broadcast_to(np.atleast_2d(outside).any(axis=0), self.samples)
        self.counts[f"{pointer} {tolerated} {what}"] += int(np.count_nonzero(held))


class HeldDraws:
    """The inputs whose laws reach past their physical ranges, at whose edges the sampler holds them."""

    def __init__(self, inputs: Iterable[Input]) -> None:
        self._edges = {id(item.quantity): list(self._edges_of(item)) for item in inputs}

    def counted(self, values: Values, holds: Holds) -> Values:
        """`values`, counting the draws that were held. Ask it for each input once."""

        def value(quantity: Quantity) -> Real:
            drawn = values(quantity)
            for edge, pointer, what in self._edges.get(id(quantity), ()):
                holds.count(drawn == edge, pointer, what)
            return drawn

        return value

    @staticmethod
    def _edges_of(item: Input) -> Iterator[tuple[float, str, str]]:
        if not isinstance(item.quantity, Distribution) or (family := item.quantity.family) is None:
            return
        low, high = item.physical.low, item.physical.high
        # A law that only ends at an edge may draw the edge itself, which is no hold.
        if family.cdf(low) > _IMPOSSIBLE:
            named = 0.0 if low == JUST_ABOVE_ZERO else low
            yield low, item.pointer, f"this input was drawn below {named:g} and held at that edge of its range"
        if math.isfinite(high) and 1 - family.cdf(high) > _IMPOSSIBLE:
            yield high, item.pointer, f"this input was drawn above {high:g} and held at that edge of its range"


def parts_of_cause(cause: str) -> tuple[str, float, str]:
    """The `pointer`, `tolerated` and `what` of a key of `Holds.counts`."""
    pointer, tolerated, what = cause.split(" ", 2)
    return pointer, float(tolerated), what


def held_notices(counts: Iterable[Mapping[str, int]], samples: int) -> Iterator[Notice]:
    """A warning for each cause, from the counts of every chunk."""
    total: Counter[str] = Counter()
    for chunk in counts:
        total.update(chunk)
    for cause, count in sorted(total.items()):
        pointer, tolerated, what = parts_of_cause(cause)
        if count > tolerated * samples:
            detail = f"In {count:,} of {samples:,} samples ({100 * count / samples:.3g} %), {what}."
            yield Notice(code="outside_model_range", pointer=pointer, detail=detail)
