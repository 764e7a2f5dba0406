"""What to report, and how to estimate it: the years, the method, the target and the seed."""

import math
import secrets
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from models.analyses.kind import WorkLimits
from models.numerics.arrays import Floats
from models.schema.findings import Notice, Problem
from models.schema.parsing import WHOLE, Part
from models.solvers.curve import Curve, target_pf

_SEEDS = 2**53
_FEW_FAILURES = 10


def _seed_or_new(seed: object = None) -> object:
    return secrets.randbelow(_SEEDS) if seed is None else seed


LONGEST_NAME = 200
Name = Annotated[str | None, Field(max_length=LONGEST_NAME)]
Seed = Annotated[
    int,
    Field(
        ge=0,
        lt=_SEEDS,
        default_factory=lambda: _seed_or_new(),
        description="Drawn at random if left out. The same request, seed and engine give the same result.",
    ),
    WHOLE,
    BeforeValidator(_seed_or_new),
]
TargetBeta = Annotated[
    float | None,
    Field(ge=-8, le=8, description="Service life ends when the cumulative reliability index falls to this."),
]


def target_notices(target_beta: float | None) -> Iterator[Notice]:
    if target_beta is not None and target_beta < 0.5:
        detail = (
            f"A target β of {target_beta:g} accepts a probability of {target_pf(target_beta):.3g}. "
            "Give the reliability index, such as 3.8, and not the probability."
        )
        yield Notice(code="unusual_value", pointer="/target_beta", detail=detail)


def enough_samples(beta: float) -> float:
    """To count pf at this index to 10 %, which takes 100 failures; to two figures."""
    return float(f"{100 / target_pf(beta):.1e}")


class Time(Part):
    """Results are reported at 0, one step, two steps and so on, and at the horizon itself."""

    horizon_years: Annotated[float, Field(ge=1e-3, le=10_000)]
    step_years: Annotated[float, Field(ge=1e-3, le=10_000)] = 1.0

    @property
    def steps(self) -> int:
        # The slack keeps 1.1/0.1, which is a hair over 11, from making a twelfth step.
        return math.ceil(self.horizon_years / self.step_years * (1 - 1e-9))

    def years(self) -> Floats:
        return np.append(np.round(np.arange(self.steps) * self.step_years, 10), self.horizon_years)

    def problems(self, limits: WorkLimits) -> Iterator[Problem]:
        if self.steps + 1 > limits.max_reported_years:
            yield Problem(
                pointer="/time/step_years",
                detail=f"gives {self.steps + 1:,} reported years, past the limit of {limits.max_reported_years:,} "
                "(REBARLIFE_MAX_REPORTED_YEARS); take a longer step or a shorter horizon",
            )

    def notices(self, curve: Curve) -> Iterator[Notice]:
        """Whether the step is too long for this curve's service life to be interpolated."""
        if curve.service_life_status != "reached" or curve.service_life_years is None:
            return
        years = self.years()
        at = int(np.searchsorted(years, curve.service_life_years))
        start, end = years[at - 1], years[at]
        before, after = (curve.pf[step] or curve.pf_lower[step] for step in (at - 1, at))
        if after > 10 * before and end - start > 0.1 * end:
            yield Notice(
                code="coarse_step",
                pointer="/time/step_years",
                detail=f"pf grows more than tenfold between years {start:g} and {end:g}, so the service life may lie "
                "anywhere between them. A shorter step will place it.",
            )


class MonteCarlo(Part):
    """Count failures among independent samples."""

    name: Literal["monte_carlo"] = "monte_carlo"
    samples: Annotated[int, Field(ge=1, le=10**15), WHOLE] = 1_000_000

    def problems(self, limits: WorkLimits) -> Iterator[Problem]:
        if self.samples > limits.max_samples:
            yield Problem(
                pointer="/method/samples",
                detail=f"is {self.samples:,}, past the limit of {limits.max_samples:,} (REBARLIFE_MAX_SAMPLES); "
                "ask for fewer",
            )

    def notices(self, target_beta: float | None) -> Iterator[Notice]:
        if target_beta is None or (failures := self.samples * target_pf(target_beta)) >= _FEW_FAILURES:
            return
        enough = enough_samples(target_beta)
        yield Notice(
            code="few_samples",
            pointer="/method/samples",
            detail=f"When β is {target_beta:g}, only about {failures:.2g} of {self.samples:,} samples fail, so the "
            f"year in which β passes that target is uncertain. About {enough:,.0f} would give pf there to 10 %.",
        )
