import csv
import io
import re

import pytest

from models.analyses.registry import kinds
from service.reports import render_csv, render_html, render_text
from service.reports.inputs import described, input_groups
from service.reports.kinds import presenter_type
from service.reports.labels import pointer_labels
from service.reports.presenter import Presenter
from tests.models.requests import accepted, example, result_of

COVER = "/member/bars/0/cover_mm"
BEAM = example("beam_intense", {"/method/samples": 2000, "/time/step_years": 10, "/target_beta": 1.5})


def stored(body):
    request = accepted(body)
    return request, result_of(request).model_dump(mode="json")


def sweep(*vary, base=BEAM):
    return stored({"kind": "sweep", "base": base, "vary": list(vary)})


def words(text):
    return " ".join(text.split())


def rows(pair):
    return list(csv.DictReader(io.StringIO(render_csv(*pair))))


def test_a_sweep_names_its_best_and_worst_case_and_plots_every_one():
    pair = sweep({"pointer": f"{COVER}/mean", "values": [70, 90, 50]})
    assert re.search(
        r"service life is highest in case 2 \(mean cover 90 mm\), at \S+ years, and lowest in case 3",
        words(render_text(*pair)),
    )
    page = words(render_html(*pair))
    (plot,) = re.findall("<svg.*?</svg>", page)
    assert all(f"{case}: mean cover {cover} mm" in plot for case, cover in enumerate([70, 90, 50], 1))
    assert "swept: 70 mm | 90 mm | 50 mm" in page


def test_a_sweeps_csv_is_each_cases_own_table_after_its_values_and_headlines():
    request, result = pair = sweep({"pointer": "/time/horizon_years", "values": [40, 60], "labels": ["a", "b"]})
    table = rows(pair)
    assert list(table[0])[:4] == ["case", "/time/horizon_years", "/time/horizon_years label", "case_service_life_years"]
    for number, case in enumerate(result["cases"], 1):
        own, alone = [row for row in table if row["case"] == str(number)], rows((case["request"], case["result"]))
        assert [{name: row[name] for name in alone[0]} for row in own] == alone
        assert {row["/time/horizon_years"] for row in own} == {str(request["vary"][0]["values"][number - 1])}
        assert float(own[0]["case_final_pf"]) == case["result"]["limit_states"]["system"]["pf"][-1]


def test_objects_are_named_by_what_differs_between_them():
    layer = BEAM["member"]["bars"][0]
    pair = sweep({"pointer": "/member/bars/0", "values": [layer, layer | {"count": 3, "diameter_mm": 43}]})
    assert "(count 3, diameter 43 mm)" in words(render_text(*pair))


def test_labels_are_shown_as_text_whatever_they_hold():
    pair = sweep({"pointer": "/initiation/years", "values": [0, 9], "labels": ["<b>$\\x{$", "\x1b[2J"]})
    page = render_html(*pair)
    assert "<b>" not in page
    assert "1: &lt;b&gt;$\\x{$</text>" in page
    assert "\x1b" not in render_text(*pair)


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        ({"pointer": "/name", "values": ["a", "b"]}, "do not differ"),
        ({"pointer": "/method", "values": [{"samples": 9000, "target_cov": 0.3}]}, "finds its own samples"),
        ({"pointer": "/initiation/years", "values": [5]}, "has one case"),
        ({"pointer": "/target_beta", "values": [None, 1, 2]}, "Of the 2 in 3 cases"),
        ({"pointer": "/seed", "values": list(range(17))}, "sampling alone might give this order"),
        ({"pointer": "/loads/dead_kn_per_m", "values": [0, 900]}, "Of the 2 cases"),
        ({"pointer": "/loads/dead_kn_per_m", "values": [0, 900, 901]}, "900 kN/m) and 1 other, at 0"),
    ],
)
def test_odd_sweeps_are_reported_truly(vary, said):
    pair = sweep(vary)
    assert said in words(render_text(*pair))
    assert "<svg" in render_html(*pair)
    assert {row["case"] for row in rows(pair)} == {str(number + 1) for number in range(len(vary["values"]))}


def test_cases_without_a_curve_are_plotted_by_their_headline():
    pair = sweep({"pointer": "/bar/cover_mm", "values": [40, 60]}, base=example("durability_cracking"))
    assert "highest in case 2" in words(render_text(*pair))
    assert "2: cover 60 mm" in re.search("<svg.*</svg>", render_html(*pair))[0]


def test_a_sweep_of_fits_gives_its_unit_after_the_number():
    pair = sweep({"pointer": "/profiles/0/age_years", "values": [10, 20]}, base=example("chloride_fit"))
    assert "median D is highest in case 1 (age 10 years), at 50.0 mm²/year, and lowest" in words(render_text(*pair))


def test_a_sweep_does_not_round_a_confidence_factor_up_to_its_target():
    request, result = sweep({"pointer": "/tolerated_annual_rate", "values": [1e-3, 1e-4]}, base=example("seismic"))
    result["cases"][1]["result"]["since_construction"]["confidence_factor"][-1] = 0.9996
    assert "at 0.9996." in words(render_text(request, result))


def test_every_kind_that_can_be_swept_says_what_to_compare():
    assert [kind for kind in kinds() if presenter_type(kind).comparison is Presenter.comparison] == ["sweep"]


def sensitivity(changes=None, **fields):
    inputs = ["/loads/live_kn_per_m", "/member/bars/0", "/member/section/height_mm"]
    return stored({"kind": "sensitivity", "base": BEAM | (changes or {}), "inputs": inputs, "year": 40} | fields)


def test_a_sensitivity_leads_with_its_largest_effect_and_has_a_tornado_for_beta_and_for_life():
    pair = sensitivity()
    assert "+10 % in the mean of diameter changes β at year 40 most: by +" in words(render_text(*pair))
    for plot in (plots := re.findall("<svg.*?</svg>", render_html(*pair))):
        assert plot.index(">Diameter<") < plot.index(">Cover<")
        assert ">Height<" not in plot
    assert len(plots) == 2


def test_a_sensitivitys_csv_has_a_row_for_each_change():
    _, result = pair = sensitivity()
    table = {(row["input"], row["moment"]): row for row in rows(pair)}
    assert len(table) == 6
    cover = next(item for item in result["inputs"] if item["pointer"] == COVER)
    assert float(table[COVER, "sd"]["beta_change_lower"]) == cover["sd"]["beta_change"]["lower"]
    assert (
        float(table[COVER, "mean"]["service_life_change_years"]) == cover["mean"]["service_life_change_years"]["value"]
    )


def test_a_change_too_large_to_estimate_still_leads_as_a_bound():
    pair = sensitivity({"time": {"horizon_years": 25}}, year=20, relative_change=0.5)
    answer = words(render_text(*pair))
    assert re.search(r"mean of cover changes β at year 20 most: by over \+", answer)
    assert "changes the service life most: by over +" in answer
    assert "only a bound" in render_html(*pair)


def test_a_sensitivity_with_nothing_to_go_on_says_so():
    pair = sensitivity({"target_beta": None}, year=0)
    assert "no change of +10 % has an effect on β at year 0 that can be told" in words(render_text(*pair))
    assert "<svg" not in render_html(*pair)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ({"fuzzy": "triangular", "points": [40, 50, 60]}, "fuzzy triangular (40, 50, 60 mm)"),
        (
            {"distribution": "normal", "cov": 0.1, "mean": {"fuzzy": "triangular", "points": [1, 2, 3]}},
            "normal, mean fuzzy triangular (1, 2, 3 mm), CoV 0.1",
        ),
        (
            {"distribution": "normal", "mean": 5, "sd": 1, "vertical_correlation_length_m": 2},
            "normal, mean 5 mm, sd 1 mm, vertical correlation length 2 m",
        ),
        (list(range(5000)), "5,000 values from 0 to 4999 mm"),
        ([{"id": "a"}] * 148, "148 items, listed in the request"),
        ([[1, 0.5], [0.5, 1]], "1, 0.5 mm; 0.5, 1 mm"),
        ({"file": "f1"}, "file f1"),
    ],
)
def test_every_form_of_input_takes_one_row(value, text):
    (group,) = input_groups({"depth_mm": value})
    assert [(label, words(cell)) for label, cell in group.rows] == [("Depth", text)]


def test_long_lists_of_text_are_cut_short():
    assert described(["a"] * 30).endswith("a and 6 more")


def test_a_place_is_named_by_just_enough_of_its_path():
    pointers = [COVER, "/member/stirrups/cover_mm", "/corrosion/rate/model_error", "/time/step_years", "/a_mpa/mean"]
    assert pointer_labels(pointers) == [
        ("bars 1, cover", "mm"),
        ("stirrups, cover", "mm"),
        ("rate, model error", ""),
        ("step", "years"),
        ("mean a", "MPa"),
    ]
