"""The request for a `reliability` analysis."""

from typing import Annotated, Literal

from pydantic import Field

from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.initiation import Initiation
from models.analyses.parts.run import MonteCarlo, Name, Seed, TargetBeta, Time
from models.analyses.reliability.member import Member
from models.schema.parsing import WHOLE, Part
from models.uncertainty.distribution import Quantity
from models.uncertainty.physical import Physical

LineLoad = Annotated[Quantity, Physical(low=0.0, usual=(0, 2000), may_be_field=False)]
DistributionFactor = Annotated[Quantity, Physical(low=0.0, usual=(0, 3), may_be_field=False)]
MemberModelError = Annotated[Quantity, Physical(usual=(0.2, 5), may_be_field=False)]


class Traffic(Part):
    """The largest traffic effects of the member's life, and its share of them."""

    moment_knm: Annotated[Quantity, Physical(low=0.0, usual=(0, 200_000), may_be_field=False)]
    """At mid-span."""
    shear_kn: Annotated[Quantity | None, Physical(low=0.0, usual=(0, 20_000), may_be_field=False)] = None
    """At the support. Required for a member with stirrups."""
    moment_distribution_factor: DistributionFactor = 1.0
    shear_distribution_factor: DistributionFactor = 1.0
    model_error: MemberModelError = 1.0
    """One draw serves moment and shear."""


class Loads(Part):
    """Each is drawn once for a sample's whole life."""

    dead_kn_per_m: LineLoad
    """Self-weight included."""
    live_kn_per_m: LineLoad = 0.0
    traffic: Traffic | None = None


class CapacityErrors(Part):
    """True over calculated capacity."""

    flexure: MemberModelError = 1.0
    shear: MemberModelError = 1.0


class Spatial(Part):
    """The division of the span."""

    elements: Annotated[int, Field(ge=1, le=100_000), WHOLE] = 1


class ReliabilityRequest(Part):
    """The probability, year by year, that a corroding beam or girder has failed in bending or shear."""

    kind: Literal["reliability"]
    name: Name = None
    member: Member
    initiation: Initiation
    corrosion: Corrosion
    loads: Loads
    model_error: CapacityErrors = CapacityErrors()
    spatial: Spatial = Spatial()
    time: Time
    method: MonteCarlo = MonteCarlo()
    target_beta: TargetBeta = None
    seed: Seed

    @property
    def element_length_m(self) -> float:
        return self.member.span_m / self.spatial.elements

    @property
    def limit_states(self) -> tuple[str, ...]:
        return ("flexure",) if self.member.stirrups is None else ("flexure", "shear")

    @property
    def needs_water_cement_ratio(self) -> bool:
        return self.initiation.needs_water_cement_ratio or self.corrosion.rate.model == "vu_stewart"
