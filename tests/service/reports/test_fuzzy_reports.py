import csv
import io
import json
import re
from functools import cache

import pytest

from models.analyses import registry
from models.analyses.local import run_here
from service.reports import render_csv, render_html, render_text
from service.reports.kinds import presenter_for
from tests.models.fuzzy.beams import triangular
from tests.models.requests import REMOVE, accepted, example
from tests.service.reports.test_page import Page

CRITICAL = "/initiation/critical_chloride"
SMALL = {"/method/samples": 4000, "/time/step_years": 20, "/alpha_levels": 3}
REQUESTS = {
    "beam": example("fuzzy"),
    "maybe never": example("fuzzy", {CRITICAL: triangular(0.6, 0.9, 3.2), "/cracking": REMOVE}),
    "never": example("fuzzy", {CRITICAL: 9}),
    "bands": example("fuzzy_random_beam", SMALL | {"/target_beta": 2}),
    "none fail": example("fuzzy_random_beam", SMALL | {"/loads": {"dead_kn_per_m": 1}, "/target_beta": 5}),
    "exact": example("durability_cracking", {"/bar/cover_mm": triangular(40, 50, 60)}),
    "limits": example("durability_cohesive", SMALL | {"/initiation/surface_chloride/mean": triangular(1, 2, 3)}),
}


@cache
def stored(case):
    request = accepted(REQUESTS[case])
    return json.loads(json.dumps([request, run_here(registry.load(request)).model_dump(mode="json")]))


def text(case):
    return " ".join(render_text(*stored(case)).split())


def rows(case):
    return list(csv.DictReader(io.StringIO(render_csv(*stored(case)))))


@pytest.mark.parametrize(
    ("case", "charts"), [("beam", 5), ("maybe never", 4), ("never", 2), ("bands", 8), ("none fail", 6), ("exact", 2)]
)
def test_a_page_has_the_charts_that_apply_and_no_undefined_number(case, charts):
    page = Page(render_html(*stored(case)))
    assert page.tags.count("svg") == charts
    assert not re.search(r"\b(nan|inf|None)\b", page.text)
    assert "fuzzy triangular" in page.text


def test_the_table_of_lives_rounds_each_end_outwards():
    lives = stored("beam")[1]["service_lives"][0]["end_of_life_years"]
    assert (round(lives["pessimistic"], 2), round(lives["optimistic"], 2)) == (59.12, 257.24)
    assert "Whichever is first 0.05 59.1 258" in text("beam")
    assert "unsafe side of the peak" in text("beam")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("maybe never", "at the earliest, and possibly never"),
        ("never", "never reaches its end of life"),
        ("none fail", "is unknown; take more samples"),
        ("exact", "the probability of cracking by year 100 is 1"),
        ("limits", "service life against a 0.3 mm crack"),
    ],
)
def test_the_answer_says_no_more_than_is_known(case, words):
    assert words in text(case)


@pytest.mark.parametrize(
    ("case", "column", "read"),
    [
        ("beam", "pessimistic_life_years", lambda result: result["outputs"]["end_of_life_years"]),
        ("bands", "worst_service_life_years", lambda r: r["fuzzy"]["limit_states"]["system"]["service_life_years"]),
    ],
)
def test_a_sweep_tabulates_the_shortest_life(case, column, read):
    vary = [{"pointer": "/member/bars/0/count", "values": [4]}]
    request = accepted({"kind": "sweep", "base": REQUESTS[case], "vary": vary})
    table = csv.DictReader(io.StringIO(render_csv(request, run_here(registry.load(request)).model_dump(mode="json"))))
    assert float(next(table)[f"case_{column}"]) == read(stored(case)[1])["lower"][0]


def test_a_sweep_gives_a_worst_pf_that_no_sample_reached_as_its_bound():
    worst = presenter_for(*stored("none fail")).comparison().headlines[-1]
    # With no failure in 4,000, the upper bound is 1 − 0.025^(1/4000) = 9.218e-4.
    assert (worst.column, worst.value, worst.text) == ("worst_final_pf", 0, "< 9.22e-4")


def test_the_csv_has_a_row_for_each_cut_and_an_empty_cell_for_never():
    result, table = stored("maybe never")[1], rows("maybe never")
    assert list(table[0]) == ["output", "year", "alpha_level", "lower", "upper", "centroid"]
    assert len(table) == 11 * (4 + 2 * 21)
    assert (table[0]["output"], table[0]["year"], table[0]["upper"]) == ("initiation_years", "", "")
    last = result["remaining"]["moment_capacity_knm"][-1]
    assert [float(row["lower"]) for row in table[-11:]] == last["lower"]
    assert {(row["year"], float(row["centroid"])) for row in table[-11:]} == {("100.0", last["centroid"])}


@pytest.mark.parametrize(
    ("case", "column", "bands"),
    [
        ("bands", "system", lambda states: states["system"]),
        ("limits", "crack_width_0.5mm", lambda states: states["crack_width_by_limit"][1]),
    ],
)
def test_the_bands_follow_the_columns_of_the_crisp_result(case, column, bands):
    request, result = stored(case)
    crisp = render_csv(request, {name: part for name, part in result.items() if name != "fuzzy"}).splitlines()
    assert all(
        line.startswith(f"{old},") for old, line in zip(crisp, render_csv(request, result).splitlines(), strict=True)
    )
    upper = bands(result["fuzzy"]["limit_states"])["pf"]["upper"][1]
    assert [float(row[f"{column}_pf_max_alpha_0.5"]) for row in rows(case)] == upper
