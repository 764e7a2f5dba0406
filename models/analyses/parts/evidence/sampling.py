"""One independent run of the posterior, and what it tells of the readings and the inputs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from models.analyses.parts.division import stream_blocks
from models.analyses.parts.evidence.items import Reading
from models.analyses.parts.evidence.latent import Given
from models.analyses.parts.evidence.likelihood import ReadingsLikelihood
from models.analyses.parts.evidence.predictions import Predictor
from models.analyses.parts.evidence.subject import Subject
from models.analyses.parts.holds import Holds
from models.numerics.arrays import Floats
from models.schema.findings import Json
from models.solvers.posterior.tempering import Tempering
from models.uncertainty.streams import Variates

Survivors = Callable[[Variates], NDArray[np.bool_]]

LEAST_RUNS = 16
MOST_DIMENSIONS = 200
SKETCH = (np.arange(50) + 0.5) / 50
"""A run sends these quantiles in the place of its samples."""

_PARTICLES = 512, 2048
_PARTICLES_A_DIMENSION = 32
_SWEEPS = 4, 64
_DESCRIBED = 2048
_HOPELESS = 1e-12
_LARGEST = 1e30
# Of a state with a smaller share, a run starts with too few points to weigh it.
_RARE = 0.005

# Fitted roughly to the examples.
_MOVE_NS = 150_000.0
_CELL_NS = {"cover": 10.0, "crack_width": 200.0, "cracking": 100.0}
_OTHER_CELL_NS = 50.0
_DIMENSION_NS = 30.0


class _Posterior(NamedTuple):
    values: Floats
    settled: bool
    surprise: float
    log_evidence: float


@dataclass(frozen=True)
class Draws:
    """A run's posterior, as the variates of the forecast's samples."""

    sampling: "Sampling"
    values: Floats
    start: int
    stop: int

    def blocks(self, size: int, count: int | None = None) -> Iterator[Given]:
        """The run's samples, or that many. Each takes the next column, and they come round again if there are few."""
        stop, sampling = self.stop if count is None else self.start + count, self.sampling
        for stream in stream_blocks(sampling.seed, self.start, stop, size):
            columns = (np.arange(stream.start, stream.stop) - self.start) % self.values.shape[1]
            yield sampling.given(stream, sampling.predictor.latent, self.values.take(columns, axis=1))

    def moments(self) -> Json:
        """Of the columns as the forecast uses them."""
        rounds, rest = divmod(self.stop - self.start, self.values.shape[1])
        uses = rounds + (np.arange(self.values.shape[1]) < rest)
        return {"sums": (self.values @ uses).tolist(), "squares": (np.square(self.values) @ uses).tolist()}


class Sampling:
    def __init__(self, subject: Subject, readings: Sequence[Reading], seed: int, given: type[Given] = Given) -> None:
        self.subject, self.readings, self.seed, self.given = subject, readings, seed, given
        self.predictor = Predictor(subject, readings)
        self.likelihood = ReadingsLikelihood(self.predictor, readings)
        self._particles = min(max(_PARTICLES_A_DIMENSION * self.likelihood.dimensions, _PARTICLES[0]), _PARTICLES[1])

    def seconds(self, samples: int) -> float:
        """A guess at one run that serves so many samples. How sharp the readings are is not known beforehand."""
        dimensions, readings = self.likelihood.dimensions, self.readings
        each_ns = sum(_CELL_NS.get(item.type, _OTHER_CELL_NS) for item in readings) / len(readings)
        particle_ns = self.predictor.cells * each_ns + dimensions * (_DIMENSION_NS + dimensions / 4)
        moves = 60 + 5 * math.sqrt(dimensions * min(len(readings), dimensions)) + self._sweeps(samples)
        return min(moves, 600) * (_MOVE_NS + self._particles * particle_ns) * 1e-9

    def run(self, number: int, start: int, stop: int) -> tuple[Draws, Json]:
        """The posterior for samples `start` to `stop`, and how the run went."""
        rng = np.random.default_rng([self.seed, number])
        found = self._tempered(self.likelihood, stop - start, rng)
        if found.settled and self.likelihood.claims.size and self.likelihood.dimensions:
            found = self._with_rare_damage(found, stop - start, rng)
        draws = Draws(self, found.values[:, rng.permutation(found.values.shape[1])], start, stop)
        report = {"settled": found.settled, "surprise": found.surprise, "log_evidence": found.log_evidence}
        return draws, report | draws.moments()

    def _tempered(self, likelihood: ReadingsLikelihood, samples: int, rng: np.random.Generator) -> _Posterior:
        tempering = Tempering(likelihood, self._particles, rng)
        tempering.settle(float(special.chdtri(likelihood.freedom, _HOPELESS)))
        settled = tempering.power == 1
        values = tempering.sweeps(self._sweeps(samples)) if settled else tempering.points
        return _Posterior(values, settled, tempering.surprise, tempering.log_evidence)

    def _with_rare_damage(self, found: _Posterior, samples: int, rng: np.random.Generator) -> _Posterior:
        """Damage that is reported may be real and rare, or a mistake, and no slope leads from the second to the first.

        So the part of the posterior where it is real gets a run of its own, and each part is weighed by its evidence.
        """
        likelihood, claims, count = self.likelihood, self.likelihood.claims, found.values.shape[1]
        before, after = (
            likelihood.delays(self.predictor.predict(points))[claims] == 0
            for points in (rng.standard_normal((likelihood.dimensions, _DESCRIBED)), found.values)
        )
        rare = np.minimum(before.mean(axis=1), after.mean(axis=1)) < _RARE
        mistaken = np.flatnonzero(~after[rare].all(axis=0))
        if not mistaken.size or not (real := self._tempered(likelihood.believing(claims[rare]), samples, rng)).settled:
            return found
        whole = float(np.logaddexp(real.log_evidence, found.log_evidence + math.log(mistaken.size / count)))
        share = math.exp(real.log_evidence - whole)
        others = found.values[:, np.resize(rng.permutation(mistaken), count)]
        values = np.where(rng.random(count) < share, real.values, others)
        return _Posterior(values, True, share * real.surprise + (1 - share) * found.surprise, whole)

    def described(self, number: int, draws: Draws, survivors: Survivors | None, block: int) -> Json:
        """The readings and the inputs, before and after."""
        rng, predictor = np.random.default_rng([self.seed, number, 1]), self.predictor
        before = predictor.predict(rng.standard_normal((self.likelihood.dimensions, _DESCRIBED)))
        values, holds = draws.values[:, :_DESCRIBED], Holds(min(draws.values.shape[1], _DESCRIBED))
        after = predictor.predict(values, holds)
        kept = np.ones(values.shape[1], bool)
        if survivors is not None:
            kept = np.concatenate([survivors(given) for given in draws.blocks(block, len(kept))])
        return {
            "tails_before": self.likelihood.tails(before).tolist(),
            "tails_after": self.likelihood.tails(after).tolist(),
            "before": _sketch(np.maximum(before, 0.0)),
            "after": _sketch(np.vstack([np.maximum(after, 0.0), predictor.input_values(values)])[:, kept]),
            "kept": int(kept.sum()),
            "samples": len(kept),
            "held": dict(holds.counts),
        }

    def _sweeps(self, samples: int) -> int:
        return min(max(math.ceil(samples / self._particles), _SWEEPS[0]), _SWEEPS[1])


def _sketch(values: Floats) -> list[list[float]]:
    if not values.shape[1]:
        return []
    # JSON has no infinity.
    ordered = np.sort(np.fmin(values, _LARGEST), axis=1)
    return list(ordered[:, (SKETCH * values.shape[1]).astype(np.int64)].tolist())
