"""Putting new analyses in the queue, with their documents and first rounds."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite

from store import documents, lifecycle, tables
from store.database import Database, now
from store.lifecycle import Json, Plan
from store.tables import NOBODY, UNFINISHED, Status, analyses, chunks, queues


@dataclass(frozen=True)
class Idempotency:
    key: str
    fingerprint: str
    """Equal for requests that are the same."""


@dataclass(frozen=True)
class Submission:
    kind: str
    name: str | None
    request: str
    """JSON text."""
    plan: Plan
    idempotency: Idempotency | None = None
    attachments: str | None = None
    """JSON text: what the request refers to, if anything."""
    submitter: str = NOBODY
    """Whose queue it joins."""


@dataclass(frozen=True)
class Entry:
    id: UUID
    submission: Submission
    asset_serial: int | None = None
    """The asset that it assesses."""


_NEVER = datetime(1970, 1, 1, tzinfo=UTC)
_QUEUED = sa.select(sa.func.count()).where(analyses.c.submitter == sa.bindparam("submitter"), UNFINISHED)
_STORED = analyses.c.serial, analyses.c.created_at


def count_unfinished(database: Database, submitter: str) -> int:
    with database.reading() as connection:
        count: int = connection.execute(_QUEUED, {"submitter": submitter}).scalar_one()
    return count


def enqueue(connection: sa.Connection, organisation: str, entries: Sequence[Entry]) -> Sequence[sa.Row[int, datetime]]:
    """Queue these in order, and give each one's serial number and time. On PostgreSQL it is one statement."""
    rows = {
        analyses: [_row(organisation, entry) for entry in entries],
        tables.documents: [text for entry in entries for text in _documents(entry)],
        chunks: [row for entry in entries for row in lifecycle.chunk_rows(entry.id, entry.submission.plan.chunks, 0)],
        queues: [{"submitter": name, "served_at": _NEVER} for name in {one.submission.submitter for one in entries}],
    }
    if connection.dialect.name == "sqlite":
        return _table_by_table(connection, rows)
    statement = _all_tables_at_once(*(", ".join(of_table[0]) for of_table in rows.values()))
    texts = {table.name: json.dumps(of_table, ensure_ascii=False, default=_as_text) for table, of_table in rows.items()}
    return connection.execute(statement, texts).all()


def _as_text(value: object) -> str:
    if not isinstance(value, UUID | datetime):
        raise TypeError(f"a value of the type {type(value).__name__} cannot be stored as JSON")
    return str(value)


def _row(organisation: str, entry: Entry) -> Json:
    submission, idempotency = entry.submission, entry.submission.idempotency
    return {
        "id": entry.id,
        "organisation": organisation,
        "submitter": submission.submitter,
        "kind": submission.kind,
        "name": submission.name,
        "status": Status.QUEUED,
        "idempotency_key": idempotency.key if idempotency else None,
        "fingerprint": idempotency.fingerprint if idempotency else None,
        "asset_serial": entry.asset_serial,
        **submission.plan.columns(),
    }


def _documents(entry: Entry) -> list[Json]:
    request, attachments = entry.submission.request, entry.submission.attachments
    first = documents.row(entry.id, "request", request)
    return [first] if attachments is None else [first, documents.row(entry.id, "attachments", attachments)]


def _table_by_table(connection: sa.Connection, rows: dict[sa.Table, list[Json]]) -> Sequence[sa.Row[int, datetime]]:
    moment = now(connection)
    stamped = [
        row | {"created_at": moment, "waiting_since": moment + timedelta(microseconds=place)}
        for place, row in enumerate(rows[analyses])
    ]
    stored = connection.execute(analyses.insert().returning(*_STORED, sort_by_parameter_order=True), stamped).all()
    connection.execute(tables.documents.insert(), rows[tables.documents])
    connection.execute(chunks.insert(), rows[chunks])
    connection.execute(sqlite.insert(queues).on_conflict_do_nothing(), rows[queues])
    return stored


@cache
def _all_tables_at_once(of_analyses: str, of_documents: str, of_chunks: str, of_queues: str) -> sa.TextualSelect:
    """Given each table's column names. A round trip costs the API more than the writing costs the database."""

    def given(table: sa.Table) -> str:
        return f"json_populate_recordset(NULL::{table.name}, CAST(:{table.name} AS json))"

    # Without NOT EXISTS, the conflict would wait for any worker that is marking the queue as served.
    return sa.text(f"""
        WITH stored AS (
            INSERT INTO analyses ({of_analyses}, created_at, waiting_since)
            SELECT {of_analyses}, statement_timestamp(), statement_timestamp() + (ordinality - 1) * interval '1 us'
            FROM {given(analyses)} WITH ORDINALITY
            RETURNING serial, created_at
        ), texts AS (
            INSERT INTO documents ({of_documents}) SELECT {of_documents} FROM {given(tables.documents)}
        ), work AS (
            INSERT INTO chunks ({of_chunks}) SELECT {of_chunks} FROM {given(chunks)}
        ), turns AS (
            INSERT INTO queues ({of_queues}) SELECT {of_queues} FROM {given(queues)} AS wanted
            WHERE NOT EXISTS (SELECT FROM queues WHERE submitter = wanted.submitter)
            ON CONFLICT DO NOTHING
        )
        SELECT serial, created_at FROM stored ORDER BY serial
    """).columns(*_STORED)
