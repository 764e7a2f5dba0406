"""One load effect: its block maxima, the laws fitted to them, and their values for a reference period."""

import math
from collections.abc import Iterator

import numpy as np

from models.analyses.traffic_load.result import BlockMaximumFit, Extrapolation, Extrapolations, RecordedEffect
from models.numerics.arrays import Floats, Integers
from models.schema.findings import Notice
from models.solvers import extremes
from models.uncertainty.fitted import FittedDistribution, rounded

LEAST_BLOCKS = 5


class Effect:
    def __init__(self, name: str, by_vehicle: Floats, arrivals: Integers, blocks: int) -> None:
        self._name, self._by_vehicle = name, by_vehicle
        # Equal counts, not calendar days: a Sunday or half a day would be a block of another population.
        starts = np.arange(blocks) * len(arrivals) // max(blocks, 1)
        self._maxima = maxima = np.maximum.reduceat(by_vehicle[arrivals], starts)
        self._laws: dict[str, extremes.ExtremeLaw] = {}
        if blocks >= LEAST_BLOCKS and np.ptp(maxima) > 1e-6 * maxima.max() > 1e-9:
            self._laws["gumbel"] = extremes.fit(maxima, bounded=False)
            weibull = extremes.fit(maxima, bounded=True)
            if weibull.shape > 0 and weibull.at(0.0) > maxima.max():
                self._laws["weibull"] = weibull
        self._refits = {name: extremes.refitted(law, maxima, name == "weibull") for name, law in self._laws.items()}

    @property
    def fitted(self) -> bool:
        return bool(self._laws)

    def recorded(self) -> RecordedEffect:
        return RecordedEffect(
            largest=float(self._by_vehicle.max()),
            largest_vehicle=int(self._by_vehicle.argmax()),
            block_maxima=self._maxima.tolist(),
            gumbel=self._fit("gumbel"),
            weibull=self._fit("weibull"),
        )

    def over(self, blocks: float) -> Extrapolations:
        weibull = self._extrapolated("weibull", blocks) if "weibull" in self._laws else None
        return Extrapolations(gumbel=self._extrapolated("gumbel", blocks), weibull=weibull)

    def notices(self, wanted: str) -> Iterator[Notice]:
        rank = extremes.gumbel_tail_rank(self._maxima)
        if rank > 0.975:
            detail = (
                f"The {self._name}'s maxima have a heavier tail than either law, so both may be too low. "
                "Look for faulty weighings or a few special vehicles, and try longer blocks."
            )
            yield Notice(code="heavy_tail", pointer="/block_days", detail=detail)
        elif rank < 0.025 and wanted == "gumbel":
            detail = (
                f"The {self._name}'s maxima have a lighter tail than Gumbel's law, which may be too high. "
                "Compare the Weibull fit, and try longer blocks."
            )
            yield Notice(code="light_tail", pointer="/distribution", detail=detail)
        if wanted == "weibull" and "weibull" not in self._laws:
            detail = f"No upper limit fits the {self._name}'s maxima, so Gumbel's law, Weibull's limit, is used."
            yield Notice(code="no_weibull_fit", pointer="/distribution", detail=detail)
        # The level that a record of this length exceeds about once in 20.
        if self._maxima.max() > self._laws.get(wanted, self._laws["gumbel"]).at(0.05 / len(self._maxima)):
            detail = (
                f"The record's largest {self._name}, {self._maxima.max():.4g}, is more than the fitted law expects of "
                "so short a time. Unless that weighing is faulty, the result may be too low."
            )
            yield Notice(code="outlying_maximum", pointer="/vehicles", detail=detail)

    def _fit(self, name: str) -> BlockMaximumFit | None:
        if (law := self._laws.get(name)) is None:
            return None
        expected = law.at(extremes.plotting_positions(len(self._maxima)))
        return BlockMaximumFit(
            location=float(law.location),
            scale=float(law.scale),
            shape=float(law.shape),
            upper_limit=float(law.at(0.0)) if law.shape > 0 else None,
            probability_plot_correlation=float(np.corrcoef(np.sort(self._maxima), expected)[0, 1]),
        )

    def _extrapolated(self, name: str, blocks: float) -> Extrapolation:
        law, refits = self._laws[name], self._refits[name]
        lower, upper = extremes.level_interval(law, refits, blocks, name == "weibull")
        largest = law.maximum_of(blocks)
        return Extrapolation(
            characteristic=float(largest.location),
            lower=lower,
            upper=upper,
            mean=float(largest.mean),
            sd=float(largest.sd),
            mean_se=float(np.std(refits.maximum_of(blocks).mean)),
        )


def by_wanted_law(by_law: Extrapolations, wanted: str) -> Extrapolation:
    """Gumbel's stands in where no Weibull law fits, of which `Effect.notices` warns."""
    return by_law.weibull if wanted == "weibull" and by_law.weibull else by_law.gumbel


def as_input(by_law: Extrapolations, wanted: str) -> FittedDistribution:
    """A request has no bounded law of maxima, so Weibull's is given as the Gumbel with its mean and sd."""
    chosen = by_wanted_law(by_law, wanted)
    sd = math.hypot(chosen.sd, chosen.mean_se)
    return FittedDistribution(distribution="gumbel", mean=rounded(chosen.mean), sd=rounded(sd))
