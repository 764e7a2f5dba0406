"""The `bond` kind: nothing is sampled, so one chunk computes the whole result."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from models import ENGINE_VERSION
from models.analyses.bond.history import History
from models.analyses.bond.processes import Process, processes
from models.analyses.bond.request import BondRequest
from models.analyses.bond.response import Response
from models.analyses.bond.result import (
    BondByCrackWidth,
    BondByYear,
    BondExceedance,
    BondLossExceedance,
    BondResult,
    BondStates,
    CrackWidthExceedance,
    GammaLimit,
    GammaRate,
    GammaRates,
)
from models.analyses.kind import WorkLimits
from models.analyses.parts.exposure import PITTING_FIELDS
from models.analyses.parts.holds import held_notices
from models.analyses.parts.one_chunk import OneChunk
from models.numerics.arrays import Floats
from models.schema.findings import InvalidRequest, Json, Notice, Problem, unless_never
from models.solvers import gamma_process
from models.uncertainty.distribution import scatters
from models.uncertainty.physical import inputs_of

_WIDTHS = "/surface_crack_widths_mm"
_WITHOUT_EFFECT = [f"/corrosion/{name}" for name in PITTING_FIELDS]
_CURVE_POINTS = (25, 120)
"""Before the surface cracks, and after."""


class BondAnalysis(OneChunk[BondRequest]):
    request_type = BondRequest
    result_type = BondResult

    @cached_property
    def _response(self) -> Response:
        return Response(self.request.cover)

    @cached_property
    def _history(self) -> History | None:
        exposure = self.request.exposure
        return None if exposure is None else History(exposure)

    @cached_property
    def _processes(self) -> dict[str, Process]:
        return processes(self.request.gamma_process, self._response, self._history)

    def check(self, limits: WorkLimits) -> list[Notice]:
        if problems := list(self._problems(limits)):
            raise InvalidRequest(problems)
        if self._response.just_cracked >= 1:
            detail = (
                "makes too little rust for this cover: the whole bar corrodes before the surface cracks, which is "
                "outside the model's range; check it (rusts lie between 1.8 and 6.4), the cover and the modulus"
            )
            raise InvalidRequest([Problem(pointer="/cracking/rust_volume_ratio", detail=detail)])
        return list(self._notices())

    def core_seconds(self) -> float:
        return 0.01

    def answer(self) -> BondResult:
        response = self._response
        return BondResult(
            kind="bond",
            engine_version=ENGINE_VERSION,
            warnings=list(self._notices()),
            **self._states(np.array(self.request.corrosion_levels)),
            bar_cracking_level=response.landmarks.bar_cracking_level,
            surface_cracking_level=response.cracking_level,
            cohesionless_level=level if (level := response.landmarks.cohesionless_level) <= 1 else None,
            uncorroded_bond_mpa=response.uncorroded_mpa,
            at_cracking=response.at_cracking,
            cylinder=response.properties,
            gamma_process=GammaRates(**{name: self._rate(process) for name, process in self._processes.items()}),
            by_crack_width=self._by_crack_width(),
            by_year=self._by_year(),
            curve=BondStates(**self._states(self._curve_levels())),
        )

    @classmethod
    def warm_up(cls) -> None:
        cls(BondRequest.model_validate(_WARM_UP)).compute({})

    def _problems(self, limits: WorkLimits) -> Iterator[Problem]:
        request = self.request
        for item in inputs_of(request):
            spec = item.quantity
            if scatters(spec) and item.pointer not in _WITHOUT_EFFECT:
                detail = (
                    f"is random, but a bond analysis samples nothing; give a number, such as its mean of "
                    f'{spec.expected:.6g}, or use the kind "durability" for random inputs'
                )
                yield Problem(pointer=item.pointer, detail=detail)
        yield from request.cover.problems()
        if request.exposure is not None and request.time is not None:
            yield from request.exposure.problems()
            yield from request.time.problems(limits)

    def _notices(self) -> Iterator[Notice]:
        request = self.request
        for item in inputs_of(request):
            yield from item.notices()
        yield from request.cover.notices()
        if request.exposure is not None and self._history is not None:
            yield from request.exposure.notices()
            yield from held_notices([self._history.holds.counts], 1)
        elif request.concrete.water_cement_ratio is not None:
            detail = "Only initiation and the corrosion rate use the water/cement ratio, and neither is given."
            yield Notice(code="unused_input", pointer="/concrete/water_cement_ratio", detail=detail)
        yield from self._width_notices()
        for process in self._processes.values():
            yield from process.rate.notices

    def _width_notices(self) -> Iterator[Notice]:
        widths = self.request.surface_crack_widths_mm
        first, last = self._response.widths_mm(np.array([self._response.just_cracked, 1.0])).tolist()
        if any(0 < width < first for width in widths):
            detail = f"The surface crack opens at once to {first:.3g} mm. Narrower widths are given that state."
            yield Notice(code="width_skipped", pointer=_WIDTHS, detail=detail)
        if math.isinf(self._response.levels_at_widths(widths[-1:])[0]):
            detail = f"The whole bar has corroded when the crack is {last:.3g} mm wide. Wider ones are left out."
            yield Notice(code="width_not_reached", pointer=_WIDTHS, detail=detail)

    def _states(self, levels: Floats) -> Json:
        columns = self._response.columns(levels)

        def curves(name: str, mean: str) -> Iterator[tuple[float, list[float]]]:
            if (process := self._processes.get(name)) is not None:
                for limit in process.limits:
                    yield limit, gamma_process.exceedance(np.array(columns[mean]), limit, process.rate.value).tolist()

        widths, losses = curves("crack_width", "surface_crack_width_mm"), curves("bond_loss", "bond_loss")
        exceedance = BondExceedance(
            crack_width=[CrackWidthExceedance(limit_mm=limit, pf=pf) for limit, pf in widths],
            bond_loss=[BondLossExceedance(limit=limit, pf=pf) for limit, pf in losses],
        )
        return columns | {"exceedance": exceedance}

    def _by_crack_width(self) -> BondByCrackWidth:
        widths = self.request.surface_crack_widths_mm
        levels = self._response.levels_at_widths(widths)
        reached = np.isfinite(levels)
        return BondByCrackWidth(widths_mm=np.array(widths)[reached].tolist(), **self._states(levels[reached]))

    def _by_year(self) -> BondByYear | None:
        if self._history is None or self.request.time is None:
            return None
        years = self.request.time.years()
        return BondByYear(
            years=years.tolist(),
            initiation_years=unless_never(self._history.initiation_years),
            surface_cracking_years=self._years_to(self._response.cracking_level),
            **self._states(self._history.levels(years)),
        )

    def _curve_levels(self) -> Floats:
        """Up to the last level asked for or, if it is later, to a little past the end of the cracks' cohesion."""
        response, (before, after) = self._response, _CURVE_POINTS
        end = min(max(self.request.corrosion_levels[-1], 1.1 * response.landmarks.cohesionless_level), 1.0)
        whole = np.linspace(0, response.cracking_level, before)
        cracked = np.geomspace(response.just_cracked, end, after)
        return np.unique(np.concatenate([whole, [response.landmarks.bar_cracking_level], cracked]))

    def _rate(self, process: Process) -> GammaRate:
        rate = process.rate
        means = process.levels_at(process.limits).tolist()
        medians = process.levels_at([gamma_process.mean_at_even_odds(limit, rate.value) for limit in process.limits])
        limits = [
            GammaLimit(
                limit=limit,
                mean_level=unless_never(mean),
                median_level=unless_never(median),
                mean_years=self._years_to(mean),
                median_years=self._years_to(median),
            )
            for limit, mean, median in zip(process.limits, means, medians.tolist(), strict=True)
        ]
        return GammaRate(rate=rate.value, source=rate.source, increments=rate.increments, limits=limits)

    def _years_to(self, level: float) -> float | None:
        return None if self._history is None or math.isinf(level) else unless_never(self._history.years_to(level))


KIND = BondAnalysis

_WARM_UP: Json = {
    "kind": "bond",
    "bar": {"diameter_mm": 20, "cover_mm": 40},
    "concrete": {"characteristic_strength_mpa": 40, "fracture_energy_n_per_m": 200},
}
