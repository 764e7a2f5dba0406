"""A `durability` analysis with evidence."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models import ENGINE_VERSION
from models.analyses.durability import checks, inspected, outcomes
from models.analyses.durability.model import DurabilityModel
from models.analyses.durability.request import DurabilityRequest
from models.analyses.durability.result import DurabilityBefore, DurabilityEvidence, DurabilityResult
from models.analyses.durability.tally import Tally, merged_tallies
from models.analyses.durability.work import BLOCK_SAMPLES, seconds_for
from models.analyses.kind import WorkLimits
from models.analyses.parts.evidence.items import Survival
from models.analyses.parts.evidence.latent import GivenAtOneSpot
from models.analyses.parts.evidence.subject import Subject
from models.analyses.parts.evidence.updating import Updating
from models.numerics.arrays import Floats
from models.schema.findings import Json, Notice, Problem
from models.solvers.curve import Curve
from models.uncertainty.streams import Variates


class UpdatedDurability(Updating[DurabilityRequest]):
    """Its curves are the model's events."""

    request_type = DurabilityRequest
    result_type = DurabilityResult
    given = GivenAtOneSpot

    @cached_property
    def _model(self) -> DurabilityModel:
        return DurabilityModel(self.request)

    @property
    def samples(self) -> int:
        assert self.request.method is not None
        return self.request.method.samples

    @property
    def block_samples(self) -> int:
        return BLOCK_SAMPLES

    @property
    def seconds(self) -> float:
        return seconds_for(self.request, self._model, self.samples)

    def problems(self, limits: WorkLimits) -> list[Problem]:
        return [*checks.problems(self.request, self._model, limits), *inspected.problems(self.request, self._model)]

    def request_notices(self) -> Iterator[Notice]:
        yield from checks.notices(self.request)
        yield from inspected.notices(self.request)

    def subject(self) -> Subject:
        return inspected.subject_of(self.request, self._model)

    def survived_row(self, item: Survival) -> int:
        return self._model.rows(item.limit_state or self._model.limit_state_names[0])[0]

    def rules_out(self, item: Survival, row: int) -> bool:
        survived, event = self._model.events[self.survived_row(item)], self._model.events[row]
        if survived.limit is None or event.limit is None:
            return survived.limit is None and row >= self.survived_row(item)
        return event.limit_state == survived.limit_state and event.limit >= survived.limit

    def survivors(self, block: Variates) -> NDArray[np.bool_]:
        return self._survivors(self._model.drawn(block)[0])

    def count(self, blocks: Iterable[Variates], start: int) -> Json:
        years, events, held = self.request.time.years(), len(self._model.events), Counter[str]()
        between = np.setdiff1d(np.arange(len(self.timeline.years)), self.timeline.reported)
        names = ("all", "kept") if self.survivals else ("all",)
        tallies = {name: [Tally(years) for _ in range(events)] for name in names}
        counts = {name: np.zeros((events, len(self.timeline.years)), np.int64) for name in names}
        for block in blocks:
            times, holds = self._model.drawn(block)
            for name in names:
                rows = times if name == "all" else times.compress(self._survivors(times), axis=1)
                for tally, row in zip(tallies[name], rows, strict=True):
                    tally.add(row, start)
                for step in between:
                    counts[name][:, step] += np.count_nonzero(rows <= self.timeline.years[step], axis=1)
            held.update(holds.counts)
            start += block.samples
        output: Json = {"survivors": int(tallies[names[-1]][0].by_step.sum()), "held": dict(held)}
        for name, source in (("all", "all"), ("kept", names[-1])):
            counts[source][:, self.timeline.reported] = [tally.by_step[:-1].cumsum() for tally in tallies[source]]
            output |= {name: counts[source].tolist(), f"{name}_times": [tally.to_json() for tally in tallies[source]]}
        return output

    def merge(self, done: Sequence[Json]) -> DurabilityResult:
        request, model, findings = self.request, self._model, self.findings(done)
        before = self._outcomes(self.before(done), "all_times", self.curves_before(done))
        curves = self.curves_after(findings)
        after = [replace(outcome, curve=curve) for outcome, curve in zip(before, curves, strict=True)]
        times = states = None
        if not findings.withheld:
            after = self._outcomes(findings.runs, "kept_times", curves)
            times, states = (
                outcomes.event_times(model, after),
                outcomes.condition_states(model, after, findings.survivors),
            )
        earlier = DurabilityBefore(
            limit_states=outcomes.limit_states(model, before), times=outcomes.event_times(model, before)
        )
        return DurabilityResult(
            kind="durability",
            engine_version=ENGINE_VERSION,
            warnings=self.warnings(findings, curves),
            seed=request.seed,
            method="monte_carlo",
            samples=self.samples,
            target_beta=request.target_beta,
            years=request.time.years().tolist(),
            crack_width_limits_mm=request.crack_width_limits_mm,
            bond_loss_limits=request.bond_loss_limits,
            limit_states=outcomes.limit_states(model, after),
            times=times,
            condition_states=states,
            evidence=DurabilityEvidence(**self.report(findings), before=earlier),
        )

    @classmethod
    def warm_up(cls) -> None:
        """The plain kinds' kernels serve."""

    def _survivors(self, times: Floats) -> NDArray[np.bool_]:
        kept = np.ones(times.shape[1], bool)
        for item in self.survivals.values():
            kept &= times[self.survived_row(item)] > self.timeline.years[self.timeline.step(item.year)]
        return kept

    def _outcomes(self, outputs: Sequence[Json], key: str, curves: Sequence[Curve]) -> list[outcomes.Outcome]:
        tallies = merged_tallies(self.request.time.years(), (output[key] for output in outputs))
        return [outcomes.tallied_outcome(tally, curve) for tally, curve in zip(tallies, curves, strict=True)]
