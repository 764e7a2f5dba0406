"""Fuzzy numbers in the JSON of a request, and the α-levels at which they are cut.

They are taken out before a request is parsed, so the parts that all kinds share hold crisp values only.
"""

import re
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field, GetCoreSchemaHandler
from pydantic_core import core_schema

from models.analyses.parts.places import with_value
from models.numerics.arrays import Floats
from models.schema.findings import MOST_PROBLEMS, InvalidRequest, Json, Problem, json_pointer
from models.schema.nesting import holds
from models.schema.parsing import M, parse, shown, validated_by
from models.uncertainty.fuzzy import FuzzyNumber, Peak
from models.uncertainty.physical import inputs_of

MOST_LEVELS = 2001

# No input lies deeper, and a body that does is refused by its own parsing.
_DEEPEST = 12
_MOST_NUMBERS = 200
_QUOTES_A_NUMBER = re.compile(r"is -?[0-9]")


def fuzzy_places(body: object) -> Iterator[tuple[str, Json]]:
    """Whatever is written as a fuzzy number, with its pointer."""
    if holds(body, "fuzzy"):
        yield from _fuzzy_places(body, "")


def _fuzzy_places(part: object, pointer: str) -> Iterator[tuple[str, Json]]:
    if isinstance(part, dict) and "fuzzy" in part and pointer:
        yield pointer, part
    elif isinstance(part, dict | list) and pointer.count("/") < _DEEPEST:
        for key, value in part.items() if isinstance(part, dict) else enumerate(part):
            if isinstance(value, dict | list):
                yield from _fuzzy_places(value, pointer + json_pointer([key]))


def fuzzy_numbers(body: Json) -> dict[str, FuzzyNumber]:
    """By pointer. Raises `InvalidRequest`."""
    numbers: dict[str, FuzzyNumber] = {}
    problems: list[Problem] = []
    for count, (pointer, written) in enumerate(fuzzy_places(body)):
        if count == _MOST_NUMBERS:
            detail = f"is one fuzzy number more than the {_MOST_NUMBERS} that a request may hold; make some plain"
            raise InvalidRequest([Problem(pointer=pointer, detail=detail)])
        try:
            numbers[pointer] = parse(FuzzyNumber, written)
        except InvalidRequest as error:
            problems += [Problem(pointer=pointer + item.pointer, detail=item.detail) for item in error.problems]
    if problems:
        raise InvalidRequest(problems[:MOST_PROBLEMS])
    return numbers


@contextmanager
def read_at_peaks(pointers: Container[str]) -> Iterator[None]:
    """Parsing sees only the peak of the fuzzy number at each of these, so say so where it quotes one."""
    try:
        yield
    except InvalidRequest as error:
        problems = [
            Problem(pointer=item.pointer, detail=f"is a fuzzy number whose peak {item.detail}")
            if item.pointer in pointers and _QUOTES_A_NUMBER.match(item.detail)
            else item
            for item in error.problems
        ]
        raise InvalidRequest(problems) from None


def parse_with_peaks(model: type[M], body: Json) -> M:
    """Parse a request whose physical inputs may be fuzzy numbers. Each becomes a `Peak`."""
    numbers = fuzzy_numbers(body)
    with read_at_peaks(numbers):
        request = parse(model, with_values(body, {pointer: Peak.of(number) for pointer, number in numbers.items()}))
    physical = {item.pointer for item in inputs_of(request)}
    detail = (
        "cannot be fuzzy in a fuzzy analysis, where only a whole physical input can; give a number. "
        "A distribution's mean or scatter may be fuzzy in reliability and durability"
    )
    if problems := [Problem(pointer=pointer, detail=detail) for pointer in numbers if pointer not in physical]:
        raise InvalidRequest(problems)
    return request


def with_values(body: Json, values: Mapping[str, object]) -> Json:
    """A copy with other values at these pointers."""
    for pointer, value in values.items():
        body = with_value(body, pointer, value)
    return body


@dataclass(frozen=True)
class _CountOrList:
    """Gives one plain error, where a union would give one for each of its members."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return validated_by(_parsed_levels, handler(source))


def _parsed_levels(value: Any) -> int | list[float]:
    if type(value) in (int, float) and 2 <= value <= MOST_LEVELS and value == int(value):
        return int(value)
    if not isinstance(value, list):
        raise ValueError(
            f"is {shown(value)}; give how many even levels, from 2 to {MOST_LEVELS}, or a list such as [0, 0.5, 1]"
        )
    if not 2 <= len(value) <= MOST_LEVELS or any(type(level) not in (int, float) for level in value):
        raise ValueError(f"must hold 2 to {MOST_LEVELS} numbers, without quotes, such as [0, 0.5, 1]")
    if value[0] != 0 or value[-1] != 1 or not all(before < after for before, after in pairwise(value)):
        raise ValueError("must start at 0, rise at every step and end at 1, as [0, 0.5, 1] does")
    return [float(level) for level in value]


Level = Annotated[float, Field(ge=0, le=1)]
AlphaLevels = Annotated[
    Annotated[int, Field(ge=2, le=MOST_LEVELS)] | Annotated[list[Level], Field(min_length=2, max_length=MOST_LEVELS)],
    _CountOrList(),
    Field(description="How many even levels from 0 to 1, or the levels themselves, rising from 0 to 1."),
]


def levels_of(alpha_levels: int | list[float]) -> Floats:
    if isinstance(alpha_levels, list):
        return np.array(alpha_levels)
    return np.arange(alpha_levels) / (alpha_levels - 1)
