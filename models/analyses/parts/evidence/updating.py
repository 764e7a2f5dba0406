"""The steps of an analysis with evidence, for any kind whose curves are counted.

Plain samples give the forecast before. With survival alone, those of them that survive give the forecast after.
Readings add independent runs of the posterior, each of which counts its own share of as many samples again.
"""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models.analyses.kind import CHUNK_SECONDS, Analysis, Cost, RequestT, WorkLimits
from models.analyses.parts.division import even_spans, stream_blocks
from models.analyses.parts.evidence import checks
from models.analyses.parts.evidence.curves import Timeline, survival_notices
from models.analyses.parts.evidence.findings import Findings
from models.analyses.parts.evidence.items import Reading, Survival
from models.analyses.parts.evidence.latent import Given
from models.analyses.parts.evidence.sampling import LEAST_RUNS, Draws, Sampling
from models.analyses.parts.evidence.subject import Subject
from models.analyses.parts.holds import held_notices
from models.analyses.parts.run import Time
from models.analyses.parts.work_limit import too_long
from models.numerics.arrays import Integers
from models.numerics.runtime import steady_numerics
from models.schema.findings import InvalidRequest, Json, Notice, Problem
from models.schema.sources import Sources
from models.solvers.curve import Curve, counted_series
from models.solvers.posterior.replicates import replicated_series
from models.uncertainty.streams import Stream, Variates


class Updating(Analysis[RequestT]):
    """A kind's curves are numbered as the rows of its counts."""

    given: type[Given] = Given

    def __init__(self, request: RequestT, sources: Sources | None = None) -> None:
        super().__init__(request, sources)
        parts = dict(request)
        self.items: list[Survival | Reading] = parts["evidence"]
        self._time: Time = parts["time"]
        self._seed: int = parts["seed"]
        self._target_beta: float | None = parts["target_beta"]
        self.survivals = {index: item for index, item in enumerate(self.items) if isinstance(item, Survival)}
        self.readings = [item for item in self.items if not isinstance(item, Survival)]

    @property
    @abstractmethod
    def samples(self) -> int: ...

    @property
    @abstractmethod
    def block_samples(self) -> int: ...

    @property
    @abstractmethod
    def seconds(self) -> float:
        """To count the samples once."""

    @abstractmethod
    def problems(self, limits: WorkLimits) -> list[Problem]:
        """All that can be told without a `subject`."""

    @abstractmethod
    def request_notices(self) -> Iterator[Notice]: ...

    @abstractmethod
    def subject(self) -> Subject: ...

    @abstractmethod
    def survived_row(self, item: Survival) -> int:
        """The curve that an item speaks of."""

    @abstractmethod
    def rules_out(self, item: Survival, row: int) -> bool:
        """Whether it makes that curve 0 up to its year."""

    @abstractmethod
    def survivors(self, block: Variates) -> NDArray[np.bool_]:
        """Which samples agree with every item of survival."""

    @abstractmethod
    def count(self, blocks: Iterable[Variates], start: int) -> Json:
        """`all` and `kept`: cumulative failures on the timeline, of all samples and of the `survivors`; and `held`."""

    def further(self, draws: Draws) -> Json:
        """Whatever else the kind takes from each of the first runs."""
        return {}

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self._time.years(), (item.year for item in self.survivals.values()))

    @cached_property
    def sampling(self) -> Sampling | None:
        """None for survival alone."""
        if not self.readings:
            return None
        with steady_numerics():
            return Sampling(self.subject(), self.readings, self._seed, self.given)

    @cached_property
    def runs(self) -> int:
        return min(max(math.ceil(2 * self.seconds / CHUNK_SECONDS), LEAST_RUNS), self.samples) if self.readings else 0

    @property
    def core_seconds(self) -> float:
        if self.sampling is None:
            return self.seconds
        return 2 * self.seconds + self.runs * self.sampling.seconds(self.samples // self.runs)

    def check(self, limits: WorkLimits) -> list[Notice]:
        problems = self.problems(limits)
        if not problems and self.sampling is not None:
            problems = list(checks.sampling_problems(self.items, self.sampling, self.samples))
        if not problems and self.core_seconds > limits.max_core_seconds:
            mend = "ask for fewer samples or readings"
            problems = [too_long(self.core_seconds, limits, "/method/samples", mend, " with this evidence")]
        if problems:
            raise InvalidRequest(problems)
        return list(self._notices())

    def cost(self) -> Cost:
        samples = self.samples * (2 if self.readings else 1)
        return Cost(samples=samples, chunks=len(self.plan([])), core_seconds=self.core_seconds)

    def plan(self, done: Sequence[Json]) -> list[Json]:
        if done:
            return []
        plain = even_spans(self.samples, min(math.ceil(self.seconds / CHUNK_SECONDS), self.samples))
        runs = even_spans(self.samples, self.runs) if self.readings else []
        return [*({"samples": span} for span in plain), *({"samples": span, "run": at} for at, span in enumerate(runs))]

    def compute(self, chunk: Json) -> Json:
        start, stop = chunk["samples"]
        with steady_numerics():
            if "run" not in chunk or self.sampling is None:
                return self._counted(self.blocks(start, stop, self.block_samples), start, stop)
            draws, report = self.sampling.run(chunk["run"], start, stop)
            output = self._counted(draws.blocks(self.block_samples), start, stop) | {"run": report}
            if chunk["run"] < LEAST_RUNS:
                survivors = self.survivors if self.survivals else None
                output["described"] = self.sampling.described(chunk["run"], draws, survivors, self.block_samples)
                output |= self.further(draws)
            return output

    def blocks(self, start: int, stop: int, size: int) -> Iterator[Stream]:
        return stream_blocks(self._seed, start, stop, size)

    def before(self, done: Sequence[Json]) -> list[Json]:
        return [output for output in done if "all" in output and "run" not in output]

    def findings(self, done: Sequence[Json]) -> Findings:
        before = self.before(done)
        survived = np.sum([output["survived"] for output in before], axis=0) / self.samples
        runs = [output for output in done if "run" in output] or before
        return Findings(self.items, self.sampling, runs, dict(zip(self.survivals, survived.tolist(), strict=True)))

    def curves_before(self, done: Sequence[Json]) -> list[Curve]:
        failed = total(self.before(done), "all")[:, self.timeline.reported]
        plain, made = Timeline(self._time.years(), ()), dict[bytes, Curve]()
        # Where one limit state governs alone, the system's curve is that one's, and intervals are slow to work out.
        for key, row in {row.tobytes(): row for row in failed}.items():
            made[key] = plain.curve(counted_series(row, self.samples), self._target_beta, None)
        return [made[row.tobytes()] for row in failed]

    def curves_after(self, findings: Findings) -> list[Curve]:
        failed = np.array([run["kept"] for run in findings.runs]).swapaxes(0, 1)
        if findings.withheld:
            return [self.timeline.withheld()] * len(failed)
        survivors, made = np.array([run["survivors"] for run in findings.runs]), dict[object, Curve]()
        keys = [(counts.tobytes(), self._survived_step(row)) for row, counts in enumerate(failed)]
        for key, counts in dict(zip(keys, failed, strict=True)).items():
            if self.sampling is None:
                series = counted_series(counts.sum(axis=0), findings.survivors)
            else:
                series = replicated_series(counts, survivors, findings.survivors / findings.effective_size)
            made[key] = self.timeline.curve(series, self._target_beta, key[1])
        return [made[key] for key in keys]

    def report(self, findings: Findings) -> Json:
        """The fields of `EvidenceReport`."""
        return {
            "status": findings.status,
            "effective_sample_size": findings.effective_size,
            "joint_probability": findings.joint_probability,
            "survived_years": max((item.year for item in self.survivals.values()), default=None),
            "observations": findings.observations(),
            "inputs": findings.inputs(),
        }

    def warnings(self, findings: Findings, curves: Iterable[Curve]) -> list[Notice]:
        """The evidence's own come first. `curves` are those whose service life matters."""
        found = [*findings.notices(), *self._notices()]
        if findings.withheld:
            return found
        if self.survivals:
            index, item = max(self.survivals.items(), key=lambda pair: pair[1].year)
            failed = total(findings.runs, "all")[self.survived_row(item), self.timeline.step(item.year)]
            found += survival_notices(index, item.year, failed / self.samples, self._target_beta)
        found += held_notices((run["held"] for run in findings.runs), self.samples)
        return found + list(dict.fromkeys(notice for curve in curves for notice in self._time.notices(curve)))

    def _notices(self) -> Iterator[Notice]:
        yield from self.request_notices()
        if self.sampling is not None:
            yield from checks.notices(self.items, self.sampling)

    def _counted(self, blocks: Iterable[Variates], start: int, stop: int) -> Json:
        output = self.count(blocks, start)
        places = ((self.survived_row(item), self.timeline.step(item.year)) for item in self.survivals.values())
        survived = [stop - start - output["all"][row][step] for row, step in places]
        return output | {"samples": stop - start, "survived": survived}

    def _survived_step(self, row: int) -> int | None:
        years = [item.year for item in self.survivals.values() if self.rules_out(item, row)]
        return self.timeline.step(max(years)) if years else None


def total(outputs: Iterable[Json], key: str) -> Integers:
    return np.asarray(np.sum([output[key] for output in outputs], axis=0))
