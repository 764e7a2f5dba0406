"""The answers that come back over HTTP, from real workers, on both set-ups."""

import json

import numpy as np
import pytest
from scipy import stats

from tests.harness import running_service
from tests.harness.bodies import endless, sized, small
from tests.models.requests import ROOT, example, result_of

EXPECTED = {path.stem: json.loads(path.read_text()) for path in (ROOT / "tests" / "expected").glob("*.json")}

# The chance that a correct engine fails any one of all these comparisons, shared out by Bonferroni's rule.
FALSE_ALARM = 1e-3
COMPARISONS = sum(len(curve) for answer in EXPECTED.values() for curve in answer["pf"].values())


@pytest.fixture(scope="module")
def production_service():
    with running_service("production", workers=2) as service:
        yield service


@pytest.fixture
def service(setup_name, request):
    return request.getfixturevalue(f"{setup_name}_service")


def disagreeing_years(pf, samples, answer, state):
    """Fisher's exact test: if both estimate one pf, our share of all the failures is hypergeometric."""
    ours = np.rint(np.array(pf) * samples)
    theirs = np.rint(np.array(answer["pf"][state]) * answer["samples"])
    law = stats.hypergeom(samples + answer["samples"], ours + theirs, samples)
    p_values = 2 * np.minimum(law.cdf(ours), law.sf(ours - 1))
    return [year for year, p in zip(answer["years"], p_values, strict=True) if not p > FALSE_ALARM / COMPARISONS]


@pytest.mark.parametrize("name", ["beam_intense", "beam_intense_43mm", "beam_normal", "girder"])
def test_an_example_agrees_with_a_separate_implementation_at_every_year(service, name):
    request, answer = example(name), EXPECTED[name]
    result = service.run(request)
    assert result["years"] == answer["years"]
    assert result["samples"] == request["method"]["samples"]
    for state in answer["pf"]:
        assert disagreeing_years(result["limit_states"][state]["pf"], result["samples"], answer, state) == []


def test_that_comparison_notices_an_error_of_three_per_cent():
    answer = EXPECTED["girder"]
    assert disagreeing_years(1.03 * np.array(answer["pf"]["system"]), 1_000_000, answer, "system")


def test_two_workers_give_exactly_what_one_process_gives(service):
    request = sized("girder", 300_000)
    assert service.client.post("/v1/analyses/validate", json=request).json()["cost"]["chunks"] > 2
    assert service.run(request) == result_of(request).model_dump(mode="json")


def test_the_stored_request_repeats_an_analysis_that_had_no_seed(service):
    request = small()
    del request["seed"]
    first = service.submit(request)
    assert service.run(service.client.get(first["links"]["request"]).json()) == service.result(first)


def test_a_small_analysis_passes_a_huge_one_whose_events_run_until_it_is_cancelled(service):
    huge, events = service.submit(endless()), []
    try:
        with service.client.stream("GET", huge["links"]["events"]) as stream:
            for line in stream.iter_lines():
                if line.startswith("data: "):
                    events.append(json.loads(line.removeprefix("data: ")))
                    if events[-1]["progress"] > 0 and events[-1]["status"] == "running":
                        assert service.run(small())["samples"] == 2000
                        service.client.post(huge["links"]["cancel"])
    finally:
        service.client.delete(huge["links"]["self"])
    progress = [event["progress"] for event in events]
    assert progress == sorted(progress)
    assert 0 < progress[-1] < 0.5
    assert [event["status"] for event in events[-2:]] == ["running", "cancelled"]
