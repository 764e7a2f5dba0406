"""A run to a target precision, in rounds of chunks: count, search for what is too rare to count, then sample."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from models.numerics.arrays import Floats, Integers
from models.schema.findings import Json
from models.solvers.curve import Series
from models.solvers.rare import estimate, sampling
from models.solvers.rare.draws import Draws
from models.solvers.rare.estimate import Totals
from models.solvers.rare.events import BOUND_FACTOR, Estimator, Event, Gap
from models.solvers.rare.mixture import Component
from models.solvers.rare.problem import Outcomes, Problem, Size
from models.solvers.rare.search import POPULATION_NUMBERS, RAREST, Effort, Search
from models.solvers.rare.sources import NEGLIGIBLE, Choice, Design
from models.solvers.rare.tally import COUNTING, Tally

Status = Literal["converged", "work_limit", "out_of_reach"]

_CHUNK_NS = 1e9
_FIRST_COUNT_NS = 4e7
_SEARCH_NS = 2e8
"""About what a search costs, and so the most that is worth spending on counting instead."""
_MINOR_MODE_NS, _MINOR_MODE_VECTORS = 4e6, 400
"""A mode that adds little to the system may cost the greater of these, over the target squared."""
_LEVEL_NS = 2e6
_FEW_FAILURES = 10
_RANKING_SAMPLES = 500
_AIM = 1.25
"""Samples are planned with this to spare, so that most runs end with the round planned and not at a lucky look."""
_MOST_GROWTH = 30


@dataclass(frozen=True)
class Estimate:
    rows: list[Series]
    causes: Floats
    """The probability of each by the last step."""
    failures: int
    """The failed samples behind the estimate, whatever their weights."""
    status: Status
    estimators: list[list[Estimator | None]]
    """For each mode and step. None where there is only a bound."""


@dataclass(frozen=True)
class PreciseRun:
    """Chunks and outputs are JSON. A chunk with `samples` counts those plain samples; outputs say their `samples`."""

    size: Size
    choice: Choice
    target_cov: float
    most_evaluations: int
    seed: int

    @property
    def first_count(self) -> int:
        affordable = min(max(int(_FIRST_COUNT_NS / self.size.plain_ns), 1000), 100_000)
        return min(
            affordable, self.most_evaluations if self.choice == "monte_carlo" else -(-self.most_evaluations // 10)
        )

    def plan(self, done: Sequence[Json]) -> list[Json]:
        if not done:
            ranks = (
                self.choice != "monte_carlo" and self.size.modes > 1 and self.most_evaluations > 10 * _RANKING_SAMPLES
            )
            return self._chunks(COUNTING, 0, self.first_count, self.size.plain_ns, {"claims": [], "first": True}) + (
                [{"rank": True}] if ranks else []
            )
        if search := self._next_search(done):
            return [search]
        if any(output.get("last") for output in done):
            return []
        design = self._design(done)
        totals = self._totals(design, done)
        wanted, left = self._wanted(design, totals) - totals.units, self.most_evaluations - _spent(done)
        more = _within(wanted, np.array([source.most_evaluations for source in design.sources]), left)
        # With the worst case set aside for each root, subset simulation leaves most of what it was given.
        last = bool(np.any(more < wanted)) and left < 0.1 * self.most_evaluations
        starts = [sum(tally["units"] for tally in _tallies(done) if tally["source"] == COUNTING), *totals.units[1:]]
        return [
            chunk
            for number, (source, start, units) in enumerate(zip(design.sources, starts, more, strict=True))
            for chunk in self._chunks(
                number, int(start), int(units), source.unit_ns, {"claims": design.claims, "last": last, **source.recipe}
            )
        ]

    def count(self, chunk: Json, blocks: Iterable[Outcomes]) -> Json:
        """The output of a chunk with `samples`, from their outcomes."""
        tally, units = Tally(self.size, chunk["claims"], COUNTING), len(range(*chunk["samples"]))
        sampling.count(blocks, tally)
        return {"samples": units, "tally": tally.output(units), "first": "first" in chunk, "last": chunk.get("last")}

    def compute(self, chunk: Json, problem: Problem) -> Json:
        """The output of any other chunk."""
        if "rank" in chunk:
            return self._rank(problem)
        if "search" in chunk:
            return self._search(problem, **chunk["search"])
        tally, units = Tally(self.size, chunk["claims"], chunk["source"]), range(*chunk["units"])
        if "event" in chunk:
            made = sampling.subset(problem, self.size, Event.model_validate(chunk["event"]), self.seed, units, tally)
        else:
            mixture = [Component.model_validate(component) for component in chunk["density"]]
            sampling.importance(problem, chunk["mode"], chunk["step"], mixture, self.seed, units, tally)
            made = len(units)
        return {"samples": made, "tally": tally.output(len(units)), "last": chunk["last"]}

    def estimate(self, done: Sequence[Json]) -> Estimate:
        size, design = self.size, self._design(done)
        totals = self._totals(design, done)
        gaps = [*design.gaps, *(event.as_gap("work_limit") for event, _ in design.shaky(totals.pf, totals.cov))]
        gaps += estimate.contradictions(size, totals, _first_count(done))
        rows = estimate.series(size, gaps, totals, self.target_cov, _first_count(done))
        unmet = np.isnan(rows[size.modes].pf)
        beyond = estimate.unresolved(size, design.gaps, totals, self.target_cov)[size.modes]
        for gap in gaps:
            beyond[gap.first_step : gap.step + 1] &= gap.reason != "work_limit"
        status: Status = "work_limit" if np.any(unmet & ~beyond) else "out_of_reach" if unmet.any() else "converged"
        estimators: list[list[Estimator | None]] = [["monte_carlo"] * size.steps for _ in range(size.modes)]
        spans: list[tuple[Event | Gap, Estimator | None]] = [(gap, None) for gap in design.gaps]
        spans += [(event, design.sources[source].estimator) for event, source in design.chosen]
        for span, estimator in spans:
            estimators[span.mode][span.first_step : span.step + 1] = [estimator] * (span.step + 1 - span.first_step)
        return Estimate(rows, totals.causes, totals.failures, status, estimators)

    @staticmethod
    def _chunks(source: int, start: int, units: int, unit_ns: float, shared: Json) -> list[Json]:
        parts = min(math.ceil(units * unit_ns / _CHUNK_NS), units)
        spans = pairwise(start + units * part // parts for part in range(parts + 1)) if units > 0 else ()
        return [
            {"samples" if source == COUNTING else "units": list(span), "source": source, **shared} for span in spans
        ]

    def _rank(self, problem: Problem) -> Json:
        """The modes, nearest to failure first, so that the others need be followed only as far as they matter."""
        vectors = Draws(self.seed, "rank").normals(problem.dimensions, _RANKING_SAMPLES)
        margins = [problem.margins(vectors, mode, [self.size.steps - 1])[0] for mode in range(self.size.modes)]
        low, middle = np.quantile(margins, [0.01, 0.5], axis=1)
        distances = middle / np.maximum(middle - low, 1e-12)
        return {"samples": _RANKING_SAMPLES, "order": np.argsort(distances, kind="stable").tolist()}

    def _search(self, problem: Problem, mode: int, step: int, floors: list[float], allowed: int) -> Json:
        population = min(max(int(_LEVEL_NS / self.size.vector_ns), 1000), 5000, max(self.most_evaluations // 500, 500))
        population = min(population, max(POPULATION_NUMBERS // problem.dimensions, 500))
        effort = Effort(
            population, floors, allowed, tolerated=min(self.target_cov, 0.1) / 10, for_subset=self.choice == "subset"
        )
        search = Search(problem, self.size, mode, Draws(self.seed, f"search {mode} {step}"), effort)
        found: dict[str, list[Json]] = {"events": [], "gaps": []}
        while step >= 0 and search.evaluations * self.size.vector_ns < _CHUNK_NS:
            span = search.find(step)
            found["events" if isinstance(span, Event) else "gaps"].append(span.model_dump(mode="json"))
            step = span.first_step - 1
        return {"samples": search.evaluations, **found}

    def _next_search(self, done: Sequence[Json]) -> Json | None:
        if self.choice == "monte_carlo":
            return None
        plain, (events, gaps) = _first_count(done), _found(done)
        countable = 0.1
        if self.choice == "auto":
            countable = min(self.size.plain_ns / self.target_cov**2 / _SEARCH_NS, 0.1)
            countable = min(max(countable, 4 / self.target_cov**2 / self.most_evaluations), 0.5)
        spans: list[Event | Gap] = [*events, *gaps]
        for mode in next((output["order"] for output in done if "order" in output), range(self.size.modes)):
            counted_from = int(np.searchsorted(plain["sums"][mode], max(countable * plain["units"], _FEW_FAILURES)))
            if step := min([counted_from, *(span.first_step for span in spans if span.mode == mode)]):
                floors = np.maximum(self._negligible(done, other_than=mode)[:2] / BOUND_FACTOR, RAREST).tolist()
                allowed = self.most_evaluations // 2 - _spent(done)
                return {"search": {"mode": mode, "step": step - 1, "floors": floors, "allowed": allowed}}
        return None

    def _negligible(self, done: Sequence[Json], other_than: int | None = None) -> Floats:
        """For each step, a probability that would not change the system's, as far as that is known."""
        plain = _first_count(done)
        known = np.where(plain["sums"] >= _FEW_FAILURES, plain["sums"] / plain["units"], 0.0)[: self.size.modes]
        for event in _found(done)[0]:
            known[event.mode, event.first_step : event.step + 1] = event.by_step
        system = np.maximum.accumulate(known[np.arange(len(known)) != other_than].max(axis=0, initial=0.0))
        return np.asarray(NEGLIGIBLE * min(self.target_cov, 0.1) * system)

    def _design(self, done: Sequence[Json]) -> Design:
        preparing = [output for output in done if "tally" not in output or output.get("first")]
        events, gaps = _found(done)
        # Where the search found nothing but plain samples have failed, counting has a way that it had not.
        unseen = np.count_nonzero(_first_count(done)["sums"] == 0, axis=1).tolist()
        gaps = [
            gap.model_copy(update={"step": min(gap.step, unseen[gap.mode] - 1)})
            for gap in gaps
            if gap.first_step < unseen[gap.mode]
        ]
        design = Design(self.size, self.choice, events, gaps)
        design.choose(self.first_count, self.most_evaluations - _spent(preparing), self._negligible(done))
        return design

    def _totals(self, design: Design, done: Sequence[Json]) -> Totals:
        # The first count ceded nothing to the events, which were not yet known.
        usable = [output for output in done if not (output.get("first") and design.claims)]
        return Totals(self.size, len(design.sources), _tallies(usable))

    def _wanted(self, design: Design, totals: Totals) -> Floats:
        """Units of each source in all: for each estimate short of the target, the cheapest that would meet it."""
        size, units = self.size, totals.units
        least: Integers = np.array([source.least_units for source in design.sources])
        if np.any(units < least):
            return np.maximum(units, least).astype(float)
        unmet = ~(totals.cov <= self.target_cov) & ~estimate.unresolved(size, design.gaps, totals, self.target_cov)
        costs = np.array([source.unit_ns for source in design.sources])[:, None, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            scale = _AIM * np.sqrt(totals.unit_variances * costs).sum(axis=0) / (self.target_cov * totals.pf) ** 2
            needed = np.nan_to_num(np.sqrt(totals.unit_variances / costs) * scale)
        # The system must meet the target. Another row is pursued where that is affordable, and a minor mode if cheap.
        evaluations = np.tensordot([source.evaluations for source in design.sources], needed, 1)
        pursued = (evaluations < self.most_evaluations / 4) & (totals.pf > 0) & (self.choice != "monte_carlo")
        cheap = (needed * costs).sum(axis=0) * self.target_cov**2 < max(
            _MINOR_MODE_NS, _MINOR_MODE_VECTORS * size.vector_ns
        )
        pursued[: size.modes] &= (cheap | (totals.pf > 0.2 * totals.pf[size.modes]))[: size.modes]
        pursued[size.modes] = True
        unmet &= pursued
        shaky = [
            source
            for event, source in design.shaky(totals.pf, totals.cov)
            if BOUND_FACTOR * event.probability > self.target_cov * totals.pf[size.modes, event.first_step] / 2
        ]
        if not unmet.any() and not shaky:
            return units.astype(float)
        wanted = needed[:, unmet].max(axis=1, initial=0)
        wanted[shaky] = np.maximum(wanted[shaky], 3 * units[shaky])
        if np.any(totals.pf[unmet] == 0):
            wanted = np.maximum(wanted, 8 * units)
        if np.all(wanted <= units):
            wanted = _AIM * units
        return np.asarray(np.where(wanted > units, np.ceil(np.clip(wanted, 1.1 * units, _MOST_GROWTH * units)), units))


def _within(wanted: Floats, each: Integers, left: int) -> Floats:
    """The units that `left` evaluations allow. Those who want least have all of it, and the rest share alike."""
    granted = np.zeros_like(wanted)
    for served, at in enumerate(np.argsort(wanted * each, kind="stable")):
        granted[at] = min(wanted[at], left // (len(wanted) - served) // each[at])
        left -= int(granted[at] * each[at])
    return granted


def _spent(done: Sequence[Json]) -> int:
    return sum(output.get("samples", 0) for output in done)


def _tallies(done: Sequence[Json]) -> list[Json]:
    return [output["tally"] for output in done if "tally" in output]


def _first_count(done: Sequence[Json]) -> Json:
    tallies = _tallies([output for output in done if output.get("first")])
    return {key: np.sum([tally[key] for tally in tallies], axis=0) for key in ("sums", "units")}


def _found(done: Sequence[Json]) -> tuple[list[Event], list[Gap]]:
    events = [Event.model_validate(event) for output in done for event in output.get("events", ())]
    return events, [Gap.model_validate(gap) for output in done for gap in output.get("gaps", ())]
