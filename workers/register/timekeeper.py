"""The scheduler's care of the register. It has a thread of its own, so that no run holds up the sweep."""

import logging
import math
import time
from collections.abc import Callable
from functools import partial

from models import ENGINE_VERSION
from models.schema.findings import InvalidRequest
from store import forecasts, retention
from store.assessing import Material, Order, Task
from store.database import Database, StoreUnavailable
from store.queueing import count_unfinished
from store.runs import OpenRun, Runs
from workers.doorbell import Doorbell
from workers.register import cron, forecasting, orders
from workers.settings import Settings
from workers.stopping import Stop

log = logging.getLogger(__name__)

BATCH = 100
"""Assets in one transaction."""

_IDLE_SECONDS = 0.5
# Between rounds. SQLite gives its one write lock to whoever asks at the right moment, not to who has waited.
_BREATH_SECONDS = 0.02
_RUNS_IN_A_ROUND = 20
_PLANNING_SECONDS = 2.0
_TIDYING_SECONDS = 3600.0


class Timekeeper:
    """Fires schedules, advances their runs, and moves forecasts along with the date."""

    def __init__(self, settings: Settings, database: Database, doorbell: Doorbell) -> None:
        self._settings, self._database, self._doorbell = settings, database, doorbell
        self._runs = Runs(database)
        self._next_tidying = -math.inf

    def run(self, stop: Stop) -> None:
        while not stop.requested:
            stop.sleep(_BREATH_SECONDS if self.work() else _IDLE_SECONDS)

    def work(self) -> int:
        """One round, in which each run has one batch. Returns how much it got done."""
        done = _attempt(partial(self._runs.fire, cron.next_time, BATCH))
        done += _attempt(self._advance_runs)
        done += _attempt(self._tidy)
        return done + _attempt(partial(forecasts.review_due, self._database, forecasting.read, BATCH))

    def _tidy(self) -> int:
        days = self._settings.retention_days
        if days is None or time.monotonic() < self._next_tidying:
            return 0
        if not (removed := retention.remove_old_assessments(self._database, days)):
            self._next_tidying = time.monotonic() + _TIDYING_SECONDS
        return removed

    def _advance_runs(self) -> int:
        # The first in a round takes what room its organisation's queue has, so a large run must not stay first.
        runs = sorted(self._runs.open(_RUNS_IN_A_ROUND), key=lambda run: run.started)
        return sum(_attempt(partial(self._advance, run)) for run in runs)

    def _advance(self, run: OpenRun) -> int:
        # Its own queue takes turns with each key's, so nobody's analysis waits behind a whole inventory.
        submitter = f"schedules/{run.organisation}"
        subjects = self._runs.next_subjects(run, BATCH, ENGINE_VERSION)
        most = self._settings.max_queued_analyses
        room = most - count_unfinished(self._database, submitter)
        # Filling each place as it comes free would read a whole batch for every asset.
        room = room if room >= min(BATCH, most // 2) else 0
        end = time.monotonic() + _PLANNING_SECONDS
        tasks: list[Task] = []
        for subject in subjects:
            if subject.material is not None and (room <= 0 or time.monotonic() > end):
                break
            order = None if subject.material is None else self._order(subject.material, submitter)
            room -= bool(order and order.submission)
            tasks.append((subject, order))
        are_last = len(tasks) == len(subjects) < BATCH
        done = self._runs.advance(run, tasks, are_last, forecasting.read)
        if any(order for _, order in tasks[:done]):
            self._doorbell.ring()
        return done or are_last

    def _order(self, material: Material, submitter: str) -> Order:
        try:
            return orders.order_for(material, self._settings.work_limits, submitter)
        except InvalidRequest as error:
            return orders.refusal_for(material, f"The asset cannot be assessed as it stands. {error}")
        except Exception as error:  # Whatever is wrong with one asset, it must not hold up the others.
            log.exception("Could not plan the assessment of the asset %s", material.details["external_id"])
            return orders.refusal_for(material, f"Planning raised {type(error).__name__}; see the scheduler's log.")


def _attempt(step: Callable[[], int]) -> int:
    try:
        return step()
    except StoreUnavailable as error:
        log.warning("Schedules will be tried again, as %s", error)
    except Exception:
        log.exception("A step in keeping the schedules failed, and will be tried again")
    return 0
