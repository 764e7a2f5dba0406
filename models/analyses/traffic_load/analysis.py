"""The `traffic_load` kind: one chunk, from the vehicles to each reference period's loads."""

from collections.abc import Iterator
from functools import cached_property

from models import ENGINE_VERSION
from models.analyses.kind import WorkLimits
from models.analyses.parts.one_chunk import OneChunk
from models.analyses.parts.work_limit import refuse_too_much_data
from models.analyses.traffic_load import deck
from models.analyses.traffic_load.effect import LEAST_BLOCKS, Effect, as_input, by_wanted_law
from models.analyses.traffic_load.record import Record, as_file
from models.analyses.traffic_load.request import TrafficLoadRequest
from models.analyses.traffic_load.result import (
    FittedTraffic,
    GirderFactors,
    ReferencePeriod,
    TrafficLoadResult,
    TrafficRecord,
)
from models.schema.file_contents import Traffic
from models.schema.file_reference import FileReference
from models.schema.findings import InvalidRequest, Notice, Problem
from models.uncertainty.fitted import rounded

_MOST_BLOCKS = 5000
_MOST_AXLES_ON_SPAN = 300
_ENOUGH_BLOCKS = 20
_ENOUGH_DAYS = 28
_LIGHT_TRAFFIC = 100
_WIDE_INTERVAL = 0.15


class TrafficLoad(OneChunk[TrafficLoadRequest]):
    request_type = TrafficLoadRequest
    result_type = TrafficLoadResult

    @cached_property
    def _record(self) -> Record:
        given = self.request.vehicles
        traffic = given.read(self.sources, Traffic, "/vehicles") if isinstance(given, FileReference) else as_file(given)
        return Record(traffic, self.request.span_m)

    @property
    def _days(self) -> float | None:
        return self.request.record_days or self._record.days

    @property
    def _blocks(self) -> int:
        return round((self._days or 0) / self.request.block_days)

    def check(self, limits: WorkLimits) -> list[Notice]:
        if problems := list(self._problems()):
            raise InvalidRequest(problems)
        refuse_too_much_data(self.cost(), limits, "/vehicles")
        return list(self._notices())

    def core_seconds(self) -> float:
        return 0.02 + 3e-6 * self._record.vehicles + 5e-8 * self._record.crowding[1] + 4e-4 * self._blocks

    def answer(self) -> TrafficLoadResult:
        request, record, days = self.request, self._record, self._days
        moment, shear = (
            Effect(name, (request.dynamic_factor or 1) * values, record.arrivals, self._blocks)
            for name, values in zip(("moment", "shear"), record.effects(), strict=True)
        )
        factors = deck.factors(request.deck, request.span_m) if request.deck else None
        warnings, periods = list(self._notices()), []
        if moment.fitted and shear.fitted:
            periods = [self._period(years, moment, shear, factors) for years in request.reference_periods_years]
            longest = max(periods, key=lambda period: period.years)
            for effect in (moment, shear):
                warnings += effect.notices(request.distribution)
            warnings += self._interval_notices(longest)
        elif self._blocks >= LEAST_BLOCKS:
            detail = (
                "Every block has the same maximum, so no law can be fitted. Give the vehicles as they were weighed."
            )
            warnings.append(Notice(code="no_extrapolation", pointer="/vehicles", detail=detail))
        return TrafficLoadResult(
            kind="traffic_load",
            engine_version=ENGINE_VERSION,
            warnings=warnings,
            record=TrafficRecord(
                vehicles=record.vehicles,
                days=days,
                vehicles_per_day=record.vehicles / days if days else None,
                blocks=self._blocks,
                following_vehicles=record.following,
            ),
            moment_knm=moment.recorded(),
            shear_kn=shear.recorded(),
            distribution_factors=factors,
            periods=periods,
        )

    def _blocks_in(self, years: float) -> float:
        assert self._days
        per_day = self.request.vehicles_per_day or self._record.vehicles / self._days
        return 365.25 * years * per_day * self._blocks / self._record.vehicles

    def _period(self, years: float, moment: Effect, shear: Effect, factors: GirderFactors | None) -> ReferencePeriod:
        moments, shears = moment.over(self._blocks_in(years)), shear.over(self._blocks_in(years))
        traffic = FittedTraffic(
            moment_knm=as_input(moments, self.request.distribution),
            shear_kn=as_input(shears, self.request.distribution),
            moment_distribution_factor=rounded(factors.moment.used) if factors else None,
            shear_distribution_factor=rounded(factors.shear.used) if factors else None,
        )
        return ReferencePeriod(years=years, moment_knm=moments, shear_kn=shears, traffic=traffic)

    def _problems(self) -> Iterator[Problem]:
        record, blocks = self._record, self._blocks
        if (axles := record.crowding[0]) > _MOST_AXLES_ON_SPAN:
            detail = f"put {axles:,} axles on the span at once, past {_MOST_AXLES_ON_SPAN}; check the spacings' unit"
            yield Problem(pointer="/vehicles", detail=detail)
        if blocks > min(record.vehicles, _MOST_BLOCKS):
            detail = (
                f"makes {blocks:,} blocks of {record.vehicles:,} vehicles; there can be at most {_MOST_BLOCKS:,}, "
                "each with a vehicle, so lengthen it"
            )
            yield Problem(pointer="/block_days", detail=detail)
        elif blocks >= LEAST_BLOCKS:
            for index, years in enumerate(self.request.reference_periods_years):
                if self._blocks_in(years) < 1:
                    detail = f"is {years:g}, which sees fewer vehicles than a block holds; shorten block_days"
                    yield Problem(pointer=f"/reference_periods_years/{index}", detail=detail)

    def _notices(self) -> Iterator[Notice]:
        request, record = self.request, self._record
        yield from self._length_notices()
        yield from record.notices()
        if request.record_days is None and record.empty_days:
            detail = (
                f"{record.empty_days:,} whole days without a vehicle are not counted in the record's length. "
                "If the scales were working then, give record_days."
            )
            yield Notice(code="gaps_in_record", pointer="/record_days", detail=detail)
        if self._days and request.vehicles_per_day is None and (rate := record.vehicles / self._days) < _LIGHT_TRAFFIC:
            detail = (
                f"The record averages only {rate:.3g} a day. If it is a random sample of the traffic, "
                "give vehicles_per_day; if it holds all the heavy ones, it will do as it is."
            )
            yield Notice(code="light_traffic", pointer="/vehicles_per_day", detail=detail)
        if request.dynamic_factor is None:
            detail = "The effects are static. Give a dynamic_factor, or 1 if that is meant."
            yield Notice(code="static_effects", pointer="/dynamic_factor", detail=detail)
        if request.deck:
            yield from deck.notices(request.deck, request.span_m)

    def _length_notices(self) -> Iterator[Notice]:
        days, blocks = self._days, self._blocks
        if days is None:
            detail = "The record's length is unknown, so nothing is extrapolated. Give record_days, or the times."
            yield Notice(code="no_extrapolation", pointer="/record_days", detail=detail)
        elif blocks < LEAST_BLOCKS:
            detail = (
                f"The record is too short to extrapolate: {days:.3g} days make fewer than {LEAST_BLOCKS} blocks. "
                "Weigh for longer, or shorten block_days."
            )
            yield Notice(code="short_record", pointer="/vehicles", detail=detail)
        elif blocks < _ENOUGH_BLOCKS or round(days) < _ENOUGH_DAYS:
            detail = (
                f"The record is too short to rely on: {days:.3g} days in {blocks} blocks, where {_ENOUGH_DAYS} days "
                f"and {_ENOUGH_BLOCKS} blocks are the least. It can miss the rare vehicles that govern."
            )
            yield Notice(code="short_record", pointer="/vehicles", detail=detail)

    def _interval_notices(self, period: ReferencePeriod) -> Iterator[Notice]:
        for name, by_law in (("moment", period.moment_knm), ("shear", period.shear_kn)):
            chosen = by_wanted_law(by_law, self.request.distribution)
            if chosen.upper - chosen.lower > 2 * _WIDE_INTERVAL * chosen.characteristic:
                detail = (
                    f"The record fixes the {period.years:g}-year {name} only between {chosen.lower:.4g} and "
                    f"{chosen.upper:.4g}. A longer one would narrow that."
                )
                yield Notice(code="wide_interval", pointer="/vehicles", detail=detail)


KIND = TrafficLoad
