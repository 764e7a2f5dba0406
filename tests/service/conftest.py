"""The application in this process with no worker, so that an analysis stays as a test leaves it."""

from contextlib import ExitStack

import pytest
from starlette.testclient import TestClient

from service.app import create_app
from workers.doorbell import Doorbell
from workers.stopping import Stop
from workers.turn import Turns


@pytest.fixture(scope="session")
def routes():
    """The first application's, which the others take over: FastAPI spends a tenth of a second preparing each set."""
    return []


@pytest.fixture
def open_api(deployment, database, routes):
    """Makes a client. `peer` is where it seems to call from; other keywords are settings."""
    with ExitStack() as stack:

        def open_api(peer="127.0.0.1", **settings):
            app = create_app(deployment.settings.model_copy(update=settings), database, Stop())
            app.router.routes = routes[:] = routes or app.router.routes
            client = TestClient(app, "http://127.0.0.1:8000", raise_server_exceptions=False, client=(peer, 5))
            return stack.enter_context(client)

        yield open_api


@pytest.fixture
def api(open_api):
    return open_api()


@pytest.fixture
def work(deployment, database):
    """Does all the work that waits."""
    return Turns(deployment.settings, database, Doorbell(deployment.settings), Stop()).take


@pytest.fixture
def problem():
    """Checks that a reply is a problem with this status and type, and returns its body."""

    def problem(reply, status, code):
        assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json")
        body = reply.json()
        assert (body["status"], body["type"]) == (status, f"urn:rebarlife:problem:{code}")
        assert body["title"]
        assert body["detail"]
        assert (status == 422) == bool(body.get("errors"))
        return body

    return problem
