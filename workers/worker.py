"""Running the Celery worker: a parent that listens for the bell, and a pool of processes that compute."""

import logging
import signal
import warnings
from functools import cache

import billiard.pool
import celery.apps.worker
from celery import signals
from celery.concurrency.prefork import TaskPool
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning

from models import ENGINE_VERSION
from models.analyses import registry
from store.database import Database, StoreUnavailable
from workers.celery_app import TASK, create_celery
from workers.cores import give_way, usable_cores
from workers.doorbell import Doorbell
from workers.loading import loading
from workers.pool_members import PoolMembers
from workers.settings import Settings
from workers.stopping import Stop
from workers.turn import Turns

log = logging.getLogger(__name__)


def run_worker(settings: Settings, processes: int | None) -> int:
    """Work until SIGINT or SIGTERM, then save the chunks in hand. Returns the exit code."""
    processes = processes or usable_cores()
    log.info("Loading the numerical kernels; the first start after an install compiles them")
    with loading():
        registry.kinds()
    # Outside the block: compiling leaves 200 MB of garbage.
    registry.warm_up()
    give_way()

    app, doorbell, stop, pool = create_celery(settings), Doorbell(settings), Stop(), PoolMembers()

    @cache
    def turns() -> Turns:
        # First called after the fork, so each process has connections of its own.
        return Turns(settings, Database(settings.database), doorbell, stop, pool)

    def work() -> None:
        # systemd signals every process at once. The parent passes that on through `stop`, so the chunk in hand
        # is saved. Celery's time limit follows its SIGTERM with a SIGKILL.
        when_idle = signal.signal(signal.SIGTERM, signal.SIG_IGN)
        try:
            turns().take()
        except StoreUnavailable as error:
            log.warning("Waiting for the next ring, as %s", error)
        finally:
            signal.signal(signal.SIGTERM, when_idle)

    def announce(**_: object) -> None:
        # Celery has meanwhile put a filter of its own first.
        warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
        log.info("Worker ready: engine %s, processes: %d", ENGINE_VERSION, processes)

    app.task(work, name=TASK, shared=False)
    signals.worker_ready.connect(announce, weak=False)
    signals.worker_shutting_down.connect(lambda **_: stop.request(), weak=False)
    _keep_to_our_log()

    # Celery forgets a task that it hands out as the signal to stop arrives, and the process that ran it
    # then waits for its answer to be read: 300 tries of 0.1 s. Our tasks answer nothing.
    billiard.pool.GUARANTEE_MESSAGE_CONSUMPTION_RETRY_LIMIT = 5

    # Celery would end the whole worker if a process were killed just as it started. Let it be replaced like any other.
    TaskPool.did_start_ok = lambda _: True

    # Work may have been waiting since before this worker started.
    doorbell.ring_and_wait()
    worker = app.Worker(
        pool_cls="prefork",
        concurrency=processes,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    log.info("Worker stopped")
    # Celery counts Ctrl+C as a failure.
    return 0 if stop.requested else int(worker.exitcode or 0)


def _keep_to_our_log() -> None:
    # Any receiver of this signal keeps Celery from replacing our log handlers.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # The pool tells of a dead process, and the worker of a signal, in bare lines of their own.
    pool_log = logging.getLogger("multiprocessing")
    pool_log.handlers, pool_log.propagate = list(logging.root.handlers), False
    celery.apps.worker.safe_say = lambda *_: None
    # Their advice is about options that this command does not have.
    for category in (SecurityWarning, CPendingDeprecationWarning):
        warnings.filterwarnings("ignore", category=category)
