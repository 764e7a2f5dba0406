"""One organisation's uploaded files. What a reader understood is kept, and the bytes that it read are not."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from store.database import Database, clock, newest_first, one_at_a_time
from store.lifecycle import Json
from store.tables import files


class NoSuchFile(LookupError):
    """The organisation has no file with this id."""


class QuotaFull(RuntimeError):
    """The file would take the organisation past its quota."""

    def __init__(self, count: int, size_bytes: int) -> None:
        super().__init__(f"{count:,} files of {size_bytes:,} bytes in all")


@dataclass(frozen=True)
class Quota:
    files: int
    size_bytes: int
    """Of the files as they were sent, which is what their owner can see and add up."""


@dataclass(frozen=True)
class Upload:
    type: str
    name: str | None
    size_bytes: int
    sha256: str
    findings: Json
    """The options that it was read with, its summary and its warnings."""
    content: str
    """JSON text."""


@dataclass(frozen=True)
class FileRecord:
    serial: int
    id: UUID
    type: str
    name: str | None
    size_bytes: int
    sha256: str
    created_at: datetime


_RECORD = [files.c[field.name] for field in fields(FileRecord)]


class Files:
    """Every method is one transaction, and sees this organisation's rows only."""

    def __init__(self, database: Database, organisation: str) -> None:
        self._database = database
        self._organisation = organisation

    @property
    def _owned(self) -> sa.ColumnElement[bool]:
        return files.c.organisation == self._organisation

    def check_room(self, size_bytes: int, quota: Quota) -> None:
        """Raises `QuotaFull`, as `add` would just now."""
        with self._database.reading() as connection:
            self._check_room(connection, size_bytes, quota)

    def add(self, upload: Upload, quota: Quota | None = None) -> FileRecord:
        """Raises `QuotaFull`."""
        row = vars(upload) | {"content": zlib.compress(upload.content.encode(), 1)}
        with self._database.writing() as connection:
            if quota:
                # Uploads side by side would each see the same room.
                one_at_a_time(connection, f"files of {self._organisation}")
                self._check_room(connection, upload.size_bytes, quota)
            insert = files.insert().values(id=uuid4(), organisation=self._organisation, created_at=clock(connection))
            return FileRecord(*connection.execute(insert.values(row).returning(*_RECORD)).one())

    def get(self, file_id: UUID) -> tuple[FileRecord, Json]:
        """The file and its findings."""
        findings, *record = self._row(file_id, files.c.findings, *_RECORD)
        return FileRecord(*record), findings

    def content(self, file_id: UUID) -> str:
        """The JSON text of what was read."""
        return zlib.decompress(self._row(file_id, files.c.content)[0]).decode()

    def newest(self, limit: int, before: int | None = None, file_type: str | None = None) -> list[FileRecord]:
        """The latest files, or the latest of those uploaded before a serial number."""
        query = newest_first(sa.select(*_RECORD).where(self._owned), files.c.serial, limit, before)
        if file_type is not None:
            query = query.where(files.c.type == file_type)
        with self._database.reading() as connection:
            return [FileRecord(*row) for row in connection.execute(query)]

    def delete(self, file_id: UUID) -> None:
        with self._database.writing() as connection:
            if not connection.execute(files.delete().where(self._owned, files.c.id == file_id)).rowcount:
                raise NoSuchFile(file_id)

    def _check_room(self, connection: sa.Connection, size_bytes: int, quota: Quota) -> None:
        usage = sa.select(sa.func.count(), sa.func.coalesce(sa.func.sum(files.c.size_bytes), 0)).where(self._owned)
        count, used = map(int, connection.execute(usage).one())
        if count >= quota.files or used + size_bytes > quota.size_bytes:
            raise QuotaFull(count, used)

    def _row(self, file_id: UUID, *columns: sa.ColumnElement[Any]) -> Sequence[Any]:
        with self._database.reading() as connection:
            row = connection.execute(sa.select(*columns).where(self._owned, files.c.id == file_id)).first()
        if row is None:
            raise NoSuchFile(file_id)
        return row
