import pytest

from store import schema
from store.database import Database, Unreachable
from store.heartbeats import Heartbeats
from tests.harness import Deployment, eventually, free_port
from tests.harness.own_servers import OwnPostgresql, missing_programs
from workers import pulse
from workers.doorbell import Doorbell
from workers.starting import once_reachable

# `rebarlife worker`, whose one process dies just before Celery looks whether the pool has started.
WORKER = """
import os, psutil
from celery import signals
from service.cli import main

@signals.worker_ready.connect
def kill_the_pool(**_):
    (process,) = psutil.Process().children()
    process.kill()
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    print("The pool is dead", flush=True)

main()
"""


def test_a_worker_takes_tasks_although_its_process_was_killed_as_it_started(embedded):
    with Database(embedded.settings.database) as database:
        schema.upgrade(database)
        worker = embedded.start("python", "-c", WORKER, "worker", "--workers", "1")
        eventually(lambda: worker.require_running() or "The pool is dead" in worker.log, "the kill")
        heartbeats, doorbell = Heartbeats(database), Doorbell(embedded.settings)
        eventually(lambda: worker.require_running() or pulse.worker_answers(heartbeats, doorbell, 1), "a heartbeat")


def test_a_part_that_starts_while_postgresql_is_down_waits_for_it_but_not_for_ever(require):
    require(missing_programs())
    with OwnPostgresql() as server, Deployment("embedded", database_url=server.url) as deployment:
        with Database(server.url) as database, pytest.raises(Unreachable):
            once_reachable(database, schema.require_current, patience_seconds=0.1)
        port = free_port()
        part = deployment.start("rebarlife", "serve", "--port", str(port), "--workers", "1")
        eventually(lambda: part.require_running() or "Waiting to start" in part.log, "the first try")
        server.start()
        deployment.attach(port, [part]).wait_until_ready()
