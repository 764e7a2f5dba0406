"""Asking a part of the service to stop."""

import mmap
import signal
import time

_GLANCE_SECONDS = 0.1


class Stop:
    """A flag that threads and forked children share.

    It takes no lock, unlike an `Event`, so a signal handler may set it and a killed child cannot jam it.
    """

    def __init__(self) -> None:
        self._byte = mmap.mmap(-1, 1)

    def request(self) -> None:
        self._byte[0] = 1

    @property
    def requested(self) -> bool:
        return bool(self._byte[0])

    def sleep(self, seconds: float) -> None:
        """Sleep, but not for long after a request to stop."""
        end = time.monotonic() + seconds
        while not self.requested and (left := end - time.monotonic()) > 0:
            time.sleep(min(left, _GLANCE_SECONDS))


def stop_on_signals() -> Stop:
    """A flag that SIGINT and SIGTERM set."""
    stop = Stop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.request())
    return stop
