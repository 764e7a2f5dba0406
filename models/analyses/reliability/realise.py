"""From a request and some standard normals to the members that they describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from models.analyses.parts.holds import Holds
from models.analyses.parts.water_cement import Bolomey, MixCurve
from models.analyses.reliability import kernels
from models.analyses.reliability.limit_state import Layer, LimitState
from models.analyses.reliability.member import BarLayer, Concrete, Stirrups, Tee
from models.analyses.reliability.pits import Pits
from models.analyses.reliability.request import ReliabilityRequest
from models.numerics.arrays import Floats, Real
from models.physics import concrete, corrosion, demand
from models.uncertainty.distribution import expected
from models.uncertainty.physical import NOTABLE_SHARE
from models.uncertainty.sampler import Sampler, Values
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

    def __init__(self, request: ReliabilityRequest) -> None:
        self.request = request
        self.years = request.time.years()
        gains_strength = request.member.concrete.strength_gain == "aci_209"
        self.gains: Floats = concrete.aci_209_gain(self.years) if gains_strength else np.ones_like(self.years)
        self.sampler = Sampler(request, request.spatial.elements, request.element_length_m)
        self.offsets = demand.element_offsets(request.spatial.elements)

    def realise(self, variates: Variates) -> Members:
        return _Block(self, variates).members()


class _Block:
    """Draws each shared input once, and lays out the slots that `kernels` expects."""

    def __init__(self, model: MemberModel, variates: Variates) -> None:
        self._model, self._variates = model, variates
        self._request = request = model.request
        self._values = values = model.sampler.values(variates)
        self._holds = Holds(variates.samples)
        self._onsets: list[Real] = []
        member = request.member
        strength = values(member.concrete.strength_mpa) * values(member.concrete.workmanship_factor)
        ratio = None
        if request.needs_water_cement_ratio:
            ratio = water_cement_ratio(member.concrete, values, strength, self._holds)
        self._onset = request.initiation.onset(values, ratio, self._holds)
        self._current = request.corrosion.rate.current(values, ratio)
        self._mm_per_year = corrosion.FARADAY_MM_PER_YEAR
        if request.corrosion.form == "pitting":
            self._mm_per_year *= values(request.corrosion.pit_depth_multiplier)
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

    def members(self) -> Members:
        limit_states = [self._flexure()]
        if self._request.member.stirrups is not None:
            limit_states.append(self._shear(self._request.member.stirrups))
        earliest = reduce(np.minimum, (np.atleast_2d(onset).min(axis=0) for onset in self._onsets))
        return Members(limit_states, np.broadcast_to(earliest, self._variates.samples), self._holds)

    def _flexure(self) -> LimitState:
        request, values = self._request, self._values
        member, section, traffic = request.member, request.member.section, request.loads.traffic
        traffic_knm = 0.0
        if traffic is not None:
            traffic_knm = values(traffic.moment_knm) * values(traffic.moment_distribution_factor) * self._traffic_error
        # Demand is linear in the loads, so the model error is divided out before the span multiplies the work.
        scale = 1e6 / values(request.model_error.flexure)
        moment = demand.moment_knm(self._model.offsets[0], member.span_m, scale * self._line_load, scale * traffic_knm)
        slots = [moment, *self._shared_slots]
        slots.append(values(section.stress_block_factor))
        if isinstance(section, Tee):
            slots += [values(section.flange_width_mm), values(section.flange_thickness_mm)]
        capacity = kernels.TEE if isinstance(section, Tee) else kernels.RECTANGLE
        return self._limit_state(capacity, slots, "bars", member.bars, 1000 * request.element_length_m)

    def _shear(self, stirrups: Stirrups) -> LimitState:
        request, values = self._request, self._values
        member, traffic = request.member, request.loads.traffic
        traffic_kn = 0.0
        if traffic is not None and traffic.shear_kn is not None:
            traffic_kn = values(traffic.shear_kn) * values(traffic.shear_distribution_factor) * self._traffic_error
        scale = 1e3 / values(request.model_error.shear)
        shear = demand.shear_kn(self._model.offsets[1], member.span_m, scale * self._line_load, scale * traffic_kn)
        slots = [shear, *self._shared_slots, values(stirrups.spacing_mm)]
        leg_mm = expected(member.section.effective_depth_mm)
        return self._limit_state(kernels.SHEAR, slots, "stirrups", [stirrups], leg_mm)

    def _limit_state(
        self,
        capacity: int,
        slots: list[Real],
        name: str,
        steel: Sequence[BarLayer | Stirrups],
        bar_length_mm: float,
    ) -> LimitState:
        layers = [self._layer(f"{name}/{index}", bars, bar_length_mm) for index, bars in enumerate(steel)]
        rate = self._request.corrosion.rate
        laws = kernels.Laws(
            capacity=capacity,
            decay=_DECAYS[rate.decay],
            decay_power=1 + rate.decay_exponent,
            first_layer_slot=len(slots),
            pit_starts=np.cumsum([0, *(0 if layer.pits is None else layer.pits.count for layer in layers)]),
            years=self._model.years,
            gains=self._model.gains,
        )
        return LimitState(laws, slots, layers, self._request.spatial.elements, self._variates.samples)

    def _layer(self, name: str, bars: BarLayer | Stirrups, bar_length_mm: float) -> Layer:
        cover, diameter = self._values(bars.cover_mm), self._values(bars.diameter_mm)
        self._onsets.append(self._onset(cover))
        per_year = self._current(cover, self._mm_per_year / diameter)
        attack, pits = self._request.corrosion, None
        if attack.form == "pitting" and attack.pitting_factor is not None:
            factor = self._model.sampler.variable(attack.pitting_factor) or expected(attack.pitting_factor)
            count = 1 if isinstance(factor, float) else attack.pits_among(bars.count)
            shift = attack.size_shift(expected(bars.diameter_mm), bar_length_mm)
            pits = Pits(factor, shift, count, self._variates, name)
        return Layer(self._onsets[-1], per_year, bars.count * corrosion.bar_area_mm2(diameter), pits)
