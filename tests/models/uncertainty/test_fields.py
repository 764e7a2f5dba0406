import numpy as np
import pytest

from models.uncertainty.fields import field_basis


@pytest.mark.parametrize("points", [2, 31, 200])
@pytest.mark.parametrize("length_m", [0.001, 0.3, 2, 1e6])
def test_a_field_has_unit_variance_and_the_stated_correlation(points, length_m):
    centres = np.arange(points) * 9.1 / points
    basis = field_basis(points, 9.1 / points, length_m)

    np.testing.assert_allclose(np.sum(basis**2, axis=1), 1, atol=1e-12)
    np.testing.assert_allclose(basis @ basis.T, np.exp(-(((centres[:, None] - centres) / length_m) ** 2)), atol=2e-5)


def test_the_same_variates_give_a_field_that_moves_smoothly_with_the_length():
    z = np.random.default_rng(0).standard_normal(31)
    bases = [field_basis(31, 0.3, length) for length in np.geomspace(0.3, 20, 150)]
    fields = np.array([basis @ z[: basis.shape[1]] for basis in bases])
    assert np.abs(np.diff(fields, axis=0)).max() < 0.15
