"""The compiled parts of the rare-event solvers against plain NumPy and SciPy."""

import numpy as np
import pytest
from scipy import ndimage, special, stats

from models.solvers.rare import fitting, search
from models.solvers.rare.chains import Chains, Level
from models.solvers.rare.draws import Draws
from models.solvers.rare.mixture import Bump, Component, Density, by_site
from models.solvers.rare.problem import Sites
from tests.models.solvers.known_problems import Known


def test_chains_move_as_conditional_sampling_does():
    problem, level = Known(3, [lambda u, step: 1 - u[0] - u[1]], None), Level(None, 0, 0.5, 0.6)
    seeds = abs(np.random.default_rng(0).standard_normal((3, 37))) + 0.3
    before = seeds.copy()
    states, margins = Chains(problem, 0, level, Draws(1, "moves")).run(seeds, 1 - seeds[0] - seeds[1], 4)

    draws, plain = Draws(1, "moves"), [seeds]
    for _ in range(4):
        tried = 0.8 * plain[-1] + 0.6 * draws.normals(3, 37)
        plain.append(np.where(tried[0] + tried[1] >= 0.5, tried, plain[-1]))
    np.testing.assert_allclose(states, np.hstack(plain[1:]), atol=1e-14)
    np.testing.assert_allclose(margins, 1 - states[0] - states[1], atol=1e-14)
    np.testing.assert_array_equal(seeds, before)


@pytest.mark.parametrize("scale", [1, 300])
def test_a_bump_has_the_density_of_a_shift_at_any_one_site(scale):
    rng = np.random.default_rng(0)
    shift, shares, local = 3 * rng.standard_normal(4), rng.dirichlet(np.ones(7)), scale * rng.normal(size=(4, 7, 45))
    terms = (stats.norm.logpdf(local, shift[:, None, None]) - stats.norm.logpdf(local)).sum(axis=0)
    terms += np.log(shares)[:, None]

    log_ratios, chances = by_site(shift, shares, local)
    np.testing.assert_allclose(log_ratios, special.logsumexp(terms, axis=0), atol=1e-9)
    np.testing.assert_allclose(chances, special.softmax(terms, axis=0), atol=1e-9)


def test_draws_from_a_mixture_with_sites_weigh_back_to_the_standard_normal():
    field = np.array([[0, 1]]), np.array([[1.0, 0.0], [0.6, 0.8], [0.0, 1.0]])
    pits = np.arange(2, 8).reshape(3, 2), np.full((3, 2), 0.5**0.5)
    bump = Bump(shift=[1.5, -1.0], shares=[0.2, 0.3, 0.5])
    mixture = [Component(share=0.6, centre={8: 1.0}, bumps=[bump]), Component(share=0.4, centre={}, bumps=[])]
    density, rng = Density(mixture, [Sites([field, pits], np.arange(3))]), np.random.default_rng(0)
    vectors = rng.standard_normal((9, 200_000))
    density.shift(vectors, rng.standard_normal((density.choices, 200_000)))

    at_pits = -(0.5**0.5) * np.repeat(bump.shares, 2)
    means = 0.6 * np.array([*1.5 * (bump.shares @ field[1]), *at_pits, 1.0])
    weights = np.exp(density.log_weights(vectors))
    assert vectors.mean(axis=1) == pytest.approx(means, abs=0.012)
    assert weights.mean() == pytest.approx(1, abs=0.01)
    assert (vectors * weights).mean(axis=1) == pytest.approx(0, abs=0.015)


@pytest.mark.parametrize("count", [1, 5, 31, 64])
def test_a_site_shares_its_failures_with_its_neighbours_and_its_twin(count):
    masses, twins = np.random.default_rng(0).random(count), np.arange(count)[::-1].copy()
    smooth = ndimage.uniform_filter1d(masses, count // 16 * 2 + 1, mode="nearest")
    expected = 0.85 * (smooth + smooth[::-1]) / (2 * smooth.sum()) + 0.15 / count
    assert fitting._site_shares(masses, twins) == pytest.approx(expected)


def test_each_copy_in_a_population_is_traced_to_one_distinct_vector():
    rng = np.random.default_rng(0)
    population = rng.standard_normal((3, 20))[:, rng.permutation(np.arange(100) % 20)]
    distinct, copies = search._distinct(population)
    assert distinct.shape == (3, 20)
    np.testing.assert_array_equal(distinct[:, copies], population)
