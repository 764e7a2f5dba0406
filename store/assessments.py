"""The history of assessments. The caller has found the asset, or the run, in its own organisation."""

from dataclasses import dataclass, fields
from datetime import datetime
from uuid import UUID

import sqlalchemy as sa

from store.assets import AssetRecord
from store.database import Database, newest_first
from store.lifecycle import Json
from store.tables import AssessmentStatus, assessments, assets


@dataclass(frozen=True)
class AssessmentRecord:
    asset_id: UUID
    serial: int
    id: UUID
    asset_version: int
    inspection_ids: list[str]
    screening: bool
    analysis_id: UUID | None
    run_id: UUID | None
    status: str
    error: Json | None
    created_at: datetime
    finished_at: datetime | None
    outlook: Json | None


_RECORDS = sa.select(assets.c.id, *(assessments.c[field.name] for field in fields(AssessmentRecord)[1:])).join_from(
    assessments, assets
)


def newest(
    database: Database, owner: AssetRecord | UUID, status: AssessmentStatus | None, limit: int, before: int | None
) -> list[AssessmentRecord]:
    """Of an asset, or of the run with this id."""
    whose = assessments.c.run_id == owner if isinstance(owner, UUID) else assessments.c.asset_serial == owner.serial
    query = newest_first(_RECORDS.where(whose), assessments.c.serial, limit, before)
    if status is not None:
        query = query.where(assessments.c.status == status)
    with database.reading() as connection:
        return [AssessmentRecord(*row) for row in connection.execute(query)]
