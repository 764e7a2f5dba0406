"""What the sweep finds and mends: expired leases, and plans left by another engine version."""

from dataclasses import dataclass
from uuid import UUID

import sqlalchemy as sa

from store import documents, lifecycle
from store.database import Database, now
from store.lifecycle import Plan, Setback
from store.tables import UNFINISHED, analyses, chunks

_LEASED = chunks.c.leased_until.is_not(None)


@dataclass(frozen=True)
class ForeignPlan:
    """An unfinished analysis whose chunks only another engine version can compute."""

    analysis_id: UUID
    engine_version: str
    request: str
    attachments: str | None


class Recovery:
    """Every method may run in several schedulers at once."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def expire_leases(self, max_attempts: int) -> list[Setback]:
        """Take back each chunk whose lease has run out."""
        with self._database.reading() as connection:
            overdue = chunks.c.leased_until < now(connection)
        return self._take_back(overdue, "its worker died or stopped answering; see that worker's log.", max_attempts)

    def holders(self) -> list[str]:
        """The processes that hold a lease."""
        with self._database.reading() as connection:
            return list(connection.scalars(sa.select(chunks.c.holder).where(_LEASED, chunks.c.holder.is_not(None))))

    def take_back_from(self, dead_holder: str, max_attempts: int) -> list[Setback]:
        """Take back what a process held, without waiting for its lease to run out."""
        cause = "its process crashed or was killed, perhaps for lack of memory; see the worker's log."
        return self._take_back(_LEASED & (chunks.c.holder == dead_holder), cause, max_attempts)

    def _take_back(self, lost: sa.ColumnElement[bool], cause: str, max_attempts: int) -> list[Setback]:
        with self._database.reading() as connection:
            found = connection.execute(sa.select(chunks.c.analysis_id, chunks.c.position).where(lost)).all()
        setbacks = []
        for analysis_id, position in found:
            with self._database.writing() as connection:
                lifecycle.lock_unfinished(connection, analysis_id)
                # It may have been renewed or saved since.
                query = sa.select(chunks).where(
                    chunks.c.analysis_id == analysis_id, chunks.c.position == position, lost
                )
                if chunk := connection.execute(query.with_for_update()).mappings().first():
                    setbacks.append(lifecycle.retry_or_fail(connection, chunk, cause, max_attempts))
        return setbacks

    def planned_by_none_of(self, engine_versions: set[str], limit: int) -> list[ForeignPlan]:
        """Unfinished analyses that none of these engine versions can go on with, longest waiting first."""
        request = documents.select(analyses.c.id, "request").scalar_subquery()
        attachments = documents.select(analyses.c.id, "attachments").scalar_subquery()
        query = (
            sa.select(analyses.c.id, analyses.c.engine_version, request, attachments)
            .where(UNFINISHED, analyses.c.engine_version.not_in(engine_versions))
            .order_by(analyses.c.waiting_since)
            .limit(limit)
        )
        with self._database.reading() as connection:
            return [ForeignPlan(*row) for row in connection.execute(query)]

    def plan_again(self, old: ForeignPlan, plan: Plan) -> None:
        """Start from nothing, because outputs of two engine versions must not be merged."""
        with self._database.writing() as connection:
            if _still(connection, old):
                lifecycle.drop_chunks(connection, old.analysis_id)
                lifecycle.add_chunks(connection, old.analysis_id, plan.chunks, first=0)
                lifecycle.change(connection, old.analysis_id, **plan.columns())

    def abandon(self, old: ForeignPlan, detail: str) -> None:
        """Fail an analysis that cannot be planned again."""
        with self._database.writing() as connection:
            if _still(connection, old):
                lifecycle.fail(connection, old.analysis_id, "engine_changed", detail)

    def any_unfinished(self) -> bool:
        # The order holds PostgreSQL to the index. With stale statistics it would read every analysis.
        query = sa.select(analyses.c.id).where(UNFINISHED).order_by(analyses.c.waiting_since).limit(1)
        with self._database.reading() as connection:
            return connection.scalar(query) is not None


def _still(connection: sa.Connection, old: ForeignPlan) -> bool:
    analysis = lifecycle.lock_unfinished(connection, old.analysis_id)
    return analysis is not None and analysis["engine_version"] == old.engine_version
