from store import schema
from store.database import Database
from store.heartbeats import Heartbeats
from tests.harness import eventually
from workers import pulse
from workers.doorbell import Doorbell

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
