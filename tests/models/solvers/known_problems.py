"""Problems whose probabilities are known, and a way to run a solver on one."""

import json
import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from models.solvers.rare.problem import Outcomes, Size
from models.solvers.rare.run import PreciseRun
from models.uncertainty.streams import Stream


@dataclass
class Known:
    """`functions` holds, for each mode, the margin of the vectors at a step. It must not rise with the step."""

    dimensions: int
    functions: list
    pf: object
    """Of the system, at each step."""
    steps: int = 1
    lead_in: int = 0
    size: Size = field(init=False)

    def __post_init__(self):
        cost = 20.0 + 8 * self.dimensions
        self.size = Size(len(self.functions), self.steps, cost, 2 * cost, self.lead_in)

    def margins(self, vectors, mode, steps):
        return np.array([self.functions[mode](vectors, step) for step in steps])

    def outcomes(self, vectors):
        steps = np.array([self.failed_steps(vectors, mode) for mode in range(len(self.functions))])
        return Outcomes(steps, np.zeros(vectors.shape[1], np.int64))

    def failed_steps(self, vectors, mode):
        return np.sum(self.margins(vectors, mode, range(self.steps)) > 0, axis=0)

    def sites(self, mode):
        return []

    def plain(self, seed, start, stop):
        for first in range(start, stop, 8192):
            yield self.outcomes(Stream(seed, first, min(first + 8192, stop)).normals("plain", self.dimensions))


def solved(problem, method, seed, target_cov=0.1, most=10**8):
    """The estimate, and the evaluations that it took."""
    run, done = PreciseRun(problem.size, method, target_cov, most, seed), []
    while chunks := json.loads(json.dumps(run.plan(done), allow_nan=False)):
        for chunk in chunks:
            counts = "samples" in chunk
            output = run.count(chunk, problem.plain(seed, *chunk["samples"])) if counts else run.compute(chunk, problem)
            done.append(json.loads(json.dumps(output, allow_nan=False)))
    return run.estimate(done), sum(output["samples"] for output in done)


def _timeless(dimensions, pf, margin):
    return Known(dimensions, [lambda u, step: margin(u)], pf)


def _rp8(u):
    means, sds = np.array([[120.0] * 4 + [50, 40], [12.0] * 4 + [10, 8]])[:, :, None]
    variances = np.log1p((sds / means) ** 2)
    return np.array([1, 2, 2, 1, -5, -5]) @ (means * np.exp(np.sqrt(variances) * u - variances / 2))


def _four_branch(u):
    along, across = (u[0] + u[1]) / math.sqrt(2), u[0] - u[1]
    return np.minimum(3 + 0.1 * across**2 - abs(along), 7 / math.sqrt(2) - abs(across))


# From the RPrepo set, with probabilities by quadrature.
BENCHMARKS = {
    "RP8": _timeless(6, 7.898e-4, _rp8),
    "RP22": _timeless(2, 4.2073e-3, lambda u: 2.5 - (u[0] + u[1]) / math.sqrt(2) + 0.1 * (u[0] - u[1]) ** 2),
    "four-branch": _timeless(2, 2.2228e-3, _four_branch),
    "RP25": _timeless(2, 4.1486e-5, lambda u: np.maximum(u[0] ** 2 - 8 * u[1] + 16, u[1] - 16 * u[0] + 32)),
    "RP28": _timeless(2, 1.4533e-7, lambda u: (78064 + 11710 * u[0]) * (0.0104 + 0.00156 * u[1]) - 146.14),
    "RP63": _timeless(100, 3.7694e-4, lambda u: 0.1 * np.einsum("ij,ij->j", u[1:], u[1:]) - 4.5 - u[0]),
    "RP107": _timeless(10, 2.8665e-7, lambda u: 5 * math.sqrt(10) - u.sum(axis=0)),
    "RP111": _timeless(2, 8.0351e-7, lambda u: 12.5 - abs(u[0] * u[1])),
}


def two_ways(steps=12):
    """An overload, which the margin points to, or a sudden loss after a rare early start, which it hides."""
    overload, start = 5.2 - 0.02 * np.arange(2 * steps), 6.2 - 0.2 * np.arange(2 * steps)
    start[steps:] -= 0.3 * np.arange(1, steps + 1)
    safe = special.ndtr(overload) * special.ndtr(start)

    def margin(u, step):
        return np.minimum(overload[step] - u[0], 100 * (start[step] - u[1]))

    return Known(3, [margin], 1 - safe[:steps], steps, lead_in=steps)
