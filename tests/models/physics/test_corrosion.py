import math

import numpy as np
import pytest
from scipy import integrate

from models.physics import corrosion


def area_outside_the_pit(x):
    """Of a bar of unit diameter, by integrating chords: a disc of radius x is removed about a point on its edge."""

    def chord(y):
        return 2 * max(math.sqrt(y * (1 - y)) - math.sqrt(max(x * x - y * y, 0)), 0)

    return integrate.quad(chord, 0, 1, points=[x * x, x], epsabs=1e-12)[0]


@pytest.mark.parametrize("x", [0, 1e-4, 0.1, 0.5, 1 / math.sqrt(2), 0.9, 0.999, 1])
def test_the_pitted_area_is_what_geometry_leaves(x):
    assert corrosion.pitted_area_share(x) == pytest.approx(area_outside_the_pit(x) / (math.pi / 4), abs=1e-10)


def test_a_pit_deeper_than_the_bar_leaves_no_steel():
    assert corrosion.pitted_area_share(7.0) == 0
    assert corrosion.general_area_share(0.7) == 0


def test_the_pitted_area_only_falls_and_never_goes_under_the_screens_bound():
    x = np.linspace(0, 1.1, 200_001)
    share = corrosion.pitted_area_share(x)
    assert np.all(np.diff(share) <= 0)
    assert np.all(share >= corrosion.least_pitted_area_share(x) - 1e-13)


@pytest.mark.parametrize("exponent", [0, -0.29, -1 + 1e-15])
@pytest.mark.parametrize("years", [0, 0.4, 1, 2, 100])
def test_integrated_decay_is_the_integral_of_the_falling_rate(exponent, years):
    later = integrate.quad(lambda t: 0.85 * t**exponent, 1, max(years, 1))[0]
    assert corrosion.integrated_years(years, 1 + exponent) == pytest.approx(min(years, 1) + later)


def test_the_printed_decay_understates_the_loss_by_up_to_29_percent():
    years = np.geomspace(0.1, 1e9, 500)
    shortfall = 1 - corrosion.instantaneous_years(years, 0.71) / corrosion.integrated_years(years, 0.71)
    assert (shortfall.min(), shortfall.max()) == pytest.approx((0, 0.29), abs=1e-4)
