"""One bar in its environment: when it starts to corrode, and how fast."""

from collections.abc import Iterator
from dataclasses import dataclass

from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.cover import Bar, CoverConcrete
from models.analyses.parts.holds import Holds
from models.analyses.parts.initiation import InitiationModel, mixed_unit_notices
from models.analyses.parts.water_cement import ratio_user, unused_ratio
from models.numerics.arrays import Real
from models.schema.findings import Notice, Problem
from models.uncertainty.distribution import Quantity, expected
from models.uncertainty.sampler import Values

PITTING_FIELDS = ("pitting_factor", "pit_depth_multiplier")
"""Of `Corrosion`: those that do nothing where attack is taken as uniform."""


@dataclass(frozen=True)
class Start:
    """Each is a float, or an array with a value for each sample."""

    diameter_mm: Real
    cover_mm: Real
    initiation_years: Real
    """Infinite for never."""
    current_ua_per_cm2: Real
    """At initiation. None without a `corrosion` part."""


@dataclass(frozen=True)
class Exposure:
    """Parts that a request holds side by side, under these names, in the object at `pointer`."""

    bar: Bar
    concrete: CoverConcrete | None
    initiation: InitiationModel
    corrosion: Corrosion | None
    pointer: str = ""

    @property
    def needs_water_cement_ratio(self) -> bool:
        return ratio_user(self.initiation, self.corrosion) is not None

    def start(self, values: Values, holds: Holds) -> Start:
        """Needs parts in which `problems` finds nothing. The pointers that `holds` counts leave out `pointer`."""
        ratio = values(self._ratio) if self._ratio is not None and self.needs_water_cement_ratio else None
        cover_mm = values(self.bar.cover_mm)
        return Start(
            values(self.bar.diameter_mm),
            cover_mm,
            self.initiation.onset(values, ratio, holds)(cover_mm),
            None if self.corrosion is None else self.corrosion.rate.current(values, ratio)(cover_mm, 1.0),
        )

    def problems(self) -> Iterator[Problem]:
        if self._ratio is None and (user := ratio_user(self.initiation, self.corrosion)):
            detail = f"is missing, and {user} needs it; give a number or a distribution"
            yield Problem(pointer=f"{self.pointer}/concrete/water_cement_ratio", detail=detail)
            return
        for problem in self.initiation.problems(None if self._ratio is None else expected(self._ratio)):
            yield problem.model_copy(update={"pointer": self.pointer + problem.pointer})

    def notices(self) -> Iterator[Notice]:
        """The inputs that have no effect on an attack that is taken as uniform, and signs of mixed units."""
        for notice in (*self._unused(), *mixed_unit_notices(self.initiation)):
            yield notice.model_copy(update={"pointer": self.pointer + notice.pointer})

    @property
    def _ratio(self) -> Quantity | None:
        return None if self.concrete is None else self.concrete.water_cement_ratio

    def _unused(self) -> Iterator[Notice]:
        yield from self.initiation.notices()
        if self._ratio is not None and not self.needs_water_cement_ratio:
            yield unused_ratio("/concrete/water_cement_ratio")
        if self.corrosion is None:
            return
        yield from self.corrosion.notices()
        for name in PITTING_FIELDS if self.corrosion.form == "pitting" else ():
            if getattr(self.corrosion, name) != Corrosion.model_fields[name].default:
                detail = "Rust presses on the cover by the mean penetration, so the depth of pits has no effect here."
                yield Notice(code="unused_input", pointer=f"/corrosion/{name}", detail=detail)
