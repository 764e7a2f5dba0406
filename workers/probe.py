"""A container's health check: `python -m workers.probe worker|scheduler` exits 0 if this host's works."""

import sys

from store.database import Database, StoreUnavailable
from store.heartbeats import Heartbeats
from workers import pulse
from workers.doorbell import BrokerUnavailable, Doorbell
from workers.settings import read_settings


def fault_of(part: str) -> str | None:
    settings, host = read_settings(), pulse.this_process().host
    with Database(settings.database) as database:
        heartbeats = Heartbeats(database)
        try:
            if part == "worker":
                working = pulse.worker_answers(heartbeats, Doorbell(settings), patience_seconds=5, host=host)
            elif part == "scheduler":
                working = pulse.is_alive(heartbeats, "scheduler", host)
            else:
                return f"the part is {part!r}; name worker or scheduler"
        except (StoreUnavailable, BrokerUnavailable) as error:
            return str(error)
    return None if working else f"no {part} is working on {host}"


if __name__ == "__main__":
    sys.exit(fault_of(" ".join(sys.argv[1:])))
