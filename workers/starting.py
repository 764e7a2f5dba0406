"""Waiting for a database that is starting too, as after a power cut."""

import logging
import time
from collections.abc import Callable

from store.database import Database, Unreachable

log = logging.getLogger(__name__)


def once_reachable(database: Database, step: Callable[[Database], None], patience_seconds: float = 60) -> None:
    """Take a part's first step. A wrong URL looks like an outage, so the wait has an end."""
    end = time.monotonic() + patience_seconds
    while True:
        try:
            return step(database)
        except Unreachable as error:
            if time.monotonic() >= end:
                raise
            log.warning("Waiting to start, as %s", error)
            time.sleep(1)
