"""How much work a request is, and its division into chunks and blocks. None of it changes a result."""

import math
from collections.abc import Iterator
from itertools import pairwise

from models.analyses.reliability import remaining
from models.analyses.reliability.request import ReliabilityRequest
from models.schema.findings import Json
from models.uncertainty.distribution import Distribution
from models.uncertainty.physical import inputs_of
from models.uncertainty.streams import Stream

_CHUNK_SECONDS = 1.0
_BLOCK_CELLS = 100_000
_BLOCK_PITS = 2_000_000
_FEWEST_BAND_SAMPLES = 256

# Nanoseconds, fitted roughly to the benchmark's requests.
_DRAW_NS = 3.0
_SCREEN_LAYER_NS = 10.0
_LAYER_NS = 3.0
_PIT_NS = 2.0
_BLOCK_NS = 300_000.0


class Work:
    """Estimates from the request alone, so that every machine plans the same chunks."""

    def __init__(self, request: ReliabilityRequest) -> None:
        self._request = request
        elements, layers = request.spatial.elements, request.member.steel_layers.values()
        pits = sum(request.corrosion.pits_among(layer.count) for layer in layers)
        draws = sum(
            1 if item.quantity.correlation_length_m is None else elements
            for item in inputs_of(request)
            if isinstance(item.quantity, Distribution)
        )
        cells = _BLOCK_CELLS * 3 // max(len(layers), 3)
        self.block_samples = max(min(cells // elements, _BLOCK_PITS // (elements * max(pits, 1)), 16_384), 1)
        self._steps = request.time.steps + 1
        self._year_ns = elements * (len(layers) * _LAYER_NS + pits * _PIT_NS)
        self._realise_ns = (draws + pits * elements) * _DRAW_NS + _BLOCK_NS / self.block_samples
        # Every band chunk draws its samples again, which must leave it time for the years.
        affordable = max(int(0.5e9 / (self._realise_ns + self._year_ns)), _FEWEST_BAND_SAMPLES)
        self.band_samples = min(request.method.samples, remaining.MOST_SAMPLES, affordable)
        # How many cells will need bisecting is unknown; a quarter keeps the error within a factor of three.
        bisect_ns = 0.25 * self._year_ns * math.log2(2 * self._steps)
        self._sample_ns = self._realise_ns + elements * len(layers) * _SCREEN_LAYER_NS + bisect_ns

    @property
    def core_seconds(self) -> float:
        return self._counting_seconds + self._band_seconds

    @property
    def _counting_seconds(self) -> float:
        return self._request.method.samples * self._sample_ns * 1e-9

    @property
    def _band_seconds(self) -> float:
        return self._band_chunks * self.band_samples * self._realise_ns * 1e-9 + self._band_year_seconds

    @property
    def _band_year_seconds(self) -> float:
        return self.band_samples * self._steps * (self._year_ns + 10) * 1e-9

    @property
    def _band_chunks(self) -> int:
        needed = max(self._band_year_seconds / _CHUNK_SECONDS, self._steps / remaining.MOST_STEPS)
        return min(math.ceil(needed), self._steps)

    def chunks(self) -> list[Json]:
        """Each has a range of `samples` to count, a range of `band_steps` to describe, or both."""
        samples = self._request.method.samples
        if self.core_seconds <= _CHUNK_SECONDS and self._band_chunks == 1:
            return [{"samples": [0, samples], "band_steps": [0, self._steps]}]
        counting_chunks = min(math.ceil(self._counting_seconds / _CHUNK_SECONDS), samples)
        return [
            *({"samples": span} for span in _split(samples, counting_chunks)),
            *({"band_steps": span} for span in _split(self._steps, self._band_chunks)),
        ]

    def blocks(self, start: int, stop: int) -> Iterator[Stream]:
        """Pieces of a range of samples that fit the processor's cache."""
        for first in range(start, stop, self.block_samples):
            yield Stream(self._request.seed, first, min(first + self.block_samples, stop))


def _split(count: int, parts: int) -> list[list[int]]:
    return [list(span) for span in pairwise(count * part // parts for part in range(parts + 1))]
