"""How fast steel corrodes, and what is left of a bar. A relative depth is a depth over the bar's diameter."""

import math

import numpy as np

from models.numerics.arrays import Real
from models.numerics.compiled import law
from models.numerics.elementary import arcsin, expm1, larger, log, select, smaller

FARADAY_MM_PER_YEAR = 0.0116
"""Mean penetration at 1 µA/cm²."""

_TEST_BAR_MM2 = 8 * 125
_RATE_AFTER_FIRST_YEAR = 0.85


def vu_stewart_current_ua_per_cm2(water_cement_ratio: Real, cover_mm: Real) -> Real:
    """Current density at the start of corrosion (Vu & Stewart)."""
    return 37.8 * np.exp(-1.64 * np.log(1 - water_cement_ratio)) / cover_mm


@law
def integrated_years(corroding_years: Real, power: float) -> Real:
    """Years at the first rate that corrode as much as the falling rate has. `power` is 1 + the decay exponent."""
    later = expm1(power * log(larger(corroding_years, 1.0))) * (_RATE_AFTER_FIRST_YEAR / power)
    return smaller(corroding_years, 1.0) + later


@law
def instantaneous_years(corroding_years: Real, power: float) -> Real:
    """As `integrated_years`, but taking today's rate for all the time elapsed, as the papers print it."""
    later = _RATE_AFTER_FIRST_YEAR * (1.0 + expm1(power * log(larger(corroding_years, 1.0))))
    return select(corroding_years <= 1.0, corroding_years, larger(later, 1.0))


def pit_size_shift(gumbel_scale: float, diameter_mm: float, length_mm: float) -> float:
    """How much the pitting factor of a length of bar exceeds that of the 8 × 125 mm test bar."""
    return gumbel_scale * math.log(diameter_mm * length_mm / _TEST_BAR_MM2)


def bar_area_mm2(diameter_mm: Real) -> Real:
    return np.pi / 4 * diameter_mm**2


@law
def general_area_share(relative_penetration: Real) -> Real:
    """The share of a bar's area that uniform corrosion leaves."""
    core = larger(1.0 - 2.0 * relative_penetration, 0.0)
    return core * core


@law
def pitted_area_share(relative_depth: Real) -> Real:
    """The share of a bar's area that a hemispherical pit leaves (Val & Melchers), without branches."""
    x = smaller(relative_depth, 1.0)
    angle = arcsin(x)
    lost = angle + 2.0 * x * x * (np.pi / 2 - angle) - x * np.sqrt((1.0 - x) * (1.0 + x))
    return larger(1.0 - (2 / np.pi) * lost, 0.0)


@law
def least_pitted_area_share(relative_depth: Real) -> Real:
    """A cheap floor under `pitted_area_share`: the pit is never more than a half disc."""
    return larger(1.0 - 2.0 * relative_depth * relative_depth, 0.0)


@law
def yield_force_n(
    intact_mm2: Real, area_share: Real, yield_strength_mpa: Real, yield_loss_factor: Real
) -> Real:
    """What corroded steel carries, its yield strength falling in step with the area lost."""
    return (
        intact_mm2
        * area_share
        * yield_strength_mpa
        * larger(1.0 - yield_loss_factor * (1.0 - area_share), 0.0)
    )
