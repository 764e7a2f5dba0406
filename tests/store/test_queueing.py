import json
from uuid import uuid4

import numpy as np
import pytest
import sqlalchemy as sa

from store import tables
from store.database import Database
from store.lifecycle import Plan
from store.queueing import Entry, Submission, enqueue
from tests.harness import missing_servers, servers
from tests.harness.rows import rows, store_analysis

AWKWARD = 'a "quote", a \\, a \\u0000, a %s, a :colon, a\nline and 橋 🌉'


def test_what_is_queued_is_stored_exactly_and_in_order(database):
    specs = [{"samples": [0, 2**63 + 1]}, {"level": 0.1 + 0.2, "tiny": 5e-324, "whole": 1.0, "text": AWKWARD}]
    request, attachments = json.dumps({"name": AWKWARD}, indent=1), f" {json.dumps(AWKWARD, ensure_ascii=False)} "
    submission = Submission("toy", AWKWARD, request, Plan("1", specs, 7), attachments=attachments, submitter="night")
    entries = [Entry(uuid4(), submission, asset_serial=number or None) for number in range(30)]
    with database.writing() as connection:
        stored = enqueue(connection, "county", entries)

    analyses = rows(database, tables.analyses)
    assert [(row.id, row.asset_serial) for row in analyses] == [(one.id, one.asset_serial) for one in entries]
    assert [(row.serial, row.created_at) for row in analyses] == [tuple(row) for row in stored]
    assert sorted({row.waiting_since for row in analyses}) == [row.waiting_since for row in analyses]
    assert {(row.name, row.chunks_planned, row.chunks_expected) for row in analyses} == {(AWKWARD, 2, 7)}
    texts = {(row.role, row.body) for row in rows(database, tables.documents)}
    assert texts == {("request", request), ("attachments", attachments)}
    assert repr([row.spec for row in rows(database, tables.chunks)]) == repr(specs * 30)
    assert "night" in [row.submitter for row in rows(database, tables.queues)]


def test_a_submission_that_cannot_be_stored_whole_leaves_nothing(database):
    with pytest.raises(sa.exc.IntegrityError):
        store_analysis(database, request=None)
    assert [rows(database, table) for table in (tables.analyses, tables.documents, tables.chunks)] == [[]] * 3


def test_a_transaction_that_raises_is_undone(database):
    def queue_and_raise():
        with database.writing() as connection:
            enqueue(connection, "county", [Entry(uuid4(), Submission("toy", None, "{}", Plan("1", [{}], 1)))])
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        queue_and_raise()
    assert rows(database, tables.analyses) == []


def test_a_snapshot_does_not_see_what_is_queued_after_it_has_looked(database):
    count = sa.select(sa.func.count()).select_from(tables.analyses)
    with database.snapshot() as connection:
        assert connection.scalar(count) == 0
        store_analysis(database)
        assert connection.scalar(count) == 0


def test_a_chunk_that_is_no_json_is_not_stored_as_text(database):
    with pytest.raises((TypeError, sa.exc.StatementError), match="bool"):
        store_analysis(database, plan=Plan("1", [{"last": np.False_}], 1))


def test_the_servers_own_isolation_level_does_not_apply(require):
    require(missing_servers())
    strict = sa.make_url(servers.POSTGRES_URL).update_query_dict(
        {"options": "-c default_transaction_isolation=serializable"}
    )
    with Database(strict.render_as_string(hide_password=False)) as database, database.writing_at_once() as connection:
        assert connection.exec_driver_sql("SHOW transaction_isolation").scalar() == "read committed"
