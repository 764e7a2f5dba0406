"""An input with its mean changed and its standard deviation held, or the other way about."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from models.schema.findings import Json
from models.uncertainty.distribution import Distribution, scatters
from models.uncertainty.physical import Input

_POINTS = ("min", "mode", "max")


@dataclass(frozen=True)
class Change:
    pointer: str
    moment: Literal["mean", "sd"]
    original: float
    changed: float
    value: Json | float
    """The changed input, as a request writes it."""


def changes_of(item: Input, share: float) -> Iterator[Change]:
    """No share of zero is a change, so a zero mean and a constant's scatter yield none."""
    spec = item.quantity
    mean, sd = _moments(spec) if isinstance(spec, Distribution) else (spec, 0.0)
    if mean != 0:
        changed = mean + share * abs(mean)
        value = _with_moments(spec, changed, sd) if isinstance(spec, Distribution) else changed
        yield Change(item.pointer, "mean", mean, changed, value)
    if scatters(spec):
        changed = sd + share * sd
        yield Change(item.pointer, "sd", sd, changed, _with_moments(spec, mean, changed))


def _moments(spec: Distribution) -> tuple[float, float]:
    """As written, so those of a truncated law are the whole law's."""
    if spec.mean is not None:
        return spec.mean, spec.standard_deviation or 0.0
    offsets = [point - spec.expected for name in _POINTS if (point := getattr(spec, name)) is not None]
    return spec.expected, math.sqrt(sum(offset**2 for offset in offsets) / (6 if spec.mode is None else 12))


def _with_moments(spec: Distribution, mean: float, sd: float) -> Json:
    written = spec.model_dump(exclude_none=True, exclude={"cov"})
    if spec.mean is not None:
        return written | {"mean": mean, "sd": sd}
    # Uniform and triangular laws have only their corners, which are shifted or spread about the mean.
    old_mean, old_sd = _moments(spec)
    spread = sd / old_sd if old_sd else 1.0
    return written | {name: mean + spread * (written[name] - old_mean) for name in _POINTS if name in written}
