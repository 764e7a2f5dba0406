"""kombu's SQLAlchemy transport, made prompt and safe to fork."""

import os
import threading
from typing import Any

from kombu.transport import sqlalchemy

POLL_SECONDS = 0.05

# A pool process that dies is replaced by a fork from another thread. Forked in the middle of a
# poll, the new process would believe for ever that the file is locked.
_in_transaction = threading.Lock()
_inherited_engines: list[object] = []


class Channel(sqlalchemy.Channel):  # type: ignore[misc]
    def _get(self, queue: str) -> Any:
        with _in_transaction:
            return super()._get(queue)

    def _put(self, queue: str, payload: object, **kwargs: object) -> None:
        with _in_transaction:
            super()._put(queue, payload, **kwargs)


class Transport(sqlalchemy.Transport):  # type: ignore[misc]
    Channel = Channel
    # On the class, because transport options are handed to `create_engine`, which refuses this one.
    polling_interval = POLL_SECONDS

    def drain_events(self, connection: object, timeout: float | None = None) -> None:
        # Celery notices a shutdown only between drains, and asks for drains of two seconds.
        super().drain_events(connection, timeout=POLL_SECONDS)


def _start_afresh() -> None:
    # SQLite forbids a child to use its parent's connections, even to close them.
    _inherited_engines.append(Channel._engines)
    Channel._engines = {}
    _in_transaction.release()


os.register_at_fork(
    before=_in_transaction.acquire, after_in_parent=_in_transaction.release, after_in_child=_start_afresh
)
