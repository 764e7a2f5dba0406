"""What the model says that each reading should have been, by the same laws as the forecast."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from models.analyses.parts.cohesive import CohesiveCover, CohesiveCracking
from models.analyses.parts.corrosion import Corrosion
from models.analyses.parts.evidence.items import CrackingSeen, OfSteel, Reading
from models.analyses.parts.evidence.latent import Latent, Points
from models.analyses.parts.evidence.subject import Subject
from models.analyses.parts.holds import Holds
from models.analyses.parts.remembered import remembered
from models.numerics.arrays import Floats, Real
from models.physics import corrosion
from models.uncertainty.distribution import Quantity, expected
from models.uncertainty.sampler import Variable

Scores = Callable[[Variable, Points], Floats]
PitScores = Callable[[str, Sequence[int]], Floats]

_PIECE_CELLS = 100_000
_SOONEST_YEARS, _LATEST_YEARS = 1e-6, 1e12


def lateness(event_years: Real, year: Real) -> Real:
    """The logarithm of an event's time over a year. It is finite even for year 0 and for never."""
    return np.log((np.fmin(event_years, _LATEST_YEARS) + _SOONEST_YEARS) / (year + _SOONEST_YEARS))


@dataclass(frozen=True)
class _Group:
    """Readings of one type and one steel, which are worked out together."""

    rows: list[int]
    items: list[Any]
    points: Points
    anywhere: bool
    """The points are a whole row of the mesh, and the first crack among them counts."""

    @cached_property
    def years(self) -> Floats:
        return np.array([[item.year] for item in self.items])


class Predictor:
    """For readings that the subject can predict."""

    def __init__(self, subject: Subject, readings: Sequence[Reading]) -> None:
        self._subject, self._count = subject, len(readings)
        self._groups = _grouped(subject, readings)
        self._touched: list[tuple[Variable, _Group]] = []
        self.varies_along = [False] * len(readings)
        """Whether each reading depends on its position."""
        self.is_random = [False] * len(readings)
        pits: list[tuple[str, int]] = []
        for group in self._groups:
            self._trace(group, pits)
        self.latent = Latent(((variable, self._points(variable, group)) for variable, group in self._touched), pits)
        places: dict[str, tuple[Variable, set[int]]] = {}
        for variable, group in self._touched:
            points = self._points(variable, group)
            points = (points[len(points) // 2],) if group.anywhere else points
            places.setdefault(variable.pointer, (variable, set()))[1].update([0] if variable.basis is None else points)
        self.inputs = [(variable, tuple(sorted(points))) for variable, points in places.values()]
        """Each input that readings depend on, and the points at which they do."""

    @property
    def cells(self) -> int:
        """How many values one sample's predictions work out."""
        return sum(len(group.points) for group in self._groups)

    def predict(self, latent: Floats, holds: Holds | None = None) -> Floats:
        """A row for each reading. That of cracking is the year in which it happens.

        What is 0 because corrosion has yet to start is given as minus its `lateness`.
        """
        size, pieces = max(_PIECE_CELLS // self.cells, 1), []
        for first in range(0, latent.shape[1], size):
            piece = latent[:, first : first + size]
            pieces.append(self._predict(piece, held := Holds(piece.shape[1])))
            if holds is not None:
                holds.counts.update(held.counts)
        return pieces[0] if len(pieces) == 1 else np.hstack(pieces)

    def _predict(self, latent: Floats, holds: Holds) -> Floats:
        samples = latent.shape[1]
        out = np.empty((self._count, samples))
        for group in self._groups:
            out[group.rows] = self._spot(
                group,
                lambda variable, points: self.latent.scores(variable, points, latent),
                lambda name, components: self.latent.pit_scores(name, components, latent),
                holds,
                samples,
            ).predicted()
        return out

    def input_values(self, latent: Floats) -> Floats:
        """A row for each point of each of `inputs`."""
        rows = [variable.from_normal(self.latent.scores(variable, points, latent)) for variable, points in self.inputs]
        return np.vstack([np.empty((0, latent.shape[1])), *rows])

    def _trace(self, group: _Group, pits: list[tuple[str, int]]) -> None:
        """Work a group out once, to see what it asks for."""
        varying: list[bool] = []

        def scores(variable: Variable, points: Points) -> Floats:
            self._touched.append((variable, group))
            varying.append(variable.basis is not None)
            return np.zeros((1 if variable.basis is None else len(points), 1))

        def pit_scores(name: str, components: Sequence[int]) -> Floats:
            pits.extend((name, component) for component in components)
            varying.append(True)
            return np.zeros((len(components), 1))

        self._spot(group, scores, pit_scores, Holds(1), 1).predicted()
        for row in group.rows:
            self.is_random[row] = bool(varying)
            self.varies_along[row] = any(varying) and self._subject.mesh.elements > 1 and not group.anywhere

    def _points(self, variable: Variable, group: _Group) -> Points:
        """A bar has the diameter of the bottom row all the way up."""
        item, subject = group.items[0], self._subject
        if isinstance(item, OfSteel) and variable is subject.sampler.variable(subject.bar(item).diameter_mm):
            return tuple(point % subject.mesh.elements for point in group.points)
        return group.points

    def _spot(self, group: _Group, scores: Scores, pit_scores: PitScores, holds: Holds, samples: int) -> "_Spot":
        def value(quantity: Quantity) -> Real:
            variable = self._subject.sampler.variable(quantity)
            if variable is None:
                return expected(quantity)
            return variable.from_normal(scores(variable, self._points(variable, group)))

        return _Spot(self._subject, group, value, pit_scores, holds, samples)


def _grouped(subject: Subject, readings: Sequence[Reading]) -> list[_Group]:
    mesh, rows = subject.mesh, defaultdict[tuple[bool, str, object, int], list[int]](list)
    for row, item in enumerate(readings):
        anywhere = isinstance(item, CrackingSeen) and item.position_m is None
        steel = (item.steel or "bars", item.layer or 0) if isinstance(item, OfSteel) else None
        rows[anywhere, item.type, steel, mesh.row(item)].append(row)
    groups = []
    for (anywhere, *_), members in rows.items():
        items = [readings[row] for row in members]
        first = mesh.row(items[0]) * mesh.elements
        points = range(first, first + mesh.elements, mesh.stride) if anywhere else map(mesh.point, items)
        groups.append(_Group(members, items, tuple(points), anywhere))
    return groups


class _Spot:
    """One group's places. It asks only for the inputs that the group needs, so that no other is touched."""

    def __init__(
        self,
        subject: Subject,
        group: _Group,
        values: Callable[[Quantity], Real],
        pit_scores: PitScores,
        holds: Holds,
        samples: int,
    ) -> None:
        self._subject, self._group, self._values = subject, group, remembered(values)
        self._pit_scores, self._holds, self._samples = pit_scores, holds, samples

    def predicted(self) -> Real:
        group, values, initiation = self._group, self._values, self._subject.initiation
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            match group.items[0].type:
                case "cover":
                    return self._cover_mm
                case "chloride":
                    depths = np.array([[item.depth_mm] for item in group.items])
                    return initiation.content(values, self._ratio(initiation.needs_water_cement_ratio), self._holds)(
                        depths, group.years
                    )
                case "carbonation":
                    return initiation.carbonated_mm(values, self._holds, group.years)
                case "corrosion_rate":
                    return self._once_started(self._current * self._attack.rate_share(group.years - self._onset))
                case "section_loss":
                    return self._once_started(self._area_loss())
                case "crack_width":
                    level = 1 - corrosion.general_area_share(self._relative_penetration)
                    return self._once_started(self._cohesive.widths_mm(values, self._holds, level, self._shape))
        years = np.atleast_2d(self._onset + self._cracking_delay())
        return years.min(axis=0) if group.anywhere else years

    def _once_started(self, damage: Real) -> Real:
        late = lateness(self._onset, self._group.years)
        return np.where(late > 0, -late, damage)

    def _ratio(self, needed: bool) -> Real:
        return self._subject.water_cement_ratio(self._values, self._holds) if needed else None

    @property
    def _attack(self) -> Corrosion:
        assert self._subject.corrosion is not None
        return self._subject.corrosion

    @property
    def _cover_mm(self) -> Real:
        return self._values(self._subject.bar(self._group.items[0]).cover_mm)

    @property
    def _diameter_mm(self) -> Real:
        return self._values(self._subject.bar(self._group.items[0]).diameter_mm)

    @cached_property
    def _onset(self) -> Real:
        initiation = self._subject.initiation
        onset = initiation.onset(self._values, self._ratio(initiation.needs_water_cement_ratio), self._holds)
        return onset(self._cover_mm if initiation.needs_cover else None)

    @cached_property
    def _current(self) -> Real:
        derived = self._attack.rate.model == "vu_stewart"
        return self._attack.rate.current(self._values, self._ratio(derived))(self._cover_mm if derived else None, 1.0)

    @property
    def _relative_penetration(self) -> Real:
        years = self._attack.first_rate_years(np.maximum(self._group.years - self._onset, 0.0))
        return corrosion.FARADAY_MM_PER_YEAR * self._current / self._diameter_mm * years

    def _area_loss(self) -> Real:
        subject, group, factor = self._subject, self._group, self._attack.pitting_factor
        if subject.pits is None or factor is None:
            return 1 - corrosion.general_area_share(self._relative_penetration)
        draws = subject.pits(group.items[0])
        pit: Real = expected(factor)
        if variable := subject.sampler.variable(factor):
            components = [
                point % subject.mesh.elements * draws.count + (item.bar or 0) % draws.count
                for item, point in zip(group.items, group.points, strict=True)
            ]
            pit = variable.from_normal(self._pit_scores(f"{variable.pointer}#{draws.layer}", components))
        deepening = self._attack.deepening(pit + draws.shift, self._values)
        return 1 - corrosion.pitted_area_share(self._relative_penetration * deepening)

    @property
    def _shape(self) -> tuple[int, int]:
        """That every value broadcasts to."""
        mesh = self._subject.mesh
        return len(self._group.points) if mesh.elements * mesh.rows > 1 else 1, self._samples

    @property
    def _cohesive(self) -> CohesiveCover:
        subject = self._subject
        assert isinstance(subject.cracking, CohesiveCracking)
        return CohesiveCover(subject.bar(self._group.items[0]), subject.concrete, subject.cracking)

    def _cracking_delay(self) -> Real:
        subject, values = self._subject, self._values
        if subject.cracking is None or isinstance(subject.cracking, CohesiveCracking):
            level = self._cohesive.cracking_level(values, self._holds, self._shape)
            return self._attack.years_to_level(level, self._diameter_mm, self._current)
        cover = subject.concrete.tensile_cover(values, self._diameter_mm, self._cover_mm)
        return subject.cracking.delay_years(values, cover, self._attack, self._current)
