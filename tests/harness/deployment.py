"""A store and a broker of one's own, and the installed `rebarlife` command run against them."""

import os
import subprocess
import sysconfig
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import uuid4

import httpx

from store import schema
from store.database import Database
from tests.harness import servers
from tests.harness.processes import PATIENCE_SECONDS, Process, eventually, free_port
from workers.settings import PREFIX, Settings

SETUPS = ("embedded", "production")
SCRIPTS = Path(sysconfig.get_path("scripts"))


class Service:
    """A running API, and the processes behind it."""

    def __init__(self, url, processes):
        self.url, self.processes = url, processes
        self.client = httpx.Client(base_url=url, timeout=None, trust_env=False)

    @property
    def pool_pids(self):
        """The processes that compute: the descendants that have no children."""
        descendants = (member for process in self.processes for member in process.family()[1:])
        return [member.pid for member in descendants if not member.children()]

    def wait_until_ready(self, path="/readyz"):
        def ready():
            for process in self.processes:
                process.require_running()
            try:
                return self.client.get(path, timeout=PATIENCE_SECONDS).status_code == 200
            except httpx.TransportError:
                return False

        try:
            eventually(ready, f"{self.url}{path}")
        except TimeoutError as error:
            error.add_note("\n".join(process.log[-2000:] for process in self.processes))
            raise
        return self

    def submit(self, request):
        """The analysis, as accepted."""
        reply = self.client.post("/v1/analyses", json=request)
        assert reply.status_code == 202, reply.text
        return reply.json()

    def status(self, analysis):
        return self.client.get(analysis["links"]["self"]).raise_for_status().json()

    def result(self, analysis):
        """The result of a submitted analysis, once it has one."""
        ended = eventually(lambda: (now := self.status(analysis))["finished_at"] and now, "the analysis")
        assert ended["status"] == "succeeded", ended
        return self.client.get(analysis["links"]["result"]).raise_for_status().json()

    def run(self, request, seconds=PATIENCE_SECONDS):
        """Submit a request, wait for it and return its result."""
        reply = self.client.post("/v1/analyses", json=request, headers={"Prefer": f"wait={seconds}"})
        assert reply.status_code == 200, reply.text
        return self.result(reply.json())


def _let_rings_finish():
    """One that is still on its way would make the data folder again as it is being removed."""
    for thread in threading.enumerate():
        if thread.name == "doorbell":
            thread.join()


class Deployment(ExitStack):
    """Use it in a `with` block, which ends its processes and removes its data. Keywords are settings."""

    def __init__(self, setup, **settings):
        super().__init__()
        if setup not in SETUPS:
            raise ValueError(f"setup is {setup!r}; give one of {SETUPS}")
        self.setup = setup
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="rebarlife-")))
        self._settings = {"data_dir": self.folder / "data", **settings}
        if setup == "production":
            self._settings = {
                "database_url": settings.get("database_url") or self.enter_context(servers.own_database()),
                "broker_url": servers.REDIS_URL,
                "broker_prefix": self.enter_context(servers.own_prefix()),
                **self._settings,
            }
        self.callback(_let_rings_finish)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)}
        self.environment |= {PREFIX + name.upper(): str(value) for name, value in self._settings.items()}
        self.environment["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}"

    @property
    def settings(self):
        """The same settings for code in this process, whatever its environment holds."""
        defaults = {name: field.default for name, field in Settings.model_fields.items()}
        return Settings(**defaults | self._settings)

    def call(self, *command, seconds=PATIENCE_SECONDS, **environment):
        """Run a command to its end, in the deployment's folder."""
        return subprocess.run(
            command,
            env=self.environment | environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=seconds,
        )

    def start(self, *command, **environment):
        """Run a command in the background, until the deployment closes."""
        process = Process(command, self.environment | environment, self.folder, self.folder / f"{uuid4()}.log")
        self.callback(process.close)
        return process

    def attach(self, port, processes):
        """The service that these processes offer on a port."""
        service = Service(f"http://127.0.0.1:{port}", processes)
        self.callback(service.client.close)
        return service

    def serve(self, workers=1):
        """A ready service: `rebarlife serve` if embedded, and otherwise each part by its own command."""
        port, pool = str(free_port()), ("--workers", str(workers))
        if self.setup == "embedded":
            commands = [("serve", "--port", port, *pool)]
        else:
            with Database(self.settings.database) as database:
                schema.upgrade(database)
            commands = [("api", "--port", port), ("worker", *pool), ("scheduler",)]
        return self.attach(port, [self.start("rebarlife", *command) for command in commands]).wait_until_ready()


@contextmanager
def running_service(setup="embedded", workers=1, **settings):
    """A ready `Service` with this many computing processes, in a deployment of its own."""
    with Deployment(setup, **settings) as deployment:
        yield deployment.serve(workers)
