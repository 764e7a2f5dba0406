"""Stored requests and results: JSON text that is written once and served as it is, in every later release."""

from typing import Any, Literal
from uuid import UUID

import sqlalchemy as sa

from store.tables import documents

Role = Literal["request", "result", "attachments"]

FORMAT_VERSION = 1
"""Kept with each document. Raise it if a field ever changes its meaning, so that readers can tell."""

_INSERT = documents.insert()


def write(connection: sa.Connection, analysis_id: UUID, role: Role, body: str) -> None:
    connection.execute(_INSERT, row(analysis_id, role, body))


def row(analysis_id: UUID, role: Role, body: str) -> dict[str, Any]:
    return {"analysis_id": analysis_id, "role": role, "format_version": FORMAT_VERSION, "body": body}


def select(analysis_id: UUID | sa.ColumnElement[UUID], role: Role) -> sa.Select[str]:
    return sa.select(documents.c.body).where(documents.c.analysis_id == analysis_id, documents.c.role == role)
