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
    least = np.concatenate([_least_along_span(model, block, steps) for block in blocks], axis=-1)
    statistics = {
        "mean": least.mean(axis=-1),
        "p05": tail_quantile(least, 0.05),
        "p95": tail_quantile(least, 0.95),
    }
    return {
        name: {statistic: (values[state, which] / unit).tolist() for statistic, values in statistics.items()}
        for state, (area, capacity, capacity_unit) in enumerate(_QUANTITIES[: len(least)])
        for which, (name, unit) in enumerate([(area, 1.0), (capacity, capacity_unit)])
    }


def _least_along_span(model: MemberModel, variates: Variates, steps: range) -> Floats:
    """Shape (limit states, 2 for area and capacity, steps, samples)."""
    states = model.realise(variates).limit_states
    out = np.empty((len(states), 2, len(steps), variates.samples))
    for state, limit_state in enumerate(states):
        cells = limit_state.all_cells()
        for row, step in enumerate(steps):
            for which, left in enumerate(cells.at(np.full(cells.values.shape[1], step))):
                left.reshape(-1, variates.samples).min(axis=0, out=out[state, which, row])
    return out
