"""From the chunks' outputs to the probabilities of failure: counted, or estimated to a target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.analyses.reliability.request import ReliabilityRequest
from models.analyses.reliability.result import DesignPoints, ElementShare, Governing
from models.numerics.arrays import Floats, Integers
from models.schema.findings import Json
from models.solvers.curve import Series, counted_series
from models.solvers.rare.estimate import LOOSEST_COV
from models.solvers.rare.run import Estimate

FORM_FACTOR = 2.0
"""FORM's pf is withheld if it lies farther than this factor outside the interval that sampling gives."""
_EXPLAINED = 0.1


@dataclass(frozen=True)
class Reading:
    states: list[Series]
    """Each limit state, and then the system."""
    given_survival: Series | None
    overloads: Series | None
    """Of each step by itself."""
    causes: Floats | None
    """The failures by the horizon that begin in each cell, in any one unit. None if that is withheld."""
    failures: int


def first_failures(counts: Sequence[Json]) -> Integers:
    """Failed samples by each step. Rows: each limit state, the system, initiation."""
    return np.cumsum(sum(np.array(output["first_failed"]) for output in counts), axis=1)


def counted(request: ReliabilityRequest, counts: Sequence[Json]) -> Reading:
    samples, failed = sum(output["samples"] for output in counts), first_failures(counts)[:-1]
    # Where one limit state governs alone, the system's curve is that one's, and intervals are slow to work out.
    distinct = {row.tobytes(): row for row in failed}
    series = {key: counted_series(row, samples) for key, row in distinct.items()}
    later = overloads = None
    if (step := request.survived_step) is not None:
        later = counted_series(np.maximum(failed[-1] - failed[-1, step], 0), samples - int(failed[-1, step]))
    if request.wants_independent_periods:
        overloads = counted_series(np.sum([output["overloaded"] for output in counts], axis=0), samples)
    causes = np.sum([output["governing"] for output in counts], axis=0).reshape(-1)
    return Reading([series[row.tobytes()] for row in failed], later, overloads, causes, int(causes.sum()))


def estimated(request: ReliabilityRequest, estimate: Estimate) -> Reading:
    count = len(request.limit_states) + 1
    states, further = estimate.rows[:count], estimate.rows[count:]
    system, later = states[-1], None
    if (step := request.survived_step) is not None:
        # A withheld pf that is surely tiny still says how many survive.
        failed = 0.0 if np.isnan(system.pf[step]) and system.upper[step] < 1e-3 else system.pf[step]
        pf, lower, upper, cov = further[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            pf, lower, upper = pf / (1 - failed), lower / (1 - system.lower[step]), upper / (1 - system.upper[step])
        known = np.arange(len(pf)) <= step
        later = Series(
            np.where(known, 0.0, np.minimum(pf, 1)), np.fmin(np.nan_to_num(lower), 1), np.fmin(upper, 1), cov
        )
    overloads = further[-1] if request.wants_independent_periods else None
    return Reading(states, later, overloads, None if np.isnan(system.pf[-1]) else estimate.causes, estimate.failures)


def first_order(check: Reading, rows: list[list[float | None]]) -> Reading:
    """FORM has no interval of its own, so it is given the one that holds both its value and sampling's interval."""
    states = []
    for sampled, pf in zip(check.states, np.array(rows, float), strict=True):
        near = (sampled.lower / FORM_FACTOR <= pf) & (pf <= sampled.upper * FORM_FACTOR)
        near &= ((1 - sampled.upper) / FORM_FACTOR <= 1 - pf) & (1 - pf <= (1 - sampled.lower) * FORM_FACTOR)
        pf = np.where(near & (sampled.cov <= LOOSEST_COV), pf, np.nan)
        # Where every sample has failed there may be no surface to find, and nothing to approximate.
        pf = np.where(np.isnan(pf) & (sampled.pf == 1), 1.0, pf)
        states.append(Series(pf, np.fmin(sampled.lower, pf), np.fmax(sampled.upper, pf), sampled.cov))
    return replace(check, states=states)


def design_points(check: Reading, output: Json) -> DesignPoints:
    """Where FORM explains little of the sampled pf, its point is not the likeliest failure, and is left out."""
    missed = (np.array(output["first_order"][-1], float) < _EXPLAINED * check.states[-1].lower).tolist()

    def kept(part: Json) -> Json:
        aligned = {name: values for name, values in part.items() if name not in ("pointer", "inputs")}
        return part | {
            name: [None if out else value for value, out in zip(values, missed, strict=True)]
            for name, values in aligned.items()
        }

    points = output["design_points"]
    return DesignPoints.model_validate(kept(points) | {"inputs": [kept(item) for item in points["inputs"]]})


def governing(request: ReliabilityRequest, causes: Floats | Integers | None, failures: int) -> Governing:
    count = request.spatial.elements
    cells = np.zeros((len(request.limit_states), count))
    cells[:] = 0 if causes is None else causes.reshape(-1, count)
    edges, total = np.linspace(0, request.member.span_m, count + 1).tolist(), float(cells.sum())

    def share(part: np.float64) -> float | None:
        return float(part) / total if total else None

    elements = [
        ElementShare(
            start_m=edges[index],
            end_m=edges[index + 1],
            share=share(states.sum()),
            flexure_share=share(states[0]),
            shear_share=share(states[1]) if len(states) > 1 else None,
        )
        for index, states in enumerate(cells.T)
    ]
    return Governing(failures=failures, elements=elements)
