"""What routes ask for by annotation."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request, Security
from fastapi.security import HTTPBearer

from service.access import Caller
from service.analyses.queue_limit import QueueLimit
from service.metrics.traffic import Traffic
from service.problems import Fault, Refusal
from store.analyses import Analyses
from store.database import Database
from workers.doorbell import Doorbell
from workers.settings import Settings
from workers.stopping import Stop


@dataclass(frozen=True)
class Backend:
    """What stands behind the routes of one process."""

    settings: Settings
    database: Database
    doorbell: Doorbell
    stop: Stop
    traffic: Traffic
    queue_limit: QueueLimit


# It only puts the scheme in the OpenAPI document; `Access` has judged the key already.
_bearer = HTTPBearer(
    scheme_name="key",
    description="From `rebarlife keys create`. Needed once any key exists.",
    auto_error=False,
)


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


TheBackend = Annotated[Backend, Depends(_backend)]


async def _caller(request: Request, _: Annotated[object, Security(_bearer)]) -> Caller:
    caller: Caller = request.state.caller
    return caller


TheCaller = Annotated[Caller, Depends(_caller)]


async def _analyses(caller: TheCaller, backend: TheBackend) -> Analyses:
    return Analyses(backend.database, caller.organisation)


async def _body(request: Request, backend: TheBackend, _: Annotated[object, Security(_bearer)]) -> bytes:
    limit = backend.settings.max_body_bytes
    too_large = Refusal(
        Fault.BODY_TOO_LARGE,
        f"The body is over the limit of {limit} bytes; send less, or raise REBARLIFE_MAX_BODY_BYTES.",
    )
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    # A chunked body declares no length, so count it too.
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > limit:
            raise too_large
    return bytes(body)


CallersAnalyses = Annotated[Analyses, Depends(_analyses)]

RawBody = Annotated[bytes, Depends(_body)]
"""The body, whatever its Content-Type: `curl -d` calls JSON a form."""
