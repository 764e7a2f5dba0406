"""The analysis routes. A function's name is its operation id, which generated clients depend on."""

import json
from collections.abc import AsyncIterator
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.sse import EventSourceResponse, ServerSentEvent
from starlette.concurrency import run_in_threadpool

from service.analyses.listing import RequestedPage
from service.analyses.schemas import PATH, Analysis, AnalysisPage, Validation
from service.analyses.submission import accept, submit
from service.analyses.watching import Prefer, preferred_wait, wait_for, watch
from service.dependencies import CallersAnalyses, RawBody, TheBackend, TheCaller
from service.json_input import decode_json
from service.openapi import ANY_REQUEST, ANY_RESULT, request_body, returning
from service.problems import BAD_BODY, GUARDED, Fault, Refusal, documented
from service.reports import render_csv, render_html
from service.reports.dating import EARLIEST_BUILT_YEAR, LATEST_BUILT_YEAR
from store.analyses import Analyses, AnalysisRecord
from store.tables import Status

router = APIRouter(
    prefix=PATH,
    tags=["analyses"],
    responses=documented(*GUARDED),
)

_BY_ID = documented(Fault.NOT_FOUND)
_OF_RESULT = documented(Fault.NOT_FOUND, Fault.NO_RESULT)
_LOCATION = {"Location": {"description": "The analysis's path.", "schema": {"type": "string"}}}

# A report quotes its request, which someone else may have written.
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class CsvResponse(Response):
    media_type = "text/csv"


def _found(analysis_id: UUID, analyses: CallersAnalyses) -> AnalysisRecord:
    return analyses.get(analysis_id)


Found = Annotated[AnalysisRecord, Depends(_found)]


def _succeeded(record: Found) -> UUID:
    if record.status == Status.SUCCEEDED:
        return record.id
    if record.error:
        detail = f"The analysis failed, so it has no result. {record.error['detail']}"
    elif record.has_ended:
        detail = "The analysis was cancelled, so it has no result; submit it again."
    else:
        detail = f"The analysis is {record.status}; ask again once its status is succeeded."
    raise Refusal(Fault.NO_RESULT, detail)


SucceededId = Annotated[UUID, Depends(_succeeded)]


@router.post(
    "",
    status_code=202,
    response_description="Accepted and stored",
    responses={
        200: {"model": Analysis, "description": "It ended within the `Prefer: wait`", "headers": _LOCATION},
        202: {"headers": _LOCATION},
        **documented(*BAD_BODY, Fault.IDEMPOTENCY_KEY_REUSED, Fault.RATE_LIMITED, Fault.QUEUE_FULL),
    },
    openapi_extra=request_body(),
)
async def submit_analysis(
    request: Request,
    response: Response,
    body: RawBody,
    caller: TheCaller,
    analyses: CallersAnalyses,
    backend: TheBackend,
    idempotency_key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            description="Makes a retry safe: the same key with equal JSON gives the first analysis.",
        ),
    ] = None,
    _: Prefer = None,
) -> Analysis:
    """Check a request in full, store it and queue it."""
    # From the request itself, as the header may come more than once.
    seconds = preferred_wait(request.headers.getlist("prefer"))
    record = await run_in_threadpool(submit, body, idempotency_key, caller, analyses, backend)
    if seconds is not None:
        record = await wait_for(record, analyses, backend.stop, seconds, request)
        response.status_code = 200 if record.has_ended else 202
    analysis = Analysis.of(record)
    response.headers["Location"] = analysis.links.self
    return analysis


@router.post("/validate", responses=documented(*BAD_BODY), openapi_extra=request_body())
def validate_analysis(body: RawBody, caller: TheCaller, backend: TheBackend) -> Validation:
    """Check a request as submission would, and estimate its cost. Nothing is stored."""
    accepted = accept(decode_json(body, backend.settings.max_nesting), caller, backend)
    return Validation(request=accepted.request, warnings=accepted.warnings, cost=accepted.cost)


@router.get("", responses=documented(Fault.INVALID_REQUEST))
async def list_analyses(page: RequestedPage) -> AnalysisPage:
    """List analyses, newest first."""
    return page


@router.get("/{analysis_id:uuid}", responses=_BY_ID)
async def get_analysis(record: Found) -> Analysis:
    """An analysis's status and progress."""
    return Analysis.of(record)


@router.get("/{analysis_id:uuid}/request", responses={**returning(ANY_REQUEST), **_BY_ID})
def get_analysis_request(analysis_id: UUID, analyses: CallersAnalyses) -> Response:
    """The request, with its defaults and seed filled in. Submit it again to repeat the analysis."""
    return Response(analyses.document(analysis_id, "request"), media_type="application/json")


@router.get("/{analysis_id:uuid}/result", responses={**returning(ANY_RESULT), **_OF_RESULT})
def get_analysis_result(analysis_id: SucceededId, analyses: CallersAnalyses) -> Response:
    """The result, exactly as it was stored when the analysis succeeded."""
    return Response(analyses.document(analysis_id, "result"), media_type="application/json")


@router.get("/{analysis_id:uuid}/result.csv", response_class=CsvResponse, responses=_OF_RESULT)
def get_analysis_result_csv(analysis_id: SucceededId, analyses: CallersAnalyses) -> Response:
    """The result as a table."""
    headers = {"Content-Disposition": f'attachment; filename="{analysis_id}.csv"'}
    return CsvResponse(render_csv(*_request_and_result(analyses, analysis_id)), headers=headers)


@router.get(
    "/{analysis_id:uuid}/report", response_class=HTMLResponse, responses=_OF_RESULT | documented(Fault.INVALID_REQUEST)
)
def get_analysis_report(
    analysis_id: SucceededId,
    analyses: CallersAnalyses,
    built_year: Annotated[
        int | None,
        Query(
            ge=EARLIEST_BUILT_YEAR,
            le=LATEST_BUILT_YEAR,
            description="The year of construction. The report then gives calendar years beside ages.",
        ),
    ] = None,
    screening: Annotated[
        bool, Query(description="Head the report as screening on assumed inputs, as a screening asset's always is.")
    ] = False,
) -> Response:
    """The result as one self-contained page, with charts, inputs, assumptions, warnings and sources."""
    request, result = _request_and_result(analyses, analysis_id)
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    return HTMLResponse(render_html(request, result, built_year, screening), headers=headers)


@router.get("/{analysis_id:uuid}/events", response_class=EventSourceResponse, responses=_BY_ID)
async def get_analysis_events(
    record: Found, analyses: CallersAnalyses, backend: TheBackend
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent `progress` events, each holding the analysis: now and at each change, to its end."""
    sent = None
    async for latest in watch(record, analyses, backend.stop):
        if latest != sent:
            yield ServerSentEvent(event="progress", data=Analysis.of(latest))
        sent = latest


@router.post("/{analysis_id:uuid}/cancel", responses=_BY_ID)
def cancel_analysis(analysis_id: UUID, analyses: CallersAnalyses) -> Analysis:
    """Stop an analysis. One that has already ended is left as it is."""
    return Analysis.of(analyses.cancel(analysis_id))


@router.delete("/{analysis_id:uuid}", status_code=204, responses=_BY_ID)
def delete_analysis(analysis_id: UUID, analyses: CallersAnalyses) -> None:
    """Remove an analysis with its request and result, stopping it if it has not ended."""
    analyses.delete(analysis_id)


def _request_and_result(analyses: Analyses, analysis_id: UUID) -> tuple[dict[str, Any], dict[str, Any]]:
    request, result = analyses.document(analysis_id, "request"), analyses.document(analysis_id, "result")
    return json.loads(request), json.loads(result)
