"""The division of a range among chunks, and of a chunk's samples into blocks."""

from collections.abc import Iterator
from itertools import pairwise

from models.uncertainty.streams import Stream


def even_spans(count: int, parts: int) -> list[list[int]]:
    """The start and the stop of each part of `range(count)`, as a chunk holds them."""
    return [list(span) for span in pairwise(count * part // parts for part in range(parts + 1))]


def stream_blocks(seed: int, start: int, stop: int, size: int) -> Iterator[Stream]:
    """Samples `start` to `stop`, at most `size` at a time."""
    return (Stream(seed, first, min(first + size, stop)) for first in range(start, stop, size))
