"""From the runs' outputs to a judgement of the evidence: what it changed, and whether the model can explain it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from models.analyses.parts.evidence.items import CrackingSeen, Reading, Survival
from models.analyses.parts.evidence.result import EvidenceStatus, ObservationCheck, Spread, UpdatedInput, Verdict
from models.analyses.parts.evidence.sampling import SKETCH, Sampling
from models.numerics.arrays import Floats
from models.schema.findings import Json, Notice
from models.solvers.posterior.replicates import design_effects

SURPRISING = 0.01
UNEXPLAINED = 1e-5
FEWEST_EFFECTIVE = 100

# The prior's samples cannot tell much smaller chances apart.
_RESOLVED = 2e-4
# Runs that agree on the posterior agree on the logarithm of the evidence's probability to about 1 each.
_DISAGREEMENT = 10.0
_QUANTILES = (0.05, 0.5, 0.95)
_MOST_NAMED = 5

_WITHHELD = "The updated forecast is withheld."
_CAUSES = (
    "Check the units, years and errors. If they are right, the inputs are wrong or too narrow, or something that "
    "varies from place to place needs a correlation_length_m and positions."
)


@dataclass(frozen=True)
class Findings:
    items: Sequence[Survival | Reading]
    sampling: Sampling | None
    runs: Sequence[Json]
    """The outputs of the chunks that count the updated forecast."""
    survival: Mapping[int, float]
    """The prior's probability of each item of survival, by its index."""

    @cached_property
    def samples(self) -> int:
        return sum(run["samples"] for run in self.runs)

    @cached_property
    def survivors(self) -> int:
        return sum(run["survivors"] for run in self.runs)

    @cached_property
    def design_effect(self) -> float:
        if self.sampling is None:
            return 1.0
        sums, squares = (np.array([run["run"][key] for run in self.runs]) for key in ("sums", "squares"))
        return float(design_effects(sums, squares, np.array([run["samples"] for run in self.runs])).max(initial=1))

    @property
    def effective_size(self) -> float:
        if not self._settled:
            return 0.0
        # Survivors picked from correlated samples are the less correlated, the fewer they are.
        return float(round(self.survivors / (1 + (self.design_effect - 1) * self.survivors / self.samples)))

    @cached_property
    def joint_probability(self) -> float | None:
        if self.sampling is None:
            return None
        surprise = float(np.median([run["run"]["surprise"] for run in self.runs]))
        return float(special.chdtrc(self.sampling.likelihood.freedom, max(surprise, 0.0)))

    @cached_property
    def _strain(self) -> tuple[float, str]:
        """The chance of inputs as far out as the readings need them, and that in words.

        The joint probability cannot tell: many readings that agree with each other drown what one input gives way.
        """
        if self.sampling is None or not self.sampling.likelihood.dimensions:
            return 1.0, ""
        predictor = self.sampling.predictor
        centre = np.sum([run["run"]["sums"] for run in self.runs], axis=0)[:, None] / self.samples
        scores = [
            (float(score), variable.pointer)
            for variable, points in predictor.inputs
            for score in predictor.latent.scores(variable, points, centre)[:, 0]
        ]
        score, pointer = max(scores, key=lambda pair: abs(pair[0]), default=(0.0, ""))
        alone = 2 * max(len(scores), 1) * float(special.ndtr(-abs(score)))
        together = float(special.chdtrc(len(centre), np.square(centre).sum()))
        words = (
            f"It puts {pointer} {abs(score):.1f} standard deviations {'above' if score > 0 else 'below'} its median."
        )
        return min(alone, together), words if alone < SURPRISING else ""

    @property
    def _least_chance(self) -> float:
        return 1.0 if self.joint_probability is None else min(self.joint_probability, self._strain[0])

    @cached_property
    def status(self) -> EvidenceStatus:
        joint = self._least_chance
        if joint < UNEXPLAINED or "unexplained" in self._verdicts:
            return "unexplained"
        if self._doubt:
            return "unresolved"
        return "surprising" if joint < SURPRISING or "surprising" in self._verdicts else "explained"

    @property
    def withheld(self) -> bool:
        return self.status in ("unexplained", "unresolved")

    def observations(self) -> list[ObservationCheck]:
        before, checks = self._spreads("before"), []
        after = [] if self.withheld else self._spreads("after")
        for index, item in enumerate(self.items):
            row = None if isinstance(item, Survival | CrackingSeen) else self._rows[index]
            checks.append(
                ObservationCheck(
                    pointer=f"/evidence/{index}",
                    type=item.type,
                    year=item.year,
                    reading=_reading(item),
                    before=None if row is None else before[row],
                    after=None if row is None or not after else after[row],
                    prior_probability=self._prior[index],
                    verdict=self._verdicts[index],
                )
            )
        return checks

    def inputs(self) -> list[UpdatedInput]:
        if self.sampling is None or self.withheld or not (spreads := self._spreads("after")):
            return []
        after, found = iter(spreads[len(self._rows) :]), []
        for variable, points in self.sampling.predictor.inputs:
            before = _spread(variable.from_normal(special.ndtri(np.array([_QUANTILES])))[0])
            for point in points:
                position, height = (
                    (None, None) if variable.basis is None else self.sampling.subject.mesh.centre_m(point)
                )
                found.append(
                    UpdatedInput(
                        pointer=variable.pointer, position_m=position, height_m=height, before=before, after=next(after)
                    )
                )
        return found

    def notices(self) -> Iterator[Notice]:
        if self.status == "explained":
            return
        if self.status == "unresolved":
            yield Notice(code="evidence_unresolved", pointer="/evidence", detail=f"{self._doubt} {_WITHHELD}")
            return
        odd = [index for index, verdict in enumerate(self._verdicts) if verdict != "expected"]
        odd.sort(key=lambda index: min(self._prior[index], self._together[index]))
        faults = [self._fault(index) for index in odd[:_MOST_NAMED]]
        faults += [f"{len(odd) - _MOST_NAMED} more items are as odd."] if len(odd) > _MOST_NAMED else []
        faults += [self._strain[1]] if self._strain[1] else []
        said = " ".join(faults) or "No one item stands out, but together they fit the model or each other badly."
        pointer = f"/evidence/{odd[0]}" if len(odd) == 1 else "/evidence"
        if self.status == "unexplained":
            detail = f"The model cannot explain the evidence. {said} {_WITHHELD} {_CAUSES}"
            yield Notice(code="evidence_unexplained", pointer=pointer, detail=detail)
        else:
            detail = f"The evidence is unlikely under the model, so the forecast rests on its tails. {said} {_CAUSES}"
            yield Notice(code="evidence_surprising", pointer=pointer, detail=detail)

    def _fault(self, index: int) -> str:
        item, opening = self.items[index], f"Item {index} ({self.items[index].type}, year {self.items[index].year:g})"
        if self._prior[index] >= self._level(item):
            return f"{opening} is at odds with the other evidence."
        if isinstance(item, Survival | CrackingSeen):
            chance = f"{self._prior[index]:.2g}" if self._prior[index] else "about 0"
            return f"{opening} had a probability of {chance}."
        low, _, high = self._spreads("before")[self._rows[index]].model_dump().values()
        return f"{opening} reads {item.reading[0]:g}, where {low:.3g} to {high:.3g} was expected."

    @cached_property
    def _settled(self) -> bool:
        """Whether every run of the sampler reached the posterior."""
        return all(run["run"]["settled"] for run in self.runs if "run" in run)

    @cached_property
    def _doubt(self) -> str | None:
        """Why the samples cannot be trusted, even if the evidence can be explained."""
        reports = [run["run"] for run in self.runs if "run" in run]
        sharp = "The readings may be too sharp: check that each error covers the model's own, and is not just rounding."
        if not self._settled:
            return f"The sampler did not reach the posterior. {sharp}"
        if reports and np.ptp([report["log_evidence"] for report in reports]) > _DISAGREEMENT:
            return f"Independent runs of the sampler disagree. {sharp}"
        if self.effective_size >= min(FEWEST_EFFECTIVE, self.samples / 2 if self.sampling is None else np.inf):
            return None
        if self.survivors < self.samples / 2:
            return f"Only {self.survivors:,} of {self.samples:,} samples survive. Check the model, or take more."
        return f"The updated samples are worth only {self.effective_size:.0f} independent ones. {sharp}"

    @cached_property
    def _rows(self) -> dict[int, int]:
        """Of each reading among the readings, by its index among the items."""
        indices = (index for index, item in enumerate(self.items) if not isinstance(item, Survival))
        return {index: row for row, index in enumerate(indices)}

    @cached_property
    def _described(self) -> list[Json]:
        return [run["described"] for run in self.runs if "described" in run]

    def _chances(self, key: str) -> dict[int, float]:
        if not self._rows:
            return {}
        both = np.minimum(2 * np.mean([piece[key] for piece in self._described], axis=0).min(axis=0), 1.0)
        return dict(zip(self._rows, both.tolist(), strict=True))

    @cached_property
    def _prior(self) -> dict[int, float]:
        return {**self.survival, **self._chances("tails_before")}

    @cached_property
    def _together(self) -> dict[int, float]:
        """The chance of each item given all the readings."""
        chances = self._chances("tails_after")
        for index, item in enumerate(self.items):
            if isinstance(item, CrackingSeen):
                chances[index] = max(chances[index], item.error_probability)
            elif isinstance(item, Survival):
                chances[index] = self._survived(index)
        return chances

    def _survived(self, index: int) -> float:
        if not self._settled:
            return 1.0
        share = sum(run["survived"][list(self.survival).index(index)] for run in self.runs) / self.samples
        # That a handful of samples all fail says little.
        return float(share if self.samples >= 1000 else max(share, 1 / self.samples))

    def _level(self, item: Survival | Reading) -> float:
        """Among many readings some lie far out by chance."""
        return SURPRISING if isinstance(item, Survival) else max(SURPRISING / len(self._rows), _RESOLVED)

    @cached_property
    def _verdicts(self) -> list[Verdict]:
        hopeless = self._least_chance < UNEXPLAINED
        verdicts: list[Verdict] = []
        for index, item in enumerate(self.items):
            odd = min(self._prior[index], self._together[index]) < self._level(item)
            impossible = self._together[index] < UNEXPLAINED * self._level(item) / SURPRISING
            verdicts.append("unexplained" if impossible or (odd and hopeless) else "surprising" if odd else "expected")
        return verdicts

    def _spreads(self, key: str) -> list[Spread]:
        pieces = [piece for piece in self._described if piece[key]]
        if not pieces:
            return []
        values = np.hstack([piece[key] for piece in pieces])
        weights = np.repeat([piece["kept" if key == "after" else "samples"] for piece in pieces], len(SKETCH))
        pooled = np.quantile(values, _QUANTILES, axis=1, weights=weights, method="inverted_cdf")
        return [_spread(row) for row in pooled.T]


def _reading(item: Survival | Reading) -> float | bool:
    return True if isinstance(item, Survival) else item.seen if isinstance(item, CrackingSeen) else item.reading[0]


def _spread(quantiles: Floats) -> Spread:
    return Spread(**dict(zip(Spread.model_fields, quantiles.tolist(), strict=True)))
