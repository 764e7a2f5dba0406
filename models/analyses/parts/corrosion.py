"""How steel corrodes once it has started."""

from collections.abc import Callable, Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from models.analyses.parts.initiation import ModelError
from models.numerics.arrays import Real
from models.physics import corrosion
from models.schema.findings import Notice
from models.schema.parsing import ChosenBy, FieldError, Part
from models.uncertainty import families
from models.uncertainty.distribution import Distribution, Quantity
from models.uncertainty.physical import Physical
from models.uncertainty.sampler import Values

Decay = Literal["none", "integrated", "instantaneous"]
DecayExponent = Annotated[
    float,
    Field(gt=-1, le=0, description="After the first year the rate falls as 0.85 × years to this power."),
]

Current = Callable[[Real, Real], Real]
"""The first current density, in µA/cm², under a cover in mm; times a factor, which saves a pass over the arrays."""


class MeasuredRate(Part):
    """A current density that is given. 1 µA/cm² removes 0.0116 mm a year."""

    model: Literal["measured"]
    current_density_ua_per_cm2: Annotated[Quantity, Physical(low=0.0, usual=(0, 100))]
    decay: Decay = "none"
    decay_exponent: DecayExponent = -0.29

    def current(self, values: Values, water_cement_ratio: Real) -> Current:
        density = values(self.current_density_ua_per_cm2)
        return lambda cover_mm, factor: density * factor


class VuStewartRate(Part):
    """A current density from the water/cement ratio and the cover."""

    model: Literal["vu_stewart"]
    model_error: ModelError = 1.0
    decay: Decay = "integrated"
    """`instantaneous` understates the loss by up to 29 %; it is there to reproduce the papers."""
    decay_exponent: DecayExponent = -0.29

    def current(self, values: Values, water_cement_ratio: Real) -> Current:
        under_1_mm = corrosion.vu_stewart_current_under_1_mm(water_cement_ratio, values(self.model_error))
        return lambda cover_mm, factor: corrosion.vu_stewart_current_ua_per_cm2(under_1_mm, cover_mm, factor)


class Corrosion(Part):
    """The rate of attack and its form. The fields after `rate` apply to pitting only."""

    form: Literal["general", "pitting"]
    rate: Annotated[MeasuredRate | VuStewartRate, ChosenBy("model")]
    pitting_factor: Annotated[Quantity | None, Physical(usual=(1, 30), may_be_field=False)] = None
    """The deepest pit over the mean penetration, taken as at least 1."""
    pits: Literal["independent", "shared"] = "independent"
    """A pitting factor for each bar in each element, or one for each layer in each element."""
    pit_depth_multiplier: Annotated[Quantity, Physical(usual=(0.1, 100))] = 1.0
    pit_size_effect: bool = False
    """Raise a Gumbel pitting factor for the bar's surface in one element, against an 8 × 125 mm test bar."""

    @model_validator(mode="after")
    def _pitting_has_its_inputs(self) -> Self:
        factor = self.pitting_factor
        if self.form == "pitting" and factor is None:
            raise FieldError(
                "pitting_factor",
                'is missing; pitting needs it, for example {"distribution": "gumbel", "mean": 5.65, "cov": 0.22}',
            )
        is_gumbel = isinstance(factor, Distribution) and factor.distribution == "gumbel"
        if self.form == "pitting" and self.pit_size_effect and not is_gumbel:
            raise FieldError("pit_size_effect", "needs a gumbel pitting_factor; give one, or set this to false")
        return self

    def first_rate_years(self, corroding_years: Real) -> Real:
        """The years at the first rate that corrode as much as these years of the falling rate do."""
        if self.rate.decay == "none":
            return corroding_years
        law = corrosion.integrated_years if self.rate.decay == "integrated" else corrosion.instantaneous_years
        return law(corroding_years, 1 + self.rate.decay_exponent)

    def deepening(self, factor: Real, values: Callable[[Quantity], Real]) -> Real:
        """The deepest pit over the mean penetration, from a pitting factor with any size effect in it."""
        return np.maximum(factor, 1.0) * values(self.pit_depth_multiplier)

    def penetration_mm(self, current_ua_per_cm2: Real, since_onset_years: Real) -> Real:
        """The mean penetration, from the first current density; 0 before initiation."""
        years = self.first_rate_years(np.maximum(since_onset_years, 0.0))
        return corrosion.FARADAY_MM_PER_YEAR * current_ua_per_cm2 * years

    def rate_share(self, corroding_years: Real) -> Real:
        """The rate so long after initiation, over the first rate; 0 before it."""
        falling = self.rate.decay != "none"
        share = corrosion.falling_rate_share(corroding_years, self.rate.decay_exponent) if falling else 1.0
        return np.where(corroding_years >= 0, share, 0.0)

    def corroding_years(self, first_rate_years: Real) -> Real:
        """The inverse of `first_rate_years`."""
        if self.rate.decay == "none":
            return first_rate_years
        law = corrosion.years_for_integrated if self.rate.decay == "integrated" else corrosion.years_for_instantaneous
        return law(first_rate_years, 1 + self.rate.decay_exponent)

    def years_to_level(self, corrosion_level: Real, diameter_mm: Real, current_ua_per_cm2: Real) -> Real:
        """Years from initiation until the mean penetration has taken this share of a bar. Infinite for never."""
        depth_mm = corrosion.relative_penetration(corrosion_level) * diameter_mm
        mm_per_year = corrosion.FARADAY_MM_PER_YEAR * current_ua_per_cm2
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            return self.corroding_years(np.where(depth_mm > 0, np.divide(depth_mm, mm_per_year), 0.0)[()])

    def pits_among(self, bars: int) -> int:
        """How many pitting factors a layer of `bars` draws in each element."""
        if self.form == "general":
            return 0
        return bars if self.pits == "independent" else 1

    def size_shift(self, mean_diameter_mm: float, length_mm: float) -> float:
        """What the size effect adds to each pitting factor."""
        if not (self.pit_size_effect and isinstance(self.pitting_factor, Distribution)):
            return 0.0
        scale = families.Gumbel(0.0, self.pitting_factor.standard_deviation or 0.0).scale
        return corrosion.pit_size_shift(scale, mean_diameter_mm, length_mm)

    def notices(self) -> Iterator[Notice]:
        if self.form == "general" and (self.pitting_factor is not None or self.pit_depth_multiplier != 1):
            field = "pit_depth_multiplier" if self.pitting_factor is None else "pitting_factor"
            detail = 'The form is "general", so the pitting inputs have no effect.'
            yield Notice(code="unused_input", pointer=f"/corrosion/{field}", detail=detail)
        if (
            self.rate.decay == "none"
            and self.rate.decay_exponent != type(self.rate).model_fields["decay_exponent"].default
        ):
            detail = 'The decay is "none", so its exponent has no effect; for a falling rate, give "integrated".'
            yield Notice(code="unused_input", pointer="/corrosion/rate/decay_exponent", detail=detail)
