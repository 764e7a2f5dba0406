import numpy as np
import pytest
from scipy import special

from models.uncertainty.distribution import Distribution
from models.uncertainty.sampler import Variable
from tests.models.reliability.plain import from_normal, is_truncated, mean_of, scipy_law, sd_of

BY_MOMENTS = ["normal", "lognormal", "gumbel", "gumbel_min", "gamma", "weibull"]
SPECS = [
    *({"distribution": name, "mean": 8.0, "cov": cov} for name in BY_MOMENTS for cov in (0.01, 0.3, 1.5)),
    *({"distribution": name, "mean": 8.0, "sd": 2.0, "min": 7.0, "max": 12.0} for name in BY_MOMENTS),
    {"distribution": "normal", "mean": 2.7, "cov": 0.75, "min": 0.0},
    {"distribution": "normal", "mean": -3.0, "sd": 1.0, "min": 0.0},
    {"distribution": "gamma", "mean": 8.0, "cov": 0.6, "max": 5.0},
    {"distribution": "gamma", "mean": 8.0, "cov": 5.0},
    {"distribution": "beta", "mean": 0.6, "sd": 0.15, "min": 0.2, "max": 2.0},
    {"distribution": "beta", "mean": 0.5, "sd": 0.49, "min": 0.0, "max": 1.0},
    {"distribution": "uniform", "min": 2.0, "max": 5.0},
    {"distribution": "triangular", "min": 1.0, "mode": 2.0, "max": 6.0},
    {"distribution": "triangular", "min": 1.0, "mode": 1.0, "max": 6.0},
    {"distribution": "triangular", "min": 1.0, "mode": 6.0, "max": 6.0},
]
every_spec = pytest.mark.parametrize("spec", SPECS, ids=lambda spec: "-".join(map(str, spec.values())))


def variable(spec):
    return Variable("/x", Distribution.model_validate(spec).family, -np.inf, np.inf, None)


@every_spec
def test_quantiles_are_scipys_on_and_off_the_table(spec):
    reach = 5 if is_truncated(spec) else 7
    z = np.linspace(-reach, reach, 3001)
    expected = pytest.approx(from_normal(spec, z), rel=1e-7, abs=1e-7)
    assert variable(spec).from_normal(z.copy()) == expected
    assert variable(spec).from_logistic(special.log_ndtr(z) - special.log_ndtr(-z)) == expected


@every_spec
def test_a_larger_variate_never_gives_a_smaller_value(spec):
    values = variable(spec).from_normal(np.linspace(-8, 8, 50_001))
    assert np.all(np.diff(values) >= -1e-13 * np.abs(values[1:]) - 1e-300)


@every_spec
def test_the_moments_are_the_variables_own(spec):
    z = np.linspace(-9, 9, 20_001)
    values, weights = variable(spec).from_normal(z.copy()), np.exp(-z * z / 2)
    mean = np.average(values, weights=weights)

    assert mean == pytest.approx(mean_of(spec), rel=1e-5)
    assert Distribution.model_validate(spec).expected == pytest.approx(mean, rel=1e-5)
    if "mean" in spec and not is_truncated(spec):
        assert np.sqrt(np.average((values - mean) ** 2, weights=weights)) == pytest.approx(sd_of(spec), rel=1e-5)


@pytest.mark.parametrize("spec", [spec for spec in SPECS if not is_truncated(spec)])
def test_the_cdf_is_scipys(spec):
    family, points = Distribution.model_validate(spec).family, [-np.inf, -1, 0, 0.5, 1.5, 4, 8, 20, np.inf]
    with np.errstate(over="ignore"):
        assert [family.cdf(x) for x in points] == pytest.approx(scipy_law(spec).cdf(points), abs=1e-9)


@pytest.mark.parametrize(
    "spec",
    [
        {"distribution": "gamma", "mean": 3.0, "cov": 0.0},
        {"distribution": "beta", "mean": 3.0, "sd": 0.0, "min": 0.0, "max": 4.0},
        {"distribution": "uniform", "min": 3.0, "max": 3.0},
        {"distribution": "triangular", "min": 3.0, "mode": 3.0, "max": 3.0},
    ],
)
def test_zero_scatter_means_a_constant(spec):
    parsed = Distribution.model_validate(spec)
    assert (parsed.family, parsed.expected) == (None, 3)
