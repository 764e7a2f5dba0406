"""What a member carries at its inputs' means, with given shares of its steel left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from models.analyses.reliability.member import BarLayer, Member, Stirrups
from models.physics import corrosion, section
from models.uncertainty.distribution import expected


@dataclass(frozen=True)
class Bending:
    moment_knm: float
    depth_mm: float
    steel_yields: bool


class Strength:
    def __init__(self, member: Member) -> None:
        self._member, shape = member, member.section
        self.depth_mm, self._web_mm = expected(shape.effective_depth_mm), expected(shape.web_width_mm)
        self.heights_mm = [expected(layer.cover_mm) + expected(layer.diameter_mm) / 2 for layer in member.bars]
        """Of each layer's centre, above the soffit."""
        self._strength_mpa = member.concrete.placed_strength_mpa(expected)
        self._concrete = (
            self._web_mm,
            *shape.flange_mm(expected),
            self._strength_mpa,
            expected(shape.stress_block_factor),
        )

    def intact_mm2(self, layer: BarLayer | Stirrups) -> float:
        return float(layer.count * corrosion.bar_area_mm2(expected(layer.diameter_mm)))

    def force_n(self, layer: BarLayer | Stirrups, area_share: float) -> float:
        steel = self._member.steel
        yield_mpa, loss_factor = expected(steel.yield_strength_mpa), expected(steel.yield_loss_factor)
        return float(corrosion.yield_force_n(self.intact_mm2(layer), area_share, yield_mpa, loss_factor))

    def bending(self, area_shares: Sequence[float]) -> Bending:
        layers = list(zip(self._member.bars, area_shares, strict=True))
        forces = [self.force_n(layer, share) for layer, share in layers]
        if (yield_n := sum(forces)) == 0:
            return Bending(0.0, self.depth_mm, True)
        area_mm2, depth_mm = sum(self.intact_mm2(layer) * share for layer, share in layers), self._depth_mm(forces)

        def spare_n(force_n: float) -> float:
            """What the steel's strain would let it carry beyond this force, at the moment the concrete crushes."""
            axis_mm = section.neutral_axis_mm(force_n, *self._concrete)
            return area_mm2 * section.elastic_steel_stress_mpa(axis_mm, depth_mm) - force_n

        yields, force_n = spare_n(yield_n) >= 0, yield_n
        if not yields:
            # In logarithms, as absurd inputs can put the root many powers of ten below the yield force.
            force_n *= np.exp(optimize.brentq(lambda log: spare_n(yield_n * np.exp(log)), -300, 0, maxiter=500))
        return Bending(float(section.tee_moment_nmm(force_n, depth_mm, *self._concrete)) / 1e6, depth_mm, bool(yields))

    def shear_kn(self, stirrups: Stirrups, area_share: float, depth_mm: float) -> float:
        force_n, spacing_mm = self.force_n(stirrups, area_share), expected(stirrups.spacing_mm)
        return float(section.shear_capacity_n(force_n, depth_mm, self._web_mm, spacing_mm, self._strength_mpa)) / 1e3

    def _depth_mm(self, forces_n: list[float]) -> float:
        """The bars' resultant rises when the outer layers lose the most. No credit is taken if it falls."""
        bars = self._member.bars
        intact = np.average(self.heights_mm, weights=[self.intact_mm2(layer) for layer in bars])
        rise_mm = round(float(np.average(self.heights_mm, weights=forces_n) - intact), 6)
        return self.depth_mm - max(rise_mm, 0)
