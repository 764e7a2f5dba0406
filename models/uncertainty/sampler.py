"""From standard normals to the values of a request's inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pydantic import BaseModel
from scipy import special

from models.numerics.arrays import Floats, Real
from models.numerics.compiled import kernel
from models.numerics.elementary import exp, larger, smaller
from models.numerics.tables import Tabulated
from models.uncertainty import families
from models.uncertainty.copula import Mixing
from models.uncertainty.distribution import Distribution, Quantity
from models.uncertainty.fields import field_basis
from models.uncertainty.physical import inputs_of
from models.uncertainty.streams import Variates

Values = Callable[[Quantity], Real]
"""Gives an input's value: a float, or an array that broadcasts to (points, samples).

The points are the elements, row by row from the bottom; for an input that is renewed, they are its periods.
"""

# Each standard law, and how far its table reaches: all but about 1e-9 of each tail.
_STANDARD_LAWS = {"normal": (special.ndtr, 6.0), "logistic": (special.expit, 20.0)}


@dataclass(frozen=True)
class Rows:
    """The second dimension of every field."""

    count: int
    height_m: float
    """Of one row."""
    correlation_length_m: float | None
    """None for each field's own."""


@dataclass(frozen=True)
class Variable:
    """A random input, as an increasing function of a standard variate."""

    pointer: str
    family: families.Family
    low: float
    high: float
    basis: Floats | None
    """For a field: along the span."""
    vertical_basis: Floats | None = None
    """For a field with rows. Its correlation is the product of those in the two directions."""
    periods: int = 1
    weights: Mapping[str, float] | None = None
    """For a correlated input: its row of `Mixing`."""

    def from_normal(self, z: Floats) -> Floats:
        """May overwrite `z`, which must be contiguous."""
        family = self.family
        if isinstance(family, families.Normal):
            _scale_within(z.reshape(-1), family.mean, family.sd, self.low, self.high)
            return z
        if isinstance(family, families.Lognormal):
            logarithm = family.logarithm
            _exp_within(z.reshape(-1), logarithm.mean, logarithm.sd, self.low, self.high)
            return z
        return self._held(_quantile_table(family, "normal")(z))

    def from_logistic(self, t: Floats) -> Floats:
        return self._held(_quantile_table(self.family, "logistic")(t))

    def _held(self, values: Floats) -> Floats:
        _scale_within(values.reshape(-1), 0.0, 1.0, self.low, self.high)
        return values

    def draw(self, variates: Variates) -> Floats:
        """Shape (points, samples) for a field, and otherwise (periods, samples)."""
        return self.from_normal(self.scores(variates))

    def scores(self, variates: Variates) -> Floats:
        """The standard normals that `draw` maps to values."""
        if self.basis is None:
            return self._normals(variates, self.periods)
        modes = self.basis.shape[1]
        if self.vertical_basis is None:
            return self.basis @ self._normals(variates, modes)
        upright = self.vertical_basis.shape[1]
        by_row = self.vertical_basis @ self._normals(variates, upright * modes).reshape(upright, -1)
        return (self.basis @ by_row.reshape(-1, modes, variates.samples)).reshape(-1, variates.samples)

    def _normals(self, variates: Variates, components: int) -> Floats:
        if self.weights is None:
            return variates.normals(self.pointer, components)
        return np.asarray(sum(weight * variates.normals(name, components) for name, weight in self.weights.items()))


class Sampler:
    """The random inputs of one request, on a row of equal elements."""

    def __init__(
        self,
        request: BaseModel,
        elements: int = 1,
        element_length_m: float = 1.0,
        *,
        rows: Rows | None = None,
        periods: Mapping[str, int] | None = None,
        mixing: Mixing | None = None,
    ) -> None:
        """`periods` says, by pointer, how many times a sample draws an input that is renewed."""
        # Two inputs may be written alike and are still independent, so they are told apart by identity.
        self._variables = {
            id(spec): Variable(
                item.pointer,
                spec.family,
                item.physical.low,
                item.physical.high,
                *_bases(spec.correlation_length_m, elements, element_length_m, rows),
                (periods or {}).get(item.pointer, 1),
                (mixing or {}).get(item.pointer),
            )
            for item in inputs_of(request)
            if isinstance(spec := item.quantity, Distribution) and spec.family is not None
        }

    @property
    def variables(self) -> list[Variable]:
        return list(self._variables.values())

    def variable(self, quantity: Quantity) -> Variable | None:
        """None for an input without scatter."""
        return self._variables.get(id(quantity))

    def values(self, variates: Variates) -> Values:
        """The inputs' values for these variates. Asking twice for one input draws the same values again."""

        def value(quantity: Quantity) -> Real:
            if (variable := self._variables.get(id(quantity))) is not None:
                return variable.draw(variates)
            return quantity if isinstance(quantity, float) else quantity.expected

        return value


def _bases(
    length_m: float | None, elements: int, element_length_m: float, rows: Rows | None
) -> tuple[Floats | None, Floats | None]:
    if length_m is None or (elements == 1 and rows is None):
        return None, None
    upright = None if rows is None else field_basis(rows.count, rows.height_m, rows.correlation_length_m or length_m)
    return field_basis(elements, element_length_m, length_m), upright


@lru_cache(maxsize=64)
def _quantile_table(family: families.Family, variate: str) -> Tabulated:
    cdf, reach = _STANDARD_LAWS[variate]
    return Tabulated(lambda x: np.asarray(family.quantile(cdf(x), cdf(-x)), np.float64), -reach, reach)


@kernel
def _scale_within(values: Floats, shift: float, scale: float, low: float, high: float) -> None:
    for i in range(len(values)):
        values[i] = smaller(larger(shift + scale * values[i], low), high)


@kernel
def _exp_within(values: Floats, shift: float, scale: float, low: float, high: float) -> None:
    for i in range(len(values)):
        values[i] = smaller(larger(exp(shift + scale * values[i]), low), high)
