"""One organisation's schedules and their runs, as its callers see them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from store import runs as running
from store.assets import NoSuchAsset
from store.database import Database, is_full, newest_first, now
from store.tables import assessments, assets, runs, schedules


class NoSuchSchedule(LookupError):
    """The organisation has no schedule with this id."""


class NoSuchRun(LookupError):
    """The schedule has no run with this id."""


class TooManySchedules(RuntimeError):
    """The organisation has as many as it may."""


@dataclass(frozen=True)
class Timetable:
    asset_id: UUID | None
    tag: str | None
    name: str | None
    cron: str
    time_zone: str


@dataclass(frozen=True)
class ScheduleRecord(Timetable):
    serial: int
    id: UUID
    created_at: datetime
    next_run_at: datetime | None


@dataclass(frozen=True)
class RunRecord:
    serial: int
    id: UUID
    due_at: datetime | None
    created_at: datetime
    waiting_since: datetime | None
    started: int
    reused: int
    outcomes: Counter[str]
    """Its assessments, by status."""


_RECORDS = sa.select(assets.c.id, *(schedules.c[field.name] for field in fields(ScheduleRecord)[1:])).outerjoin_from(
    schedules, assets
)
_RUNS = sa.select(*(runs.c[field.name] for field in fields(RunRecord)[:-1]))


class Schedules:
    """Every method is one transaction, and sees this organisation's rows only."""

    def __init__(self, database: Database, organisation: str, next_time: running.NextTime) -> None:
        self._database = database
        self._organisation = organisation
        self._owned = schedules.c.organisation == organisation
        self._next_time = next_time

    def create(self, timetable: Timetable, most: int) -> ScheduleRecord:
        schedule_id, row = uuid4(), dict(vars(timetable))
        with self._database.writing() as connection:
            if is_full(connection, schedules, self._organisation, most):
                raise TooManySchedules
            if asset_id := row.pop("asset_id"):
                query = sa.select(assets.c.serial).where(assets.c.organisation == self._organisation)
                query = query.where(assets.c.id == asset_id).with_for_update(read=True, key_share=True)
                row["asset_serial"] = connection.scalar(query)
                if row["asset_serial"] is None:
                    raise NoSuchAsset(asset_id)
            moment = now(connection)
            row |= {"created_at": moment, "next_run_at": self._next_time(timetable.cron, timetable.time_zone, moment)}
            connection.execute(schedules.insert().values(id=schedule_id, organisation=self._organisation, **row))
            return self._get(connection, schedule_id)

    def get(self, schedule_id: UUID) -> ScheduleRecord:
        with self._database.reading() as connection:
            return self._get(connection, schedule_id)

    def newest(self, limit: int, before: int | None, asset_id: UUID | None, tag: str | None) -> list[ScheduleRecord]:
        query = newest_first(_RECORDS.where(self._owned), schedules.c.serial, limit, before)
        if asset_id is not None:
            query = query.where(assets.c.id == asset_id)
        if tag is not None:
            query = query.where(schedules.c.tag == tag)
        with self._database.reading() as connection:
            return [ScheduleRecord(*row) for row in connection.execute(query)]

    def pause(self, schedule_id: UUID) -> ScheduleRecord:
        return self._set_next_run(schedule_id, lambda *_: None)

    def resume(self, schedule_id: UUID) -> ScheduleRecord:
        """The times that passed while it was paused are not made up."""
        return self._set_next_run(
            schedule_id, lambda one, moment: one.next_run_at or self._next_time(one.cron, one.time_zone, moment)
        )

    def delete(self, schedule_id: UUID) -> None:
        with self._database.writing() as connection:
            if not connection.execute(schedules.delete().where(self._owned, schedules.c.id == schedule_id)).rowcount:
                raise NoSuchSchedule(schedule_id)

    def run_now(self, schedule_id: UUID) -> UUID:
        """The new run's id, or that of the run which is still going through the assets."""
        with self._database.writing() as connection:
            self._get(connection, schedule_id, lock=True)
            unfinished = sa.select(runs.c.id).where(runs.c.schedule_id == schedule_id, running.UNFINISHED)
            found: UUID | None = connection.scalar(unfinished)
            return found or running.begin(connection, schedule_id, None, now(connection))

    def run(self, schedule_id: UUID, run_id: UUID) -> RunRecord:
        if not (found := self._runs(schedule_id, _RUNS.where(runs.c.id == run_id))):
            raise NoSuchRun(run_id)
        return found[0]

    def runs(self, schedule_id: UUID, limit: int, before: int | None) -> list[RunRecord]:
        return self._runs(schedule_id, newest_first(_RUNS, runs.c.serial, limit, before))

    def _runs(self, schedule_id: UUID, query: sa.Select[*tuple[Any, ...]]) -> list[RunRecord]:
        with self._database.snapshot() as connection:
            self._get(connection, schedule_id)
            rows = connection.execute(query.where(runs.c.schedule_id == schedule_id)).all()
            groups = assessments.c.run_id, assessments.c.status
            counts = sa.select(*groups, sa.func.count()).where(assessments.c.run_id.in_([row.id for row in rows]))
            outcomes: defaultdict[UUID, Counter[str]] = defaultdict(Counter)
            for run_id, status, count in connection.execute(counts.group_by(*groups)):
                outcomes[run_id][status] = count
        return [RunRecord(**row._asdict(), outcomes=outcomes[row.id]) for row in rows]

    def _set_next_run(
        self, schedule_id: UUID, when: Callable[[ScheduleRecord, datetime], datetime | None]
    ) -> ScheduleRecord:
        with self._database.writing() as connection:
            moment = when(self._get(connection, schedule_id, lock=True), now(connection))
            connection.execute(schedules.update().where(schedules.c.id == schedule_id).values(next_run_at=moment))
            return self._get(connection, schedule_id)

    def _get(self, connection: sa.Connection, schedule_id: UUID, lock: bool = False) -> ScheduleRecord:
        query = _RECORDS.where(self._owned, schedules.c.id == schedule_id)
        row = connection.execute(query.with_for_update(of=schedules) if lock else query).first()
        if row is None:
            raise NoSuchSchedule(schedule_id)
        return ScheduleRecord(*row)
