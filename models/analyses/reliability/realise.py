"""From a request and some standard normals to the members that they describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from models.analyses.parts.holds import Holds
from models.analyses.parts.water_cement import Bolomey, MixCurve
from models.analyses.reliability import kernels
from models.analyses.reliability.limit_state import Layer, LimitState
from models.analyses.reliability.loading import Demand, Schedule
from models.analyses.reliability.member import BarLayer, Concrete, Stirrups, Tee
from models.analyses.reliability.pits import Pits
from models.analyses.reliability.request import ReliabilityRequest
from models.numerics.arrays import Floats, Integers, Real
from models.physics import concrete, corrosion, demand
from models.uncertainty.distribution import expected
from models.uncertainty.physical import NOTABLE_SHARE
from models.uncertainty.sampler import Rows, Sampler, Values
from models.uncertainty.streams import Variates

_DECAYS = {"none": kernels.NO_DECAY, "integrated": kernels.INTEGRATED, "instantaneous": kernels.INSTANTANEOUS}


@dataclass(frozen=True)
class Members:
    """A block of samples."""

    limit_states: list[LimitState]
    """Flexure, and then shear if there are stirrups."""
    initiation_years: Floats
    """The earliest in each sample."""
    holds: Holds


def water_cement_ratio(mix: Concrete, values: Values, strength_mpa: Real, holds: Holds) -> Real:
    """None if the request gives none."""
    source = mix.water_cement_ratio
    if isinstance(source, MixCurve):
        return source.ratio(expected(mix.strength_mpa))
    if isinstance(source, Bolomey):
        most = concrete.MAX_WATER_CEMENT_RATIO
        what = f"the concrete was so weak that bolomey gave a ratio above {most}, which was held at {most}"
        ratio = concrete.bolomey_water_cement_ratio(strength_mpa)
        return holds.within(ratio, 0.0, most, "/member/concrete/water_cement_ratio", what, NOTABLE_SHARE)
    return None if source is None else values(source)


class MemberModel:
    """What is the same for every block of one request."""

    def __init__(
        self,
        request: ReliabilityRequest,
        *,
        renewed: bool = True,
        beyond: Sequence[float] = (),
        alone: bool = False,
        years: Floats | None = None,
    ) -> None:
        """Unless `renewed`, each load keeps its first value. `beyond` are further times, after all the checks.

        With `alone`, a sample is a single element, whose place along the span is given with the variates.
        `years` stand in for the reported ones, which they must include.
        """
        self.request = request
        self.years = request.time.years() if years is None else years
        self.evenly_spaced = len(self.years) == request.time.steps + 1
        self.alone = alone
        self.elements = 1 if alone else request.spatial.elements
        self.schedule = (
            schedule_of(request, beyond, years) if renewed else Schedule(self.years, None, None, np.array(beyond))
        )
        times, gains_strength = self.schedule.times, request.member.concrete.strength_gain == "aci_209"
        self.gains: Floats = concrete.aci_209_gain(times) if gains_strength else np.ones_like(times)
        rows = Rows(request.rows, request.web_height_m / request.rows, request.spatial.vertical_correlation_length_m)
        self.sampler = Sampler(
            request,
            self.elements,
            request.element_length_m,
            rows=rows if rows.count > 1 else None,
            periods=request.load_periods if renewed else None,
            mixing=request.copula.mixing() if request.correlations else None,
        )
        self.offsets = demand.element_offsets(request.spatial.elements)
        self.pit_shifts = {id(steel): pit_shift(request, steel) for steel in request.member.steel_layers.values()}

    def realise(self, variates: Variates, only: str | None = None, places: Integers | None = None) -> Members:
        """With `only`, that limit state alone. `places` are the samples' elements, if they stand alone."""
        offsets = self.offsets if places is None else tuple(offset[places].T for offset in self.offsets)
        return _Block(self, variates, offsets).members(only)

    def as_built(self, variates: Variates, state: str) -> LimitState:
        """One limit state for year 0 alone, without the inputs that only corrosion needs."""
        return _Block(self, variates, self.offsets, corroding=False).limit_state(state)


def schedule_of(request: ReliabilityRequest, beyond: Sequence[float] = (), years: Floats | None = None) -> Schedule:
    renewals = request.renewals
    live = renewals.pop("/loads/live_kn_per_m", None)
    years = request.time.years() if years is None else years
    return Schedule(years, live, next(iter(renewals.values()), None), np.array(beyond))


def pit_shift(request: ReliabilityRequest, steel: BarLayer | Stirrups) -> float:
    """The size effect for a bar in one element, or for a leg in one row."""
    length_mm = 1000 * request.element_length_m
    if isinstance(steel, Stirrups):
        # Each row holds its part of a leg, so the size effect gives the worst of them the whole leg's pit.
        length_mm = expected(request.member.section.effective_depth_mm) / request.rows
    return request.corrosion.size_shift(expected(steel.diameter_mm), length_mm)


class _Attack:
    """What the corrosion of all the layers of one block has in common."""

    def __init__(self, request: ReliabilityRequest, values: Values, strength_mpa: Real, holds: Holds) -> None:
        ratio = None
        if request.needs_water_cement_ratio:
            ratio = water_cement_ratio(request.member.concrete, values, strength_mpa, holds)
        self.onset = request.initiation.onset(values, ratio, holds)
        self.current = request.corrosion.rate.current(values, ratio)
        self.mm_per_year = corrosion.FARADAY_MM_PER_YEAR
        if request.corrosion.form == "pitting":
            self.mm_per_year *= values(request.corrosion.pit_depth_multiplier)


class _Block:
    """Draws each shared input once, and lays out the slots that `kernels` expects."""

    def __init__(
        self, model: MemberModel, variates: Variates, offsets: Sequence[Floats], corroding: bool = True
    ) -> None:
        self._model, self._variates, self._offsets = model, variates, offsets
        self._request = request = model.request
        self._values = values = model.sampler.values(variates)
        self._holds = Holds(variates.samples)
        self._earliest: Floats = np.full(variates.samples, np.inf)
        member = request.member
        strength = member.concrete.placed_strength_mpa(values)
        self._attack = _Attack(request, values, strength, self._holds) if corroding else None
        self._shared_slots = [
            values(member.steel.yield_strength_mpa),
            values(member.steel.yield_loss_factor),
            strength,
            values(member.section.effective_depth_mm),
            values(member.section.web_width_mm),
        ]
        loads = request.loads
        self._line_load = values(loads.dead_kn_per_m) + values(loads.live_kn_per_m)
        self._traffic_error = 0.0 if loads.traffic is None else values(loads.traffic.model_error)

    def members(self, only: str | None) -> Members:
        limit_states = [self.limit_state(state) for state in ([only] if only else self._request.limit_states)]
        return Members(limit_states, self._earliest, self._holds)

    def limit_state(self, state: str) -> LimitState:
        stirrups = self._request.member.stirrups
        return self._shear(stirrups) if stirrups is not None and state == "shear" else self._flexure()

    def _flexure(self) -> LimitState:
        request, values = self._request, self._values
        member, section, traffic = request.member, request.member.section, request.loads.traffic
        traffic_knm = 0.0
        if traffic is not None:
            traffic_knm = values(traffic.moment_knm) * values(traffic.moment_distribution_factor) * self._traffic_error
        # Demand is linear in the loads, so the model error is divided out before the span multiplies the work.
        scale = 1e6 / values(request.model_error.flexure)
        loads = member.span_m, scale * self._line_load, scale * traffic_knm, self._model.schedule
        slots = [*self._shared_slots, values(section.stress_block_factor)]
        if isinstance(section, Tee):
            slots += section.flange_mm(values)
        layers = [layer for index, bars in enumerate(member.bars) for layer in self._layers([f"bars/{index}"], bars)]
        capacity = kernels.TEE if isinstance(section, Tee) else kernels.RECTANGLE
        return self._limit_state(capacity, Demand(demand.moment_knm, self._offsets[0], *loads), slots, layers)

    def _shear(self, stirrups: Stirrups) -> LimitState:
        request, values = self._request, self._values
        member, traffic = request.member, request.loads.traffic
        traffic_kn = 0.0
        if traffic is not None and traffic.shear_kn is not None:
            traffic_kn = values(traffic.shear_kn) * values(traffic.shear_distribution_factor) * self._traffic_error
        scale = 1e3 / values(request.model_error.shear)
        loads = member.span_m, scale * self._line_load, scale * traffic_kn, self._model.schedule
        slots = [*self._shared_slots, values(stirrups.spacing_mm)]
        rows = self._layers([f"stirrups/{row}" for row in range(request.rows)], stirrups)
        return self._limit_state(kernels.SHEAR, Demand(demand.shear_kn, self._offsets[1], *loads), slots, rows)

    def _limit_state(self, capacity: int, effect: Demand, slots: list[Real], layers: list[Layer]) -> LimitState:
        rate = self._request.corrosion.rate
        laws = kernels.Laws(
            capacity=capacity,
            decay=_DECAYS[rate.decay],
            decay_power=1 + rate.decay_exponent,
            first_layer_slot=1 + len(slots),
            pit_starts=np.array([0, *accumulate(0 if layer.pits is None else layer.pits.count for layer in layers)]),
            years=self._model.schedule.times,
            gains=self._model.gains,
            stacked=capacity == kernels.SHEAR and len(layers) > 1,
        )
        if self._request.rows > 1:
            slots = [self._in_row(slot, 0) for slot in slots]
        return LimitState(laws, effect, slots, layers, self._model.elements, self._variates.samples)

    def _layers(self, names: list[str], bars: BarLayer | Stirrups) -> list[Layer]:
        """The same steel in as many rows, from the bottom, as there are names for its pits."""
        attack = self._attack
        cover = None if attack is None else self._values(bars.cover_mm)
        diameter = self._in_row(self._values(bars.diameter_mm), 0)
        intact = bars.count * corrosion.bar_area_mm2(diameter)
        if attack is None:
            return [Layer(0.0, 0.0, intact, None)]
        if self._request.rows > 1 and np.ndim(diameter) and len(diameter) > 1:
            diameter = np.tile(diameter, (self._request.rows, 1))
        onset, per_year = attack.onset(cover), attack.current(cover, attack.mm_per_year / diameter)
        layers = [
            Layer(self._in_row(onset, row), self._in_row(per_year, row), intact, self._pits(name, bars))
            for row, name in enumerate(names)
        ]
        for years, *_ in layers:
            np.minimum(self._earliest, years if isinstance(years, float) else years.min(axis=0), out=self._earliest)
        return layers

    def _pits(self, name: str, bars: BarLayer | Stirrups) -> Pits | None:
        attack = self._request.corrosion
        if attack.form != "pitting" or attack.pitting_factor is None:
            return None
        factor = self._model.sampler.variable(attack.pitting_factor) or expected(attack.pitting_factor)
        count = 1 if isinstance(factor, float) else attack.pits_among(bars.count)
        return Pits(factor, self._model.pit_shifts[id(bars)], count, self._variates, name)

    def _in_row(self, value: Real, row: int) -> Real:
        elements = self._model.elements
        if isinstance(value, float) or len(value) <= elements:
            return value
        return value[row * elements : (row + 1) * elements]
