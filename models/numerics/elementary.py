"""Elementary functions for laws: NumPy's on arrays, and branch-free polynomials inside kernels.

A call to the C library stops a compiled loop from vectorising, and costs several times as much as these.
Each polynomial is good to a few units in the last place over the range that its function states.
"""

import math
from typing import Any

import numpy as np
from numba.extending import overload

from models.numerics.arrays import Real
from models.numerics.compiled import INLINED, law


def select(condition: Real, if_true: Real, if_false: Real) -> Real:
    """`np.where`, which in a kernel would allocate an array for each scalar."""
    return np.where(condition, if_true, if_false)


def larger(a: Real, b: Real) -> Real:
    """The larger of two numbers, neither of them NaN."""
    return np.maximum(a, b)


def smaller(a: Real, b: Real) -> Real:
    """The smaller of two numbers, neither of them NaN."""
    return np.minimum(a, b)


def log(x: Real) -> Real:
    """For finite x of at least 1e-300."""
    return np.log(x)


def expm1(x: Real) -> Real:
    """exp(x) − 1, for |x| up to 700."""
    return np.expm1(x)


def exp(x: Real) -> Real:
    """For |x| up to 700."""
    return np.exp(x)


_ATANH = tuple(1 / (2 * k + 1) for k in range(10))
_EXPM1 = tuple(1 / math.factorial(k + 2) for k in range(12))
_LN2 = math.log(2)
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@law
def polynomial(x: Real, coefficients: tuple[float, ...]) -> Real:
    """An even number of coefficients, constant first. Two interleaved Horner chains halve the latency."""
    square = x * x
    count = len(coefficients)
    even, odd = coefficients[count - 2], coefficients[count - 1]
    for k in range(count - 4, -1, -2):
        even = even * square + coefficients[k]
        odd = odd * square + coefficients[k + 1]
    return even + x * odd


def _select(condition: Any, if_true: Any, if_false: Any) -> Any:
    return if_true if condition else if_false


def _larger(a: Any, b: Any) -> Any:
    return a if a > b else b


def _smaller(a: Any, b: Any) -> Any:
    return a if a < b else b


def _log(x: Any) -> Any:
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = float(np.int64(bits - (exponent << 52)).view(np.float64))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent * _LN2 + 2.0 * s * polynomial(s * s, _ATANH)


@law
def _exp_parts(x: float) -> tuple[float, float]:
    """A power of two, and the small rest, such that exp(x) = power × (1 + rest)."""
    doublings = np.floor(x * (1 / _LN2) + 0.5)
    r = x - doublings * _LN2
    power = float(np.int64((np.int64(doublings) + 1023) << 52).view(np.float64))
    return power, r + r * r * polynomial(r, _EXPM1)


def _expm1(x: Any) -> Any:
    power, rest = _exp_parts(x)
    return power * rest + (power - 1.0)


def _exp(x: Any) -> Any:
    power, rest = _exp_parts(x)
    return power * rest + power


def _use_in_kernels(function: Any, scalar: Any) -> None:
    overload(function, jit_options=INLINED, strict=False)(lambda *types: scalar)


_use_in_kernels(select, _select)
_use_in_kernels(larger, _larger)
_use_in_kernels(smaller, _smaller)
_use_in_kernels(log, _log)
_use_in_kernels(expm1, _expm1)
_use_in_kernels(exp, _exp)
