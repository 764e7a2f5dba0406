"""The request for a `bond` analysis."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from models.analyses.parts.cohesive import BondLaw, CohesiveCover, CohesiveCracking, ConfiningStirrups, LossLimit
from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.cover import Bar, CoverConcrete
from models.analyses.parts.exposure import Exposure
from models.analyses.parts.fraction import AT_MOST_ONE, Fraction
from models.analyses.parts.initiation import Initiation
from models.analyses.parts.run import Name, Time
from models.schema.parsing import FieldError, Part

_LEVELS = [0.0, 0.0025, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2]
_WIDTHS_MM = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5]


def _rising(values: list[float]) -> list[float]:
    for before, value in pairwise(values):
        if value <= before:
            raise ValueError(f"has {value:g} after {before:g}; put the values in rising order, each once")
    return values


_RISING = AfterValidator(_rising)
Width = Annotated[float, Field(ge=0, le=100)]
WidthLimit = Annotated[float, Field(ge=1e-3, le=100)]
Rate = Annotated[float | None, Field(ge=1e-3, le=1e6)]
Cov = Annotated[float, Field(ge=1e-3, le=10)]


class BondInspection(Part):
    """What places a reading on the model's curve: a corrosion level or a year."""

    corrosion_level: Fraction | None = None
    year: Annotated[float | None, Field(ge=0, le=10_000)] = None
    """Counted from construction. Needs `initiation` and `corrosion`."""
    location: Annotated[str | None, Field(max_length=100)] = None
    """Readings with the same location follow one crack or bar. Different locations are independent."""

    @model_validator(mode="after")
    def _is_placed_once(self) -> Self:
        if self.corrosion_level is None and self.year is None:
            raise FieldError("corrosion_level", "is missing; give it, or the year")
        if self.corrosion_level is not None and self.year is not None:
            raise FieldError("year", "is given beside corrosion_level; keep one of them")
        return self


class CrackWidthInspection(BondInspection):
    """A measured surface crack."""

    width_mm: Width


class BondLossInspection(BondInspection):
    """A measured loss of bond."""

    loss: Fraction
    """As a share of the bond just before the cover cracked."""


class CrackWidthScatter(Part):
    """The coefficient of variation that the width has at one mean width."""

    cov: Cov
    at_mean_mm: WidthLimit


class BondLossScatter(Part):
    """The coefficient of variation that the loss has at one mean loss."""

    cov: Cov
    at_mean: Annotated[float, Field(ge=1e-3, json_schema_extra={"maximum": 1}), AT_MOST_ONE]


def _one_source(part: Part, sources: Sequence[str]) -> None:
    given = [name for name in sources if getattr(part, name) is not None]
    if not given:
        raise FieldError(sources[0], "is missing, and no value is published; give it, or scatter, or inspections")
    if len(given) > 1:
        raise FieldError(given[1], f"is given beside {given[0]}; each sets the rate, so keep one of them")


class CrackWidthProcess(Part):
    """The surface crack width as a gamma process about the model's. Give its rate in one of three ways."""

    limits_mm: Annotated[list[WidthLimit], Field(min_length=1, max_length=10), _RISING]
    rate_per_mm: Rate = None
    """λ: the variance is the mean over this."""
    scatter: CrackWidthScatter | None = None
    inspections: Annotated[list[CrackWidthInspection] | None, Field(min_length=1, max_length=1000)] = None
    resolution_mm: Annotated[float | None, Field(ge=1e-3, le=1)] = None
    """The step to which the inspections' widths are rounded, such as 0.05. If left out, they are taken as exact."""

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        _one_source(self, ("rate_per_mm", "scatter", "inspections"))
        if self.resolution_mm is not None and self.inspections is None:
            raise FieldError("resolution_mm", "applies only to inspections; give them, or remove it")
        return self


class BondLossProcess(Part):
    """The loss of bond since the cover cracked as a gamma process. Give its rate in one of three ways."""

    limits: Annotated[list[LossLimit], Field(min_length=1, max_length=10), _RISING]
    rate: Rate = None
    """λ: the variance is the mean over this."""
    scatter: BondLossScatter | None = None
    inspections: Annotated[list[BondLossInspection] | None, Field(min_length=1, max_length=1000)] = None

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        _one_source(self, ("rate", "scatter", "inspections"))
        return self


class GammaProcesses(Part):
    """Scatter about the model's curves, which gives the probability of passing a limit."""

    crack_width: CrackWidthProcess | None = None
    bond_loss: BondLossProcess | None = None

    @model_validator(mode="after")
    def _asks_for_one(self) -> Self:
        if self.crack_width is None and self.bond_loss is None:
            raise FieldError("crack_width", "is missing; give it or bond_loss, or leave gamma_process out")
        return self


class BondRequest(Part):
    """The crack width and the bond strength of one corroding bar. Every physical input is a number."""

    kind: Literal["bond"]
    name: Name = None
    bar: Bar
    concrete: CoverConcrete
    stirrups: ConfiningStirrups | None = None
    cracking: CohesiveCracking = CohesiveCracking(model="cohesive")
    bond_law: BondLaw = BondLaw()
    corrosion_levels: Annotated[list[Fraction], Field(min_length=1, max_length=1001), _RISING] = _LEVELS
    """The shares of the bar's mass lost at which to report."""
    surface_crack_widths_mm: Annotated[list[Width], Field(min_length=1, max_length=1001), _RISING] = _WIDTHS_MM
    """The widths at which to report. Zero is the moment before the surface cracks."""
    initiation: Initiation | None = None
    """With `corrosion` and `time`, adds results against years."""
    corrosion: Corrosion | None = None
    time: Time | None = None
    gamma_process: GammaProcesses | None = None

    @model_validator(mode="after")
    def _has_all_or_nothing_for_years(self) -> Self:
        names = ("initiation", "corrosion", "time")
        missing = [name for name in names if getattr(self, name) is None]
        if 0 < len(missing) < len(names):
            raise FieldError(missing[0], "is missing; results against years need initiation, corrosion and time")
        return self

    @property
    def cover(self) -> CohesiveCover:
        return CohesiveCover(self.bar, self.concrete, self.cracking, self.stirrups, self.bond_law)

    @property
    def exposure(self) -> Exposure | None:
        return None if self.initiation is None else Exposure(self.bar, self.concrete, self.initiation, self.corrosion)
