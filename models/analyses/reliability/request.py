"""The request for a `reliability` analysis."""

from typing import Annotated, Literal

from pydantic import Field

from models.analyses.parts.cohesive import CohesiveCracking
from models.analyses.parts.correlations import ONCE, Copula, Correlations, as_field
from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.cover import CoverConcrete
from models.analyses.parts.cracking import LiuWeyersCracking
from models.analyses.parts.evidence.items import CrackingSeen, CrackWidthReading, Evidence
from models.analyses.parts.initiation import Initiation
from models.analyses.parts.method import Method
from models.analyses.parts.run import Name, Seed, TargetBeta, Time
from models.analyses.parts.water_cement import ratio_user
from models.analyses.reliability.loading import periods_within
from models.analyses.reliability.member import Member, Tee
from models.schema.parsing import WHOLE, ChosenBy, Part
from models.uncertainty.distribution import Distribution, Quantity, expected, scatters
from models.uncertainty.physical import Input, Physical

LineLoad = Annotated[Quantity, Physical(low=0.0, usual=(0, 2000), may_be_field=False)]
DistributionFactor = Annotated[Quantity, Physical(low=0.0, usual=(0, 3), may_be_field=False)]
MemberModelError = Annotated[Quantity, Physical(usual=(0.2, 5), may_be_field=False)]
Period = Annotated[float | None, Field(ge=1e-3, le=10_000)]


class Traffic(Part):
    """The largest traffic effects of the member's life, or of one period, and its share of them."""

    moment_knm: Annotated[Quantity, Physical(low=0.0, usual=(0, 200_000), may_be_field=False)]
    """At mid-span."""
    shear_kn: Annotated[Quantity | None, Physical(low=0.0, usual=(0, 20_000), may_be_field=False)] = None
    """At the support. Required for a member with stirrups."""
    moment_distribution_factor: DistributionFactor = 1.0
    shear_distribution_factor: DistributionFactor = 1.0
    model_error: MemberModelError = 1.0
    """One draw serves moment and shear."""
    renewed_every_years: Period = None
    """Makes `moment_knm` and `shear_kn` the largest in a period of this length, drawn afresh for each."""


class Loads(Part):
    """Each is drawn once for a sample's whole life, unless it is renewed."""

    dead_kn_per_m: LineLoad
    """Self-weight included."""
    live_kn_per_m: LineLoad = 0.0
    live_renewed_every_years: Period = None
    """Makes `live_kn_per_m` the largest in a period of this length, drawn afresh for each."""
    traffic: Traffic | None = None


class CapacityErrors(Part):
    """True over calculated capacity."""

    flexure: MemberModelError = 1.0
    shear: MemberModelError = 1.0


class Spatial(Part):
    """The division of the span, and of the web's height."""

    elements: Annotated[int, Field(ge=1, le=100_000), WHOLE] = 1
    rows: Annotated[int, Field(ge=1, le=50), WHOLE] = 1
    """Each stirrup leg is as weak as its worst row. The main bars and the section take the bottom row."""
    vertical_correlation_length_m: Annotated[float | None, Field(ge=1e-6, le=1e12)] = None
    """Of every field, over the rows. Left out, each field has its own `correlation_length_m` in both directions."""


class ExtraCurves(Part):
    """Further readings of the member's curve."""

    independent_periods: bool = False
    """For comparison only: the reported steps taken as independent of each other (Kenshel et al., eq 32)."""
    survived_years: Annotated[float | None, Field(ge=0, le=10_000)] = None
    """A reported year that the member is known to have survived, for the probability given that (their eq 33)."""


class ReliabilityRequest(Part):
    """The probability, year by year, that a corroding beam or girder has failed in bending or shear."""

    kind: Literal["reliability"]
    name: Name = None
    member: Member
    initiation: Initiation
    corrosion: Corrosion
    loads: Loads
    model_error: CapacityErrors = CapacityErrors()
    correlations: Correlations = None
    spatial: Spatial = Spatial()
    time: Time
    method: Method = Method()
    extra_curves: ExtraCurves | None = None
    evidence: Evidence = None
    cracking: Annotated[LiuWeyersCracking | CohesiveCracking | None, ChosenBy("model")] = None
    """Only to learn from evidence of cracks. Cracks do not weaken the member."""
    cover_concrete: CoverConcrete | None = None
    """What `cracking` needs of the concrete. The water/cement ratio is the member's."""
    target_beta: TargetBeta = None
    seed: Seed

    @property
    def crack_evidence(self) -> list[CrackingSeen | CrackWidthReading]:
        return [item for item in self.evidence or () if isinstance(item, CrackingSeen | CrackWidthReading)]

    @property
    def element_length_m(self) -> float:
        return self.member.span_m / self.spatial.elements

    @property
    def rows(self) -> int:
        """Only stirrups reach above the bottom row."""
        return 1 if self.member.stirrups is None else self.spatial.rows

    @property
    def web_height_m(self) -> float:
        section = self.member.section
        flange_mm = expected(section.flange_thickness_mm) if isinstance(section, Tee) else 0.0
        return (expected(section.height_mm) - flange_mm) / 1000

    @property
    def renewals(self) -> dict[str, float]:
        """The period of each load that takes more than one value within the horizon, by pointer."""
        loads, traffic = self.loads, self.loads.traffic
        asked: dict[str, tuple[Quantity | None, float | None]] = {
            "/loads/live_kn_per_m": (loads.live_kn_per_m, loads.live_renewed_every_years)
        }
        if traffic is not None:
            asked["/loads/traffic/moment_knm"] = traffic.moment_knm, traffic.renewed_every_years
            asked["/loads/traffic/shear_kn"] = traffic.shear_kn, traffic.renewed_every_years
        return {
            pointer: years
            for pointer, (load, years) in asked.items()
            if scatters(load) and years and years < self.time.horizon_years
        }

    @property
    def load_periods(self) -> dict[str, int]:
        """How many values a sample draws of each renewed load."""
        return {pointer: periods_within(self.time.horizon_years, years) for pointer, years in self.renewals.items()}

    @property
    def survived_step(self) -> int | None:
        """The reported year nearest to the one survived."""
        if self.extra_curves is None or self.extra_curves.survived_years is None:
            return None
        return int(abs(self.time.years() - self.extra_curves.survived_years).argmin())

    @property
    def wants_independent_periods(self) -> bool:
        return self.extra_curves is not None and self.extra_curves.independent_periods

    @property
    def copula(self) -> Copula:
        return Copula(self, self.correlations, self._drawing)

    def _drawing(self, item: Input) -> str | None:
        if item.pointer == "/corrosion/pitting_factor":
            return None
        if years := self.renewals.get(item.pointer):
            return f"every {years:.12g} years"
        length_m = item.quantity.correlation_length_m if isinstance(item.quantity, Distribution) else None
        if length_m is not None and self.spatial.elements * self.rows > 1:
            return as_field(length_m)
        return ONCE

    @property
    def limit_states(self) -> tuple[str, ...]:
        return ("flexure",) if self.member.stirrups is None else ("flexure", "shear")

    @property
    def needs_water_cement_ratio(self) -> bool:
        return ratio_user(self.initiation, self.corrosion) is not None
