import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.reports.numerals import DOWN, UP, fixed, percent, probability, significant


@pytest.mark.parametrize(
    ("value", "text"),
    [(0, "0"), (1, "1"), (0.026249, "0.0262"), (5.8e-5, "5.80e-5"), (0.99996, "0.999960"), (0.5, "0.500")],
)
def test_a_probability_keeps_three_figures_and_its_distance_from_one(value, text):
    assert probability(value) == text


@given(st.floats(1e-300, 1, exclude_max=True))
def test_a_probability_is_never_rounded_to_certainty_and_a_bound_never_inwards(value):
    assert 0 < float(probability(value)) < 1
    assert float(probability(value)) == pytest.approx(value, rel=0.0051, abs=0)
    assert float(probability(value, DOWN)) <= value <= float(probability(value, UP))


@pytest.mark.parametrize(
    ("beta", "target", "text"),
    [(3.7996, 3.8, "3.7996"), (3.803, 3.8, "3.803"), (3.8, 3.8, "3.80"), (3.7161, 3.719, "3.716")],
)
def test_an_index_is_never_rounded_onto_or_across_its_target(beta, target, text):
    assert fixed(beta, 2, marks=[target]) == text


def test_zero_has_no_sign():
    assert fixed(-0.001, 2) == "0.00"


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0 %"), (0.0002, "0.02 %"), (0.314, "31 %"), (0.9996, "99.96 %"), (1, "100 %")]
)
def test_only_none_and_all_are_0_and_100_percent(share, text):
    assert percent(share) == text


def test_significant_figures():
    values = [1234.5, -0.012345, 0.99996, 1.239e-5, -1.239e-5, 0.0]
    assert [significant(value) for value in values] == ["1234", "−0.0123", "1.000", "1.24e-5", "−1.24e-5", "0"]
    assert significant(1.239e-5, rounding=DOWN) == "1.23e-5"
