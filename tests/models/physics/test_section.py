import numpy as np
import pytest

from models.physics import demand, section


def test_a_rectangle_meets_the_reference_moment():
    assert section.rectangle_moment_nmm(1256.64 * 400, 440, 300, 30, 1 / 1.7) == pytest.approx(204.65e6, rel=1e-4)


@pytest.mark.parametrize("block_mm", [40, 100, 260])
def test_a_tee_carries_the_moment_of_its_stress_block(block_mm):
    fibres = (np.arange(100 * block_mm) + 0.5) / 100
    forces = 0.85 * 30 * np.where(fibres < 100, 900, 300) / 100
    moment = section.tee_moment_nmm(forces.sum(), 600, 300, 900, 100, 30, 1 / 1.7)

    assert moment == pytest.approx(np.sum(forces * (600 - fibres)))
    beta_1 = 0.85 - 0.05 * 2 / 7
    assert section.neutral_axis_mm(forces.sum(), 300, 900, 100, 30, 1 / 1.7) == pytest.approx(block_mm / beta_1)


def test_shear_is_the_concretes_and_the_stirrups():
    assert section.shear_capacity_n(80_000, 500, 300, 200, 36) == pytest.approx(150_000 + 200_000)


def test_one_element_is_the_classical_check_at_mid_span_and_support():
    near, far = demand.element_offsets(1)
    assert demand.moment_knm(near, 10, 20, 100).item() == 20 * 100 / 8 + 100
    assert demand.shear_kn(far, 10, 20, 50).item() == 20 * 10 / 2 + 50


def test_each_element_takes_the_largest_demand_within_it():
    near, far = demand.element_offsets(4)
    assert demand.moment_knm(near, 8, 10, 0).ravel().tolist() == [60, 80, 80, 60]
    assert demand.shear_kn(far, 8, 10, 100).ravel().tolist() == [140, 95, 95, 140]
