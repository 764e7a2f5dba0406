"""Correlation between a request's inputs, by a Gaussian copula."""

import difflib
from collections.abc import Callable, Iterator
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from models.numerics.arrays import Floats
from models.schema.findings import Notice, Problem
from models.schema.parsing import Part, shown
from models.uncertainty import copula
from models.uncertainty.distribution import scatters
from models.uncertainty.physical import Input, inputs_of


class InputCorrelation(Part):
    """Two inputs that vary together. Pairs that are not listed are uncorrelated."""

    inputs: Annotated[list[Annotated[str, Field(max_length=200)]], Field(min_length=2, max_length=2)]
    """JSON pointers to two distributions in this request."""
    coefficient: Annotated[float, Field(ge=-1, le=1)]
    """The correlation of their normal scores Φ⁻¹(F(x)): Pearson's for normal inputs, or for lognormals' logarithms."""


Correlations = Annotated[list[InputCorrelation] | None, Field(max_length=200)]

Drawing = Callable[[Input], str | None]
"""How often a sample draws an input, to end "It is drawn ...". None for one that cannot be correlated."""

ONCE = "once"


def as_field(length_m: float) -> str:
    return f"as a field with a correlation length of {length_m:.12g} m"


class Copula:
    """The correlations of one request. Only inputs that are drawn alike can be paired, draw by draw."""

    def __init__(self, request: BaseModel, pairs: Correlations, drawing: Drawing = lambda _: ONCE) -> None:
        self._pairs, self._drawing = pairs or [], drawing
        self._inputs = {item.pointer: item for item in inputs_of(request)} if pairs else {}

    def problems(self) -> Iterator[Problem]:
        if found := list(self._pair_problems()):
            yield from found
        elif self._pairs:
            pointers, matrix = self._matrix()
            variances, directions = np.linalg.eigh(matrix)
            if pointers and variances[0] < -copula.ROUNDING:
                involved = [pointers[at] for at in np.flatnonzero(np.abs(directions[:, 0]) > 0.05)]
                yield Problem(
                    pointer="/correlations",
                    detail=f"cannot all hold: those among {', '.join(involved)} make a matrix with the negative "
                    f"eigenvalue {variances[0]:.3g}. A pair that is not listed counts as 0, so list the pairs that "
                    "the others imply, or weaken them",
                )

    def notices(self) -> Iterator[Notice]:
        for index, pair in enumerate(self._pairs):
            if constant := [pointer for pointer in pair.inputs if not self._scatters(pointer)]:
                detail = f"{constant[0]} has no scatter, so this correlation has no effect."
                yield Notice(code="unused_input", pointer=f"/correlations/{index}", detail=detail)

    def mixing(self) -> copula.Mixing:
        """For `Sampler`. The request must have no problems."""
        pointers, matrix = self._matrix()
        return {
            pointer: {other: weight for other, weight in zip(pointers, row, strict=True) if weight}
            for pointer, row in zip(pointers, copula.lower_factor(matrix).tolist(), strict=True)
        }

    def _scatters(self, pointer: str) -> bool:
        return scatters(self._inputs[pointer].quantity)

    def _matrix(self) -> tuple[list[str], Floats]:
        """In the order of the request's fields, so that the order of the pairs changes nothing."""
        pairs = [pair for pair in self._pairs if all(map(self._scatters, pair.inputs))]
        named = {pointer for pair in pairs for pointer in pair.inputs}
        pointers = [pointer for pointer in self._inputs if pointer in named]
        matrix = np.eye(len(pointers))
        for pair in pairs:
            first, second = map(pointers.index, pair.inputs)
            matrix[first, second] = matrix[second, first] = pair.coefficient
        return pointers, matrix

    def _pair_problems(self) -> Iterator[Problem]:
        seen: dict[frozenset[str], int] = {}
        for index, pair in enumerate(self._pairs):
            here = f"/correlations/{index}/inputs"
            if unfit := [(at, why) for at, pointer in enumerate(pair.inputs) if (why := self._unfit(pointer))]:
                yield from (Problem(pointer=f"{here}/{at}", detail=why) for at, why in unfit)
                continue
            first, second = (self._drawing(self._inputs[pointer]) for pointer in pair.inputs)
            if pair.inputs[0] == pair.inputs[1]:
                yield Problem(pointer=here, detail="names one input twice; give two different inputs")
            elif (earlier := seen.setdefault(frozenset(pair.inputs), index)) != index:
                yield Problem(pointer=here, detail=f"repeats the pair of /correlations/{earlier}; keep one of them")
            elif first != second and all(map(self._scatters, pair.inputs)):
                detail = f"pairs an input drawn {first} with one drawn {second}; correlate only inputs drawn alike"
                yield Problem(pointer=here, detail=detail)

    def _unfit(self, pointer: str) -> str | None:
        if pointer not in self._inputs:
            near = difflib.get_close_matches(pointer, list(self._inputs), n=1, cutoff=0.4)
            hint = f' (did you mean "{near[0]}"?)' if near else ""
            return f"is {shown(pointer)}; give the JSON pointer of a physical input of this request{hint}"
        if self._drawing(self._inputs[pointer]) is None:
            return (
                f"is {shown(pointer)}, which each sample draws many times over; it cannot be correlated, so remove it"
            )
        return None
