"""What corrosion has done to a section by an age, with every input at its mean."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models.analyses.ida.request import FrameConcrete, FrameSection, IdaRequest
from models.analyses.parts.cohesive import RUST_VOLUME_RATIO, CohesiveCover, CohesiveCracking
from models.analyses.parts.cover import Bar
from models.analyses.parts.exposure import Exposure, Start
from models.analyses.parts.holds import Holds
from models.physics import concrete, corrosion, hinge
from models.schema.findings import Notice, Problem
from models.uncertainty.distribution import expected


@dataclass(frozen=True)
class Damage:
    """Shares that are left."""

    bars: float = 1.0
    """Of their area where it is least."""
    mean_bars: float = 1.0
    """Of their area along the member."""
    hoops: float = 1.0
    cover: float = 1.0
    """Of its compressive strength."""


@dataclass(frozen=True)
class Onsets:
    """Infinite for never."""

    hoops: float = math.inf
    bars: float = math.inf
    cracking: float = math.inf


class Attack:
    def __init__(self, request: IdaRequest) -> None:
        self._request = request
        self._onsets: dict[tuple[float, ...], Onsets] = {}
        self.concrete: FrameConcrete = request.concrete
        if self.concrete.characteristic_strength_mpa is None:
            characteristic = self.concrete.strength_mpa - concrete.MEAN_MARGIN_MPA
            self.concrete = self.concrete.model_copy(update={"characteristic_strength_mpa": characteristic})

    @property
    def modulus_mpa(self) -> float:
        if self.concrete.elastic_modulus_mpa is not None:
            return expected(self.concrete.elastic_modulus_mpa)
        assert self.concrete.characteristic_strength_mpa is not None
        return float(concrete.elastic_modulus_mpa(expected(self.concrete.characteristic_strength_mpa)))

    def problems(self, section: FrameSection) -> Iterator[Problem]:
        if self._corrodes(section):
            yield from self._exposure(_bar(section)).problems()
            if isinstance(cracking := self._request.cracking, CohesiveCracking):
                for problem in CohesiveCover(_bar(section), self.concrete, cracking).problems():
                    if problem.pointer.startswith("/bar/"):
                        field = problem.pointer.removeprefix("/bar/")
                        detail = f"cannot serve a section whose bars' {field} {problem.detail}"
                        yield Problem(pointer="/cracking/model", detail=detail)
                    else:
                        yield problem

    def notices(self, section: FrameSection) -> Iterator[Notice]:
        if self._corrodes(section):
            assert self._request.corrosion is not None
            # Pits do matter here, so the exposure's warnings about the attack do not apply.
            notices = self._exposure(_bar(section)).notices()
            yield from (notice for notice in notices if not notice.pointer.startswith("/corrosion"))
            yield from self._request.corrosion.notices()

    def onsets(self, section: FrameSection) -> Onsets:
        if not self._corrodes(section):
            return Onsets()
        key = (section.bar_diameter_mm, section.cover_mm, section.hoops.diameter_mm)
        if key not in self._onsets:
            hoops, bars = self._start(_hoop(section)), self._start(_bar(section))
            cracking = bars.initiation_years + self._cracking_delay(_bar(section), bars)
            self._onsets[key] = Onsets(float(hoops.initiation_years), float(bars.initiation_years), float(cracking))
        return self._onsets[key]

    def damage(self, section: FrameSection, age: float) -> Damage:
        if not self._corrodes(section):
            return Damage()
        depth, mean_bars, bars = self._left(_bar(section), section.depth_mm, age)
        cover = 1.0
        if age > self.onsets(section).cracking:
            cracking = self._request.cracking
            ratio = cracking.rust_volume_ratio if isinstance(cracking, CohesiveCracking) else RUST_VOLUME_RATIO
            cover = hinge.cracked_cover_share(depth, max(section.rows), section.width_mm, expected(ratio))
        return Damage(bars, mean_bars, self._left(_hoop(section), section.depth_mm, age)[2], cover)

    def _corrodes(self, section: FrameSection) -> bool:
        return section.exposed and self._request.corrosion is not None

    def _exposure(self, bar: Bar) -> Exposure:
        assert self._request.initiation is not None
        return Exposure(bar, self.concrete, self._request.initiation, self._request.corrosion)

    def _start(self, bar: Bar) -> Start:
        return self._exposure(bar).start(expected, Holds(1))

    def _cracking_delay(self, bar: Bar, start: Start) -> float:
        cracking, attack, current = self._request.cracking, self._request.corrosion, start.current_ua_per_cm2
        if cracking is None or attack is None:
            return 0.0
        if isinstance(cracking, CohesiveCracking):
            level = CohesiveCover(bar, self.concrete, cracking).levels(expected, Holds(1))
            return float(np.ravel(attack.years_to_level(level, start.diameter_mm, current))[0])
        cover = self.concrete.cover(expected, start.diameter_mm, start.cover_mm)
        return float(cracking.delay_years(expected, cover, attack, current))

    def _left(self, bar: Bar, hinge_length_mm: float, age: float) -> tuple[float, float, float]:
        """The mean penetration in mm, and the share of the area that is left on average and at the least."""
        attack, start = self._request.corrosion, self._start(bar)
        assert attack is not None
        depth = float(attack.penetration_mm(start.current_ua_per_cm2, age - float(start.initiation_years)))
        mean = least = float(corrosion.general_area_share(depth / start.diameter_mm))
        if attack.form == "pitting" and attack.pitting_factor is not None:
            factor = expected(attack.pitting_factor) + attack.size_shift(start.diameter_mm, hinge_length_mm)
            pit = depth * float(attack.deepening(factor, expected))
            # A shallow pit takes less steel than the uniform attack that it is a multiple of.
            least = min(float(corrosion.pitted_area_share(pit / start.diameter_mm)), mean) if pit else mean
        return min(depth, start.diameter_mm / 2), mean, least


def _bar(section: FrameSection) -> Bar:
    return Bar(diameter_mm=section.bar_diameter_mm, cover_mm=section.cover_mm)


def _hoop(section: FrameSection) -> Bar:
    return Bar(diameter_mm=section.hoops.diameter_mm, cover_mm=max(section.cover_mm - section.hoops.diameter_mm, 1e-3))
