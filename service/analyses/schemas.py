"""The replies of the analysis routes."""

from datetime import datetime
from typing import Self
from uuid import UUID

from pydantic import Field

from models.analyses.kind import Cost
from models.schema.findings import Json, Notice, Output
from service.problems import type_uri
from store.analyses import AnalysisRecord
from store.tables import Status

PATH = "/v1/analyses"


class Links(Output):
    """Paths on this service. The result, table and report answer 409 until the analysis has succeeded."""

    self: str
    request: str
    result: str
    result_csv: str
    report: str
    events: str
    cancel: str


class Failure(Output):
    """Why an analysis failed."""

    type: str = Field(description="Stable; match on this.", examples=[type_uri("attempts_exhausted")])
    detail: str


class Analysis(Output):
    """An analysis and where it stands."""

    id: UUID
    kind: str = Field(examples=["reliability"])
    name: str | None
    status: Status
    progress: float = Field(ge=0, le=1, description="1 only once it has succeeded.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: Failure | None
    """Null unless it failed."""
    links: Links

    @classmethod
    def of(cls, record: AnalysisRecord) -> Self:
        path, error = f"{PATH}/{record.id}", record.error
        return cls(
            id=record.id,
            kind=record.kind,
            name=record.name,
            status=Status(record.status),
            progress=record.progress,
            created_at=record.created_at,
            started_at=record.started_at,
            finished_at=record.finished_at,
            error=Failure(type=type_uri(error["code"]), detail=error["detail"]) if error else None,
            links=Links(
                self=path,
                request=f"{path}/request",
                result=f"{path}/result",
                result_csv=f"{path}/result.csv",
                report=f"{path}/report",
                events=f"{path}/events",
                cancel=f"{path}/cancel",
            ),
        )


class AnalysisPage(Output):
    """Analyses, newest first."""

    items: list[Analysis]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last."""


class Validation(Output):
    """A request that would be accepted."""

    request: Json
    """With its defaults and seed filled in."""
    warnings: list[Notice]
    cost: Cost
