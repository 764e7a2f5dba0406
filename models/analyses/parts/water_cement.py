"""The water/cement ratio: an input, or worked out from the concrete's strength."""

from collections.abc import Iterator
from typing import Annotated, Literal

from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.cover import WATER_CEMENT_RANGE
from models.analyses.parts.initiation import InitiationModel
from models.numerics.arrays import Real
from models.physics import concrete
from models.schema.findings import Notice, Problem
from models.schema.parsing import WHOLE, Part
from models.uncertainty.distribution import Quantity


class Bolomey(Part):
    """From each sample's own strength, with workmanship and without gain."""

    model: Literal["bolomey"]


class MixCurve(Part):
    """One ratio for all samples, read from the mean of `strength_mpa`."""

    model: Literal["mix_curve"]
    cement_class: Annotated[Literal[425, 525], WHOLE]
    aggregate: Literal["crushed", "round"]

    def ratio(self, mean_strength_mpa: float) -> Real:
        return concrete.mix_curve_water_cement_ratio(mean_strength_mpa, self.cement_class, self.aggregate)

    def problems(self, mean_strength_mpa: float, strength_pointer: str) -> Iterator[Problem]:
        least, most = concrete.mix_curve_strengths_mpa(self.cement_class, self.aggregate)
        if not least <= mean_strength_mpa <= most:
            yield Problem(
                pointer=strength_pointer,
                detail=f"has a mean of {mean_strength_mpa:g} MPa, but the {self.cement_class} {self.aggregate} mix "
                f"curve covers only {least:.2f} to {most:.2f} MPa; give water_cement_ratio as a number, or use bolomey",
            )

    def notices(self, pointer: str) -> Iterator[Notice]:
        if (self.cement_class, self.aggregate) == concrete.CONJECTURED_MIX:
            yield Notice(
                code="conjectured_mix_curve",
                pointer=pointer,
                detail="The 425 round mix curve uses 430.57, a conjecture, where its source prints 450.57: "
                "the printed curve cannot give the source's own results.",
            )


WaterCementRatio = Annotated[Quantity | Bolomey | MixCurve | None, WATER_CEMENT_RANGE]


def ratio_user(initiation: InitiationModel, corrosion: Corrosion | None) -> str | None:
    """The first model that needs the ratio, as a problem names it. None if neither does."""
    if initiation.needs_water_cement_ratio:
        return "the diffusion model"
    return "the vu_stewart rate" if corrosion is not None and corrosion.rate.model == "vu_stewart" else None


def unused_ratio(pointer: str) -> Notice:
    detail = "Neither the initiation model nor the corrosion rate uses the water/cement ratio."
    return Notice(code="unused_input", pointer=pointer, detail=detail)
