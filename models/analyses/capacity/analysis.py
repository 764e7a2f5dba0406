"""The `capacity` kind: one chunk, from measured losses to today's capacities."""

from collections.abc import Iterator
from functools import cached_property

from models import ENGINE_VERSION
from models.analyses.capacity.losses import Left, left_of
from models.analyses.capacity.request import CapacityRequest
from models.analyses.capacity.result import CapacityResult, LossCurve, SteelLeft
from models.analyses.capacity.strength import Bending, Strength
from models.analyses.capacity.today import member_today
from models.analyses.kind import WorkLimits
from models.analyses.parts.one_chunk import OneChunk
from models.analyses.reliability.checks import geometry_problems
from models.schema.findings import InvalidRequest, Notice, Problem
from models.uncertainty.physical import inputs_of

_CURVE_LOSSES = [step / 20 for step in range(21)]
# Few of the tests in docs/validation.md lost more of their bars than this.
_MOST_TESTED_LOSS = 0.3
# Past this, the tests without stirrups fall below the model.
_BOND_LOSS = 0.02


class Capacity(OneChunk[CapacityRequest]):
    request_type = CapacityRequest
    result_type = CapacityResult

    @cached_property
    def _strength(self) -> Strength:
        return Strength(self.request.member)

    @cached_property
    def _left(self) -> list[Left]:
        """The layers of bars, then any stirrups."""
        losses, layers = self.request.losses, self.request.member.steel_layers
        measured = [*losses.bars, *([losses.stirrups] if losses.stirrups else [])]
        return [
            left_of(layer, loss, self.sources, pointer.replace("/member", "/losses"))
            for (pointer, layer), loss in zip(layers.items(), measured, strict=True)
        ]

    @cached_property
    def _bending(self) -> Bending:
        return self._strength.bending([left.area_share for left in self._left[: len(self.request.member.bars)]])

    def check(self, limits: WorkLimits) -> list[Notice]:
        if problems := [*geometry_problems(self.request.member), *self._problems()]:
            raise InvalidRequest(problems)
        return list(self._notices())

    def core_seconds(self) -> float:
        return 0.003

    def answer(self) -> CapacityResult:
        member, strength, bending = self.request.member, self._strength, self._bending
        stirrups, layers = member.stirrups, len(member.bars)
        shares = [left.area_share for left in self._left]
        steel = [
            SteelLeft(
                intact_area_mm2=strength.intact_mm2(layer),
                area_mm2=strength.intact_mm2(layer) * share,
                area_loss=1 - share,
                yield_force_kn=strength.force_n(layer, share) / 1e3,
            )
            for layer, share in zip(member.steel_layers.values(), shares, strict=True)
        ]
        moments = [strength.bending([1 - loss] * layers).moment_knm for loss in _CURVE_LOSSES]
        shears = [strength.shear_kn(stirrups, 1 - loss, strength.depth_mm) for loss in _CURVE_LOSSES if stirrups]
        return CapacityResult(
            kind="capacity",
            engine_version=ENGINE_VERSION,
            warnings=list(self._notices()),
            moment_capacity_knm=bending.moment_knm,
            intact_moment_capacity_knm=moments[0],
            shear_capacity_kn=strength.shear_kn(stirrups, shares[-1], bending.depth_mm) if stirrups else None,
            intact_shear_capacity_kn=shears[0] if stirrups else None,
            concrete_shear_kn=strength.shear_kn(stirrups, 0, bending.depth_mm) if stirrups else None,
            effective_depth_mm=bending.depth_mm,
            steel_yields=bending.steel_yields,
            bars=steel[:layers],
            stirrups=steel[-1] if stirrups else None,
            curve=LossCurve(area_loss=_CURVE_LOSSES, moment_capacity_knm=moments, shear_capacity_kn=shears or None),
            member=member_today(member, strength, shares, bending),
        )

    def _problems(self) -> Iterator[Problem]:
        member, losses = self.request.member, self.request.losses
        if len(losses.bars) != len(member.bars):
            detail = f"has {len(losses.bars)} entries for {len(member.bars)} layers of bars; give one for each layer"
            yield Problem(pointer="/losses/bars", detail=detail)
        if member.stirrups and not losses.stirrups:
            yield Problem(pointer="/losses/stirrups", detail='is missing; if they are intact, give {"area_loss": 0}')
        if losses.stirrups and not member.stirrups:
            yield Problem(pointer="/member/stirrups", detail="is missing, though their loss is given; describe them")
        if max(self._strength.heights_mm) - min(self._strength.heights_mm) >= self._strength.depth_mm:
            detail = "is less than the distance between the layers of bars; check it and their covers"
            yield Problem(pointer="/member/section/effective_depth_mm", detail=detail)

    def _notices(self) -> Iterator[Notice]:
        member = self.request.member
        for item in inputs_of(self.request):
            yield from (notice for notice in item.notices() if notice.code == "unusual_value")
        for left in self._left:
            yield from left.notices
        if member.concrete.strength_gain != "none":
            detail = "No gain is added here: give the concrete's strength as it is today."
            yield Notice(code="unused_input", pointer="/member/concrete/strength_gain", detail=detail)
        if not self._bending.steel_yields:
            detail = (
                "The concrete crushes before the steel yields, so failure in bending would be sudden. The moment is "
                "found from the steel's strain; `reliability` refuses such a section."
            )
            yield Notice(code="over_reinforced", pointer="/member/bars", detail=detail)
        loss = 1 - min(left.area_share for left in self._left[: len(member.bars)])
        if loss > _MOST_TESTED_LOSS:
            detail = (
                f"A layer has lost {100 * loss:.0f} % of its area, and the model is barely tested past "
                f"{100 * _MOST_TESTED_LOSS:.0f} %. Such bars may break or slip before they yield."
            )
            yield Notice(code="outside_model_range", pointer="/losses/bars", detail=detail)
        if loss > _BOND_LOSS and (not member.stirrups or self._left[-1].area_share < 0.5):
            detail = (
                "The model takes the bars to be anchored, but no sound stirrups confine them. Corroded test beams "
                "without stirrups have failed at under half the moment that it gives. Check the bond."
            )
            yield Notice(code="bond_not_checked", pointer="/losses/bars", detail=detail)


KIND = Capacity
