"""The crisp model, for many points of the inputs' box at once."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from models.analyses.fuzzy.request import FuzzyRequest, FuzzyTee
from models.analyses.parts.holds import Holds
from models.analyses.reliability.realise import water_cement_ratio
from models.numerics.arrays import Floats, Real
from models.physics import concrete, corrosion, section
from models.uncertainty.sampler import Values

NEVER_YEARS = 1e12
"""Anything later counts as never."""

BISECTIONS = 52
_LOG_YEARS = (math.log(1e-12), math.log(10 * NEVER_YEARS))


class Beams:
    """`values` gives a float, or an array with one value for each of `count` beams. A layer is a row."""

    def __init__(self, request: FuzzyRequest, values: Values, count: int, holds: Holds | None = None) -> None:
        self._request, self._values, self._count = request, values, count
        self._holds = holds or Holds(count)
        self.strength_mpa = request.member.concrete.placed_strength_mpa(values)
        self._covers = [values(layer.cover_mm) for layer in request.member.bars]
        self._diameters = self._rows([values(layer.diameter_mm) for layer in request.member.bars])
        counts = np.array([[layer.count] for layer in request.member.bars])
        self._intact_mm2 = counts * corrosion.bar_area_mm2(self._diameters)
        self._whole_mm2 = self._intact_mm2.sum(axis=0)

    def initiation_years(self) -> Floats:
        return _or_never(self._onsets.min(axis=0))

    def cracking_years(self) -> Floats:
        return _or_never((self._onsets + self._cracking_delays()).min(axis=0))

    def cracking_delay_years(self) -> Floats:
        return _or_never(self._cracking_delays().min(axis=0))

    def bar_area_mm2(self, years: Floats) -> Floats:
        return self._area_mm2(self._shares(years - self._onsets))

    def moment_capacity_knm(self, years: Floats) -> Floats:
        return self.moment_knm(self.force_n(self._shares(years - self._onsets)), years)

    def area_loss_years(self) -> Floats:
        return self._years_until(self._area_lost)

    def moment_loss_years(self) -> Floats:
        return self._years_until(self._moment_lost)

    def end_of_life_years(self) -> Floats:
        return self._years_until(lambda *state: self._area_lost(*state) | self._moment_lost(*state))

    def force_n(self, shares: Real) -> Floats:
        """Of all the bars, with these shares of their area left."""
        steel = self._request.member.steel
        strength, loss = self._values(steel.yield_strength_mpa), self._values(steel.yield_loss_factor)
        return np.asarray(corrosion.yield_force_n(self._intact_mm2, shares, strength, loss).sum(axis=0))

    def moment_knm(self, force_n: Floats, years: Real) -> Floats:
        member, values = self._request.member, self._values
        shape, strength = member.section, self.strength_mpa
        if member.concrete.strength_gain == "aci_209":
            strength = strength * concrete.aci_209_gain(years)
        web, factor = values(shape.web_width_mm), values(shape.stress_block_factor)
        if isinstance(shape, FuzzyTee):
            flange = shape.flange_mm(values)
            return np.asarray(section.tee_moment_nmm(force_n, self.depth_mm, web, *flange, strength, factor) / 1e6)
        return np.asarray(section.rectangle_moment_nmm(force_n, self.depth_mm, web, strength, factor) / 1e6)

    @cached_property
    def depth_mm(self) -> Real:
        shape = self._request.member.section
        if shape.effective_depth_mm is not None:
            return self._values(shape.effective_depth_mm)
        above_soffit = self._rows(self._covers) + self._diameters / 2
        return self._values(shape.height_mm) - (self._intact_mm2 * above_soffit).sum(axis=0) / self._whole_mm2

    def _rows(self, layers: list[Real]) -> Floats:
        rows = np.empty((len(layers), self._count))
        for row, layer in zip(rows, layers, strict=True):
            row[:] = layer
        return rows

    @cached_property
    def _water_cement_ratio(self) -> Real:
        if not self._request.needs_water_cement_ratio:
            return None
        return water_cement_ratio(self._request.member.concrete, self._values, self.strength_mpa, self._holds)

    @cached_property
    def _onsets(self) -> Floats:
        """Never is kept finite here, so that one onset can be taken from another."""
        onset = self._request.initiation.onset(self._values, self._water_cement_ratio, self._holds)
        return np.minimum(self._rows([onset(cover) for cover in self._covers]), 10 * NEVER_YEARS)

    @cached_property
    def _currents(self) -> Floats:
        current = self._request.corrosion.rate.current(self._values, self._water_cement_ratio)
        return self._rows([current(cover, 1.0) for cover in self._covers])

    @cached_property
    def _relative_depth_per_year(self) -> Floats:
        attack, mm_per_year = self._request.corrosion, corrosion.FARADAY_MM_PER_YEAR * self._currents
        if attack.form == "pitting" and attack.pitting_factor is not None:
            mm_per_year = mm_per_year * attack.deepening(self._values(attack.pitting_factor), self._values)
        return mm_per_year / self._diameters

    def _cracking_delays(self) -> Floats:
        request = self._request
        assert request.cracking is not None
        cover = request.member.concrete.cover(self._values, self._diameters, self._rows(self._covers))
        return np.asarray(request.cracking.delay_years(self._values, cover, request.corrosion, self._currents))

    def _shares(self, since_onset_years: Floats) -> Real:
        attack = self._request.corrosion
        depth = self._relative_depth_per_year * attack.first_rate_years(np.maximum(since_onset_years, 0.0))
        return corrosion.pitted_area_share(depth) if attack.form == "pitting" else corrosion.general_area_share(depth)

    def _area_mm2(self, shares: Real) -> Floats:
        return np.asarray((self._intact_mm2 * shares).sum(axis=0))

    def _area_lost(self, shares: Real, years: Floats) -> Real:
        return self._area_mm2(shares) <= (1 - self._request.end_of_life.area_loss) * self._whole_mm2

    def _moment_lost(self, shares: Real, years: Floats) -> Real:
        """Against an uncorroded beam of the same age, so that the concrete's gain hides no loss."""
        gains = self._request.member.concrete.strength_gain != "none"
        whole_knm = self.moment_knm(self._whole_n, years) if gains else self._whole_knm
        return self.moment_knm(self.force_n(shares), years) <= (1 - self._request.end_of_life.moment_loss) * whole_knm

    @cached_property
    def _whole_n(self) -> Floats:
        return self.force_n(1.0)

    @cached_property
    def _whole_knm(self) -> Floats:
        return self.moment_knm(self._whole_n, 0.0)

    def _years_until(self, lost: Callable[..., Real]) -> Floats:
        """By bisection on the logarithm of the time since the first onset, as a loss never mends."""
        first = self._onsets.min(axis=0)
        lags = self._onsets - first
        logarithm, step = np.full(self._count, _LOG_YEARS[1]), _LOG_YEARS[1] - _LOG_YEARS[0]
        for _ in range(BISECTIONS):
            step /= 2
            span = np.exp(logarithm - step)
            logarithm -= step * lost(self._shares(span - lags), first + span)
        return _or_never(first + np.exp(logarithm))


def _or_never(years: Floats) -> Floats:
    return np.where(years > NEVER_YEARS, np.inf, years)
