"""Physical inputs: a number or a distribution, with the range in which it makes sense."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, GetCoreSchemaHandler
from pydantic_core import core_schema

from models.schema.findings import Notice
from models.schema.parsing import FieldError, parse_chosen, shown, validated_by
from models.uncertainty.distribution import LARGEST, Distribution, Quantity, expected
from models.uncertainty.fuzzy import Peak

JUST_ABOVE_ZERO = 1e-9
NOTABLE_SHARE = 1e-3
"""Draws held at a limit earn a warning when they are more likely than this."""

_LARGE_COV = 1.0


@dataclass(frozen=True)
class Physical:
    """Marks a field as a physical input. Other members of its union are chosen by their `model`.

    A number or a mean outside `low` to `high` is refused, and a draw outside them is held there.
    A mean outside `usual`, the sign of a wrong unit, earns a warning.
    """

    low: float = JUST_ABOVE_ZERO
    high: float = math.inf
    usual: tuple[float, float] = (-math.inf, math.inf)
    may_be_field: bool = True

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        members = get_args(source)
        return validated_by(lambda value: self._parse(value, members), handler(source))

    def _parse(self, value: Any, members: tuple[Any, ...]) -> Any:
        if value is None and type(None) in members:
            return None
        if isinstance(value, int | float) and not isinstance(value, bool):
            if not abs(value) <= LARGEST:
                raise ValueError(f"is {shown(value)}; give a finite number, no larger than {LARGEST:g}")
            if not self.low <= value <= self.high:
                raise ValueError(f"is {value:g}; it must be {self.range_missed_by(value)}")
            return value if isinstance(value, Peak) else float(value)
        has_models = any("model" in getattr(member, "model_fields", ()) for member in members)
        if not isinstance(value, dict):
            or_model = ', or an object with a "model"' if has_models else ""
            raise ValueError(
                f'is {shown(value)}; give a number without quotes, or an object with a "distribution"{or_model}'
            )
        if has_models and "model" in value:
            return parse_chosen(value, "model", members)
        if "model" in value and "distribution" not in value:
            raise FieldError("model", "does not apply: no model gives this input here; give a number or a distribution")
        return self._checked(Distribution.model_validate(value))

    def _checked(self, spec: Distribution) -> Distribution:
        if not self.low <= spec.expected <= self.high:
            limit = "min" if spec.expected < self.low else "max"
            raise FieldError(
                limit if spec.mean is None else "mean",
                f"gives a mean of {spec.expected:g}; this input must be {self.range_missed_by(spec.expected)}",
            )
        if spec.correlation_length_m is not None and not self.may_be_field:
            raise FieldError("correlation_length_m", "is not allowed: this input cannot be a random field; remove it")
        return spec

    def range_missed_by(self, value: float) -> str:
        if 0 < value < self.low:
            return f"at least {self.low:g}; convert it to the unit in the field's name"
        low = "above zero" if self.low == JUST_ABOVE_ZERO else f"at least {self.low:g}"
        return low if math.isinf(self.high) else f"{low} and at most {self.high:g}"


@dataclass(frozen=True)
class Input:
    """A physical input in its place in a request."""

    pointer: str
    quantity: Quantity
    physical: Physical

    def notices(self, points: int = 1, target_pf: float | None = None) -> Iterator[Notice]:
        """`points` is how many values a field has in each sample."""
        mean, (least, most) = expected(self.quantity), self.physical.usual
        if not least <= mean <= most:
            detail = f"{mean:g} is outside the usual {least:g} to {most:g}; check the value and its unit."
            yield Notice(code="unusual_value", pointer=self.pointer, detail=detail)
        if not isinstance(self.quantity, Distribution) or self.quantity.family is None:
            return
        if (cov := self.quantity.cov) is not None and cov >= _LARGE_COV:
            yield large_cov(f"{self.pointer}/cov", cov)
        low = 0.0 if self.physical.low == JUST_ABOVE_ZERO else self.physical.low
        for share, side, limit, mend in (
            (self.quantity.family.cdf(low), "below", low, "a lognormal or a min"),
            (1 - self.quantity.family.cdf(self.physical.high), "above", self.physical.high, "a max"),
        ):
            if share > NOTABLE_SHARE:
                detail = (
                    f"{100 * share:.3g} % of draws fall {side} {limit:g} and are held there; "
                    f"if that is not meant, give {mend}."
                )
                yield Notice(code="draws_held", pointer=self.pointer, detail=detail)
        # A size or a strength of next to nothing fails a member at once, so far rarer draws can decide its life.
        below = self.quantity.family.cdf(0.0) if self.physical.low == JUST_ABOVE_ZERO else 0.0
        anywhere = min(below * (1 if self.quantity.correlation_length_m is None else points), 1)
        if below <= NOTABLE_SHARE and anywhere > min(NOTABLE_SHARE, (target_pf or 1) / 10):
            detail = (
                f"Up to {anywhere:.2g} of samples draw this below zero and are held just above it, which is enough "
                "to decide a small pf; if that is not meant, give a lognormal or a min."
            )
            yield Notice(code="rare_draws_held", pointer=self.pointer, detail=detail)


def large_cov(pointer: str, cov: float) -> Notice:
    detail = f"A cov of {cov:g} means {100 * cov:g} %; it is a fraction, so write {cov / 100:g} for {cov:g} %."
    return Notice(code="unusual_value", pointer=pointer, detail=detail)


def inputs_of(part: BaseModel, pointer: str = "") -> Iterator[Input]:
    """Every physical input in a request, in the order of its fields."""
    for name, physical in _fields_of(type(part)):
        value = getattr(part, name)
        if physical is not None and isinstance(value, float | Distribution):
            yield Input(f"{pointer}/{name}", value, physical)
        elif isinstance(value, list):
            for index, item in enumerate(value):
                if isinstance(item, BaseModel):
                    yield from inputs_of(item, f"{pointer}/{name}/{index}")
        elif value is not None and isinstance(value, BaseModel):
            yield from inputs_of(value, f"{pointer}/{name}")


@cache
def _fields_of(model: type[BaseModel]) -> list[tuple[str, Physical | None]]:
    return [
        (name, next((mark for mark in field.metadata if isinstance(mark, Physical)), None))
        for name, field in model.__pydantic_fields__.items()
    ]
