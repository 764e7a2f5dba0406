"""The request for a `durability` analysis."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from models.analyses.parts.cohesive import BondLaw, CohesiveCracking, ConfiningStirrups, LossLimit
from models.analyses.parts.correlations import ONCE, Copula, Correlations, as_field
from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.cover import Bar, CoverConcrete
from models.analyses.parts.cracking import LiuWeyersCracking
from models.analyses.parts.evidence.items import Evidence, Placed
from models.analyses.parts.exposure import Exposure
from models.analyses.parts.initiation import GivenInitiation, Initiation
from models.analyses.parts.run import MonteCarlo, Name, Seed, TargetBeta, Time
from models.schema.findings import Notice
from models.schema.parsing import ChosenBy, Part
from models.uncertainty.distribution import Distribution, scatters
from models.uncertainty.physical import Input, inputs_of

_FRACTURE_FIELDS = ("fracture_energy_n_per_m", "aggregate_size_mm")
_SAME_PLACE_M = 1e-6


def _distinct(limits: list[float]) -> list[float]:
    for at, limit in enumerate(limits):
        if limit in limits[:at]:
            raise ValueError(f"has {limit:g} twice; give each limit once")
    return limits


WidthLimits = Annotated[
    list[Annotated[float, Field(ge=1e-3, le=20)]], Field(min_length=1, max_length=8), AfterValidator(_distinct)
]
LossLimits = Annotated[list[LossLimit], Field(min_length=1, max_length=8), AfterValidator(_distinct)]


class DurabilityRequest(Part):
    """When the steel at one spot starts to corrode, its cover cracks, the cracks widen and bond is lost."""

    kind: Literal["durability"]
    name: Name = None
    bar: Bar
    concrete: CoverConcrete | None = None
    initiation: Initiation
    corrosion: Corrosion | None = None
    """Required with `cracking`."""
    cracking: Annotated[LiuWeyersCracking | CohesiveCracking | None, ChosenBy("model")] = None
    """Without it, only initiation is worked out."""
    crack_width_limits_mm: WidthLimits | None = None
    """Surface widths, for cohesive cracking. The first bounds the condition state `cracked`."""
    bond_loss_limits: LossLimits | None = None
    """Shares of the bond just before cracking, for cohesive cracking."""
    stirrups: ConfiningStirrups | None = None
    """They confine the bar, and so matter to bond alone."""
    bond_law: BondLaw | None = None
    correlations: Correlations = None
    time: Time
    method: MonteCarlo | None = None
    """A million samples if left out. Where no input is random the answer is exact, and needs none."""
    evidence: Evidence = None
    target_beta: TargetBeta = None
    seed: Seed

    @model_validator(mode="after")
    def _with_the_defaults_that_apply(self) -> Self:
        defaults: dict[str, Part] = {}
        if self.bond_law is None and self.bond_loss_limits:
            defaults["bond_law"] = BondLaw()
        if self.method is None and self.is_random:
            defaults["method"] = MonteCarlo()
        return self.model_copy(update=defaults) if defaults else self

    @property
    def exposure(self) -> Exposure:
        return Exposure(self.bar, self.concrete, self.initiation, self.corrosion if self._corrodes else None)

    @property
    def _corrodes(self) -> bool:
        """Whether anything depends on the rate."""
        read = any(item.type in ("corrosion_rate", "section_loss") for item in self.evidence or ())
        return read or self.cracking is not None

    @property
    def fields(self) -> dict[str, float]:
        """The correlation length of each input that has one and scatters, by pointer."""
        return {
            item.pointer: spec.correlation_length_m
            for item in inputs_of(self)
            if scatters(spec := item.quantity) and spec.correlation_length_m
        }

    @property
    def stretch_m(self) -> tuple[float, float] | None:
        """The first and the last position of the evidence, if they differ and some input is a field."""
        placed = (item.position_m for item in self.evidence or () if isinstance(item, Placed))
        positions = {position for position in placed if position is not None}
        apart = max(positions, default=0) - min(positions, default=0) > _SAME_PLACE_M
        return (min(positions), max(positions)) if apart and self.fields else None

    @property
    def copula(self) -> Copula:
        return Copula(self, self.correlations, self._drawing)

    def _drawing(self, item: Input) -> str:
        length_m = self.fields.get(item.pointer) if self.stretch_m else None
        return ONCE if length_m is None else as_field(length_m)

    @property
    def is_random(self) -> bool:
        """Whether any input that has an effect has scatter."""
        unused = tuple(f"{notice.pointer}/" for notice in self.notices() if notice.code == "unused_input")
        return any(
            isinstance(item.quantity, Distribution)
            and item.quantity.family is not None
            and not f"{item.pointer}/".startswith(unused)
            for item in inputs_of(self)
        )

    def notices(self) -> Iterator[Notice]:
        """The exposure's warnings, and one for each other input that has no effect."""
        yield from self.exposure.notices()
        if self.cracking is not None and self.concrete is not None:
            yield from self.concrete.unused("/concrete")
        for pointer, reason in self._idle():
            yield Notice(code="unused_input", pointer=pointer, detail=f"{reason}, so this has no effect.")

    def _idle(self) -> Iterator[tuple[str, str]]:
        concrete = self.concrete.model_dump(exclude_defaults=True) if self.concrete else {}
        if self.cracking is None:
            pointers = [f"/concrete/{name}" for name in concrete if name != "water_cement_ratio"]
            pointers += [] if self.corrosion is None or self._corrodes else ["/corrosion"]
            # The bar is required, so only its scatter can be given in vain.
            of_bar = ("diameter_mm", "cover_mm") if isinstance(self.initiation, GivenInitiation) else ("diameter_mm",)
            idle = () if self._corrodes else of_bar
            pointers += [f"/bar/{name}" for name in idle if isinstance(getattr(self.bar, name), Distribution)]
            yield from ((pointer, "There is no cracking model") for pointer in pointers)
        elif isinstance(self.cracking, LiuWeyersCracking):
            reason = "The cracking model is liu_weyers, which has no fracture mechanics"
            yield from ((f"/concrete/{name}", reason) for name in _FRACTURE_FIELDS if name in concrete)
        if self.bond_loss_limits is None:
            reason = "There are no bond_loss_limits"
            yield from ((f"/{name}", reason) for name in ("stirrups", "bond_law") if getattr(self, name) is not None)
