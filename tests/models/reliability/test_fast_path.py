"""The fast path against the plain model, on the same draws."""

import numpy as np
import pytest

from models.analyses import registry
from models.analyses.local import run_here
from models.analyses.reliability import tally
from models.analyses.reliability.realise import MemberModel
from models.uncertainty.streams import Stream
from tests.models.reliability.members import plain_on_the_same_draws, random_request
from tests.models.requests import accepted, example

SAMPLES = 300


def fast_fates(request, start, stop):
    model = MemberModel(registry.load(request).request)
    return tally.fates(model, model.realise(Stream(request["seed"], start, stop)), start)


def assert_same_fates(request, fates, plain):
    for row, name in enumerate(registry.load(request).request.limit_states):
        np.testing.assert_array_equal(fates.steps[row], plain.first_failed[name], err_msg=name)
    np.testing.assert_array_equal(fates.initiation_steps, plain.first_failed["initiation"])


def governing_cells(plain):
    """For each sample, every cell that ties for the lowest ratio in the year that the member first fails."""
    ratios = np.concatenate([history[2] for history in plain.history.values()], axis=1)
    for sample, step in enumerate(plain.first_failed["system"]):
        then = ratios[min(step, len(ratios) - 1), :, sample]
        yield [-1] if step == len(ratios) else np.flatnonzero(then <= then.min() + 1e-7)


@pytest.mark.parametrize("seed", range(120))
def test_members_of_every_shape_fail_as_the_plain_model_says(seed):
    request = random_request(seed, SAMPLES)
    plain = plain_on_the_same_draws(request, 0, SAMPLES).run(keep_history=True)
    fates = fast_fates(request, 0, SAMPLES)

    assert np.count_nonzero(plain.first_failed["system"] > 0) > 0, "the member must not simply fail as built"
    assert_same_fates(request, fates, plain)
    assert all(cell in tied for cell, tied in zip(fates.governing, governing_cells(plain), strict=True))

    result = run_here(registry.load(request))
    assert result.years == pytest.approx(plain.years)
    for name, first in plain.first_failed.items():
        counted = [np.mean(first <= step) for step in range(len(plain.years))]
        assert getattr(result.limit_states, name).pf == pytest.approx(counted, abs=1e-12)
    names = {
        "flexure": ("bar_area_mm2", "moment_capacity_knm"),
        "shear": ("stirrup_area_mm2", "shear_capacity_kn"),
    }
    for state, history in plain.history.items():
        for name, values in zip(names[state], history, strict=False):
            least, band = np.maximum(values.min(axis=1), 0), getattr(result.remaining, name)
            if name == "shear_capacity_kn":
                least = np.minimum(least, 10 * np.quantile(least, 0.95, axis=1, keepdims=True))
            assert band.mean == pytest.approx(least.mean(axis=1), rel=1e-6, abs=1e-6)
            assert band.p05 == pytest.approx(np.quantile(least, 0.05, axis=1), rel=1e-6, abs=1e-6)
            assert band.p95 == pytest.approx(np.quantile(least, 0.95, axis=1), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(("name", "samples"), [("beam_intense", 20_000), ("beam_normal", 100_000), ("girder", 2000)])
def test_the_examples_fail_as_the_plain_model_says(name, samples):
    request = accepted(example(name))
    start = 10**10
    plain = plain_on_the_same_draws(request, start, start + samples).run()

    assert np.any(plain.first_failed["system"] < len(plain.years))
    assert_same_fates(request, fast_fates(request, start, start + samples), plain)


def test_a_member_that_its_concrete_saves_for_a_while_fails_in_the_right_year():
    # Strength gain and fast corrosion race each other in the first year, where bisection alone would be early.
    changes = {
        "/member/concrete/strength_mpa": 30,
        "/member/stirrups/spacing_mm": 600,
        "/initiation": {"model": "given", "years": 0},
        "/corrosion/rate/model_error": {"distribution": "uniform", "min": 1, "max": 30},
        "/model_error/shear": {"distribution": "uniform", "min": 1, "max": 1.3},
        "/spatial/elements": 2,
        "/time": {"horizon_years": 3, "step_years": 0.05},
    }
    request = accepted(example("girder", changes))
    plain = plain_on_the_same_draws(request, 0, 2000).run()

    assert len(set(plain.first_failed["shear"])) > 30
    assert_same_fates(request, fast_fates(request, 0, 2000), plain)


@pytest.mark.parametrize(
    ("pointer", "low", "high"),
    [
        ("/member/steel/yield_loss_factor", 0, 2.5),
        ("/member/steel/yield_strength_mpa", 200, 500),
        ("/member/concrete/strength_mpa", 5, 50),
        ("/member/section/effective_depth_mm", 350, 710),
        ("/member/section/width_mm", 60, 700),
        ("/member/section/stress_block_factor", 0.1, 1.5),
        ("/member/bars/0/diameter_mm", 15, 30),
        ("/member/bars/0/cover_mm", 5, 90),
        ("/initiation/years", 0, 200),
    ],
)
def test_a_sample_is_not_cleared_by_the_best_of_its_one_wide_field(pointer, low, high):
    field = {"distribution": "uniform", "min": low, "max": high, "correlation_length_m": 1}
    changes = {"/corrosion/form": "general", "/corrosion/rate/model_error": 3, "/spatial": {"elements": 6}}
    request = accepted(example("beam_intense", changes | {pointer: field}))
    plain = plain_on_the_same_draws(request, 0, 3000).run()

    assert 3 < np.count_nonzero(plain.first_failed["system"] < len(plain.years)) < 2900
    assert_same_fates(request, fast_fates(request, 0, 3000), plain)
