"""When steel starts to corrode."""

import math
from collections.abc import Callable, Iterator
from typing import Annotated, Literal

from models.analyses.parts.holds import Holds
from models.numerics.arrays import Real
from models.physics import chloride
from models.schema.findings import Problem
from models.schema.parsing import ChosenBy, Part
from models.uncertainty.distribution import Quantity, expected
from models.uncertainty.physical import JUST_ABOVE_ZERO, Physical
from models.uncertainty.sampler import Values

Onset = Callable[[Real], Real]
"""Years to initiation under a cover in mm. Infinite for never."""

Chloride = Annotated[Quantity, Physical(low=0.0)]
ModelError = Annotated[Quantity, Physical(usual=(0.2, 5))]

_DIFFUSION = "/initiation/diffusion_mm2_per_year"


class WaterCementDiffusion(Part):
    """The diffusion coefficient from the water/cement ratio."""

    model: Literal["water_cement"]
    model_error: ModelError = 1.0

    def mm2_per_year(self, values: Values, water_cement_ratio: Real) -> Real:
        return chloride.water_cement_diffusion_mm2_per_year(water_cement_ratio, values(self.model_error))


class ThoftChristensenDiffusion(Part):
    """The diffusion coefficient from the water/cement ratio and the temperature."""

    model: Literal["thoft_christensen"]
    temperature_c: Annotated[Quantity, Physical(low=-273.15, usual=(-10, 45))]
    model_error: ModelError = 1.0

    def mm2_per_year(self, values: Values, water_cement_ratio: Real) -> Real:
        fit = chloride.thoft_christensen_diffusion_mm2_per_year(water_cement_ratio, values(self.temperature_c))
        return fit * values(self.model_error)


class InitiationModel(Part):
    """What every way of finding the initiation time offers."""

    @property
    def needs_water_cement_ratio(self) -> bool:
        return False

    def onset(self, values: Values, water_cement_ratio: Real, holds: Holds) -> Onset:
        raise NotImplementedError

    def problems(self, mean_water_cement_ratio: float | None) -> Iterator[Problem]:
        """Why the model cannot be used at the inputs' means."""
        return iter(())


class GivenInitiation(InitiationModel):
    """The same time for all steel, whatever its cover."""

    model: Literal["given"]
    years: Annotated[Quantity, Physical(low=0.0, usual=(0, 1000))]
    """Counted from construction."""

    def onset(self, values: Values, water_cement_ratio: Real, holds: Holds) -> Onset:
        years = values(self.years)
        return lambda cover_mm: years


class FickInitiation(InitiationModel):
    """Diffusion from a constant surface content. The chloride contents share any one unit."""

    model: Literal["fick"]
    surface_chloride: Chloride
    critical_chloride: Chloride
    initial_chloride: Chloride = 0.0
    diffusion_mm2_per_year: Annotated[
        Quantity | WaterCementDiffusion | ThoftChristensenDiffusion, Physical(usual=(0.5, 5000))
    ]
    """1e-12 m²/s is 31.56 mm²/year."""

    @property
    def needs_water_cement_ratio(self) -> bool:
        return not isinstance(self.diffusion_mm2_per_year, Quantity)

    def onset(self, values: Values, water_cement_ratio: Real, holds: Holds) -> Onset:
        source = self.diffusion_mm2_per_year
        if isinstance(source, Quantity):
            diffusion = values(source)
        else:
            what = f"{source.model} gave no positive diffusion coefficient, so chloride was taken not to enter"
            derived = source.mm2_per_year(values, water_cement_ratio)
            diffusion = holds.within(derived, JUST_ABOVE_ZERO**2, math.inf, _DIFFUSION, what)
        front = chloride.front(
            values(self.surface_chloride), values(self.critical_chloride), values(self.initial_chloride)
        )
        return lambda cover_mm: chloride.initiation_years(cover_mm, diffusion, front)

    def problems(self, mean_water_cement_ratio: float | None) -> Iterator[Problem]:
        source = self.diffusion_mm2_per_year
        if not isinstance(source, Quantity) and (mean := source.mm2_per_year(expected, mean_water_cement_ratio)) <= 0:
            yield Problem(
                pointer=_DIFFUSION,
                detail=f"is {mean:.3g} mm²/year by {source.model} at the mean water/cement ratio "
                f"({mean_water_cement_ratio:.3g}) and temperature, which lie outside the range where that fit "
                "is positive; give the coefficient itself, or use water_cement",
            )


Initiation = Annotated[GivenInitiation | FickInitiation, ChosenBy("model")]
