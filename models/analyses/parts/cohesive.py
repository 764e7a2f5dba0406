"""Cohesive cracking of the cover, and the bond that it leaves (Chen & Nepal 2015)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from models.analyses.parts.cover import Bar, CoverConcrete
from models.analyses.parts.holds import Holds
from models.numerics.arrays import Flags, Floats, Real
from models.physics import cover_kernels, cylinder
from models.physics.bond import LEAST_DIAMETER_MM
from models.physics.corrosion import bar_area_mm2
from models.physics.cover_kernels import CoverInputs
from models.schema.findings import Notice, Problem
from models.schema.parsing import WHOLE, FieldError, Part
from models.uncertainty.distribution import Quantity, expected
from models.uncertainty.physical import Physical
from models.uncertainty.sampler import Values

RUST_VOLUME_RATIO = 2.0
"""Where a request gives none."""

_ENERGY = "/concrete/fracture_energy_n_per_m"
_AGGREGATE = "/concrete/aggregate_size_mm"
_CLEAR_OF_SINGULAR = 1 + 1e-6
_WIDEST_MM = 100.0


def _short_of_all(value: float) -> float:
    if value >= 1:
        raise ValueError(f"is {value:g}; it is a fraction below 1, so write 0.6 for 60 %")
    return value


LossLimit = Annotated[float, Field(ge=1e-3, json_schema_extra={"exclusiveMaximum": 1}), AfterValidator(_short_of_all)]
SlipStiffness = Annotated[float, Field(ge=0, le=1e6)]


class CohesiveCracking(Part):
    """A thick cylinder whose radial cracks carry less stress as they open."""

    model: Literal["cohesive"]
    cracks: Annotated[int, Field(ge=1, le=16), WHOLE] = 4
    """Radial cracks around the bar. Chen & Nepal take 3 or 4."""
    rust_volume_ratio: Annotated[Quantity, Physical(low=1.001, usual=(1.7, 6.5))] = RUST_VOLUME_RATIO
    """The rust's volume over that of the steel it came from."""
    softening: Literal["chen_nepal", "model_code_1990"] = "chen_nepal"
    """`chen_nepal` gives each crack `cracks` times the fracture energy, and reports one crack's width.
    `model_code_1990` gives each the energy as stated, and reports the sum of their widths."""
    ultimate_opening: Annotated[float | None, Field(ge=3, le=12)] = None
    """The width at which a crack carries nothing, over Gf/ft. If left out, 8 to 5 for aggregate of 8 to 32 mm."""

    @property
    def energy_factor(self) -> int:
        return self.cracks if self.softening == "chen_nepal" else 1

    @property
    def cracks_in_width(self) -> int:
        """How many cracks a reported width adds up."""
        return 1 if self.softening == "chen_nepal" else self.cracks


class StirrupSlip(Part):
    """A leg's bond stress is the lesser of two lines in its slip over its diameter. The defaults are unverified."""

    first_stiffness_mpa: SlipStiffness = 500 / 0.3
    second_stiffness_mpa: SlipStiffness = 500.0
    intercept_mpa: Annotated[float, Field(ge=0, le=100)] = 2.5
    """The second line's stress at no slip."""

    @model_validator(mode="after")
    def _softens(self) -> Self:
        if self.first_stiffness_mpa <= self.second_stiffness_mpa:
            detail = (
                f"is {self.first_stiffness_mpa:g}; put it above second_stiffness_mpa, {self.second_stiffness_mpa:g}"
            )
            raise FieldError("first_stiffness_mpa", detail)
        return self


class ConfiningStirrups(Part):
    """Stirrups that hold the splitting cracks together. They are taken not to corrode."""

    diameter_mm: Annotated[Quantity, Physical(usual=(4, 25))]
    spacing_mm: Annotated[Quantity, Physical(usual=(40, 1000))]
    legs_per_bar: Annotated[float, Field(ge=0.01, le=10)]
    """One stirrup's legs over the main bars that it holds: 0.5 for two legs round four bars."""
    yield_strength_mpa: Annotated[Quantity, Physical(usual=(180, 900))]
    elastic_modulus_mpa: Annotated[Quantity, Physical(usual=(150_000, 220_000))] = 200_000.0
    slip: StirrupSlip = StirrupSlip()


class BondLaw(Part):
    """The constants of the bond law that its source leaves in doubt."""

    ribs: Annotated[int, Field(ge=1, le=8), WHOLE] = 1
    """In a cross-section, each counted as a full ring. It multiplies adhesion and confinement."""
    crack_constant: Annotated[Quantity, Physical(low=0.0, usual=(10, 500))] = 167.0
    """kc: the cover's confinement falls as Da/(Da + kc w). The default is unverified."""
    rust_pressure: Literal["chen_nepal", "equilibrium"] = "chen_nepal"
    """Once the cover has cracked: the published expression, or the pressure that balances the cracks' stress."""


@dataclass(frozen=True)
class CohesiveCover:
    """The parts of a request that the model reads. Pointers take them to be at its top level."""

    bar: Bar
    concrete: CoverConcrete
    cracking: CohesiveCracking
    stirrups: ConfiningStirrups | None = None
    law: BondLaw = field(default_factory=BondLaw)

    def levels(
        self, values: Values, holds: Holds, width_limits_mm: Sequence[float] = (), loss_limits: Sequence[float] = ()
    ) -> Floats:
        """The corrosion levels at surface cracking, then at each reported width, then at each loss of bond.

        A row for each, and a column for each sample, or one if nothing is random. Infinite for never.
        """
        levels, cohesive = self._solve(self.inputs(values, holds), width_limits_mm, loss_limits)
        what = (
            "the cover was too thick for its bar: the cracks carried no stress at the bar before they reached the "
            "surface, so every limit was taken as passed on cracking"
        )
        holds.within(cohesive.reshape(-1, min(len(cohesive), holds.samples)), 1, math.inf, "/bar/cover_mm", what)
        return levels

    def cracking_level(self, values: Values, holds: Holds, shape: tuple[int, int]) -> Floats:
        """The level at surface cracking, for values that broadcast to `shape`: (places, samples)."""
        levels = self.levels(_flattened(values, shape), holds)
        return np.broadcast_to(levels, (1, math.prod(shape))).reshape(shape)

    def widths_mm(self, values: Values, holds: Holds, levels: Real, shape: tuple[int, int]) -> Floats:
        """The reported width at each level. With one place in `shape`, the levels may have any number of rows."""
        inputs, cells = self.inputs(_flattened(values, shape), holds), math.prod(shape)
        inputs = np.array(np.broadcast_to(inputs, (len(inputs), cells)), order="C")
        levels = np.array(np.broadcast_to(levels, np.broadcast_shapes(np.shape(levels), shape)), order="C")
        widths = np.empty_like(levels)
        cover_kernels.surface_widths(inputs, levels.reshape(-1, cells), widths.reshape(-1, cells))
        return np.asarray(np.minimum(widths * self.cracking.cracks_in_width, _WIDEST_MM))

    def inputs(self, values: Values, holds: Holds) -> Floats:
        """As the kernels take them, held within the model's range."""
        what = f"the bar was thinner than the cohesive model's least, {LEAST_DIAMETER_MM:g} mm, and was held there"
        given = self._given(values, holds)
        diameter = holds.within(given.diameter_mm, LEAST_DIAMETER_MM, math.inf, "/bar/diameter_mm", what)
        given = given._replace(diameter_mm=diameter)
        least = self._least_energy(given)
        what = "the cylinder was singular (l0 within the cover), so the fracture energy was raised until it was not"
        holds.within(given.energy_n_per_mm - least, 0.0, math.inf, _ENERGY, what)
        given = given._replace(energy_n_per_mm=np.maximum(given.energy_n_per_mm, least))
        inputs = np.empty((len(given), max(np.size(row) for row in given)))
        for target, row in zip(inputs, given, strict=True):
            target[:] = np.ravel(row)
        return inputs

    def problems(self) -> Iterator[Problem]:
        """Why the model cannot be used at the inputs' means."""
        if problems := [*self.concrete.missing("/concrete"), *self._input_problems()]:
            yield from problems
            return
        given = self._given(expected, Holds(1))
        if given.energy_n_per_mm < (least := self._least_energy(given)):
            energy, outer = 1000 / self.cracking.energy_factor, given.diameter_mm / 2 + given.cover_mm
            l0 = outer * given.energy_n_per_mm / least
            yield Problem(
                pointer=_ENERGY,
                detail=f"is {given.energy_n_per_mm * energy:g} N/m, which makes the cylinder singular: its softening "
                f"length l0, {l0:.4g} mm, must exceed the bar's radius plus the cover, {outer:.4g} mm. With this "
                f"concrete and cover the model's range starts above {least * energy:.4g} N/m; check the unit, or "
                "take a thinner cover",
            )
        elif not self._solve(self.inputs(expected, Holds(1)), (), ())[1][0]:
            yield Problem(
                pointer="/bar/cover_mm",
                detail=f"is {given.cover_mm / given.diameter_mm:.3g} bar diameters, outside the model's range: the "
                "cracks must still carry stress at the bar when they reach the surface; take a thinner cover",
            )

    def notices(self) -> Iterator[Notice]:
        yield from self.concrete.unused("/concrete")

    def _input_problems(self) -> Iterator[Problem]:
        if self.concrete.fracture_energy_n_per_m is None:
            yield Problem(pointer=_ENERGY, detail="is missing; cohesive cracking needs it (Chen & Nepal take 200)")
        if (diameter := expected(self.bar.diameter_mm)) < LEAST_DIAMETER_MM:
            detail = f"is {diameter:g}; the cohesive model's range starts at {LEAST_DIAMETER_MM:g} mm"
            yield Problem(pointer="/bar/diameter_mm", detail=detail)
        size, (least, *_, most) = expected(self.concrete.aggregate_size_mm), cylinder.AGGREGATE_SIZES_MM
        if self.cracking.ultimate_opening is None and not least <= size <= most:
            detail = (
                f"is {size:g}, outside the softening law's range of {least:g} to {most:g} mm; "
                "for other sizes give cracking.ultimate_opening"
            )
            yield Problem(pointer=_AGGREGATE, detail=detail)

    def _given(self, values: Values, holds: Holds) -> CoverInputs:
        concrete, cracking, law = self.concrete, self.cracking, self.law
        cover = concrete.cover(values, values(self.bar.diameter_mm), values(self.bar.cover_mm))
        aggregate, ultimate = cover.aggregate_size_mm, cracking.ultimate_opening
        if ultimate is None:
            least, *_, most = cylinder.AGGREGATE_SIZES_MM
            what = f"the aggregate was outside {least:g} to {most:g} mm, so the nearer size's softening was taken"
            ultimate = cylinder.ultimate_opening(holds.within(aggregate, least, most, _AGGREGATE, what))
        given = CoverInputs(
            diameter_mm=cover.diameter_mm,
            cover_mm=cover.cover_mm,
            tensile_mpa=cover.tensile_strength_mpa,
            modulus_mpa=cover.effective_modulus_mpa,
            poisson_ratio=cover.poisson_ratio,
            energy_n_per_mm=cover.fracture_energy_n_per_m * (cracking.energy_factor / 1000),
            ultimate_opening=ultimate,
            cracks=cracking.cracks,
            rust_volume_ratio=values(cracking.rust_volume_ratio),
            aggregate_mm=aggregate,
            ribs=law.ribs,
            crack_constant=values(law.crack_constant),
            in_equilibrium=law.rust_pressure == "equilibrium",
        )
        if (stirrups := self.stirrups) is None:
            return given
        diameter = values(stirrups.diameter_mm)
        return given._replace(
            legs_mm2_per_mm=stirrups.legs_per_bar * bar_area_mm2(diameter) / values(stirrups.spacing_mm),
            leg_diameter_mm=diameter,
            leg_modulus_mpa=values(stirrups.elastic_modulus_mpa),
            leg_yield_mpa=values(stirrups.yield_strength_mpa),
            leg_first_stiffness_mpa=stirrups.slip.first_stiffness_mpa,
            leg_second_stiffness_mpa=stirrups.slip.second_stiffness_mpa,
            leg_intercept_mpa=stirrups.slip.intercept_mpa,
        )

    @staticmethod
    def _least_energy(given: CoverInputs) -> Real:
        outer = given.diameter_mm / 2 + given.cover_mm
        return _CLEAR_OF_SINGULAR * cylinder.singular_energy_n_per_mm(
            outer, given.tensile_mpa, given.modulus_mpa, given.cracks, given.ultimate_opening
        )

    def _solve(self, inputs: Floats, widths_mm: Sequence[float], losses: Sequence[float]) -> tuple[Floats, Flags]:
        levels = np.empty((1 + len(widths_mm) + len(losses), inputs.shape[1]))
        cohesive = np.empty(inputs.shape[1], np.uint8)
        one_crack_mm = np.array(widths_mm, np.float64) / self.cracking.cracks_in_width
        order = np.argsort(losses)
        cover_kernels.limit_levels(inputs, one_crack_mm, np.array(losses, np.float64)[order], levels, cohesive)
        by_loss = levels[1 + len(widths_mm) :]
        by_loss[order] = by_loss.copy()
        return levels, cohesive


def _flattened(values: Values, shape: tuple[int, int]) -> Values:
    """Every array of one shape, as the kernels take a cover for each of its cells."""

    def value(quantity: Quantity) -> Real:
        drawn = values(quantity)
        return drawn if isinstance(drawn, float) else np.broadcast_to(drawn, shape)

    return value


def warm_up() -> None:
    concrete = CoverConcrete(characteristic_strength_mpa=40, fracture_energy_n_per_m=200)
    cover = CohesiveCover(Bar(diameter_mm=20, cover_mm=40), concrete, CohesiveCracking(model="cohesive"))
    cover.levels(expected, Holds(1))
    cover.widths_mm(expected, Holds(1), 0.01, (1, 1))
