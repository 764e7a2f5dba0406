"""One organisation's analyses, as its callers see them."""

from dataclasses import dataclass, fields
from datetime import datetime
from uuid import UUID, uuid4

import sqlalchemy as sa

from store import documents, forecasts, lifecycle
from store.database import Database, clock, newest_first
from store.lifecycle import Json
from store.queueing import Entry, Idempotency, Submission, enqueue
from store.tables import UNFINISHED, Status, analyses


class NoSuchAnalysis(LookupError):
    """The organisation has no analysis with this id."""


class IdempotencyKeyReused(ValueError):
    """The key came with another request before."""


@dataclass(frozen=True)
class AnalysisRecord:
    serial: int
    id: UUID
    kind: str
    name: str | None
    status: str
    progress: float
    error: Json | None
    created_at: datetime
    started_at: datetime | None = None
    finished_at: datetime | None = None

    @property
    def has_ended(self) -> bool:
        return self.finished_at is not None


_RECORD = [analyses.c[field.name] for field in fields(AnalysisRecord)]

# Built once: building a statement costs more than running it, and this runs hundreds of times a second.
_GET = sa.select(*_RECORD).where(analyses.c.organisation == sa.bindparam("owner"), analyses.c.id == sa.bindparam("id"))


class Analyses:
    """Every method is one transaction, and sees this organisation's rows only."""

    def __init__(self, database: Database, organisation: str) -> None:
        self._database = database
        self._organisation = organisation

    @property
    def _owned(self) -> sa.ColumnElement[bool]:
        return analyses.c.organisation == self._organisation

    def submit(self, submission: Submission) -> AnalysisRecord:
        """Store an analysis with its first round, unless its idempotency key has made one already."""
        entry = Entry(uuid4(), submission)
        try:
            with self._database.writing_at_once() as connection:
                ((serial, moment),) = enqueue(connection, self._organisation, [entry])
        except sa.exc.IntegrityError:
            # The unique index settles a race between submissions with one key.
            first = self.submitted_before(submission.idempotency) if submission.idempotency else None
            if first is None:
                raise
            return first
        return AnalysisRecord(serial, entry.id, submission.kind, submission.name, Status.QUEUED, 0.0, None, moment)

    def submitted_before(self, idempotency: Idempotency) -> AnalysisRecord | None:
        """The analysis that this key made. Raises `IdempotencyKeyReused` if that was another request."""
        query = sa.select(analyses.c.fingerprint, *_RECORD).where(
            self._owned, analyses.c.idempotency_key == idempotency.key
        )
        with self._database.reading() as connection:
            row = connection.execute(query).first()
        if row is None:
            return None
        if row.fingerprint != idempotency.fingerprint:
            raise IdempotencyKeyReused(row.id)
        return AnalysisRecord(*row[1:])

    def get(self, analysis_id: UUID) -> AnalysisRecord:
        with self._database.reading() as connection:
            return self._get(connection, analysis_id)

    def newest(
        self, limit: int, before: int | None = None, status: Status | None = None, kind: str | None = None
    ) -> list[AnalysisRecord]:
        """The latest analyses, or the latest of those submitted before a serial number."""
        query = newest_first(sa.select(*_RECORD).where(self._owned), analyses.c.serial, limit, before)
        if status is not None:
            query = query.where(analyses.c.status == status)
        if kind is not None:
            query = query.where(analyses.c.kind == kind)
        with self._database.reading() as connection:
            return [AnalysisRecord(*row) for row in connection.execute(query)]

    def document(self, analysis_id: UUID, role: documents.Role) -> str:
        """The JSON text of the request, or of the result of an analysis that has succeeded."""
        with self._database.reading() as connection:
            body = connection.scalar(documents.select(analysis_id, role).join(analyses).where(self._owned))
        if body is None:
            raise NoSuchAnalysis(analysis_id)
        return body

    def cancel(self, analysis_id: UUID) -> AnalysisRecord:
        """Stop an analysis. One that has ended is left as it is."""
        with self._database.writing() as connection:
            row = lifecycle.lock_unfinished(connection, analysis_id)
            if row is not None and row["organisation"] == self._organisation:
                lifecycle.end(connection, analysis_id, Status.CANCELLED)
            return self._get(connection, analysis_id)

    def delete(self, analysis_id: UUID) -> None:
        """Remove an analysis in any status, with its documents, chunks and idempotency key."""
        this = self._owned, analyses.c.id == analysis_id
        with self._database.writing() as connection:
            assessing = analyses.update().where(*this, UNFINISHED, analyses.c.asset_serial.is_not(None))
            stop = assessing.values(status=Status.CANCELLED, finished_at=clock(connection)).returning(analyses)
            if stopped := connection.execute(stop).first():
                forecasts.conclude(connection, stopped, None)
            deleted = connection.execute(analyses.delete().where(*this))
            if not deleted.rowcount:
                raise NoSuchAnalysis(analysis_id)

    def _get(self, connection: sa.Connection, analysis_id: UUID) -> AnalysisRecord:
        row = connection.execute(_GET, {"owner": self._organisation, "id": analysis_id}).first()
        if row is None:
            raise NoSuchAnalysis(analysis_id)
        return AnalysisRecord(*row)
