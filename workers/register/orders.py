"""From what an asset holds to the analysis that assesses it."""

import json
from collections.abc import Sequence

from models.analyses.kind import WorkLimits
from models.register import requests
from models.register.requests import Brief, Visit, counts_for
from models.schema.findings import Json
from models.schema.sources import Attachments
from store.assessing import Material, Order
from store.assets import start_year_of
from store.inspections import InspectionRecord
from store.queueing import Submission
from workers.planning import first_round


def brief_of(details: Json, assessment: Json, inspections: Sequence[InspectionRecord]) -> Brief:
    start_year = start_year_of(details)
    visits = [
        Visit(f"the inspection {one.id} of {one.date}", one.date, one.observations)
        for one in inspections
        if counts_for(start_year, one.date)
    ]
    return Brief(assessment, details["name"], start_year, details["limit_state"], details["screening"], visits)


def order_for(material: Material, limits: WorkLimits, submitter: str) -> Order:
    """Raises `InvalidRequest`."""
    brief = brief_of(material.details, material.assessment, material.inspections)
    accepted, limit_state = requests.accept(brief, limits, Attachments(json.loads(material.attachments or "{}")))
    request = json.dumps(accepted.request, allow_nan=False)
    plan = first_round(accepted)
    submission = Submission(accepted.kind, accepted.name, request, plan, None, material.attachments, submitter)
    return Order(brief.start_year, limit_state, _used(material), submission)


def refusal_for(material: Material, cause: str) -> Order:
    return Order(start_year_of(material.details), None, _used(material), None, cause)


def _used(material: Material) -> list[str]:
    start_year = start_year_of(material.details)
    return [str(one.id) for one in material.inspections if counts_for(start_year, one.date)]
