"""The `seismic` kind. It is deterministic, and so one chunk."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from models import ENGINE_VERSION
from models.analyses.kind import Analysis, Cost, WorkLimits
from models.analyses.parts.exposure import Exposure
from models.analyses.parts.holds import Holds
from models.analyses.seismic import ageing, ida_fit
from models.analyses.seismic.assessor import Assessor, Blame, last_year, reported_years
from models.analyses.seismic.ida_source import IdaCurves, read_curves
from models.analyses.seismic.means import mean_notices
from models.analyses.seismic.request import SeismicRequest
from models.analyses.seismic.result import AgeFit, SeismicResult
from models.analyses.seismic.site import Site
from models.numerics.runtime import steady_numerics
from models.schema.findings import InvalidRequest, Json, Notice
from models.uncertainty.distribution import expected


class Seismic(Analysis[SeismicRequest]):
    request_type = SeismicRequest
    result_type = SeismicResult

    @cached_property
    def _curves(self) -> IdaCurves | None:
        return None if self.request.ida is None else read_curves(self.request.ida, self.sources)

    @cached_property
    def _fits(self) -> list[AgeFit] | None:
        return None if self._curves is None else ida_fit.fit_ages(self._curves.by_age, self._curves.rule)

    @cached_property
    def _exposure(self) -> Exposure | None:
        part = self.request.exposure
        return None if part is None else Exposure(part.bar, part.concrete, part.initiation, None, "/exposure")

    @cached_property
    def _start_year(self) -> float:
        if self._exposure is not None:
            if problems := list(self._exposure.problems()):
                raise InvalidRequest(problems)
            return float(self._exposure.start(expected, Holds(1)).initiation_years)
        if self.request.degradation_start_year is not None:
            return self.request.degradation_start_year
        return 0.0 if self._curves is None else self._curves.start_year

    @cached_property
    def _assessor(self) -> Assessor:
        request, start = self.request, self._start_year
        if request.capacity is not None and request.demand is not None:
            fragility = ageing.given_fragility(request.capacity, request.demand, start)
            blame = Blame("/capacity/change_per_year", "/demand/change_per_year", "/demand/exponent")
        else:
            assert self._fits is not None
            assert request.ida is not None
            fragility, blame = ageing.fitted_fragility(self._fits, request.ida, start), Blame("/ida", "/ida", "/ida")
        return Assessor(
            request, Site.read(request.hazard, self.sources, "/hazard"), fragility, start, blame, self._fits
        )

    def check(self, limits: WorkLimits) -> list[Notice]:
        if self.request.time is not None and (problems := list(self.request.time.problems(limits))):
            raise InvalidRequest(problems)
        return self._notices()

    def cost(self) -> Cost:
        spans = len(reported_years(self.request)) + len(self.request.intervals)
        return Cost(samples=None, chunks=1, core_seconds=0.01 + 2e-4 * spans)

    def plan(self, done: Sequence[Json]) -> list[Json]:
        return [] if done else [{}]

    def compute(self, chunk: Json) -> Json:
        with steady_numerics():
            return self._assessor.assess().model_dump(mode="json")

    def merge(self, done: Sequence[Json]) -> SeismicResult:
        return SeismicResult(
            kind="seismic",
            engine_version=ENGINE_VERSION,
            warnings=self._notices(),
            ages=self._fits,
            synthetic_records=None if self._curves is None else self._curves.synthetic_records,
            **done[0],
        )

    @classmethod
    def warm_up(cls) -> None:
        """It has no kernels."""

    def _notices(self) -> list[Notice]:
        return [*self._assessor.check(), *self._start_notices(), *self._ida_notices()]

    def _start_notices(self) -> Iterator[Notice]:
        if self._exposure is not None:
            yield from self._exposure.notices()
            yield from mean_notices(self.request)
        if 0 < last_year(self.request) <= self._start_year and self._curves is None:
            detail = "Degradation starts after the last year that is assessed, so the medians never change."
            pointer = "/degradation_start_year" if self._exposure is None else "/exposure"
            yield Notice(code="unused_input", pointer=pointer, detail=detail)

    def _ida_notices(self) -> Iterator[Notice]:
        if (curves := self._curves) is None or self._fits is None:
            return
        yield from curves.notices
        yield from ida_fit.few_records_notices(min(fit.records for fit in self._fits), "/ida")
        yield from ida_fit.unreached_notices(curves.by_age, curves.rule, "/ida")
        yield from ida_fit.limit_notices(curves.by_age, curves.rule, "/ida/capacity_rule")
        yield from ageing.fit_notices(self._fits, self._assessor.fragility, last_year(self.request), "/ida")
        yield from ageing.start_notices(self._fits, self._start_year, last_year(self.request), "/ida")
        if curves.period_s is not None:
            yield from self._assessor.site.period_notices(curves.period_s)


KIND = Seismic
