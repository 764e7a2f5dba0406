"""From the values of a request's inputs to the years in which its events happen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models.analyses.durability.request import DurabilityRequest
from models.analyses.parts.cohesive import BondLaw, CohesiveCover, CohesiveCracking
from models.analyses.parts.cover import CoverConcrete
from models.analyses.parts.cracking import LiuWeyersCracking
from models.analyses.parts.evidence.items import DurabilityLimitState
from models.analyses.parts.exposure import Start
from models.analyses.parts.holds import HeldDraws, Holds
from models.analyses.parts.remembered import remembered
from models.numerics.arrays import Floats, Real
from models.uncertainty.physical import inputs_of
from models.uncertainty.sampler import Sampler, Values
from models.uncertainty.streams import Variates


@dataclass(frozen=True)
class Event:
    limit_state: DurabilityLimitState
    limit: float | None = None


class DurabilityModel:
    def __init__(self, request: DurabilityRequest) -> None:
        self._request = request
        self.concrete = request.concrete or CoverConcrete()
        self._widths_mm, self._losses = request.crack_width_limits_mm or [], request.bond_loss_limits or []
        self.events = [
            Event("initiation"),
            *([] if request.cracking is None else [Event("cracking")]),
            *(Event("crack_width", limit) for limit in self._widths_mm),
            *(Event("bond_loss", limit) for limit in self._losses),
        ]
        self.cohesive = None
        if isinstance(request.cracking, CohesiveCracking):
            law = request.bond_law or BondLaw()
            self.cohesive = CohesiveCover(request.bar, self.concrete, request.cracking, request.stirrups, law)

    def rows(self, limit_state: str) -> list[int]:
        """Where in `events` each of a limit state's limits is."""
        return [row for row, event in enumerate(self.events) if event.limit_state == limit_state]

    @property
    def limit_state_names(self) -> tuple[str, ...]:
        """The worst condition state that the request tells apart comes first."""
        return tuple(name for name in ("crack_width", "cracking", "initiation", "bond_loss") if self.rows(name))

    def drawn(self, block: Variates) -> tuple[Floats, Holds]:
        """The `times` of every sample of a block, and the values that were held."""
        (sampler, draws), holds = self._drawing, Holds(block.samples)
        times = self.times(draws.counted(sampler.values(block), holds), holds)
        return times if times.shape[1] == block.samples else times.repeat(block.samples, axis=1), holds

    @cached_property
    def _drawing(self) -> tuple[Sampler, HeldDraws]:
        return Sampler(self._request, mixing=self._request.copula.mixing()), HeldDraws(inputs_of(self._request))

    def times(self, values: Values, holds: Holds) -> Floats:
        """Years from construction, infinite for never: a row for each event, and a column for each sample.

        There is one column if no input varies.
        """
        values = remembered(values)
        start = self._request.exposure.start(values, holds)
        onset, delays = np.atleast_2d(start.initiation_years), np.atleast_2d(self._delays(values, holds, start))
        times = np.empty((len(self.events), max(onset.shape[1], delays.shape[1])))
        times[:1] = onset
        with np.errstate(over="ignore"):
            np.add(onset, delays, out=times[1:])
        return times

    def _delays(self, values: Values, holds: Holds, start: Start) -> Real:
        """From initiation to each later event."""
        cracking, attack = self._request.cracking, self._request.corrosion
        if attack is not None and self.cohesive is not None:
            levels = self.cohesive.levels(values, holds, self._widths_mm, self._losses)
            return attack.years_to_level(levels, start.diameter_mm, start.current_ua_per_cm2)
        if attack is not None and isinstance(cracking, LiuWeyersCracking):
            cover = self.concrete.cover(values, start.diameter_mm, start.cover_mm)
            return cracking.delay_years(values, cover, attack, start.current_ua_per_cm2)
        return np.empty((0, 1))
