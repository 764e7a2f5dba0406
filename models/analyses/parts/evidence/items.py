"""The items of `evidence`: what was seen, when, where and how exactly."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from models.analyses.parts.fraction import AT_MOST_ONE, Fraction
from models.schema.parsing import WHOLE, ChosenBy, Part

MOST_ITEMS = 500


def _better_than_chance(value: float) -> float:
    if value >= 0.5:
        raise ValueError(f"is {value:g}; it is a fraction below 0.5, so write 0.05 for 5 %")
    return value


DurabilityLimitState = Literal["initiation", "cracking", "crack_width", "bond_loss"]
ErrorSd = Annotated[float, Field(ge=1e-6, le=1e6)]
Index = Annotated[int, Field(ge=0, le=199), WHOLE]


class Observation(Part):
    """What every item has."""

    year: Annotated[float, Field(ge=0, le=10_000)]
    """When it was seen, in years from construction."""


class Survival(Observation):
    """The member had not failed by this year."""

    type: Literal["survival"]
    limit_state: DurabilityLimitState | None = None
    """For durability only: the event that had not happened. If left out, the last that the request has of initiation,
    cracking and crack_width."""


class Placed(Observation):
    """An observation of one place."""

    position_m: Annotated[float | None, Field(ge=0, le=10_000)] = None
    """Along the member, from its left end. Needed where what was seen varies along it."""
    height_m: Annotated[float | None, Field(ge=0, le=100)] = None
    """Above the bottom of the web, for a member with spatial.rows. If left out, the bottom row."""


class OfSteel(Placed):
    """An observation of one layer of steel, or of the cover over it."""

    steel: Literal["bars", "stirrups"] | None = None
    """For reliability only. If left out, the bars."""
    layer: Index | None = None
    """For reliability only: which of member.bars, counted from 0. If left out, the first."""


class Measurement(Placed):
    """A reading: the true value plus a normal error, independent of every other. A reading of 0 means 0 or less."""

    error_cov: Fraction = 0.0
    """A further error in proportion to the true value, as a fraction. The two errors add in squares."""

    @property
    def reading(self) -> tuple[float, float]:
        """The value read, and the standard deviation of its constant error."""
        raise NotImplementedError


class CoverReading(Measurement, OfSteel):
    """The clear cover, as by a cover meter or a break-out."""

    type: Literal["cover"]
    cover_mm: Annotated[float, Field(ge=0, le=2000)]
    """The cover measured."""
    error_sd_mm: ErrorSd
    """The standard deviation of the reading's error."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.cover_mm, self.error_sd_mm


class ChlorideReading(Measurement):
    """The chloride content at one depth. A profile is one item for each depth."""

    type: Literal["chloride"]
    depth_mm: Annotated[float, Field(ge=0, le=2000)]
    """From the surface to the middle of the slice."""
    content: Annotated[float, Field(ge=0, le=1e6)]
    """In the unit of the request's surface_chloride."""
    error_sd: ErrorSd
    """The standard deviation of the reading's error, in the same unit."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.content, self.error_sd


class CarbonationReading(Measurement):
    """The depth of the carbonation front."""

    type: Literal["carbonation"]
    depth_mm: Annotated[float, Field(ge=0, le=2000)]
    """The depth measured."""
    error_sd_mm: ErrorSd
    """The standard deviation of the reading's error."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.depth_mm, self.error_sd_mm


class CorrosionRateReading(Measurement, OfSteel):
    """The mean corrosion current density in that year. The model's is 0 until corrosion starts."""

    type: Literal["corrosion_rate"]
    current_density_ua_per_cm2: Annotated[float, Field(ge=0, le=10_000)]
    """The density measured. 1 µA/cm² removes 0.0116 mm a year."""
    error_sd_ua_per_cm2: ErrorSd
    """The standard deviation of the reading's error. Let it cover the current of passive steel, about 0.1."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.current_density_ua_per_cm2, self.error_sd_ua_per_cm2


class SectionLossReading(Measurement, OfSteel):
    """The loss of one bar's cross-section. In a pitted member, at that bar's deepest pit in the element."""

    type: Literal["section_loss"]
    area_loss: Fraction
    """The share of the area that is gone, from 0 to 1."""
    error_sd: Annotated[ErrorSd, AT_MOST_ONE]
    """The standard deviation of the reading's error, as a share of the intact area."""
    bar: Index | None = None
    """For reliability only: which bar of the layer, or leg of the stirrup, counted from 0. If left out, the first."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.area_loss, self.error_sd


class CrackWidthReading(Measurement, OfSteel):
    """The surface width of the corrosion crack along a bar. It needs cohesive cracking."""

    type: Literal["crack_width"]
    width_mm: Annotated[float, Field(ge=0, le=20)]
    """The width measured."""
    error_sd_mm: ErrorSd
    """The standard deviation of the reading's error."""

    @property
    def reading(self) -> tuple[float, float]:
        return self.width_mm, self.error_sd_mm


class CrackingSeen(OfSteel):
    """Whether corrosion had cracked the cover: at position_m, or without one anywhere along the member."""

    type: Literal["cracking"]
    seen: bool
    """True if a corrosion crack was seen, false if one was looked for and not found."""
    error_probability: Annotated[float, Field(ge=0), AfterValidator(_better_than_chance)] = 0.0
    """The chance that such an inspection reports the opposite of the truth; below 0.5."""


Reading = (
    CoverReading
    | ChlorideReading
    | CarbonationReading
    | CorrosionRateReading
    | SectionLossReading
    | CrackWidthReading
    | CrackingSeen
)
EvidenceItem = Annotated[Survival | Reading, ChosenBy("type")]
Evidence = Annotated[
    list[EvidenceItem] | None,
    Field(
        max_length=MOST_ITEMS, description="What inspections have found. The result is the forecast given all of it."
    ),
]
