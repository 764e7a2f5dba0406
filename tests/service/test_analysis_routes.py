import csv
import io
import json
from uuid import uuid4

import pytest
import sqlalchemy as sa

from models import ENGINE_VERSION
from store import tables
from store.claims import Claims
from tests.harness.bodies import small
from tests.harness.rows import execute, rows

ANALYSES = "/v1/analyses"
OUTPUTS = ("result", "result_csv", "report")


@pytest.fixture
def links(api):
    return api.post(ANALYSES, json=small()).json()["links"]


def test_the_result_table_and_report_answer_409_until_the_analysis_succeeds(api, links, work, problem):
    for output in OUTPUTS:
        assert "queued" in problem(api.get(links[output]), 409, "no-result")["detail"]
    work()
    analysis = api.get(links["self"]).json()
    assert (analysis["status"], analysis["progress"]) == ("succeeded", 1)
    assert None not in (analysis["started_at"], analysis["finished_at"])

    result, table, report = (api.get(links[output]) for output in OUTPUTS)
    assert result.json()["years"] == [0, 10, 20, 30, 40, 50]
    assert table.headers["content-type"] == "text/csv; charset=utf-8"
    cells = {cell for row in csv.reader(io.StringIO(table.text)) for cell in row}
    assert str(result.json()["limit_states"]["system"]["pf"][-1]) in cells
    assert report.headers["content-type"] == "text/html; charset=utf-8"
    assert small()["name"] in report.text


def test_stored_json_is_served_as_it_is_even_in_a_shape_unknown_today(api, database, links, work):
    work()
    assert {row.format_version for row in rows(database, tables.documents)} == {1}
    old = '{"kind":  "reliability", "retired_field": 1.50}'
    execute(database, tables.documents.update().values(body=old))
    assert api.get(links["request"]).text == api.get(links["result"]).text == old


def test_cancelling_stops_an_analysis_but_leaves_an_ended_one_as_it_is(api, links, work, problem):
    cancelled = api.post(links["cancel"]).json()
    assert cancelled["status"] == "cancelled"
    other = api.post(ANALYSES, json=small()).json()["links"]
    work()
    assert api.post(links["cancel"]).json() == cancelled
    assert api.post(other["cancel"]).json()["status"] == "succeeded"
    assert "cancelled" in problem(api.get(links["result"]), 409, "no-result")["detail"]
    assert api.get(links["request"]).status_code == 200


def test_a_failed_analysis_says_why(api, database, links, problem):
    claims = Claims(database, ENGINE_VERSION, 600, max_attempts=1)
    claims.give_up(claims.claim(), "it ran out of memory")
    error = api.get(links["self"]).json()["error"]
    assert error["type"] == "urn:rebarlife:problem:attempts-exhausted"
    assert "ran out of memory" in error["detail"]
    assert "ran out of memory" in problem(api.get(links["result"]), 409, "no-result")["detail"]


def test_a_deleted_unknown_or_malformed_id_is_not_found_on_any_route(api, links, problem):
    deleted = api.delete(links["self"])
    assert (deleted.status_code, deleted.content) == (204, b"")
    for path in (links["self"], f"{ANALYSES}/{uuid4()}", f"{ANALYSES}/17"):
        problem(api.delete(path), 404, "not-found")
        for name, link in links.items():
            method = "POST" if name == "cancel" else "GET"
            problem(api.request(method, link.replace(links["self"], path)), 404, "not-found")


def test_pages_neither_skip_nor_repeat_while_analyses_come_and_go(api):
    ids = [api.post(ANALYSES, json=small()).json()["id"] for _ in range(6)]
    seen, query = [], {"limit": 2}
    for last in (False, False, True):
        page = api.get(ANALYSES, params=query).json()
        seen += [item["id"] for item in page["items"]]
        assert (page["next_cursor"] is None) == last
        query["cursor"] = page["next_cursor"]
        api.delete(f"{ANALYSES}/{seen[-1]}")
        api.post(ANALYSES, json=small())
    assert seen == ids[::-1]


def test_the_list_is_filtered_by_status_and_kind(api, links):
    cancelled = api.post(links["cancel"]).json()
    api.post(ANALYSES, json=small())
    assert api.get(f"{ANALYSES}?status=cancelled&kind=reliability").json()["items"] == [cancelled]
    assert api.get(f"{ANALYSES}?status=failed").json() == {"items": [], "next_cursor": None}


def test_a_bad_query_parameter_is_named_with_its_mend(api, problem):
    for query, mend in {
        "limit=201": "200",
        "limit=0": "1",
        "status=done": "succeeded",
        "kind=reliabilty": "did you mean `reliability`",
        "staus=queued": "did you mean `status`",
        "status=queued&status=running": "give it once",
        "cursor=%00é": "next_cursor",
        "cursor=____________": "next_cursor",
    }.items():
        detail = problem(api.get(f"{ANALYSES}?{query}"), 422, "invalid-request")["detail"]
        assert f"`{query.partition('=')[0]}`" in detail
        assert mend in detail


def test_the_events_of_an_ended_analysis_are_its_final_state(api, links, work):
    work()
    reply = api.get(links["events"])
    assert reply.headers["content-type"].startswith("text/event-stream")
    event, data = reply.text.strip().split("\n")
    assert event == "event: progress"
    assert json.loads(data.removeprefix("data: ")) == api.get(links["self"]).json()


def test_routing_errors_and_faults_are_problems_too(api, database, links, problem):
    problem(api.get("/v1/analysis"), 404, "not-found")
    # A redirect would name http://, and so lead a caller out from behind a proxy's TLS.
    problem(api.post(f"{ANALYSES}/", json=small(), follow_redirects=False), 404, "not-found")
    for method, path, allowed in [
        ("PUT", links["self"], "GET, DELETE"),
        ("PUT", ANALYSES, "GET, POST"),
        ("PUT", "/healthz", "GET"),
        ("PUT", f"{ANALYSES}/validate", "POST"),
        ("GET", f"{ANALYSES}/validate", "POST"),
    ]:
        refused = api.request(method, path)
        problem(refused, 405, "method-not-allowed")
        assert refused.headers["allow"] == allowed
    execute(database, tables.analyses.update().values(status="a secret"))
    assert "secret" not in json.dumps(problem(api.get(links["self"]), 500, "internal-error"))


def test_the_service_is_ready_only_once_a_worker_has_run_a_task(api, database, work, problem):
    assert "worker" in problem(api.get("/readyz"), 503, "unavailable")["detail"]
    assert api.get("/healthz").status_code == 200
    work()
    assert api.get("/readyz").status_code == 200
    execute(database, sa.text("UPDATE heartbeats SET seen_at = '2000-01-01 00:00:00'"))
    assert api.get("/readyz").status_code == 503
