"""Each limit is far above real use, and names its setting when it is passed."""

from uuid import uuid4

import pytest

from service.analyses.queue_limit import QueueLimit
from service.problems import Refusal
from service.rate_limit import RateLimit
from store.keys import Keys
from store.lifecycle import Plan
from store.queueing import Entry, Submission, enqueue
from tests.harness.bodies import sized, small
from tests.models.requests import example

ANALYSES = "/v1/analyses"


@pytest.fixture
def keys(database):
    return [{"Authorization": f"Bearer {Keys(database).create(name)}"} for name in ("one", "another")]


def test_a_hundred_million_samples_of_the_girder_are_allowed(api):
    assert api.post(ANALYSES, json=sized("girder", 10**8)).status_code == 202


@pytest.mark.parametrize("setup_name", ["embedded"], indirect=True)
@pytest.mark.parametrize(
    ("setting", "value"),
    [("max_samples", 999), ("max_elements", 30), ("max_reported_years", 5), ("max_core_seconds", 0.01)],
)
def test_too_much_work_is_refused_by_the_name_of_its_limit(open_api, problem, setting, value):
    refused = problem(open_api(**{setting: value}).post(ANALYSES, json=example("girder")), 422, "invalid-request")
    assert f"REBARLIFE_{setting.upper()}" in refused["detail"]


@pytest.mark.parametrize("setup_name", ["embedded"], indirect=True)
@pytest.mark.parametrize("path", [ANALYSES, f"{ANALYSES}/validate", "/v1/webhooks"])
def test_nesting_is_limited_by_its_setting(open_api, problem, path):
    api = open_api(max_nesting=8)
    details = [problem(api.post(path, content="[" * n + "]" * n), 422, "invalid-request")["detail"] for n in (8, 9)]
    assert ["REBARLIFE_MAX_NESTING" in detail for detail in details] == [False, True]


def test_a_keys_queue_is_limited_but_a_retry_and_another_key_get_through(open_api, keys, problem):
    api, (one, another) = open_api(max_queued_analyses=2), keys
    first = api.post(ANALYSES, json=small(), headers=one | {"Idempotency-Key": "k"}).json()
    assert api.post(ANALYSES, json=small(), headers=one).status_code == 202

    reply = api.post(ANALYSES, json=small(), headers=one)
    assert "REBARLIFE_MAX_QUEUED_ANALYSES" in problem(reply, 429, "queue-full")["detail"]
    assert int(reply.headers["retry-after"]) > 0
    assert api.post(ANALYSES, json=small(), headers=one | {"Idempotency-Key": "k"}).json() == first
    assert api.post(ANALYSES, json=small(), headers=another).status_code == 202
    api.post(first["links"]["cancel"], headers=one)
    assert api.post(ANALYSES, json=small(), headers=one).status_code == 202


def test_a_keys_request_rate_is_limited_and_no_other_keys(open_api, keys, problem):
    api, (one, another) = open_api(max_requests_per_minute=2), keys
    assert [api.get(ANALYSES, headers=one).status_code for _ in range(2)] == [200, 200]
    reply = api.get(ANALYSES, headers=one)
    assert "REBARLIFE_MAX_REQUESTS_PER_MINUTE" in problem(reply, 429, "rate-limited")["detail"]
    assert 1 <= int(reply.headers["retry-after"]) <= 30
    assert api.get(ANALYSES, headers=another).status_code == api.get("/healthz", headers=one).status_code == 200


def test_the_allowance_comes_back_evenly_and_never_passes_a_minutes_worth():
    clock = [0.0]
    limit = RateLimit(120, lambda: clock[0])

    def allowed():
        return sum(limit.wait_seconds("key") == 0 for _ in range(1000))

    assert (allowed(), limit.wait_seconds("key")) == (120, 0.5)
    clock[0] += 10
    assert allowed() == 20
    clock[0] += 3600
    assert allowed() == 120


def test_a_queue_is_counted_at_every_submission_unless_its_room_is_ample(database):
    moment = [0.0]
    ample, tight = (QueueLimit(database, most, lambda: moment[0]) for most in (2000, 1999))
    for limit in (ample, tight):
        limit.require_room("night")
    one = Submission("toy", None, "{}", Plan("1", [{}], 1), submitter="night")
    with database.writing() as connection:
        enqueue(connection, "default", [Entry(uuid4(), one) for _ in range(2000)])

    ample.require_room("night")
    tight.require_room("desk")
    with pytest.raises(Refusal):
        tight.require_room("night")
    moment[0] = 1.0
    with pytest.raises(Refusal):
        ample.require_room("night")
