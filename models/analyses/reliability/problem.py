"""The member as a function of a standard normal vector, on the same physics as counting."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from models.analyses.reliability import tally
from models.analyses.reliability.realise import MemberModel, Members
from models.analyses.reliability.sites import sites_of
from models.numerics.arrays import Floats, Integers
from models.solvers.rare.problem import Outcomes, Sites
from models.uncertainty.streams import Stream
from models.uncertainty.vectors import Layout, Vectors

LEAD_IN = (1.25, 1.6, 2.0, 3.0, 4.5, 7.0, 12.0, 25.0, 60.0, 200.0)
"""Multiples of the horizon. What corrosion does rarely within it, it does often by one of these."""

_ONSET_WEIGHT = 1e-9
_PROBES, _FAR = 8, 9.0


def lead_in_years(model: MemberModel) -> list[float]:
    return [factor * model.years[-1] for factor in LEAD_IN]


def layout_of(model: MemberModel) -> Layout:
    layout = Layout()
    for state in model.realise(layout, places=np.zeros(1, np.int64) if model.alone else None).limit_states:
        state.all_cells()
    return layout


def outcomes_of(model: MemberModel, members: Members, fates: tally.Fates) -> Outcomes:
    overloads = tally.overloads(model, members) if model.request.wants_independent_periods else None
    return Outcomes(fates.steps, fates.governing, overloads)


class MemberProblem:
    """Its modes are the limit states, and its causes the governing cells."""

    def __init__(self, model: MemberModel, block_samples: int) -> None:
        self._model, self._block_samples = model, block_samples
        self._longer = MemberModel(model.request, beyond=lead_in_years(model))
        self.layout = layout_of(model)
        self.dimensions = max(self.layout.dimensions, 1)
        self._states = model.request.limit_states
        self._sites = [sites_of(model, self.layout, state) for state in self._states]

    def margins(self, vectors: Floats, mode: int, steps: Sequence[int]) -> Floats:
        state, checks = self._states[mode], self._longer.schedule.check_of_step[list(steps)].tolist()
        if not any(checks) and self._scatters_as_built[mode]:
            pieces = [self._longer.as_built(block, state).least_ratios(checks) - 1 for block in self._blocks(vectors)]
        else:
            pieces = [self._margins(block, state, checks) for block in self._blocks(vectors)]
        return np.concatenate(pieces, axis=1)

    def failed_steps(self, vectors: Floats, mode: int) -> Integers:
        blocks = (self._model.realise(block, only=self._states[mode]) for block in self._blocks(vectors))
        return np.concatenate([tally.failed_steps(self._model, members)[0] for members in blocks])

    def outcomes(self, vectors: Floats) -> Outcomes:
        pieces = []
        for block in self._blocks(vectors):
            members = self._model.realise(block)
            pieces.append(outcomes_of(self._model, members, tally.fates(self._model, members, 0)))
        return Outcomes.joined(pieces)

    def sites(self, mode: int) -> Sequence[Sites]:
        return self._sites[mode]

    def _margins(self, block: Vectors, state: str, checks: Sequence[int]) -> Floats:
        members = self._longer.realise(block, only=state)
        margins = members.limit_states[0].least_ratios(checks) - 1
        # Members that have yet to corrode may be all alike but for how soon they will.
        lateness = 1 - 1 / (1 + members.initiation_years / self._model.years[-1])
        return np.where(margins > 0, margins + _ONSET_WEIGHT * lateness, margins)

    @cached_property
    def _scatters_as_built(self) -> list[bool]:
        """By mode: whether the margin at year 0 has no ties, even far out, for the start of corrosion to break."""
        scores = Stream(0, 0, _PROBES).normals("probes", self.dimensions)
        far = Vectors(self.layout, scores / 10 + np.copysign(_FAR, scores))
        return [len(np.unique(self._longer.as_built(far, one).least_ratios([0]))) == _PROBES for one in self._states]

    def _blocks(self, vectors: Floats) -> Iterator[Vectors]:
        for first in range(0, vectors.shape[1], self._block_samples):
            yield Vectors(self.layout, vectors[:, first : first + self._block_samples])
