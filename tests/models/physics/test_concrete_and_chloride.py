import math

import numpy as np
import pytest

from models.physics import chloride, concrete


@pytest.mark.parametrize(
    ("cement", "aggregate", "ratio"),
    [(525, "crushed", 0.66589), (525, "round", 0.63211), (425, "crushed", 0.61781), (425, "round", 0.57909)],
)
def test_mix_curves_give_the_reference_ratios(cement, aggregate, ratio):
    assert concrete.mix_curve_water_cement_ratio(27.6, cement, aggregate) == pytest.approx(ratio, abs=1e-5)


def test_concrete_younger_than_28_days_has_its_28_day_strength():
    assert concrete.aci_209_gain(np.array([0, 28 / 365.25, 1e9])) == pytest.approx([28 / 27.8, 28 / 27.8, 1 / 0.85])


def onset(cover, diffusion, surface, critical, initial=0.0):
    return chloride.initiation_years(cover, diffusion, chloride.front(surface, critical, initial))


def test_fick_meets_the_reference_times():
    assert onset(50.0, 30.0, 3.0, 0.9) == pytest.approx(38.789, rel=1e-4)
    diffusion = chloride.thoft_christensen_diffusion_mm2_per_year(0.4, 27.9)
    assert diffusion == pytest.approx(611.42, rel=1e-4)
    assert onset(50.0, diffusion, 0.18, 0.15) == pytest.approx(46.170, rel=1e-4)


def test_at_initiation_the_profile_holds_the_critical_content_at_the_bar():
    years = onset(40.0, 60.0, 2.5, 0.8, 0.3)
    assert 0.3 + 2.2 * math.erfc(40 / (2 * math.sqrt(60 * years))) == pytest.approx(0.8)


@pytest.mark.parametrize("as_given", [float, lambda value: np.full((1, 3), float(value))])
@pytest.mark.parametrize(
    ("surface", "critical", "initial", "years"),
    [
        (3, 1, 1, 0),
        (0, 1, 2, 0),
        (0, 0, 0, 0),
        (1, 1, 0, math.inf),
        (0, 1, 0, math.inf),
        (0.2, 1, 0.5, math.inf),
    ],
)
def test_corrosion_starts_at_once_or_never_at_the_limits(surface, critical, initial, years, as_given):
    assert np.all(onset(50.0, 30.0, as_given(surface), critical, initial) == years)
