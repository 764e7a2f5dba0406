"""The changes of state that callers, workers and the sweep all make, inside their own transactions.

Whoever changes an analysis or its chunks first locks the analysis's row, and a row of `queues` or
`totals` last. With that one order there are no deadlocks, and an analysis ends exactly once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from store import forecasts, outbox, totals
from store.database import execute_stamped
from store.tables import UNFINISHED, ChunkState, Status, analyses, chunks

Json = dict[str, Any]

# With RETURNING, SQLAlchemy sends all the rows in one statement.
_ADD_CHUNKS = chunks.insert().returning(chunks.c.position)

# Built once, as every chunk runs them.
_THIS = analyses.c.id == sa.bindparam("analysis")
_LOCK = sa.select(analyses).where(_THIS, UNFINISHED).with_for_update()
_CHANGE = analyses.update().where(_THIS)
_END = _CHANGE.returning(analyses)
_DROP_CHUNKS = chunks.delete().where(chunks.c.analysis_id == sa.bindparam("analysis"))


@dataclass(frozen=True)
class Plan:
    """The first round of an analysis."""

    engine_version: str
    chunks: Sequence[Json]
    expected_chunks: int
    """In all rounds, as far as can be told. Only progress depends on it."""

    def columns(self) -> Json:
        return {
            "engine_version": self.engine_version,
            "chunks_expected": self.expected_chunks,
            "chunks_planned": len(self.chunks),
            "chunks_done": 0,
            "progress": 0.0,
        }


@dataclass(frozen=True)
class Setback:
    """An attempt at one of an analysis's steps came to nothing."""

    analysis_id: UUID
    failure: str | None
    """Why the analysis has failed, if that attempt was the last."""


def lock_unfinished(connection: sa.Connection, analysis_id: UUID) -> sa.RowMapping | None:
    """The analysis's row, locked; None if it has ended or been deleted."""
    return connection.execute(_LOCK, {"analysis": analysis_id}).mappings().first()


def change(connection: sa.Connection, analysis_id: UUID, **columns: object) -> None:
    connection.execute(_CHANGE, {"analysis": analysis_id, **columns})


def add_chunks(connection: sa.Connection, analysis_id: UUID, specs: Sequence[Json], first: int) -> None:
    connection.execute(_ADD_CHUNKS, chunk_rows(analysis_id, specs, first))


def chunk_rows(analysis_id: UUID, specs: Sequence[Json], first: int) -> list[Json]:
    shared = {"analysis_id": analysis_id, "state": ChunkState.WAITING, "attempts": 0}
    return [{**shared, "position": position, "spec": spec} for position, spec in enumerate(specs, first)]


def drop_chunks(connection: sa.Connection, analysis_id: UUID) -> None:
    connection.execute(_DROP_CHUNKS, {"analysis": analysis_id})


def end(
    connection: sa.Connection,
    analysis_id: UUID,
    status: Status,
    forecaster: forecasts.Forecaster | None = None,
    **columns: object,
) -> None:
    """End a locked, unfinished analysis. Its chunks go, and with them every token that is still out."""
    values = {"analysis": analysis_id, "status": status, "waiting_since": None, **columns}
    ended = execute_stamped(connection, _END, values, "finished_at").one()
    drop_chunks(connection, analysis_id)
    if ended.asset_serial is not None:
        forecasts.conclude(connection, ended, forecaster)
    told = {name: getattr(ended, name) for name in ("kind", "name", "status", "idempotency_key")}
    outbox.announce(connection, ended.organisation, f"analysis.{status}", {"id": str(analysis_id), **told})
    totals.count(connection, analysis_id, **{status.value: 1})


def fail(connection: sa.Connection, analysis_id: UUID, code: str, detail: str) -> None:
    end(connection, analysis_id, Status.FAILED, error={"code": code, "detail": detail})


def retry_or_fail(connection: sa.Connection, chunk: sa.RowMapping, cause: str, max_attempts: int) -> Setback:
    """Put back a leased chunk of a locked analysis, or fail the analysis if it has had its attempts."""
    analysis_id = chunk["analysis_id"]
    if chunk["attempts"] >= max_attempts:
        step = "The merge" if chunk["spec"] is None else f"Chunk {chunk['position'] + 1}"
        detail = f"{step} did not finish in {chunk['attempts']} attempts. The last time, {cause}"
        fail(connection, analysis_id, "attempts_exhausted", detail)
        return Setback(analysis_id, detail)
    connection.execute(
        chunks.update()
        .where(chunks.c.analysis_id == analysis_id, chunks.c.position == chunk["position"])
        .values(state=ChunkState.WAITING, token=None, leased_until=None)
    )
    totals.count(connection, analysis_id, retries=1)
    return Setback(analysis_id, None)
