"""kombu's SQLAlchemy transport, made prompt, cheap when idle and safe to fork."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import Empty
from typing import Any
from urllib.parse import quote, unquote

from kombu.transport import sqlalchemy

from store import broker_file

POLL_SECONDS = 0.025
_SCHEME = "sqlite:///"


def url_of(file: Path) -> str:
    # Quoted, because a path may hold ";" or "?", which mean something to kombu and SQLAlchemy.
    return _SCHEME + quote(str(file), errors="surrogateescape")


def _file_of(url: str) -> Path:
    return Path(unquote(url.removeprefix(_SCHEME), errors="surrogateescape"))


def celery_options(file: Path) -> dict[str, Any]:
    return {
        "broker_transport": f"{__name__}:Transport",
        "broker_transport_options": {"creator": partial(broker_file.connect, file)},
    }


class Channel(sqlalchemy.Channel):  # type: ignore[misc]
    def _get(self, queue: str) -> Any:
        if broker_file.is_empty(_file_of(self.connection.client.hostname)):
            raise Empty
        return super()._get(queue)

    def close(self) -> None:
        try:
            super().close()
        finally:
            # kombu leaves this to the garbage collector, and a burst of rings then empties its pool.
            if self._session is not None:
                self._session.close()


class Transport(sqlalchemy.Transport):  # type: ignore[misc]
    """Polls from Celery's event loop, which gives the worker the same pool as with Redis.

    A transport with no event loop gets a pool whose idle processes share one lock.
    If the one that holds it is killed, the pool never takes a task again.
    """

    Channel = Channel
    implements = sqlalchemy.Transport.implements.extend(asynchronous=True)

    def register_with_event_loop(self, connection: object, loop: Any) -> None:
        loop.call_repeatedly(POLL_SECONDS, self._deliver_waiting, connection)

    def _deliver_waiting(self, connection: object) -> None:
        # While every process is busy this ends at once, without a look at the file.
        with suppress(TimeoutError):
            while True:
                self.drain_events(connection, timeout=0)


_inherited_engines: list[object] = []


def _start_afresh() -> None:
    # SQLite forbids a child to use its parent's connections, even to close them.
    _inherited_engines.append(Channel._engines)
    Channel._engines = {}


os.register_at_fork(after_in_child=_start_afresh)
