"""A bar and the concrete around it, as the models of cover cracking see them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from models.numerics.arrays import Real
from models.physics import concrete
from models.schema.findings import Notice, Problem
from models.schema.parsing import Part
from models.uncertainty.distribution import Quantity
from models.uncertainty.physical import Physical
from models.uncertainty.sampler import Values

Diameter = Annotated[Quantity, Physical(usual=(4, 60))]
Cover = Annotated[Quantity, Physical(usual=(10, 500))]
WATER_CEMENT_RANGE = Physical(high=concrete.MAX_WATER_CEMENT_RATIO, usual=(0.2, 0.95))


class Bar(Part):
    """One bar, and the clear cover over it."""

    diameter_mm: Diameter
    cover_mm: Cover


@dataclass(frozen=True)
class CoverValues:
    """Each is a float, or an array with a value for each sample."""

    diameter_mm: Real
    cover_mm: Real
    tensile_strength_mpa: Real
    effective_modulus_mpa: Real
    """After creep."""
    poisson_ratio: Real
    fracture_energy_n_per_m: Real
    """None if the request gives none."""
    aggregate_size_mm: Real


class TensileConcrete(Part):
    """What decides how concrete cracks."""

    characteristic_strength_mpa: Annotated[Quantity | None, Physical(usual=(8, 120))] = None
    """Gives the tensile strength and the modulus, by EN 1992-1-1, where they are left out."""
    tensile_strength_mpa: Annotated[Quantity | None, Physical(usual=(0.5, 10))] = None
    elastic_modulus_mpa: Annotated[Quantity | None, Physical(usual=(5000, 60_000))] = None
    """Before creep."""
    creep_coefficient: Annotated[Quantity, Physical(low=0.0, usual=(0, 6))] = 2.0
    """The modulus is divided by 1 + this."""
    poisson_ratio: Annotated[Quantity, Physical(low=0.0, high=0.5, usual=(0.1, 0.3))] = 0.18

    def cover(self, values: Values, diameter_mm: Real, cover_mm: Real) -> CoverValues:
        """Needs a request in which `missing` finds nothing."""
        energy, aggregate = self._fracture(values)
        cover = self.tensile_cover(values, diameter_mm, cover_mm)
        return replace(cover, fracture_energy_n_per_m=energy, aggregate_size_mm=aggregate)

    def tensile_cover(self, values: Values, diameter_mm: Real, cover_mm: Real) -> CoverValues:
        """As `cover`, without what only fracture mechanics needs."""
        strength, modulus = self.tensile_strength_mpa, self.elastic_modulus_mpa
        fck = None if self.characteristic_strength_mpa is None else values(self.characteristic_strength_mpa)
        before_creep = concrete.elastic_modulus_mpa(fck) if modulus is None else values(modulus)
        return CoverValues(
            diameter_mm,
            cover_mm,
            concrete.tensile_strength_mpa(fck) if strength is None else values(strength),
            concrete.effective_modulus_mpa(before_creep, values(self.creep_coefficient)),
            values(self.poisson_ratio),
            None,
            None,
        )

    def _fracture(self, values: Values) -> tuple[Real, Real]:
        return None, None

    def missing(self, pointer: str) -> Iterator[Problem]:
        """What cracking needs and is not given. `pointer` is this part's own."""
        for name in ("tensile_strength_mpa", "elastic_modulus_mpa"):
            if getattr(self, name) is None and self.characteristic_strength_mpa is None:
                detail = "is missing, and cracking needs it; give it, or characteristic_strength_mpa to derive it from"
                yield Problem(pointer=f"{pointer}/{name}", detail=detail)

    def unused(self, pointer: str) -> Iterator[Notice]:
        if None not in (self.characteristic_strength_mpa, self.tensile_strength_mpa, self.elastic_modulus_mpa):
            detail = "The tensile strength and the modulus are both given, so this has no effect."
            yield Notice(code="unused_input", pointer=f"{pointer}/characteristic_strength_mpa", detail=detail)


class CoverConcrete(TensileConcrete):
    """The concrete of the cover. Each field is needed only by the models that use it."""

    fracture_energy_n_per_m: Annotated[Quantity | None, Physical(usual=(20, 1000))] = None
    """Cohesive cracking needs it."""
    aggregate_size_mm: Annotated[Quantity, Physical(usual=(4, 64))] = 20.0
    """The largest; for cohesive cracking and bond."""
    water_cement_ratio: Annotated[Quantity | None, WATER_CEMENT_RANGE] = None

    def _fracture(self, values: Values) -> tuple[Real, Real]:
        energy = self.fracture_energy_n_per_m
        return None if energy is None else values(energy), values(self.aggregate_size_mm)
