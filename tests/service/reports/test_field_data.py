"""The reports of the kinds that turn field data into inputs."""

import csv
import io
import json
import re

import numpy as np
import pytest

from service.reports import render_csv, render_html, render_text
from service.reports.kinds import presenter_for
from tests.models.field_data.simulated import answer, core, grid, survey_request
from tests.models.requests import REMOVE, accepted, example

HOSTILE = "=1+1 <b>$\\x$\x1b"
UNFITTED_CORES = [core(str(i), chloride=[1] * 7, x_m=i) for i in range(8)]
REQUESTS = {
    **{name: example(name) for name in ("chloride_fit", "correlation_fit", "traffic_load", "capacity")},
    "odd cores": {"kind": "chloride_fit", "profiles": [core(HOSTILE), core("b", 5), UNFITTED_CORES[0]]},
    "no core fitted": {"kind": "chloride_fit", "profiles": UNFITTED_CORES[:1]},
    "grid": survey_request(np.random.default_rng(1), grid((8, 1), (5, 1)), [2, 0.1]),
    "no points": {"kind": "correlation_fit", "cores": {"profiles": UNFITTED_CORES, "parameter": "surface_chloride"}},
    "one vehicle": {"kind": "traffic_load", "span_m": 10, "vehicles": [{"axle_loads_kn": [100]}]},
    "no stirrups": example("capacity", {"/member/stirrups": REMOVE, "/losses/stirrups": REMOVE}),
}


def stored(case):
    return accepted(REQUESTS[case]), answer(REQUESTS[case])


def rows(case):
    return list(csv.DictReader(io.StringIO(render_csv(*stored(case)))))


@pytest.mark.parametrize("case", REQUESTS)
def test_every_shape_of_result_can_be_shown(case):
    request, result = stored(case)
    page, text = render_html(request, result), render_text(request, result)
    assert ("<svg" in page) == (case not in ("no points", "one vehicle"))
    assert not re.search(r"\b(nan|None|inf)\b", text + page.partition("<body>")[2])
    assert "<b>" not in page
    assert "\x1b" not in text
    assert render_csv(request, result).partition("\n")[0] == render_csv(*stored(result["kind"])).partition("\n")[0]
    assert presenter_for(request, result).comparison().headlines


@pytest.mark.parametrize(
    ("case", "part"),
    [
        ("chloride_fit", lambda result: result["initiation"]),
        ("correlation_fit", lambda result: result["input"]),
        ("traffic_load", lambda result: result["periods"][-1]["traffic"]),
    ],
)
def test_the_input_in_the_summary_can_be_copied_as_json(case, part):
    request, result = stored(case)
    assert json.loads(re.search(r"\{.*\}", render_text(request, result), re.DOTALL)[0]) == part(result)


def test_the_tables_hold_the_results():
    assert float(rows("chloride_fit")[0]["diffusion_mm2_per_year"]) == pytest.approx(25, rel=1e-3)
    assert not rows("odd cores")[0]["id"].startswith("=")
    assert [row["direction"] for row in rows("grid")] == ["x", "y"]
    assert [row["years"] for row in rows("traffic_load")] == ["25.0", "50.0", "75.0", "100.0"]
    assert rows("one vehicle")[0]["moment_knm_recorded"] == "250.0"
    assert float(rows("capacity")[0]["stirrup_area_loss"]) == pytest.approx(1 - (10.5 / 12.7) ** 2)
    assert all(all(rows(kind)[0].values()) for kind in ("correlation_fit", "traffic_load", "capacity"))


def test_an_interval_is_rounded_outwards():
    request, result = stored("traffic_load")
    result["periods"][0]["shear_kn"]["gumbel"] |= {"lower": 511.9, "upper": 646.1}
    assert "511 to 647" in render_text(request, result)


def test_many_cores_share_charts_and_the_skin_is_mentioned():
    body = {"kind": "chloride_fit", "profiles": [core(str(i)) for i in range(200)], "skin_mm": 6}
    presenter = presenter_for(accepted(body), answer(body))
    each = presenter.sections()[1]
    assert (len(each.charts), len(each.tables[0].rows)) == (30, 200)
    assert "first 180 cores" in each.paragraphs[1]
    assert "200 slices of 200 cores" in presenter.summary().remarks[0]
