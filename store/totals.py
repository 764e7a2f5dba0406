"""Counts of the work done, kept in the transactions that do it, and what the metrics read."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID, uuid4

import sqlalchemy as sa

from store.database import Database, execute_stamped, now, upsert
from store.tables import UNFINISHED, ChunkState, analyses, chunks, deliveries, heartbeats, recent_samples, totals

_SHARDS = 16
_RECENT = timedelta(seconds=60)

# Built once, as every chunk runs them.
_COUNTS = [column.name for column in totals.c if not column.primary_key]
_ADD = (
    totals.update()
    .where(totals.c.shard == sa.bindparam("which"))
    .values({name: totals.c[name] + sa.bindparam(f"more_{name}") for name in _COUNTS})
)
_NOTE_SAMPLES = recent_samples.insert()


def count(connection: sa.Connection, analysis_id: UUID, **amounts: int) -> None:
    """Add to the totals. An analysis always meets the same row, so no transaction locks two."""
    shard, more = analysis_id.int % _SHARDS, {f"more_{name}": amounts.get(name, 0) for name in _COUNTS}
    if not connection.execute(_ADD, {"which": shard, **more}).rowcount:
        added = {name: totals.c[name] + amount for name, amount in amounts.items()}
        upsert(connection, totals, {"shard": shard, **amounts}, added)


def count_chunk(connection: sa.Connection, analysis_id: UUID, samples: int) -> None:
    if samples:
        execute_stamped(connection, _NOTE_SAMPLES, {"id": uuid4(), "samples": samples}, "saved_at")
    count(connection, analysis_id, chunks=1, samples=samples)


def forget_old_samples(database: Database) -> None:
    with database.writing() as connection:
        connection.execute(recent_samples.delete().where(recent_samples.c.saved_at < now(connection) - _RECENT))


@dataclass(frozen=True)
class Readings:
    """The whole deployment, at one moment."""

    unfinished: dict[str, int]
    """Analyses, by status."""
    chunks_waiting: int
    oldest_wait_seconds: float
    samples_per_second: float
    totals: dict[str, int]
    deliveries_pending: int
    silent_seconds: dict[str, float]
    """Since each part's last heartbeat, for the parts that have had one."""


def read(database: Database) -> Readings:
    counted = [totals.c[name] for name in _COUNTS]
    with database.reading() as connection:
        moment = now(connection)

        def rows_with(condition: sa.ColumnElement[bool]) -> int:
            return connection.execute(sa.select(sa.func.count()).where(condition)).scalar_one()

        def age(then: datetime | None) -> float:
            return max((moment - (then or moment)).total_seconds(), 0.0)

        statuses = sa.select(analyses.c.status, sa.func.count()).where(UNFINISHED).group_by(analyses.c.status)
        oldest = sa.select(sa.func.min(analyses.c.waiting_since)).where(UNFINISHED)
        recent = sa.select(sa.func.sum(recent_samples.c.samples)).where(recent_samples.c.saved_at > moment - _RECENT)
        sums = connection.execute(sa.select(*map(sa.func.sum, counted))).one()
        beats = sa.select(heartbeats.c.part, sa.func.max(heartbeats.c.seen_at)).group_by(heartbeats.c.part)
        return Readings(
            unfinished=dict(connection.execute(statuses).all()),
            chunks_waiting=rows_with(chunks.c.state == ChunkState.WAITING),
            oldest_wait_seconds=age(connection.scalar(oldest)),
            samples_per_second=int(connection.scalar(recent) or 0) / _RECENT.total_seconds(),
            totals={column.name: int(total or 0) for column, total in zip(counted, sums, strict=True)},
            deliveries_pending=rows_with(deliveries.c.next_attempt_at.is_not(None)),
            silent_seconds={part: age(seen_at) for part, seen_at in connection.execute(beats)},
        )
