"""The gamma processes of a request, each with its rate: given, derived from a scatter, or fitted to inspections."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from models.analyses.bond.history import History
from models.analyses.bond.request import BondInspection, GammaProcesses
from models.analyses.bond.response import Response
from models.numerics.arrays import Floats
from models.schema.findings import MOST_PROBLEMS, InvalidRequest, Notice, Problem
from models.solvers import gamma_process
from models.uncertainty.physical import large_cov

_FEW_INCREMENTS = 10
_POOR_FIT = 2.0
_LEAST_GROWTH = 1e-9


@dataclass(frozen=True)
class Rate:
    value: float
    source: Literal["given", "scatter", "inspections"]
    increments: int | None = None
    notices: Sequence[Notice] = ()


@dataclass(frozen=True)
class Process:
    limits: Sequence[float]
    rate: Rate
    levels_at: Callable[[Sequence[float]], Floats]
    """The corrosion levels at which the mean reaches these values."""


def processes(asked: GammaProcesses | None, response: Response, history: History | None) -> dict[str, Process]:
    """By name. Raises `InvalidRequest` for inspections that no rate fits."""
    found = {}
    if asked is not None and (width := asked.crack_width) is not None:
        if width.inspections is not None:
            readings = [(item, item.width_mm) for item in width.inspections]
            rate = _Fit("crack_width", "width_mm", response.widths_mm, history, width.resolution_mm).rate(readings)
        elif width.scatter is not None:
            rate = _from_scatter("crack_width", width.scatter.cov, width.scatter.at_mean_mm)
        else:
            assert width.rate_per_mm is not None
            rate = Rate(width.rate_per_mm, "given")
        found["crack_width"] = Process(width.limits_mm, rate, response.levels_at_widths)
    if asked is not None and (loss := asked.bond_loss) is not None:
        if loss.inspections is not None:
            losses = [(item, item.loss) for item in loss.inspections]
            rate = _Fit("bond_loss", "loss", response.losses, history).rate(losses)
        elif loss.scatter is not None:
            rate = _from_scatter("bond_loss", loss.scatter.cov, loss.scatter.at_mean)
        else:
            assert loss.rate is not None
            rate = Rate(loss.rate, "given")
        found["bond_loss"] = Process(loss.limits, rate, response.levels_at_losses)
    return found


def _from_scatter(name: str, cov: float, mean: float) -> Rate:
    notice = large_cov(f"/gamma_process/{name}/scatter/cov", cov)
    return Rate(gamma_process.rate_from_cov(cov, mean), "scatter", notices=[notice] if cov >= 2 else [])


@dataclass(frozen=True)
class _Increment:
    """The growth up to one inspection, since the one before it at its location or since the bar was new."""

    index: int
    expected: float
    observed: float
    from_zero: bool


@dataclass(frozen=True)
class _Fit:
    process: str
    field: str
    mean: Callable[[Floats], Floats]
    history: History | None
    resolution: float | None = None

    @property
    def _pointer(self) -> str:
        return f"/gamma_process/{self.process}/inspections"

    def rate(self, readings: Sequence[tuple[BondInspection, float]]) -> Rate:
        increments = list(self._increments(readings))
        if problems := [problem for item in increments for problem in self._problems(item)]:
            raise InvalidRequest(problems[:MOST_PROBLEMS])
        used = [item for item in increments if item.expected > _LEAST_GROWTH]
        expected, observed = np.array([item.expected for item in used]), np.array([item.observed for item in used])
        if not observed.any():
            rate, why = None, "show no growth to fit"
        elif self.resolution is None:
            rate, why = (
                gamma_process.fitted_rate(expected, observed),
                "match the model exactly, so they show no scatter",
            )
        else:
            from_zero = np.array([item.from_zero for item in used])
            rate = gamma_process.rounded_fitted_rate(expected, observed, from_zero, self.resolution)
            why = "show no scatter that can be told from their rounding"
        if rate is None:
            detail = f"{why}; add later inspections, or give the rate or the scatter instead"
            raise InvalidRequest([Problem(pointer=self._pointer, detail=detail)])
        notices = self._notices(len(increments), len(used), float(observed.sum() / expected.sum()))
        return Rate(rate, "inspections", len(used), list(notices))

    def _increments(self, readings: Sequence[tuple[BondInspection, float]]) -> Iterator[_Increment]:
        levels = np.array([self._level(index, item) for index, (item, _) in enumerate(readings)])
        means = self.mean(levels).tolist()
        last: dict[str | None, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
        for index in sorted(range(len(readings)), key=lambda index: (levels[index], readings[index][1])):
            item, value = readings[index]
            mean_before, value_before = last[item.location]
            yield _Increment(index, means[index] - mean_before, value - value_before, mean_before == 0)
            last[item.location] = means[index], value

    def _level(self, index: int, item: BondInspection) -> float:
        if item.corrosion_level is not None:
            return item.corrosion_level
        if self.history is None:
            detail = "needs initiation, corrosion and time in the request; add them, or give corrosion_level instead"
            raise InvalidRequest([Problem(pointer=f"{self._pointer}/{index}/year", detail=detail)])
        return float(self.history.levels(np.array([item.year]))[0])

    def _problems(self, item: _Increment) -> Iterator[Problem]:
        since = "since the last reading at this location (or since the bar was new)"
        if item.observed < 0:
            detail = f"has fallen by {-item.observed:.3g} {since}, which a gamma process cannot; "
            detail += "check it, or give it a location of its own"
        elif item.expected > _LEAST_GROWTH >= item.observed and self.resolution is None:
            # Removing such readings would hide scatter, so that is not offered.
            mend = "give resolution_mm, the step of the gauge" if self.process == "crack_width" else "give more digits"
            detail = f"has not grown {since}, while the model's has by {item.expected:.3g}, and a gamma process "
            detail += f"always grows with its mean; {mend}"
        elif item.observed > _LEAST_GROWTH >= item.expected:
            detail = f"has grown by {item.observed:.3g} {since}, while the model's has not, so no rate can explain it; "
            detail += "give a second crack its own location, or revise the inputs that decide when the cover cracks"
        else:
            return
        yield Problem(pointer=f"{self._pointer}/{item.index}/{self.field}", detail=detail)

    def _notices(self, given: int, used: int, growth_ratio: float) -> Iterator[Notice]:
        if used < given:
            detail = f"{given - used} of {given} show no growth where the model has none, and say nothing of the rate."
            yield Notice(code="unused_input", pointer=self._pointer, detail=detail)
        if used < _FEW_INCREMENTS:
            detail = (
                f"The rate rests on {used} increment{'s' * (used > 1)}. A fit to fewer than {_FEW_INCREMENTS} may well "
                "be out by a factor of two, and tends to understate the scatter."
            )
            yield Notice(code="few_inspections", pointer=self._pointer, detail=detail)
        if not 1 / _POOR_FIT <= growth_ratio <= _POOR_FIT:
            detail = (
                f"The readings grew {growth_ratio:.3g} times as much as the model. The fit sets only the scatter, "
                "and the probabilities stay centred on the model: revise its inputs or its softening convention."
            )
            yield Notice(code="poor_fit", pointer=self._pointer, detail=detail)
