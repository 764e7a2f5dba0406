"""A random kind run at many crisp points of its fuzzy numbers, as one analysis.

The points come in stages, as the search asks for them, and each stage is a batch. Chunks and their outputs carry
their own points, so that computing one needs nothing of the search.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from typing import Any, ClassVar

import numpy as np

from models.analyses.fuzzy_random import checks
from models.analyses.fuzzy_random.bands import Run, limit_state_bands
from models.analyses.fuzzy_random.box import Crisp, Face
from models.analyses.fuzzy_random.request import CrispAnalyses, FuzzyRandomRequest
from models.analyses.fuzzy_random.result import FuzzyBands
from models.analyses.kind import Analysis, Cost, Result, WorkLimits
from models.analyses.parts.batch import Batch
from models.schema.findings import InvalidRequest, Json, Notice, Problem
from models.schema.sources import Attachments, Sources
from models.solvers import lattice_search
from models.solvers.lattice_search import Point, Progress, Scores

# A cap that fits the peak's share exactly must still pass at a corner that is a little dearer.
_LEEWAY = 2


class FuzzyRandom(Analysis[FuzzyRandomRequest]):
    crisp_kind: ClassVar[type[Analysis[Any]]]

    def __init__(self, body: Json, sources: Sources | None = None) -> None:
        sources = sources or Attachments()
        self._crisp = CrispAnalyses(self.crisp_kind, body, sources)
        super().__init__(self._crisp.stored(), sources)
        self._box = self._crisp.box
        self._runs: dict[Crisp, Run] = {}
        self._refusals: dict[Crisp, Problem | None] = {}
        self._stages_read = 0
        self._at_peak: Any = None

    def check(self, limits: WorkLimits) -> list[Notice]:
        crisp, runs = self._crisp, checks.most_runs(self._box)
        crisp.at(self._box.peak).check(limits)
        notices = self._check_work(limits, runs)
        if problems := list(checks.end_problems(crisp, limits)) or list(checks.corner_problems(crisp, limits)):
            raise InvalidRequest(problems)
        # A run can cost far more away from the peak, as where a scatter is zero there.
        dearest = self._dearest().cost()
        if runs * dearest.core_seconds > _LEEWAY * limits.max_core_seconds or (
            runs * (dearest.samples or 0) > limits.max_samples
        ):
            raise InvalidRequest([checks.too_long(self._box, limits)])
        at_corners = (crisp.at(corner).check(limits) for corner in self._box.widest_corners())
        return [*checks.true_throughout(notices, at_corners), *self._idle()]

    def cost(self) -> Cost:
        faces = (face.dimensions for face in self._box.faces())
        further = sum(lattice_search.usual_runs(each) - len(lattice_search.first_points(each)) for each in faces)
        runs, dearest = len(self._first_points()) + further, self._dearest()
        few = min(runs, 20)
        of_few = Batch(lambda _: dearest, few).cost()
        return Cost(
            samples=None if of_few.samples is None else of_few.samples // few * runs,
            chunks=round(of_few.chunks * runs / few),
            core_seconds=of_few.core_seconds * runs / few,
        )

    def plan(self, done: Sequence[Json]) -> list[Json]:
        if not done:
            return self._chunks(0, [point for point in self._first_points() if not self._refused(point)], [])
        stage = done[-1]["stage"]
        outputs = [output for output in done if output["stage"] == stage]
        if further := self._chunks(stage, _points_of(outputs), outputs):
            return further
        self._read(done)
        wanted = (face.at(point) for face in self._box.faces() for point in self._progress(face).wanted)
        return self._chunks(stage + 1, list(dict.fromkeys(wanted)), [])

    def compute(self, chunk: Json) -> Json:
        return self._batch_of(chunk).compute(chunk) | {"stage": chunk["stage"], "points": chunk["points"]}

    def samples_in(self, output: Json) -> int:
        return self._batch_of(output).samples_in(output)

    def merge(self, done: Sequence[Json]) -> Result:
        self._read(done)
        box, peak = self._box, self._at_peak
        within = [[run for crisp, run in self._runs.items() if box.holds(at, crisp)] for at in range(len(box.levels))]
        bands = FuzzyBands(
            alpha_levels=box.levels.tolist(),
            inputs=box.inputs(),
            runs=len(self._runs),
            limit_states=limit_state_bands(peak.limit_states, box.levels, within),
        )
        of_peak = checks.true_throughout(peak.warnings, (run.warnings for run in self._runs.values()))
        warnings = [*of_peak, *self._idle(), *self._search_notices(), *self._notices_away_from_peak()]
        result: Result = peak.model_copy(update={"fuzzy": bands, "warnings": warnings})
        return result

    @classmethod
    def warm_up(cls) -> None:
        cls.crisp_kind.warm_up()

    def _check_work(self, limits: WorkLimits, runs: int) -> list[Notice]:
        """Hold the peak to its share of the work, which also caps a method that runs until it is precise."""
        peak = self._crisp.at(self._box.peak)
        if problems := list(checks.size_problems(self._box, peak.request.time.steps + 1, limits)):
            raise InvalidRequest(problems)
        share = replace(limits, max_core_seconds=limits.max_core_seconds / runs, max_samples=limits.max_samples // runs)
        try:
            notices = peak.check(share)
        except InvalidRequest:
            raise InvalidRequest([checks.too_long(self._box, limits)]) from None
        self._crisp.fill_in(peak)
        self.request = self._crisp.stored()
        return notices

    def _dearest(self) -> Analysis[Any]:
        points = dict.fromkeys([self._box.peak, *self._box.widest_corners()])
        return max(map(self._crisp.at, points), key=lambda analysis: analysis.cost().core_seconds)

    def _first_points(self) -> list[Crisp]:
        """The peak comes first."""
        points = (
            face.at(point) for face in self._box.faces() for point in lattice_search.first_points(face.dimensions)
        )
        return list(dict.fromkeys([self._box.peak, *points]))

    def _batch(self, points: Sequence[Crisp] | Mapping[int, Crisp]) -> Batch:
        return Batch(lambda index: self._crisp.at(points[index]), len(points))

    def _batch_of(self, chunk: Json) -> Batch:
        """Enough of a stage's batch for one chunk, or its output."""
        return self._batch({index: tuple(crisp) for index, crisp in chunk["points"]})

    def _chunks(self, stage: int, points: Sequence[Crisp], outputs: Sequence[Json]) -> list[Json]:
        return [
            chunk | {"stage": stage, "points": [[at, list(points[at])] for at in dict(chunk["batch"])]}
            for chunk in self._batch(points).plan(outputs)
        ]

    def _read(self, done: Sequence[Json]) -> None:
        """Merge the runs of each stage, once however many rounds follow. The stages in `done` have all ended."""
        if done[-1]["stage"] + 1 < self._stages_read:
            self._runs, self._stages_read = {}, 0
        for stage, group in groupby(done, key=lambda output: output["stage"]):
            if stage < self._stages_read:
                continue
            outputs = list(group)
            points = _points_of(outputs)
            for crisp, own in zip(points, self._batch(points).outputs(outputs), strict=True):
                result: Any = self._crisp.at(crisp).merge(own)
                self._runs[crisp] = Run.of(result.limit_states, result.warnings)
                if crisp == self._box.peak:
                    self._at_peak = result
            self._stages_read = stage + 1

    def _refused(self, crisp: Crisp) -> Problem | None:
        if crisp not in self._refusals:
            self._refusals[crisp] = checks.refusal(self._crisp, crisp)
        return self._refusals[crisp]

    def _progress(self, face: Face) -> Progress:
        ceilings = self._runs[self._box.peak].ceilings(face.worse)
        return lattice_search.search(face.dimensions, cache(partial(self._scores, face, len(ceilings))), ceilings)

    def _scores(self, face: Face, responses: int, point: Point) -> Scores | None:
        crisp = face.at(point)
        if crisp in self._runs:
            return self._runs[crisp].scores(face.worse)
        return Scores(np.full(responses, np.nan), np.zeros(responses)) if self._refused(crisp) else None

    def _idle(self) -> Iterator[Notice]:
        if not self._box.pointers:
            detail = "No input is fuzzy, so every band is the curve itself."
            yield Notice(code="unused_input", pointer="/alpha_levels", detail=detail)

    def _search_notices(self) -> Iterator[Notice]:
        # Retracing every face also comes upon every point that was refused.
        settled = [self._progress(face).settled for face in self._box.faces()]
        pointer = next(iter(self._box.searched or self._box.pointers), "")
        if not all(settled):
            levels = sorted({self._box.levels[at // 2] for at, is_settled in enumerate(settled) if not is_settled})
            yield Notice(
                code="search_not_settled",
                pointer=pointer,
                detail=f"At α = {', '.join(f'{level:g}' for level in levels)} the search used up its runs with points "
                "still to try, so the bands there may be too narrow. Make this input plain and sweep it to see.",
            )
        if refused := sorted((crisp, problem) for crisp, problem in self._refusals.items() if problem):
            crisp, problem = refused[0]
            yield Notice(
                code="outside_model_range",
                pointer=pointer,
                detail=f"The bands leave out {len(refused)} points inside the cuts at which the model does not hold. "
                f"{self._where(crisp)}, {problem.pointer} {problem.detail}.",
            )

    def _notices_away_from_peak(self) -> Iterator[Notice]:
        told = {(notice.code, notice.pointer) for notice in self._at_peak.warnings}
        for crisp, run in self._runs.items():
            for notice in run.warnings:
                if (notice.code, notice.pointer) not in told and notice.code != "unused_input":
                    told.add((notice.code, notice.pointer))
                    yield notice.model_copy(update={"detail": f"{self._where(crisp)}: {notice.detail}"})

    def _where(self, crisp: Crisp) -> str:
        return f"Away from the peak, where the fuzzy inputs are {', '.join(f'{value:.4g}' for value in crisp)}"


def _points_of(outputs: Sequence[Json]) -> list[Crisp]:
    """Of one stage, from outputs that include its first round."""
    points = {index: tuple(crisp) for output in outputs for index, crisp in output["points"]}
    return [points[index] for index in range(len(points))]


def offers_fuzzy_randomness(kind: type[Analysis[Any]]) -> bool:
    return "fuzzy" in kind.result_type.model_fields


@cache
def fuzzy_random(kind: type[Analysis[Any]]) -> type[FuzzyRandom]:
    class OfKind(FuzzyRandom):
        crisp_kind = kind
        request_type = kind.request_type
        result_type = kind.result_type

    return OfKind
