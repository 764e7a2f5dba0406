"""Proof that workers are working: heartbeats that only a running task writes."""

import socket
import time

from models import ENGINE_VERSION
from store.heartbeats import Heartbeat, Heartbeats, Part
from workers.doorbell import Doorbell

BEAT_SECONDS = 2.0
"""How often a busy part records its heartbeat."""

ALIVE_SECONDS = 10.0
"""How long a heartbeat counts."""


def this_process() -> Heartbeat:
    return Heartbeat(host=socket.gethostname(), engine_version=ENGINE_VERSION)


def is_alive(heartbeats: Heartbeats, part: Part, host: str | None = None) -> bool:
    """Whether a part with this engine version has worked lately, on one host or on any."""
    return any(
        beat.engine_version == ENGINE_VERSION and host in (None, beat.host)
        for beat in heartbeats.recent(part, ALIVE_SECONDS)
    )


def worker_answers(
    heartbeats: Heartbeats, doorbell: Doorbell, patience_seconds: float, host: str | None = None
) -> bool:
    """Whether a worker is busy, or an idle one takes a task. A stuck worker could still answer a ping."""
    end = time.monotonic() + patience_seconds
    while not is_alive(heartbeats, "worker", host):
        if time.monotonic() > end:
            return False
        doorbell.ring_or_raise()
        time.sleep(0.1)
    return True
