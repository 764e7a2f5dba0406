"""`rebarlife serve`: the API and the scheduler in this process, and a worker beside it."""

import socket
from threading import Thread

from store.database import Database
from workers.doorbell import Doorbell
from workers.loading import loading
from workers.settings import Settings
from workers.stopping import stop_on_signals
from workers.supervised import keep_a_worker_running


def serve_all(settings: Settings, database: Database, listener: socket.socket, workers: int | None) -> None:
    """Serve until SIGINT or SIGTERM, then wait for every part to stop."""
    stop = stop_on_signals()
    # The first ring makes the queue. Two processes that make it at once both fail.
    Doorbell(settings).ring_and_wait()
    parts = [Thread(target=keep_a_worker_running, args=(settings, workers, stop), name="supervisor")]
    parts[0].start()
    try:
        # These imports are slow, and the worker is starting meanwhile.
        with loading():
            from service.server import serve_api
            from workers.scheduler import run_scheduler

        parts.append(Thread(target=run_scheduler, args=(settings, database, stop), name="scheduler"))
        parts[1].start()
        serve_api(settings, database, listener, stop)
    finally:
        stop.request()
        for part in parts:
            part.join()
