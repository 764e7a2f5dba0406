"""The FastAPI application."""

from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from service import openapi
from service.access import Access
from service.analyses.queue_limit import QueueLimit
from service.browser_rules import BrowserRules
from service.dependencies import Backend
from service.metrics.traffic import Traffic
from service.observed import REQUEST_ID, Observed
from service.problems import answer_with_problems
from store.database import Database
from store.keys import Keys
from workers.doorbell import Doorbell
from workers.settings import Settings
from workers.stopping import Stop

_DESCRIPTION = """\
When does a corroding concrete member stop being safe?

1. Describe the member to `POST /v1/analyses`. The examples there run as they are.
2. Follow the `Location` that comes back until `status` is `succeeded`, or send `Prefer: wait=60`.
3. Fetch `/result`, `/result.csv` or `/report`.

Units are in the field names. Every error is `application/problem+json`, and a 422 points at each
field at fault. Until an API key has been made, only this machine is served and no key is needed.
"""


def create_app(settings: Settings, database: Database, stop: Stop) -> FastAPI:
    app = FastAPIOffline(
        title="rebarlife",
        version=version("rebarlife"),
        description=_DESCRIPTION,
        # It serves Swagger UI's files. Its own page has an inline script, so the console's routes have another.
        docs_url=None,
        redoc_url=None,
        # The redirect would name http://, and so lead a caller and its key out from behind a proxy's TLS.
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    traffic, queue_limit = Traffic(), QueueLimit(database, settings.max_queued_analyses)
    app.state.backend = Backend(settings, database, Doorbell(settings), stop, traffic, queue_limit)
    # Each wraps those before it. A browser asks leave with no key, and must be able to read a refusal.
    app.add_middleware(Access, keys=Keys(database), settings=settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After", "Content-Disposition", "ETag", REQUEST_ID],
        )
    app.add_middleware(Observed, traffic=traffic)
    app.add_middleware(BrowserRules)
    answer_with_problems(app)
    for routes in sorted(Path(__file__).parent.glob("*/routes.py")):
        app.include_router(import_module(f"{__package__}.{routes.parent.name}.routes").router)

    generated = app.openapi
    app.openapi = cache(lambda: openapi.completed(generated()))  # type: ignore[method-assign]
    return app
