"""From standard normals to the values of a request's inputs."""

from collections.abc import Callable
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
from models.uncertainty.distribution import Distribution, Quantity, expected
from models.uncertainty.fields import field_basis
from models.uncertainty.physical import Input, inputs_of
from models.uncertainty.streams import Variates

Values = Callable[[Quantity], Real]
"""Gives an input's value: a float, or an array that broadcasts to (elements, samples)."""

# Each standard law, and how far its table reaches: all but about 1e-9 of each tail.
_STANDARD_LAWS = {"normal": (special.ndtr, 6.0), "logistic": (special.expit, 20.0)}


@dataclass(frozen=True)
class Variable:
    """A random input, as an increasing function of a standard variate."""

    pointer: str
    family: families.Family
    low: float
    high: float
    basis: Floats | None
    """For a field."""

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
        """Shape (elements, samples) for a field, and otherwise (1, samples)."""
        if self.basis is None:
            return self.from_normal(variates.normals(self.pointer, 1))
        return self.from_normal(self.basis @ variates.normals(self.pointer, self.basis.shape[1]))


class Sampler:
    """The random inputs of one request, on a row of equal elements."""

    def __init__(self, request: BaseModel, elements: int = 1, element_length_m: float = 1.0) -> None:
        # Two inputs may be written alike and are still independent, so they are told apart by identity.
        self._variables = {
            id(item.quantity): variable
            for item in inputs_of(request)
            if (variable := _variable(item, elements, element_length_m)) is not None
        }

    def variable(self, quantity: Quantity) -> Variable | None:
        """None for an input without scatter."""
        return self._variables.get(id(quantity))

    def values(self, variates: Variates) -> Values:
        """The inputs' values for these variates. Asking twice for one input draws the same values again."""

        def value(quantity: Quantity) -> Real:
            variable = self.variable(quantity)
            return expected(quantity) if variable is None else variable.draw(variates)

        return value


def _variable(item: Input, elements: int, element_length_m: float) -> Variable | None:
    spec = item.quantity
    if not isinstance(spec, Distribution) or spec.family is None:
        return None
    length_m = spec.correlation_length_m
    basis = None if length_m is None or elements == 1 else field_basis(elements, element_length_m, length_m)
    return Variable(item.pointer, spec.family, item.physical.low, item.physical.high, basis)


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
