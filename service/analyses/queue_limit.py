"""How many unfinished analyses each key may have."""

import math
import time
from collections.abc import Callable

from service.problems import Fault, Refusal
from store.database import Database
from store.queueing import count_unfinished

_RETRY_SECONDS = 30

# Counting reads the whole queue. One with more room than a second's submissions can fill is counted once a second.
_AMPLE_ROOM, _TRUSTED_SECONDS = 2000, 1.0


class QueueLimit:
    """It takes no lock, which would put a key's submissions in single file. Those that arrive together may pass it."""

    def __init__(self, database: Database, most: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._database, self._most, self._clock = database, most, clock
        self._ample_until: dict[str, float] = {}

    def require_room(self, key_id: str) -> None:
        """Raises `Refusal`."""
        moment = self._clock()
        if moment < self._ample_until.get(key_id, -math.inf):
            return
        room = self._most - count_unfinished(self._database, key_id)
        if room <= 0:
            detail = (
                f"This key is at the limit of {self._most:,} unfinished analyses "
                "(REBARLIFE_MAX_QUEUED_ANALYSES); wait for some to end, or cancel some."
            )
            raise Refusal(Fault.QUEUE_FULL, detail, headers={"Retry-After": str(_RETRY_SECONDS)})
        if room >= _AMPLE_ROOM:
            self._ample_until[key_id] = moment + _TRUSTED_SECONDS
