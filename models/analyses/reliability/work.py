"""How much work a request is, and its division into chunks and blocks. None of it changes a result."""

import math
from collections.abc import Iterator
from functools import cached_property

from models.analyses.kind import CHUNK_SECONDS
from models.analyses.parts.division import even_spans, stream_blocks
from models.analyses.reliability import remaining
from models.analyses.reliability.member import BarLayer, Stirrups
from models.analyses.reliability.problem import LEAD_IN
from models.analyses.reliability.realise import schedule_of
from models.analyses.reliability.request import ReliabilityRequest
from models.schema.findings import Json
from models.solvers.rare.problem import Size
from models.uncertainty.distribution import Distribution
from models.uncertainty.physical import inputs_of
from models.uncertainty.streams import Stream

_BLOCK_CELLS = 100_000
_BLOCK_PITS = 2_000_000
_FEWEST_BAND_SAMPLES = 256
_DEFAULT_LIMIT_SECONDS = 60.0
_DEFAULT_LIMIT_SAMPLES = 10**8

MOST_DIMENSIONS = 10_000
"""Of a sample, for the methods that hold hundreds of whole vectors at once."""
MOST_FORM_SECONDS = 60.0
"""The design points are one chunk."""

# Nanoseconds, fitted roughly to the benchmark's requests.
_DRAW_NS = 3.0
_SCREEN_LAYER_NS = 10.0
_LAYER_NS = 3.0
_PIT_NS = 2.0
_FOLLOW_NS = 20.0
_LOAD_NS = 5.0
_BLOCK_NS = 300_000.0
_VECTOR_NS = 60.0
_FORM_ITERATIONS = 12


class Work:
    """Estimates from the request alone, so that every machine plans the same chunks."""

    def __init__(self, request: ReliabilityRequest) -> None:
        self._request = request
        elements, rows, stirrups = request.spatial.elements, request.rows, request.member.stirrups
        layers: list[BarLayer | Stirrups] = [*request.member.bars, *([] if stirrups is None else [stirrups] * rows)]
        periods = request.load_periods
        pits = sum(request.corrosion.pits_among(layer.count) for layer in layers)
        draws = sum(
            periods.get(item.pointer, 1) if item.quantity.correlation_length_m is None else elements * rows
            for item in inputs_of(request)
            if isinstance(item.quantity, Distribution)
        )
        cells = _BLOCK_CELLS * 3 // max(len(layers), 3)
        self._steps = request.time.steps + 1
        self.checks = len(schedule_of(request).times) if periods else self._steps
        widest = max(elements * pits, elements, 4 * self.checks if periods else 1)
        self.block_samples = max(min(cells // elements, _BLOCK_PITS // widest, 16_384), 1)
        self._year_ns = elements * (len(layers) * _LAYER_NS + pits * _PIT_NS)
        self._realise_ns = (draws + pits * elements) * _DRAW_NS + _BLOCK_NS / self.block_samples
        # Every band chunk draws its samples again, which must leave it time for the years.
        affordable = max(int(0.5e9 / (self._realise_ns + self._year_ns)), _FEWEST_BAND_SAMPLES)
        self.band_samples = min(request.method.samples or affordable, remaining.MOST_SAMPLES, affordable)
        # How many cells will need bisecting is unknown; a quarter keeps the error within a factor of three.
        bisect_ns = 0.25 * self._year_ns * math.log2(2 * self.checks)
        # Renewed loads follow a failing cell through some of the checks, and independent periods through all.
        followed = (0.03 if periods else 0.0) + (0.08 if request.wants_independent_periods else 0.0)
        bisect_ns += followed * self.checks * (self._year_ns + elements * _FOLLOW_NS) + sum(periods.values()) * _LOAD_NS
        self._sample_ns = self._realise_ns + elements * len(layers) * _SCREEN_LAYER_NS + bisect_ns
        # A given vector is moved and copied as well as drawn, and its margin spares no cell.
        self._vector_ns = 2 * self._sample_ns + self._year_ns * (4 if periods else 1) + _VECTOR_NS
        self._pits, self._layers = pits, len(layers)

    @cached_property
    def dimensions(self) -> int:
        """About how many standard normals make one sample."""
        request, count = self._request, self._pits * self._request.spatial.elements
        periods, upright_m = request.load_periods, request.spatial.vertical_correlation_length_m
        for item in inputs_of(request):
            if isinstance(item.quantity, Distribution) and (length_m := item.quantity.correlation_length_m):
                along = _modes(request.spatial.elements, request.member.span_m / length_m)
                count += along * _modes(request.rows, request.web_height_m / (upright_m or length_m))
            elif isinstance(item.quantity, Distribution):
                count += periods.get(item.pointer, 1)
        return count

    @cached_property
    def size(self) -> Size:
        request, states = self._request, len(self._request.limit_states)
        return Size(
            modes=states,
            steps=self._steps,
            plain_ns=self._sample_ns,
            vector_ns=self._vector_ns,
            lead_in=len(LEAD_IN),
            causes=states * request.spatial.elements,
            survived_step=request.survived_step,
            overloads=request.wants_independent_periods,
        )

    @property
    def samples(self) -> int:
        """To count, or for a run to a target the most to evaluate."""
        return self._request.method.samples or self.samples_within(_DEFAULT_LIMIT_SECONDS, _DEFAULT_LIMIT_SAMPLES)

    def samples_within(self, seconds: float, most: int) -> int:
        """Rounded down to two figures, and at least one."""
        count = int(min(max(seconds * 1e9 / self._evaluation_ns, 1), most))
        return int(count - count % 10 ** max(len(str(count)) - 2, 0))

    @property
    def core_seconds(self) -> float:
        """For a run to a target, if it goes on to its limit."""
        return self._counting_seconds + self.other_seconds

    @property
    def other_seconds(self) -> float:
        return self._band_seconds + self.form_seconds

    @property
    def form_seconds(self) -> float:
        request = self._request
        if request.method.name != "form":
            return 0.0
        inputs = sum(isinstance(item.quantity, Distribution) for item in inputs_of(request))
        variables, components = (
            inputs * request.rows + self._pits,
            len(request.limit_states) * (self.checks + len(LEAD_IN)) * request.spatial.elements,
        )
        evaluation_ns = _VECTOR_NS + 12 * variables + 30 * self._layers
        return components * (_FORM_ITERATIONS * (variables + 6) * evaluation_ns + 30 * self.dimensions) * 1e-9

    @property
    def _evaluation_ns(self) -> float:
        return self._sample_ns if self._request.method.name == "monte_carlo" else self._vector_ns

    @property
    def _counting_seconds(self) -> float:
        return self.samples * self._evaluation_ns * 1e-9

    @property
    def _band_seconds(self) -> float:
        return self._band_chunks * self.band_samples * self._realise_ns * 1e-9 + self._band_year_seconds

    @property
    def _band_year_seconds(self) -> float:
        return self.band_samples * self._steps * (self._year_ns + 10) * 1e-9

    @property
    def _band_chunks(self) -> int:
        needed = max(self._band_year_seconds / CHUNK_SECONDS, self._steps / remaining.MOST_STEPS)
        return min(math.ceil(needed), self._steps)

    def chunks(self) -> list[Json]:
        """Each has a range of `samples` to count, a range of `band_steps` to describe, or both."""
        samples = self.samples
        if self.core_seconds <= CHUNK_SECONDS and self._band_chunks == 1:
            return [{"samples": [0, samples], "band_steps": [0, self._steps]}]
        counting_chunks = min(math.ceil(self._counting_seconds / CHUNK_SECONDS), samples)
        return [*({"samples": span} for span in even_spans(samples, counting_chunks)), *self.band_chunks()]

    def band_chunks(self) -> list[Json]:
        return [{"band_steps": span} for span in even_spans(self._steps, self._band_chunks)]

    def blocks(self, start: int, stop: int) -> Iterator[Stream]:
        """Pieces of a range of samples that fit the processor's cache."""
        return stream_blocks(self._request.seed, start, stop, self.block_samples)


def _modes(points: int, correlation_lengths: float) -> int:
    """About how many a field keeps over that many correlation lengths."""
    return min(points, math.ceil(2.3 * correlation_lengths + 3))
