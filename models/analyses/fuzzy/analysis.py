"""The `fuzzy` kind: check, plan, compute and merge."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from models import ENGINE_VERSION
from models.analyses.fuzzy import checks
from models.analyses.fuzzy.cuts import LIVES, OVER_TIME, Boxes
from models.analyses.fuzzy.request import FuzzyRequest
from models.analyses.fuzzy.result import (
    FuzzyAmount,
    FuzzyRemaining,
    FuzzyResult,
    FuzzyTime,
    FuzzyTimes,
    LifeRange,
    MembershipFunction,
    ServiceLives,
)
from models.analyses.fuzzy_random.result import FuzzyInputCuts
from models.analyses.kind import CHUNK_SECONDS, Analysis, Cost, WorkLimits
from models.analyses.parts.fuzzy_numbers import levels_of
from models.analyses.parts.work_limit import too_long
from models.numerics.arrays import Floats, Integers
from models.physics import chloride
from models.schema.findings import InvalidRequest, Json, Notice, Problem
from models.uncertainty.fuzzy import Cuts, centroid, nested

MOST_SEARCHED = 10
"""Every corner of the searched inputs is tried, and the search of the inside has been tested this far."""

_MOST_CELLS = 100_000


class Fuzzy(Analysis[FuzzyRequest]):
    request_type = FuzzyRequest
    result_type = FuzzyResult

    @cached_property
    def _levels(self) -> Floats:
        return levels_of(self.request.alpha_levels)

    @cached_property
    def _boxes(self) -> Boxes:
        return Boxes(self.request, np.union1d(self._levels, self.request.report_levels))

    def check(self, limits: WorkLimits) -> list[Notice]:
        # Each stage needs a request that has passed the ones before it.
        problems = (
            list(self._size_problems(limits))
            or list(checks.input_problems(self._boxes))
            or list(self._work_problems(limits))
            or list(checks.model_problems(self._boxes))
        )
        if problems:
            raise InvalidRequest(problems)
        return list(checks.notices(self._boxes))

    def cost(self) -> Cost:
        return Cost(samples=None, chunks=len(self.plan([])), core_seconds=self._seconds)

    def plan(self, done: Sequence[Json]) -> list[Json]:
        chunks: list[Json] = []
        room = 0.0
        for seconds, piece in () if done else self._pieces():
            if seconds > room:
                chunks.append({"pieces": []})
                room = CHUNK_SECONDS
            chunks[-1]["pieces"].append(piece)
            room -= seconds
        return chunks

    def compute(self, chunk: Json) -> Json:
        found = [(piece[0], self._boxes.extremes(*piece)) for piece in chunk["pieces"]]
        return {"cuts": [[output, _nulled(lower), _nulled(upper)] for output, (lower, upper) in found]}

    def merge(self, done: Sequence[Json]) -> FuzzyResult:
        boxes, at = self._boxes, np.searchsorted(self._boxes.levels, self._levels)
        cuts = {output: self._gathered(output, done) for output in boxes.outputs}
        times = {name: self._time(*ends, at) for name, ends in cuts.items() if name not in OVER_TIME}
        return FuzzyResult(
            kind="fuzzy",
            engine_version=ENGINE_VERSION,
            warnings=[*checks.notices(boxes), *self._never_notices(times)],
            alpha_levels=self._levels.tolist(),
            years=self.request.time.years().tolist(),
            inputs=[
                FuzzyInputCuts(
                    pointer=item.input.pointer,
                    lower=item.lower[at].tolist(),
                    upper=item.upper[at].tolist(),
                    searched=None in item.trends.values(),
                )
                for item in boxes.varied
            ],
            outputs=FuzzyTimes(**times),
            remaining=FuzzyRemaining(**{name: self._amounts(*cuts[name], at) for name in OVER_TIME}),
            service_lives=[self._lives(level, cuts) for level in sorted(set(self.request.report_levels))],
        )

    @classmethod
    def warm_up(cls) -> None:
        chloride.front(np.array([3.0]), 1.0, 0.0)

    def _size_problems(self, limits: WorkLimits) -> Iterator[Problem]:
        yield from self.request.time.problems(limits)
        years = self.request.time.steps + 1
        if years <= limits.max_reported_years and len(self._levels) * years > _MOST_CELLS:
            yield Problem(
                pointer="/alpha_levels",
                detail=f"makes {len(self._levels) * years:,} cuts over the {years:,} reported years, past the limit of "
                f"{_MOST_CELLS:,}; ask for fewer levels or a longer step",
            )

    def _work_problems(self, limits: WorkLimits) -> Iterator[Problem]:
        output = max(self._boxes.outputs, key=lambda name: len(self._boxes.searched(name)))
        searched = [item.input.pointer for item in self._boxes.searched(output)]
        if len(searched) > MOST_SEARCHED:
            yield Problem(
                pointer=searched[MOST_SEARCHED],
                detail=f"is among {len(searched)} fuzzy inputs in which {output} is not known to be monotone, past "
                f"the limit of {MOST_SEARCHED} for a search; make some of these plain numbers: {', '.join(searched)}",
            )
        elif self._seconds > limits.max_core_seconds:
            fewer = f", or make some of these plain numbers: {', '.join(searched)}" if searched else ""
            pointer = searched[-1] if searched else "/alpha_levels"
            yield too_long(self._seconds, limits, pointer, f"ask for fewer levels or reported years{fewer}")

    @cached_property
    def _seconds(self) -> float:
        return sum(seconds for seconds, _ in self._pieces())

    def _pieces(self) -> Iterator[tuple[float, list[str | int]]]:
        """Runs of one output's cells, each with its estimated time."""
        for output in self._boxes.outputs:
            (fixed, each), cells = self._boxes.seconds(output), self._boxes.cells(output)
            size = max(int(CHUNK_SECONDS / each), 1)
            for start in range(0, cells, size):
                stop = min(start + size, cells)
                yield fixed + each * (stop - start), [output, start, stop]

    def _gathered(self, output: str, done: Sequence[Json]) -> Cuts:
        """A row for each level."""
        pieces = [piece for chunk in done for piece in chunk["cuts"] if piece[0] == output]
        lower, upper = (
            np.array([np.inf if end is None else end for piece in pieces for end in piece[side]]) for side in (1, 2)
        )
        return nested(lower.reshape(len(self._boxes.levels), -1), upper.reshape(len(self._boxes.levels), -1))

    def _time(self, lower: Floats, upper: Floats, at: Integers) -> FuzzyTime:
        lower, upper = lower[at, 0], upper[at, 0]
        values, grades = np.concatenate([lower, upper[::-1]]), np.concatenate([self._levels, self._levels[::-1]])
        reached = np.isfinite(values)
        return FuzzyTime(
            lower=_nulled(lower),
            upper=_nulled(upper),
            centroid=centroid(self._levels, lower, upper),
            membership=MembershipFunction(values=values[reached].tolist(), grades=grades[reached].tolist()),
        )

    def _amounts(self, lower: Floats, upper: Floats, at: Integers) -> list[FuzzyAmount]:
        return [
            FuzzyAmount.model_validate(
                {"lower": least.tolist(), "upper": most.tolist(), "centroid": centroid(self._levels, least, most)}
            )
            for least, most in zip(lower[at].T, upper[at].T, strict=True)
        ]

    def _lives(self, level: float, cuts: dict[str, Cuts]) -> ServiceLives:
        row = np.searchsorted(self._boxes.levels, level)
        ranges = {
            name: LifeRange(pessimistic=_nulled(cuts[name][0][row])[0], optimistic=_nulled(cuts[name][1][row])[0])
            for name in LIVES
        }
        return ServiceLives(alpha_level=level, **ranges)

    def _never_notices(self, times: dict[str, FuzzyTime]) -> Iterator[Notice]:
        levels = {name: time.upper.count(None) for name, time in times.items()}
        unstarted = levels["initiation_years"]
        # Every time but the delay counts from initiation, so only further levels of theirs show a second cause.
        inherited = {name: 0 if name == "cracking_delay_years" else unstarted for name in times}
        if unstarted:
            endless = [name for name in times if inherited[name]]
            yield self._never("/initiation", "corrosion never starts", unstarted, endless)
        if endless := [name for name in times if levels[name] > inherited[name]]:
            cause = "the steel corrodes too slowly or not at all"
            yield self._never("/corrosion/rate", cause, max(levels[name] for name in endless), endless)

    def _never(self, pointer: str, cause: str, levels: int, outputs: list[str]) -> Notice:
        return Notice(
            code="cut_reaches_never",
            pointer=pointer,
            detail=f"For some inputs within the cuts up to α = {self._levels[levels - 1]:g}, {cause}. Those ends, and "
            f"the centroids, are null for {', '.join(outputs)}. The ends that are numbers hold as they are.",
        )


def _nulled(years: Floats) -> list[float | None]:
    return [None if value == np.inf else value for value in years.tolist()]


KIND = Fuzzy
