"""The `reliability` kind: check, plan, compute and merge."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from models import ENGINE_VERSION
from models.analyses.kind import Analysis, Cost, WorkLimits
from models.analyses.parts.holds import held_notices
from models.analyses.reliability import checks, readings, remaining, tally, warm_up
from models.analyses.reliability.convergence import convergence_notices, convergence_of
from models.analyses.reliability.first_order import FirstOrder
from models.analyses.reliability.problem import MemberProblem, outcomes_of
from models.analyses.reliability.readings import Reading
from models.analyses.reliability.realise import MemberModel
from models.analyses.reliability.request import ReliabilityRequest
from models.analyses.reliability.result import ExtraCurveResults, LimitStates, ReliabilityResult
from models.analyses.reliability.updated import UpdatedReliability
from models.analyses.reliability.work import MOST_DIMENSIONS, Work
from models.numerics.arrays import Integers
from models.numerics.runtime import steady_numerics
from models.schema.findings import InvalidRequest, Json, Notice
from models.schema.sources import Sources
from models.solvers.curve import Curve, Series, counted_curve, curve_of, from_step, independent_steps
from models.solvers.rare.problem import Outcomes
from models.solvers.rare.run import PreciseRun
from models.solvers.rare.sources import Choice

# A guess at the rounds after the first, for the sake of progress.
_LATER_CHUNKS = 6


class Reliability(Analysis[ReliabilityRequest]):
    request_type = ReliabilityRequest
    result_type = ReliabilityResult

    @classmethod
    def of(cls, request: ReliabilityRequest, sources: Sources | None = None) -> Analysis[ReliabilityRequest]:
        return UpdatedReliability(request, sources) if request.evidence else cls(request, sources)

    @cached_property
    def _work(self) -> Work:
        return Work(self.request)

    @cached_property
    def _model(self) -> MemberModel:
        return MemberModel(self.request)

    @cached_property
    def _problem(self) -> MemberProblem:
        return MemberProblem(self._model, self._work.block_samples)

    @cached_property
    def _run(self) -> PreciseRun | None:
        """None for a fixed number of samples."""
        method, work = self.request.method, self._work
        if method.target_cov is None:
            return None
        choice: Choice = "auto" if method.name == "form" else method.name
        choice = "monte_carlo" if work.dimensions > MOST_DIMENSIONS else choice
        return PreciseRun(work.size, choice, method.target_cov, work.samples, self.request.seed)

    def check(self, limits: WorkLimits) -> list[Notice]:
        if problems := list(checks.problems(self.request, limits)):
            raise InvalidRequest(problems)
        if self.request.method.samples is None:
            # The stored request holds the limit, so that it gives the same result under other settings.
            most = min(self._work.samples, limits.max_samples)
            most = self._work.samples_within(limits.max_core_seconds - self._work.other_seconds, most)
            method = self.request.method.model_copy(update={"samples": most})
            self.request = self.request.model_copy(update={"method": method})
            del self._work
        if problems := list(checks.work_problems(self.request, self._work, limits)):
            raise InvalidRequest(problems)
        return list(checks.notices(self.request))

    def cost(self) -> Cost:
        work = self._work
        return Cost(
            samples=work.samples,
            chunks=len(self.plan([])) + (0 if self._run is None else _LATER_CHUNKS),
            core_seconds=work.core_seconds,
        )

    def plan(self, done: Sequence[Json]) -> list[Json]:
        if self._run is None:
            return [] if done else self._work.chunks()
        if done:
            return self._run.plan(_sampled(done))
        design_points = [{"first_order": True}] if self.request.method.name == "form" else []
        return [*self._run.plan([]), *self._work.band_chunks(), *design_points]

    def compute(self, chunk: Json) -> Json:
        output: Json = {}
        with steady_numerics():
            if "samples" in chunk:
                output |= self._count(chunk)
            if "band_steps" in chunk:
                blocks = self._work.blocks(0, self._work.band_samples)
                model = MemberModel(self.request, renewed=False) if self.request.renewals else self._model
                output |= remaining.bands(model, blocks, range(*chunk["band_steps"]))
            if "first_order" in chunk:
                output |= FirstOrder(self._model, self._problem.layout).output()
            return output if output or self._run is None else self._run.compute(chunk, self._problem)

    def merge(self, done: Sequence[Json]) -> ReliabilityResult:
        request, years = self.request, self.request.time.years()
        counts = [output for output in done if "first_failed" in output]
        described = [output for output in done if "bands" in output]
        approximated = next((output for output in done if "first_order" in output), {})
        counted, convergence = sum(output["samples"] for output in counts), None
        estimate = None if self._run is None else self._run.estimate(_sampled(done))
        if estimate is None or request.method.name == "monte_carlo":
            reading = readings.counted(request, counts)
        else:
            reading = readings.estimated(request, estimate)
        design_points = readings.design_points(reading, approximated) if approximated else None
        if approximated:
            reading = readings.first_order(reading, approximated["first_order"])
        if estimate is not None and self._run is not None:
            convergence = convergence_of(request, estimate, reading.states[-1], self._run.target_cov)
        made = {key: self._curve(series) for key, series in {id(one): one for one in reading.states}.items()}
        curves = {
            name: made[id(one)] for name, one in zip([*request.limit_states, "system"], reading.states, strict=True)
        }
        initiation = counted_curve(years, readings.first_failures(counts)[-1], counted, request.target_beta)
        return ReliabilityResult(
            kind="reliability",
            engine_version=ENGINE_VERSION,
            warnings=[
                *checks.notices(request),
                *held_notices((output["held"] for output in counts), counted),
                *request.time.notices(curves["system"]),
                *remaining.notices(described),
                *(() if convergence is None else convergence_notices(request, convergence)),
            ],
            seed=request.seed,
            method=request.method.name,
            samples=sum(output.get("samples", 0) for output in done),
            convergence=convergence,
            target_beta=request.target_beta,
            years=years.tolist(),
            limit_states=LimitStates(**curves, initiation=initiation),
            extra_curves=self._extra_curves(reading),
            design_points=design_points,
            governing=readings.governing(request, reading.causes, reading.failures),
            remaining=remaining.joined([output["bands"] for output in described], self._work.band_samples),
        )

    @classmethod
    def warm_up(cls) -> None:
        for request in warm_up.requests():
            analysis = cls(request)
            analysis.compute(analysis.plan([])[0])
        warm_up.search(analysis._problem)

    @property
    def limit_state_names(self) -> Sequence[str]:
        return ("system", *self.request.limit_states, "initiation")

    def first_steps(self, limit_state: str, start: int, stop: int) -> Iterator[Integers]:
        for block in self._work.blocks(start, stop):
            fates = tally.fates(self._model, self._model.realise(block), block.start)
            if limit_state == "system":
                yield fates.steps.min(axis=0)
            elif limit_state == "initiation":
                yield fates.initiation_steps
            else:
                yield fates.steps[self.request.limit_states.index(limit_state)]

    def _count(self, chunk: Json) -> Json:
        model, (start, stop) = self._model, chunk["samples"]
        counts, held, overloaded = tally.Counts(model), Counter[str](), np.zeros(len(model.years), np.int64)

        def blocks() -> Iterator[Outcomes]:
            for block in self._work.blocks(start, stop):
                members = model.realise(block)
                fates = tally.fates(model, members, block.start)
                counts.add(fates)
                held.update(members.holds.counts)
                outcomes = outcomes_of(model, members, fates)
                if outcomes.overloads is not None:
                    overloaded[:] += np.count_nonzero(outcomes.overloads, axis=1)
                yield outcomes

        if self._run is None:
            output: Json = {"samples": sum(len(outcomes.causes) for outcomes in blocks())}
        else:
            output = self._run.count(chunk, blocks())
        if self.request.wants_independent_periods:
            output["overloaded"] = overloaded.tolist()
        return output | {
            "first_failed": counts.first_failed[:, :-1].tolist(),
            "governing": counts.governing.tolist(),
            "held": dict(held),
        }

    def _curve(self, series: Series) -> Curve:
        return curve_of(self.request.time.years(), series, self.request.target_beta, with_cov=self._run is not None)

    def _extra_curves(self, reading: Reading) -> ExtraCurveResults | None:
        years, step, found = self.request.time.years(), self.request.survived_step, {}
        if reading.overloads is not None:
            found["independent_periods"] = self._curve(independent_steps(reading.overloads))
        if reading.given_survival is None or step is None:
            return ExtraCurveResults(**found) if found else None
        later = from_step(self._curve(reading.given_survival), years, step)
        return ExtraCurveResults(**found, given_survival=later, survived_years=float(years[step]))


def _sampled(done: Sequence[Json]) -> list[Json]:
    return [output for output in done if "bands" not in output and "first_order" not in output]


KIND = Reliability
