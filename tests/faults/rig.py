"""A deployment whose every part may be broken, with the means to see that each analysis still ends rightly."""

import json
import time
from collections import Counter
from contextlib import ExitStack, suppress
from functools import cache
from uuid import UUID, uuid4

import httpx
import psutil
import sqlalchemy as sa

from store import schema, tables
from store.database import Database
from store.keys import Keys
from tests.faults.infrastructure import Embedded, Production
from tests.faults.watched_worker import JOURNAL, MERGE, TRAPS
from tests.harness import Deployment, eventually, free_port
from tests.harness.bodies import sized
from tests.harness.deployment import Service
from tests.harness.receiver import Receiver
from tests.models.requests import ROOT, result_of

# Little more than the fewest samples that are cut into this many chunks.
REQUEST = sized("girder", 350_000, time={"horizon_years": 50, "step_years": 10})
CHUNKS = 3


@cache
def undisturbed():
    return result_of(REQUEST).model_dump(mode="json")


class Rig(ExitStack):
    """An API, a scheduler and a worker of two processes, with a key and a webhook. Keywords are settings."""

    def __init__(self, setup, **settings):
        super().__init__()
        with ExitStack() as stack:
            self.below = stack.enter_context(Production() if setup == "production" else Embedded())
            self.receiver = stack.enter_context(Receiver())
            # As "embedded" it asks nothing of the shared servers, and the settings point it at our own.
            settings |= self.below.settings | {"webhook_allow": "127.0.0.1"}
            self.deployment = stack.enter_context(Deployment("embedded", **settings))
            self.settings, self.folder = self.deployment.settings, self.deployment.folder
            self.database = stack.enter_context(Database(self.settings.database))
            self._begin()
            self.push(stack.pop_all())

    def _begin(self):
        schema.upgrade(self.database)
        for folder in (JOURNAL, TRAPS):
            (self.folder / folder).mkdir()
        self._port, self.parts = free_port(), {}
        self.service = self.deployment.attach(self._port, [])
        self.client = self.service.client
        self.client.headers.update(self.new_key())
        # One after the other: on SQLite, two processes that make the broker's queue at once both fail.
        self.start("worker")
        eventually(lambda: "Worker ready" in self.parts["worker"].log, "the worker")
        self.start("api", "scheduler")
        Service(self.service.url, list(self.parts.values())).wait_until_ready().client.close()
        events = ["analysis.succeeded", "analysis.failed", "analysis.cancelled"]
        self.client.post("/v1/webhooks", json={"url": self.receiver.url, "events": events}).raise_for_status()

    def new_key(self):
        return {"Authorization": f"Bearer {Keys(self.database).create(str(uuid4()))}"}

    def start(self, *parts):
        commands = {
            "api": ("rebarlife", "api", "--port", str(self._port)),
            "worker": ("python", "-m", "tests.faults.watched_worker", "worker", "--workers", "2"),
            "scheduler": ("rebarlife", "scheduler"),
        }
        for part in parts:
            self.parts[part] = self.deployment.start(*commands[part], PYTHONPATH=str(ROOT))

    def kill(self, *parts):
        for part in parts:
            self.parts[part].kill()

    def submit(self, request=REQUEST, traps=None, headers=None):
        """`traps` says what is to happen at a step: hold (its first attempt, until released), raise or crash."""
        name = uuid4().hex
        for step, action in (traps or {}).items():
            (self.folder / TRAPS / f"{name}~{step}.{action}").touch()
        return self.ask(
            "POST", "/v1/analyses", json=request | {"name": name}, headers={"Idempotency-Key": name, **(headers or {})}
        )

    def ask(self, method, path, **options):
        """The reply, from an API that may have to come back first."""

        def answered():
            with suppress(httpx.TransportError):
                reply = self.client.request(method, path, **options)
                return reply.status_code != 503 and reply

        return eventually(answered, f"{method} {path}").raise_for_status().json()

    def held_at(self, step, traps=None):
        """An analysis that is held at one step with all that it could otherwise do saved, and the process held."""
        analysis = self.submit(traps={step: "hold", **(traps or {})})
        saved = CHUNKS if step == MERGE else CHUNKS - 1
        eventually(lambda: self.row(analysis).chunks_done == saved and self.attempts(analysis)[step], "the hold")
        (entry,) = (self.folder / JOURNAL).glob(f"{analysis['name']}~{step}~*")
        return analysis, psutil.Process(int(entry.name.split("~")[2]))

    def release(self, analysis, step):
        (self.folder / TRAPS / f"{analysis['name']}~{step}.hold").unlink()

    def attempts(self, analysis=None):
        """How often each step has been begun: of one analysis, or of any."""
        entries = (self.folder / JOURNAL).glob(f"{analysis['name'] if analysis else '*'}~*")
        return Counter(int(step) if step.isdigit() else step for step in (one.name.split("~")[1] for one in entries))

    def row(self, analysis):
        with self.database.reading() as connection:
            return connection.execute(sa.select(tables.analyses).filter_by(id=UUID(analysis["id"]))).one()

    def ended(self, analysis):
        path = analysis["links"]["self"]
        return eventually(lambda: (now := self.ask("GET", path))["finished_at"] and now, "the analysis to end")

    def announced_once(self, analysis, status):
        """Checks that one message was written for the analysis, and that it arrives."""
        with self.database.reading() as connection:
            query = sa.select(tables.deliveries.c.id).where(tables.deliveries.c.payload.contains(analysis["id"]))
            (written,) = connection.scalars(query)
        for message in eventually(lambda: self.receiver.about(analysis), "the webhook"):
            assert message.headers["webhook-id"] == str(written)
            assert json.loads(message.body)["type"] == f"analysis.{status}"

    def recovers(self, analysis, redone=(), perhaps_redone=()):
        """Seconds until the analysis has the undisturbed result, with no step but these done twice."""
        start = time.monotonic()
        ended = self.ended(analysis)
        seconds = time.monotonic() - start
        assert ended["status"] == "succeeded", ended
        assert self.ask("GET", analysis["links"]["result"]) == undisturbed()
        attempts = self.attempts(analysis)
        expected = Counter([*range(CHUNKS), MERGE, *redone])
        assert expected <= attempts <= expected + Counter(perhaps_redone), attempts
        self.announced_once(analysis, "succeeded")
        return seconds
