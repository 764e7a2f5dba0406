import pytest
from matplotlib.figure import Figure

from service.reports.span import draw_shares, where_failures_begin


def governing(flexure, shear):
    """Counts of failures in elements 2 m long."""
    failures = sum(flexure) + sum(shear)
    elements = [
        {
            "start_m": 2 * at,
            "end_m": 2 * at + 2,
            "share": (bent + sheared) / failures,
            "flexure_share": bent / failures,
            "shear_share": sheared / failures,
        }
        for at, (bent, sheared) in enumerate(zip(flexure, shear, strict=True))
    ]
    return {"failures": failures, "elements": elements}


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        ([3, 1, 0, 1, 5], "within 2 m of a support, where 80 %"),
        ([1, 3, 1, 4, 1], "2 to 4 m from a support, where 70 %"),
        ([0, 3, 4, 3, 0], "within 1 m of mid-span, where 40 %"),
        ([1, 4, 5, 0], "within 2 m of mid-span, where 90 %"),
    ],
)
def test_the_likeliest_place_counts_both_halves_of_the_span(counts, words):
    assert words in where_failures_begin(governing(counts, [0] * len(counts)), 50, 100)


def test_failures_that_are_all_in_shear_make_exactly_100_percent():
    sentence = where_failures_begin(governing([0] * 10, [1] * 10), 50, 100)
    assert "10 of 50 samples failed by year 100: 0 % first in flexure and 100 % first in shear" in sentence


def test_the_plot_stacks_shear_on_flexure():
    axes = Figure().add_subplot()
    draw_shares(axes, governing([0, 2, 0], [3, 1, 4])["elements"])
    flexure, shear = (patch.get_data() for patch in axes.patches)
    assert list(flexure.values) == list(shear.baseline) == pytest.approx([0, 20, 0])
    assert list(shear.values) == pytest.approx([30, 30, 40])
    assert list(shear.edges) == [0, 2, 4, 6]
