import numpy as np
import pytest
from scipy import special, stats

from models.uncertainty.streams import _EDGES, Stream, splitmix64


def test_the_bits_are_those_of_javas_splittable_random():
    # From new java.util.SplittableRandom(1234567L).nextLong(), which is SplitMix64.
    expected = {
        0: 6457827717110365317,
        1: 3203168211198807973,
        2: 9817491932198370423,
        999: 10030585410161024095,
    }
    with np.errstate(over="ignore"):
        assert {index: splitmix64(np.uint64(1234567), index) for index in expected} == expected


def test_the_ziggurats_layers_have_equal_areas():
    heights = np.exp(-(_EDGES**2) / 2)
    base = _EDGES[1] * heights[1] + np.sqrt(2 * np.pi) * special.ndtr(-_EDGES[1])
    assert len(_EDGES) == 1025
    assert _EDGES[1:-1] * np.diff(heights[1:]) == pytest.approx(base, rel=1e-9)


def test_normals_follow_their_law_far_into_both_tails():
    samples, edges = 200_000_000, np.linspace(-5.5, 5.5, 221)
    counts = np.zeros(len(edges) + 1)
    for seed in range(samples // 1_000_000):
        z = Stream(seed, 0, 1_000_000).normals("x", 1)[0]
        counts += np.bincount(np.clip(z * 20 + 111, 0, len(edges)).astype(np.intp), minlength=len(counts))
    expected = samples * np.diff(special.ndtr([-np.inf, *edges, np.inf]))

    assert stats.chisquare(counts, expected).pvalue > 1e-3
    for tail in (
        slice(0, 11),
        slice(0, 21),
        slice(0, 31),
        slice(-31, None),
        slice(-21, None),
        slice(-11, None),
    ):
        assert abs(counts[tail].sum() - expected[tail].sum()) < 4 * np.sqrt(expected[tail].sum())


def test_inputs_components_seeds_and_neighbouring_samples_are_independent():
    n = 400_000
    rows = [*Stream(1, 0, n).normals("a", 3), Stream(1, 0, n).normals("b", 1)[0]]
    rows += [Stream(2, 0, n).normals("a", 1)[0], Stream(1, 1, n + 1).normals("a", 1)[0]]
    for values in (np.array(rows), np.square(rows)):
        assert np.abs(np.corrcoef(values) - np.eye(len(rows))).max() < 4 / np.sqrt(n)


def test_a_samples_variates_do_not_depend_on_its_block_or_on_how_many_are_asked_for():
    whole = Stream(3, 0, 5000).normals("a", 4)
    np.testing.assert_array_equal(Stream(3, 1237, 4001).normals("a", 2), whole[:2, 1237:4001])


def test_logistics_follow_their_law_and_the_largest_is_found_without_them():
    stream, samples = Stream(5, 100, 50_100), np.arange(50_000)
    run = stream.logistics("pits", np.full(50_000, 2), 4, samples)

    assert stats.kstest(run.ravel(), "logistic").pvalue > 1e-3
    assert np.abs(np.corrcoef(run) - np.eye(4)).max() < 0.02
    np.testing.assert_allclose(stream.largest_logistics("pits", 3, 4, samples)[2], run.max(axis=0), atol=1e-13)
