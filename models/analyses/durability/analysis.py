"""The `durability` kind: check, plan, compute and merge."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from models import ENGINE_VERSION
from models.analyses.durability import checks, outcomes
from models.analyses.durability.model import DurabilityModel
from models.analyses.durability.request import DurabilityRequest
from models.analyses.durability.result import DurabilityResult
from models.analyses.durability.tally import Tally, merged_tallies
from models.analyses.durability.updated import UpdatedDurability
from models.analyses.durability.work import BLOCK_SAMPLES, seconds_for
from models.analyses.kind import CHUNK_SECONDS, Analysis, Cost, WorkLimits
from models.analyses.parts import cohesive
from models.analyses.parts.division import even_spans, stream_blocks
from models.analyses.parts.holds import Holds, held_notices
from models.analyses.parts.work_limit import too_long
from models.numerics.arrays import Floats, Integers
from models.numerics.runtime import steady_numerics
from models.schema.findings import InvalidRequest, Json, Notice
from models.schema.sources import Sources
from models.solvers.histogram import NEVER
from models.solvers.steps import first_steps
from models.uncertainty.distribution import expected


class Durability(Analysis[DurabilityRequest]):
    request_type = DurabilityRequest
    result_type = DurabilityResult

    @classmethod
    def of(cls, request: DurabilityRequest, sources: Sources | None = None) -> Analysis[DurabilityRequest]:
        return UpdatedDurability(request, sources) if request.evidence else cls(request, sources)

    @cached_property
    def model(self) -> DurabilityModel:
        return DurabilityModel(self.request)

    @cached_property
    def _samples(self) -> int | None:
        """None where the answer is exact."""
        method = self.request.method
        return method.samples if method is not None and self.request.is_random else None

    @cached_property
    def _seconds(self) -> float:
        return seconds_for(self.request, self.model, self._samples or 1)

    @cached_property
    def _chunks(self) -> int:
        return math.ceil(self._seconds / CHUNK_SECONDS)

    def check(self, limits: WorkLimits) -> list[Notice]:
        if problems := list(checks.problems(self.request, self.model, limits)):
            raise InvalidRequest(problems)
        if self._samples is not None and self._seconds > limits.max_core_seconds:
            mend = "ask for fewer samples or limits"
            raise InvalidRequest([too_long(self._seconds, limits, "/method/samples", mend)])
        return list(checks.notices(self.request))

    def cost(self) -> Cost:
        return Cost(samples=self._samples, chunks=self._chunks, core_seconds=self._seconds)

    def plan(self, done: Sequence[Json]) -> list[Json]:
        if done:
            return []
        if self._samples is None:
            return [{"exact": True}]
        return [{"samples": span} for span in even_spans(self._samples, self._chunks)]

    def compute(self, chunk: Json) -> Json:
        with steady_numerics():
            return self._count(*chunk["samples"]) if "samples" in chunk else self._solve()

    def merge(self, done: Sequence[Json]) -> DurabilityResult:
        request, model, years = self.request, self.model, self.request.time.years()
        if self._samples is None:
            found = [outcomes.exact_outcome(time, years, request.target_beta) for time in done[0]["times"]]
        else:
            tallies = merged_tallies(years, (output["tallies"] for output in done))
            found = [outcomes.counted_outcome(tally, years, request.target_beta) for tally in tallies]
        warnings = [*checks.notices(request), *held_notices((output["held"] for output in done), self._samples or 1)]
        if self._samples is not None:
            warnings += dict.fromkeys(notice for outcome in found for notice in request.time.notices(outcome.curve))
        return DurabilityResult(
            kind="durability",
            engine_version=ENGINE_VERSION,
            warnings=warnings,
            seed=None if self._samples is None else request.seed,
            method="exact" if self._samples is None else "monte_carlo",
            samples=self._samples,
            target_beta=request.target_beta,
            years=years.tolist(),
            crack_width_limits_mm=request.crack_width_limits_mm,
            bond_loss_limits=request.bond_loss_limits,
            limit_states=outcomes.limit_states(model, found),
            times=outcomes.event_times(model, found),
            condition_states=outcomes.condition_states(model, found, self._samples or 1),
        )

    @classmethod
    def warm_up(cls) -> None:
        cohesive.warm_up()
        analysis = cls(DurabilityRequest.model_validate(_WARM_UP))
        analysis.compute(analysis.plan([])[0])

    @property
    def limit_state_names(self) -> tuple[str, ...]:
        return self.model.limit_state_names

    def first_steps(self, limit_state: str, start: int, stop: int) -> Iterator[Integers]:
        row, years = self.model.rows(limit_state)[0], self.request.time.years()
        return (first_steps(times[row], years) for _, times, _ in self._blocks(start, stop))

    def _blocks(self, start: int, stop: int) -> Iterator[tuple[int, Floats, Holds]]:
        """Pieces of a range that fit the processor's cache: each one's first sample, times and held values."""
        for block in stream_blocks(self.request.seed, start, stop, BLOCK_SAMPLES):
            yield block.start, *self.model.drawn(block)

    def _count(self, start: int, stop: int) -> Json:
        tallies, held = [Tally(self.request.time.years()) for _ in self.model.events], Counter[str]()
        for first, times, holds in self._blocks(start, stop):
            for tally, row in zip(tallies, times, strict=True):
                tally.add(row, first)
            held.update(holds.counts)
        return {"samples": stop - start, "tallies": [tally.to_json() for tally in tallies], "held": dict(held)}

    def _solve(self) -> Json:
        holds = Holds(1)
        # JSON has no infinity.
        times = np.minimum(self.model.times(expected, holds)[:, 0], NEVER)
        return {"times": times.tolist(), "held": dict(holds.counts)}


KIND = Durability

_WARM_UP: Json = {
    "kind": "durability",
    "bar": {"diameter_mm": 20, "cover_mm": {"distribution": "normal", "mean": 50, "cov": 0.1}},
    "initiation": {"model": "fick", "surface_chloride": 3, "critical_chloride": 1, "diffusion_mm2_per_year": 30},
    "time": {"horizon_years": 2},
    "method": {"samples": 64},
    "seed": 0,
}
