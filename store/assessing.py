"""Starting the assessments of some assets: look, plan with no lock held, then write what still holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from store import forecasts, inspections
from store.assets import PRESENT_VERSION
from store.database import now
from store.forecasts import CHANGE_ASSET, INPUTS, Reader
from store.inspections import InspectionRecord
from store.lifecycle import Json
from store.queueing import Entry, Submission, enqueue
from store.tables import UNFINISHED, AssessmentStatus, analyses, assessments, asset_versions, assets


@dataclass(frozen=True)
class Material:
    """What an asset's assessment is made from."""

    version: int
    details: Json
    assessment: Json
    attachments: str | None
    inspections: Sequence[InspectionRecord]


@dataclass(frozen=True)
class Subject:
    """An asset that is to be assessed, as it was when it was looked at."""

    serial: int
    inputs: str
    latest_number: int
    analysis_id: UUID | None
    """One that has answered these very inputs, or is answering them."""
    material: Material | None
    """None if there is such an analysis."""


@dataclass(frozen=True)
class Order:
    """What is to be done for a subject that has material."""

    start_year: int
    limit_state: str | None
    inspection_ids: list[str]
    submission: Submission | None
    refusal: str | None = None
    """Why there is no submission."""


Task = tuple[Subject, Order | None]


def look_at(connection: sa.Connection, serials: Sequence[int], engine_version: str) -> list[Subject]:
    """In the order of their serial numbers. The connection must see one moment."""
    chosen = assets.c.serial.in_(serials)
    fits = (assets.c.forecast_inputs == INPUTS) & (assets.c.forecast_engine == engine_version)
    query = sa.select(assets.c.serial, INPUTS, assets.c.latest_number, sa.case((fits, assets.c.analysis_id)))
    found = connection.execute(query.where(chosen).order_by(assets.c.serial)).all()
    under_way = (
        sa.select(assets.c.serial, analyses.c.id)
        .join_from(assets, assessments)
        .join(analyses, analyses.c.id == assessments.c.analysis_id)
        .where(chosen, assessments.c.inputs == INPUTS, UNFINISHED)
        .where(analyses.c.engine_version == engine_version)
    )
    answers = dict(connection.execute(under_way).all()) | {serial: done for serial, _, _, done in found if done}
    materials = _materials(connection, [row.serial for row in found if row.serial not in answers])
    return [
        Subject(serial, inputs, number, answers.get(serial), materials.get(serial))
        for serial, inputs, number, _ in found
    ]


def _materials(connection: sa.Connection, serials: Sequence[int]) -> dict[int, Material]:
    if not serials:
        return {}
    seen, kept = inspections.of_assets(connection, serials), asset_versions.c
    query = sa.select(assets.c.serial, kept.version, kept.details, kept.assessment, kept.attachments)
    rows = connection.execute(
        query.join_from(assets, asset_versions, PRESENT_VERSION).where(assets.c.serial.in_(serials))
    )
    return {
        serial: Material(version, details, assessment, attachments, seen.get(serial, ()))
        for serial, version, details, assessment, attachments in rows
    }


def carry_out(
    connection: sa.Connection, organisation: str, tasks: Sequence[Task], reader: Reader, run_id: UUID | None = None
) -> dict[int, UUID | None]:
    """Do the tasks in order, up to the first whose asset has changed since it was looked at.

    Returns the analysis of each asset that was dealt with, by serial number; None if it was refused.
    """
    lock = sa.select(assets.c.serial, INPUTS, assets.c.latest_number).order_by(assets.c.serial).with_for_update()
    present = {
        serial: tuple(state)
        for serial, *state in connection.execute(lock.where(assets.c.serial.in_([one.serial for one, _ in tasks])))
    }
    done: dict[int, UUID | None] = {}
    reused, entries, queued = [], [], []
    moment = now(connection)
    for subject, order in tasks:
        if present.get(subject.serial) != (subject.inputs, subject.latest_number):
            break
        if order is None:
            done[subject.serial] = subject.analysis_id
            reused.append(subject.serial)
            continue
        done[subject.serial] = analysis_id = uuid4() if order.submission else None
        if analysis_id and order.submission:
            queued.append(Entry(analysis_id, order.submission, subject.serial))
        entries.append(_entry(subject, order, moment) | {"analysis_id": analysis_id, "run_id": run_id})
    forecasts.move_to_today(connection, reused, reader)
    if queued:
        enqueue(connection, organisation, queued)
    if entries:
        connection.execute(assessments.insert(), entries)
        latest = [
            {"asset": one["asset_serial"], "latest_number": one["number"], "latest_status": one["status"]}
            for one in entries
        ]
        connection.execute(CHANGE_ASSET, latest)
    return done


def _entry(subject: Subject, order: Order, moment: datetime) -> dict[str, Any]:
    assert subject.material is not None
    refused = order.submission is None
    return {
        "id": uuid4(),
        "asset_serial": subject.serial,
        "number": subject.latest_number + 1,
        "asset_version": subject.material.version,
        "inspection_ids": order.inspection_ids,
        "inputs": subject.inputs,
        "start_year": order.start_year,
        "limit_state": order.limit_state,
        "screening": subject.material.details["screening"],
        "status": AssessmentStatus.FAILED if refused else AssessmentStatus.RUNNING,
        "error": {"code": "invalid_request", "detail": order.refusal} if refused else None,
        "created_at": moment,
        "finished_at": moment if refused else None,
    }
