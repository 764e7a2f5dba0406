"""Running the HTTP API under uvicorn."""

import logging
import socket
from types import FrameType

import uvicorn

from service.app import create_app
from store.database import Database
from workers.loading import loading
from workers.settings import Settings
from workers.stopping import Stop

log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    """Shares its signals with the rest of the process, so that open event streams end too."""

    def __init__(self, config: uvicorn.Config, stop: Stop) -> None:
        super().__init__(config)
        self._stop = stop

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._stop.request()
        super().handle_exit(sig, frame)

    async def on_tick(self, counter: int) -> bool:
        # A signal may have come before uvicorn was listening for one.
        return await super().on_tick(counter) or self._stop.requested


def serve_api(settings: Settings, database: Database, listener: socket.socket, stop: Stop) -> None:
    """Answer on the socket until told to stop."""
    with loading():
        app = create_app(settings, database, stop)
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=10,
    )
    host, port = listener.getsockname()[:2]
    address = f"[{host}]" if listener.family == socket.AF_INET6 else host
    log.info("Listening on http://%s:%d (console at /, API docs at /docs), database %s", address, port, database.name)
    _Server(config, stop).run(sockets=[listener])
