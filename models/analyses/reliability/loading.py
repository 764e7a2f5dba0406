"""When a member is checked, and what it carries then.

A renewed load holds one value through each period (k, k + 1] × its length, and year 0 belongs to the first.
Steel only weakens, so a period's load is checked at the period's end and in any reported year within it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from models.numerics.arrays import Floats, Integers, Real

_DECIMALS = 8


def periods_within(horizon_years: float, period_years: float) -> int:
    return max(math.ceil(round(horizon_years / period_years, _DECIMALS)), 1)


class Schedule:
    """The checks: the reported years, the end of each load period, and then any times `beyond` the horizon."""

    def __init__(self, years: Floats, live_years: float | None, traffic_years: float | None, beyond: Floats) -> None:
        horizon, lengths = float(years[-1]), [length for length in (live_years, traffic_years) if length]
        self.renews, checks = bool(lengths), years
        if lengths:
            ends = np.concatenate([length * np.arange(1, periods_within(horizon, length)) for length in lengths])
            checks = np.sort(np.concatenate([years, np.setdiff1d(ends.round(_DECIMALS), years.round(_DECIMALS))]))
        self.times: Floats = np.concatenate([checks, beyond])
        self.check_of_step: Integers = np.searchsorted(self.times, np.concatenate([years, beyond]))
        self.step_of_check: Integers = np.searchsorted(years, np.append(self.times, np.inf))
        """The first reported year at or after each check. A last entry takes never to never."""
        self.live_period, self.traffic_period = (
            self._periods(length, horizon) for length in (live_years, traffic_years)
        )

    def reported_steps(self, checks: Integers) -> Integers:
        return self.step_of_check[checks] if self.renews else checks

    def _periods(self, length: float | None, horizon: float) -> Integers:
        """Of each check. Past the horizon it is −1, which stands for the heaviest period."""
        if length is None:
            return -(self.times > horizon).astype(np.int64)
        # The ends were rounded in years, so the slack is in years too.
        begun = np.ceil((self.times - 10.0**-_DECIMALS) / length).astype(np.int64)
        return np.where(self.times > horizon, -1, np.clip(begun, 1, periods_within(horizon, length)) - 1)


@dataclass(frozen=True)
class Demand:
    """One load effect along the span. A load is a float, or has the shape (periods, samples)."""

    effect: Callable[[Real, float, Real, Real], Real]
    offsets: Floats
    span_m: float
    line: Real
    traffic: Real
    schedule: Schedule

    def envelope(self) -> Real:
        """No check exceeds it. It broadcasts to (elements, samples), and is the demand itself if nothing renews."""
        return self.effect(self.offsets, self.span_m, _largest(self.line), _largest(self.traffic))

    def at(self, checks: Integers, elements: Integers, samples: Integers) -> Floats:
        line = _picked(self._lines, self.schedule.live_period, checks, samples)
        traffic = _picked(self._traffics, self.schedule.traffic_period, checks, samples)
        return np.asarray(self.effect(self.offsets[elements, 0], self.span_m, line, traffic))

    @cached_property
    def _lines(self) -> Real:
        return self._with_largest(self.line)

    @cached_property
    def _traffics(self) -> Real:
        return self._with_largest(self.traffic)

    def _with_largest(self, load: Real) -> Real:
        if self.schedule.live_period[-1] >= 0 or isinstance(load, float) or len(load) == 1:
            return load
        return np.vstack([load, _largest(load)])

    def heaviest_checks(self, last: int, samples: int) -> list[Integers]:
        """Where each sample's load is greatest in all, in the last half and in the last sixth of the checks."""
        every, offsets = np.arange(last + 1)[:, None], self.offsets[:, 0]
        element = np.argmax(self.effect(offsets, self.span_m, 1.0, 1.0), keepdims=True)
        # Backwards, so that of the checks in one period the last is found.
        history = np.broadcast_to(self.at(every[::-1], element, np.arange(samples)), (last + 1, samples))
        return [last - history[: last // part + 1].argmax(axis=0) for part in (1, 2, 6)]


def _largest(load: Real) -> Real:
    return load if isinstance(load, float) or len(load) == 1 else load.max(axis=0, keepdims=True)


def _picked(load: Real, periods: Integers, checks: Integers, samples: Integers) -> Real:
    if isinstance(load, float):
        return load
    return load[0, samples] if len(load) == 1 else load[periods[checks], samples]
