"""The queue of chunks, as workers see it: claim one under a lease, and save it by its token."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta
from uuid import UUID, uuid4

import sqlalchemy as sa

from store import documents, lifecycle, totals
from store.database import Database, now
from store.forecasts import Forecaster
from store.lifecycle import Json, Setback
from store.tables import UNFINISHED, ChunkState, Status, analyses, chunks, queues

# Progress is 1 only when the result can be fetched.
_PROGRESS_BEFORE_THE_RESULT = 0.99


def _waiting_in(analysis_id: sa.ColumnElement[UUID]) -> sa.ScalarSelect[int]:
    # PostgreSQL may turn an EXISTS into a join, and read every waiting chunk to find one.
    others = chunks.alias()
    waiting = sa.select(others.c.position).where(others.c.analysis_id == analysis_id)
    return waiting.where(others.c.state == ChunkState.WAITING).order_by(others.c.position).limit(1).scalar_subquery()


# Built once: an inventory is thousands of analyses that each take no longer to compute than these to build.
_ANALYSIS = sa.bindparam("analysis", type_=sa.Uuid)
_FIRST_IN_ITS_QUEUE = (
    sa.select(analyses.c.id)
    .where(analyses.c.submitter == queues.c.submitter, UNFINISHED)
    .where(analyses.c.engine_version == sa.bindparam("engine"), _waiting_in(analyses.c.id).is_not(None))
    .order_by(analyses.c.waiting_since)
    .limit(1)
    .scalar_subquery()
)
_LONGEST_WAITING = (
    sa.select(_FIRST_IN_ITS_QUEUE)
    .select_from(queues)
    .where(_FIRST_IN_ITS_QUEUE.is_not(None))
    .order_by(queues.c.served_at)
    .limit(1)
)
_LEASE = (
    chunks.update()
    .where(chunks.c.analysis_id == _ANALYSIS, chunks.c.position == _waiting_in(_ANALYSIS))
    .values(state=ChunkState.LEASED, attempts=chunks.c.attempts + 1)
    .returning(
        chunks.c.position,
        chunks.c.spec,
        documents.select(_ANALYSIS, "request").scalar_subquery().label("request"),
        documents.select(_ANALYSIS, "attachments").exists().label("has_attachments"),
    )
)
_SERVED = queues.update().where(queues.c.submitter == sa.bindparam("whose"))
_TOKEN = sa.select(chunks.c.token).where(chunks.c.analysis_id == _ANALYSIS, chunks.c.position == sa.bindparam("at"))


@dataclass(frozen=True)
class Claim:
    """The right to save one chunk, or to merge a round, until someone else is given it."""

    analysis_id: UUID
    request: str
    position: int
    spec: Json | None
    """None for a merge."""
    token: UUID
    is_alone: bool = False
    """Whether it is the analysis's only chunk so far. Its holder may then succeed without saving it."""
    has_attachments: bool = True


class Claims:
    """What is done with a claim that is no longer held changes nothing."""

    def __init__(
        self,
        database: Database,
        engine_version: str,
        lease_seconds: float,
        max_attempts: int,
        holder: str | None = None,
    ) -> None:
        self._database = database
        self._engine_version = engine_version
        self._lease = timedelta(seconds=lease_seconds)
        self._max_attempts = max_attempts
        self._holder = holder

    def any_waiting(self) -> bool:
        """Whether there is something for this engine version to claim."""
        return self._longest_waiting() is not None

    def claim(self) -> Claim | None:
        """The next chunk. Keys take turns, and so do each key's analyses."""
        # Another worker may take the last chunk between the look and the lock. Then look again.
        while (analysis_id := self._longest_waiting()) is not None:
            with self._database.writing() as connection:
                if claim := self._claim_from(connection, analysis_id):
                    return claim
        return None

    def attachments(self, analysis_id: UUID) -> str | None:
        """What an analysis's request refers to, if anything."""
        with self._database.reading() as connection:
            return connection.scalar(documents.select(analysis_id, "attachments"))

    def renew(self, claim: Claim) -> bool:
        """Extend the lease. False if the claim is no longer held."""
        with self._database.writing() as connection:
            update = chunks.update().where(_held(claim)).values(leased_until=now(connection) + self._lease)
            return bool(connection.execute(update).rowcount)

    def save(self, claim: Claim, output: Json, samples: int = 0) -> Claim | None:
        """Keep a chunk's output. Whoever saves a round's last chunk is handed the claim to merge it."""
        with self._holding(claim) as (connection, analysis):
            if analysis is None:
                return None
            connection.execute(
                chunks.update()
                .where(_held(claim))
                .values(output=output, state=ChunkState.DONE, token=None, leased_until=None)
            )
            done, planned = analysis["chunks_done"] + 1, analysis["chunks_planned"]
            share = min(done / max(planned, analysis["chunks_expected"]), _PROGRESS_BEFORE_THE_RESULT)
            progress = max(share, analysis["progress"])
            lifecycle.change(connection, claim.analysis_id, chunks_done=done, progress=progress)
            totals.count_chunk(connection, claim.analysis_id, samples)
            if done < planned:
                return None
            # The merge is a row like any chunk, so the same lease and sweep cover a worker that dies in it.
            merge = replace(claim, position=planned, spec=None, token=uuid4(), is_alone=False)
            connection.execute(
                chunks.insert().values(
                    analysis_id=merge.analysis_id,
                    position=merge.position,
                    state=ChunkState.LEASED,
                    attempts=1,
                    token=merge.token,
                    holder=self._holder,
                    leased_until=now(connection) + self._lease,
                )
            )
            return merge

    def outputs(self, merge: Claim) -> list[Json] | None:
        """Every output so far, in planning order. None if the claim is no longer held."""
        query = (
            sa.select(chunks.c.output, chunks.c.token)
            .where(chunks.c.analysis_id == merge.analysis_id)
            .order_by(chunks.c.position)
        )
        with self._database.reading() as connection:
            rows = connection.execute(query).all()
        return [row.output for row in rows[:-1]] if rows and rows[-1].token == merge.token else None

    def extend(self, merge: Claim, specs: Sequence[Json]) -> None:
        """Close a round by planning a further one."""
        with self._holding(merge) as (connection, analysis):
            if analysis is not None:
                connection.execute(chunks.delete().where(_held(merge)))
                lifecycle.add_chunks(connection, merge.analysis_id, specs, first=merge.position)
                lifecycle.change(connection, merge.analysis_id, chunks_planned=merge.position + len(specs))

    def succeed(self, merge: Claim, result: str, forecaster: Forecaster | None = None, samples: int = 0) -> bool:
        """Close the last round with the result's JSON text. False if the claim is no longer held.

        `samples` are those of a chunk that is alone and has not been saved.
        """
        with self._holding(merge) as (connection, analysis):
            if analysis is not None:
                documents.write(connection, merge.analysis_id, "result", result)
                done = analysis["chunks_planned"]
                lifecycle.end(
                    connection, merge.analysis_id, Status.SUCCEEDED, forecaster, progress=1.0, chunks_done=done
                )
                if merge.spec is not None:
                    totals.count_chunk(connection, merge.analysis_id, samples)
            return analysis is not None

    def give_up(self, claim: Claim, cause: str) -> Setback | None:
        """Put a chunk back for another attempt, or fail the analysis if that was its last."""
        with self._holding(claim) as (connection, analysis):
            if analysis is None:
                return None
            chunk = connection.execute(sa.select(chunks).where(_held(claim))).mappings().one()
            return lifecycle.retry_or_fail(connection, chunk, cause, self._max_attempts)

    @contextmanager
    def _holding(self, claim: Claim) -> Iterator[tuple[sa.Connection, sa.RowMapping | None]]:
        """Compare-and-set: a transaction, and the locked analysis if the token is still the chunk's."""
        with self._database.writing() as connection:
            analysis = lifecycle.lock_unfinished(connection, claim.analysis_id)
            token = connection.scalar(_TOKEN, {"analysis": claim.analysis_id, "at": claim.position})
            yield connection, analysis if token == claim.token else None

    def _longest_waiting(self) -> UUID | None:
        with self._database.reading() as connection:
            analysis_id: UUID | None = connection.scalar(_LONGEST_WAITING, {"engine": self._engine_version})
        return analysis_id

    def _claim_from(self, connection: sa.Connection, analysis_id: UUID) -> Claim | None:
        analysis = lifecycle.lock_unfinished(connection, analysis_id)
        if analysis is None or analysis["engine_version"] != self._engine_version:
            return None
        moment, token = now(connection), uuid4()
        lease = {"token": token, "holder": self._holder, "leased_until": moment + self._lease}
        chunk = connection.execute(_LEASE, {"analysis": analysis_id, **lease}).first()
        if chunk is None:
            return None
        lifecycle.change(
            connection,
            analysis_id,
            status=Status.RUNNING,
            started_at=analysis["started_at"] or moment,
            waiting_since=moment,
        )
        connection.execute(_SERVED, {"whose": analysis["submitter"], "served_at": moment})
        is_alone = analysis["chunks_planned"] == 1 and chunk.spec is not None
        return Claim(analysis_id, chunk.request, chunk.position, chunk.spec, token, is_alone, chunk.has_attachments)


def _held(claim: Claim) -> sa.ColumnElement[bool]:
    return sa.and_(
        chunks.c.analysis_id == claim.analysis_id,
        chunks.c.position == claim.position,
        chunks.c.token == claim.token,
    )
