"""A distribution as a request writes it, and the rules that make it a possible one."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Annotated, Literal, Self, TypeGuard

import numpy as np
from pydantic import Field, model_validator
from scipy import special

from models.schema.parsing import FieldError, Part
from models.uncertainty import families
from models.uncertainty.families import Family

LARGEST = 1e12
"""No input is larger, and so no product of inputs overflows."""

Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]

_BY_MOMENTS: dict[str, Callable[[float, float], Family]] = {
    "normal": families.Normal,
    "lognormal": families.Lognormal,
    "gumbel": families.Gumbel,
    "gumbel_min": families.GumbelMin,
    "gamma": families.Gamma,
    "weibull": families.Weibull,
}
_POSITIVE = ("lognormal", "gamma", "weibull")
_LARGEST_COV = 10.0
_LEAST_KEPT = 1e-6


class Distribution(Part):
    """An uncertain input. `mean` and its scatter are the variable's own, never its logarithm's."""

    distribution: Literal[
        "normal", "lognormal", "gumbel", "gumbel_min", "gamma", "weibull", "beta", "uniform", "triangular"
    ]
    mean: Number | None = None
    cov: Annotated[float, Field(ge=0)] | None = None
    """Standard deviation over mean, as a fraction. Give this or `sd`."""
    sd: Annotated[float, Field(ge=0, le=LARGEST)] | None = None
    min: Number | None = None
    """The support of beta, uniform and triangular. It truncates the others, whose moments are then the whole law's."""
    mode: Number | None = None
    """For triangular only."""
    max: Number | None = None
    correlation_length_m: Annotated[float, Field(ge=1e-6, le=LARGEST)] | None = None
    """Makes a random field along the member, with correlation exp(−(distance/length)²)."""

    @cached_property
    def family(self) -> Family | None:
        """None where there is no scatter."""
        low, high = self._limits
        if low == high or self.standard_deviation == 0:
            return None
        if self.mean is None or self.standard_deviation is None:
            return families.Uniform(low, high) if self.mode is None else families.Triangular(low, self.mode, high)
        if self.distribution == "beta":
            return families.Beta(self.mean, self.standard_deviation, low, high)
        whole = _BY_MOMENTS[self.distribution](self.mean, self.standard_deviation)
        return whole if self.min is None and self.max is None else families.Truncated(whole, low, high)

    @cached_property
    def expected(self) -> float:
        """The mean of what is drawn, which truncation moves away from `mean`."""
        if isinstance(self.family, families.Truncated):
            z = np.linspace(-8, 8, 161)
            values = self.family.quantile(special.ndtr(z), special.ndtr(-z))
            return float(np.average(values, weights=np.exp(-z * z / 2)))
        if self.mean is not None:
            return self.mean
        points = [point for point in (self.min, self.mode, self.max) if point is not None]
        return sum(points) / len(points)

    @property
    def standard_deviation(self) -> float | None:
        """As written, by `sd` or by `cov`."""
        return self.sd if self.cov is None or self.mean is None else self.cov * self.mean

    @property
    def _limits(self) -> tuple[float, float]:
        return -math.inf if self.min is None else self.min, math.inf if self.max is None else self.max

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        self._check_fields()
        low, high = self._limits
        if low > high:
            raise FieldError("min", f"is {low:g}, above max ({high:g}); swap them")
        if self.mode is not None and not low <= self.mode <= high:
            raise FieldError("mode", f"is {self.mode:g}; put it between min ({low:g}) and max ({high:g})")
        if self.mean is not None:
            self._check_moments(self.mean)
        if isinstance(self.family, families.Truncated) and self.family.kept < _LEAST_KEPT:
            raise FieldError(
                "max" if self.min is None or self.family.whole.cdf(high) < 0.5 else "min",
                "cuts off all but a millionth of the distribution; widen the limits or move the mean",
            )
        return self

    def _check_fields(self) -> None:
        name = self.distribution
        needed = {
            "uniform": ("min", "max"),
            "triangular": ("min", "mode", "max"),
            "beta": ("mean", "min", "max"),
        }.get(name, ("mean",))
        by_moments = "mean" in needed
        allowed = (*needed, "cov", "sd", "min", "max") if by_moments else needed
        takes = f"{name} takes {', '.join(needed)}" + (" and either cov or sd" if by_moments else " only")
        for field in ("mean", "cov", "sd", "mode"):
            if field not in allowed and getattr(self, field) is not None:
                raise FieldError(field, f"does not apply: {takes}; remove it")
        for field in needed:
            if getattr(self, field) is None:
                raise FieldError(field, f"is missing: {takes}")
        if by_moments and self.cov is None and self.sd is None:
            raise FieldError("cov", f"is missing: {takes}")
        if self.cov is not None and self.sd is not None:
            raise FieldError("sd", "is given beside cov; keep one of them")

    def _check_moments(self, mean: float) -> None:
        name, (low, high) = self.distribution, self._limits
        sd = self.standard_deviation or 0.0
        scatter = "sd" if self.cov is None else "cov"
        if mean <= 0 and self.cov is not None:
            raise FieldError("mean", f"is {mean:g}, but cov needs a positive mean; raise it, or give sd instead")
        if mean <= 0 and name in _POSITIVE:
            raise FieldError("mean", f"is {mean:g}, but {name} needs a positive mean: the variable's own")
        if (self.cov is not None or name in _POSITIVE) and sd > _LARGEST_COV * mean:
            raise FieldError(
                scatter,
                f"makes a coefficient of variation of {sd / mean:g}, above {_LARGEST_COV:g}; "
                "cov is a fraction, so write 0.18 for 18 %",
            )
        if (name == "beta" or sd == 0 or low == high) and not low <= mean <= high:
            raise FieldError("mean", f"is {mean:g}; put it between min ({low:g}) and max ({high:g})")
        if name == "beta" and sd > 0 and sd**2 >= (mean - low) * (high - mean):
            most = math.sqrt((mean - low) * (high - mean))
            raise FieldError(
                scatter,
                f"makes a standard deviation of {sd:g}; a beta with this mean, min and max needs less than {most:g}",
            )
        # Below these, shape parameters grow past what the special functions resolve.
        least = {"beta": 1e-4 * (high - low), "gamma": 1e-4 * mean, "weibull": 1e-4 * mean}.get(name, 0.0)
        if 0 < sd < max(least, 1e-15 * abs(mean), 1e-30):
            raise FieldError(scatter, f"is too small to compute for {name}; write 0 for a constant")


Quantity = float | Distribution


def scatters(quantity: Quantity | None) -> TypeGuard[Distribution]:
    """Whether an input is random, which a distribution with no scatter is not."""
    return isinstance(quantity, Distribution) and quantity.family is not None


def expected(quantity: Quantity) -> float:
    """An input's mean."""
    return quantity.expected if isinstance(quantity, Distribution) else quantity
