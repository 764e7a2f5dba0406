"""From failed cells to each sample's fate, and from fates to counts."""

from typing import NamedTuple

import numpy as np

from models.analyses.reliability.limit_state import Failures
from models.analyses.reliability.realise import MemberModel, Members
from models.numerics.arrays import Flags, Integers
from models.numerics.compiled import kernel
from models.solvers.steps import first_steps

# Ratios this close are a tie, as those of mirrored elements are when nothing varies along the span.
_TIE = 1e-11


class Fates(NamedTuple):
    """What becomes of each sample of a block. A step of `len(years)` stands for never."""

    steps: Integers
    """The first failed step in each limit state; shape (limit states, samples)."""
    initiation_steps: Integers
    governing: Integers
    """Limit state × elements + element, of the cell that fails first; −1 for a survivor."""


def fates(model: MemberModel, members: Members, first_sample: int) -> Fates:
    elements = model.request.spatial.elements
    one_cell = elements == 1 and len(members.limit_states) == 1
    failures = [state.failures(with_ratios=not one_cell) for state in members.limit_states]
    never, checks = len(model.schedule.times), _first_checks(model, members, failures)
    if one_cell:
        governing = (checks[0] < never) - 1
    else:
        governing = _governing(_joined(failures, elements), checks.min(axis=0), never, first_sample)
    steps = model.schedule.reported_steps(checks)
    if not model.evenly_spaced:
        return Fates(steps, np.searchsorted(model.years, members.initiation_years), governing)
    return Fates(steps, first_steps(members.initiation_years, model.years), governing)


def failed_steps(model: MemberModel, members: Members) -> Integers:
    """`Fates.steps` alone."""
    failures = [state.failures(with_ratios=False) for state in members.limit_states]
    return model.schedule.reported_steps(_first_checks(model, members, failures))


def overloads(model: MemberModel, members: Members) -> Flags:
    """Whether each sample is overloaded in the step that ends at each reported year, failed before or not.

    The first step begins with year 0.
    """
    marks = np.zeros((len(model.years), len(members.initiation_years)), np.uint8)
    for state in members.limit_states:
        state.mark_overloads(marks)
    marks[1] |= marks[0]
    return marks


class Counts:
    """How many samples first fail at each step, and in each element."""

    def __init__(self, model: MemberModel) -> None:
        states = len(model.request.limit_states)
        self.first_failed = np.zeros((states + 2, len(model.years) + 1), np.int64)
        """Rows: each limit state, the system, initiation. The last column, for never, is not kept up."""
        self.governing = np.zeros((states, model.request.spatial.elements), np.int64)

    def add(self, block: Fates) -> None:
        _count(block, self.first_failed, self.governing.reshape(-1))


def _first_checks(model: MemberModel, members: Members, failures: list[Failures]) -> Integers:
    checks = np.full((len(failures), len(members.initiation_years)), len(model.schedule.times))
    for failed, out in zip(failures, checks, strict=True):
        _earliest(failed.samples, failed.steps, out)
    return checks


def _joined(failures: list[Failures], elements: int) -> Failures:
    """The failures of all limit states, each state's elements numbered after those of the one before."""
    shifted = [failed._replace(elements=failed.elements + state * elements) for state, failed in enumerate(failures)]
    return Failures(*(np.concatenate(column) for column in zip(*shifted, strict=True)))


@kernel
def _earliest(samples: Integers, steps: Integers, out: Integers) -> None:
    for i in range(len(samples)):
        out[samples[i]] = min(out[samples[i]], steps[i])


@kernel
def _governing(cells: Failures, system_steps: Integers, never: int, first_sample: int) -> Integers:
    """The lowest ratio at the system's first failed step governs. Tied cells take turns, by sample number."""
    samples = len(system_steps)
    lowest, tied, out = np.full(samples, np.inf), np.zeros(samples, np.int64), np.full(samples, -1)
    first = np.flatnonzero((cells.steps == system_steps[cells.samples]) & (cells.steps < never))
    for i in first:
        lowest[cells.samples[i]] = min(lowest[cells.samples[i]], cells.ratios[i])
    first = first[cells.ratios[first] <= lowest[cells.samples[first]] + _TIE]
    for i in first:
        tied[cells.samples[i]] += 1
    for sample in range(samples):
        tied[sample] = (first_sample + sample) % tied[sample] if tied[sample] > 1 else 0
    for i in first:
        if tied[cells.samples[i]] == 0:
            out[cells.samples[i]] = cells.elements[i]
        tied[cells.samples[i]] -= 1
    return out


@kernel
def _count(block: Fates, first_failed: Integers, governing: Integers) -> None:
    states, never = len(block.steps), first_failed.shape[1] - 1
    for i in range(len(block.governing)):
        first_failed[states + 1, block.initiation_steps[i]] += 1
        if block.governing[i] >= 0:
            governing[block.governing[i]] += 1
            system = never
            for state in range(states):
                first_failed[state, block.steps[state, i]] += 1
                system = min(system, block.steps[state, i])
            first_failed[states, system] += 1
