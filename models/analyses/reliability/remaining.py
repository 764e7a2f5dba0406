"""Bands of the steel area and the capacity that are left over the years."""

from collections.abc import Iterable

import numpy as np

from models.analyses.reliability.realise import MemberModel
from models.numerics.arrays import Floats
from models.schema.findings import Json
from models.solvers.quantiles import tail_quantile
from models.uncertainty.streams import Variates

MOST_SAMPLES = 4096
"""A band needs every year of every element, which screening cannot spare. This many samples place its
5 % and 95 % quantiles to within 0.7 percentage points, 19 times in 20."""

# For each limit state: the names of its area and its capacity, and the capacity's unit in N and mm.
_QUANTITIES = [("bar_area_mm2", "moment_capacity_knm", 1e6), ("stirrup_area_mm2", "shear_capacity_kn", 1e3)]


def bands(model: MemberModel, blocks: Iterable[Variates], steps: range) -> Json:
    """The mean and quantiles of each quantity at these steps, over all the samples of `blocks`."""
    pieces = [
        [state.all_cells().least_remaining(steps, block.samples) for state in model.realise(block).limit_states]
        for block in blocks
    ]
    described: Json = {}
    for (area, capacity, capacity_unit), arrays in zip(_QUANTITIES, zip(*pieces, strict=True), strict=False):
        least = arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis=-1)
        described |= {area: _band(least[0], 1.0), capacity: _band(least[1], capacity_unit)}
    return described


def _band(least: Floats, unit: float) -> Json:
    statistics = {
        "mean": least.mean(axis=-1),
        "p05": tail_quantile(least, 0.05),
        "p95": tail_quantile(least, 0.95),
    }
    return {name: (values / unit).tolist() for name, values in statistics.items()}
