"""One limit state of a block of samples, narrowed down to the cells that fail.

Three passes each keep only what they cannot clear: samples, by their worst values anywhere along the span;
then cells, by a bound at the horizon; then years, by bisection with the exact laws. Renewed loads go
through all three at their largest, and a cell that fails then is followed check by check. A step here is a check.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.analyses.reliability import kernels
from models.analyses.reliability.cells import Cells, over_demand
from models.analyses.reliability.kernels import Laws
from models.analyses.reliability.loading import Demand
from models.analyses.reliability.pits import Pits
from models.analyses.reliability.table import Table
from models.numerics.arrays import Flags, Floats, Integers, Real

# Slots in which more is worse, and in which less is. Other slots are not monotone in every section.
_WORSE_IF_LARGER = {kernels.DEMAND, kernels.YIELD_LOSS}
_WORSE_IF_SMALLER = {kernels.STRENGTH_MPA, kernels.DEPTH_MM, kernels.WEB_MM}


class Layer(NamedTuple):
    """A layer's slots, as `kernels` names them, and its pits."""

    onset_years: Real
    depth_per_year: Real
    intact_mm2: Real
    pits: Pits | None


class Failures(NamedTuple):
    """Cells that may fail."""

    elements: Integers
    samples: Integers
    steps: Integers
    """The first failed step; the number of steps stands for never."""
    ratios: Floats
    """Capacity over demand at that step, if asked for."""


class LimitState:
    """`slots` follow the demand's. Each is a float, or an array that broadcasts to (elements, samples)."""

    def __init__(
        self, laws: Laws, demand: Demand, slots: Sequence[Real], layers: Sequence[Layer], elements: int, samples: int
    ) -> None:
        onset = layers[0].onset_years
        if all(isinstance(layer.onset_years, float) and layer.onset_years == onset for layer in layers):
            # All steel shares one clock, so the decay is worked out once for each year instead of for each cell.
            laws = laws._replace(decay=kernels.NO_DECAY, years=kernels.equivalent_years(laws, onset))
            layers = [layer._replace(onset_years=0.0) for layer in layers]
        self._laws, self._slots, self._layers = laws, [demand.envelope(), *slots], layers
        self._demand = demand
        self._elements, self._samples = elements, np.arange(samples)

    def all_cells(self) -> Cells:
        """Element by element."""
        return self._cells(self._table(self._samples, screening=False), self._samples, None)[0]

    def failures(self, with_ratios: bool) -> Failures:
        """Exactly the failures that evaluating every cell in every year would find, among some survivors."""
        cells, elements, samples, steps = self._searched()
        ratios = self._ratios(cells, steps, elements, samples) if with_ratios else np.empty(0)
        return Failures(elements, samples, steps, ratios)

    def mark_overloads(self, out: Flags) -> None:
        """Set (reported year, sample) where a cell is overloaded in the step that ends there, failed before or not."""
        cells, elements, samples, steps = self._searched()
        failed = np.flatnonzero(steps < len(self._laws.years))
        cells, elements, samples = cells.only(failed), elements[failed], samples[failed]
        for check in range(steps.min(initial=len(self._laws.years)), len(self._laws.years)):
            overloaded = self._ratios(cells, np.full(len(failed), check), elements, samples) <= 1
            out[self._demand.schedule.step_of_check[check], samples[overloaded]] = 1

    def least_ratios(self, checks: Sequence[int]) -> Floats:
        """For each check and sample, a capacity over demand that is at most 1 just if the sample has failed by then.

        It is the least in any element at a few likely times. The few cells that might fail at another are searched.
        """
        laws, demand, samples = self._laws, self._demand, self._samples
        table, start = self._table(samples, screening=False), np.zeros(len(samples), np.int64)
        pits = self._every_pit() if any(checks) else None
        as_built = table.capacities(laws.uncorroded(), self._no_pits, start)
        built, out = self._span_ratios(as_built, start), np.empty((len(checks), len(samples)))
        for check, least in zip(checks, out, strict=True):
            if not check or pits is None:
                built.min(axis=0, out=least)
                continue
            capacities = table.capacities(laws, pits, start + check)
            lowest = then = self._span_ratios(capacities, start + check)
            if demand.schedule.renews:
                for heaviest in demand.heaviest_checks(check, len(samples)):
                    lowest = np.minimum(lowest, self._span_ratios(table.capacities(laws, pits, heaviest), heaviest))
                then = over_demand(capacities, self._slots[kernels.DEMAND])
            np.minimum(lowest, built).min(axis=0, out=least)
            # Capacity grows less than in proportion to the concrete's strength.
            unsure = then <= laws.gains[check] / laws.gains[1]
            fails_as_built = as_built <= self._slots[kernels.DEMAND]
            if (near := np.flatnonzero((unsure | fails_as_built) & (least > 1))).size:
                cells, elements, owners = self._cells(table, samples, near)
                steps = self._first_steps(cells, fails_as_built.take(near), elements, owners)
                least[owners[steps <= check]] = 1.0
        return out

    def _every_pit(self) -> Floats:
        """Shape (elements, pits, samples)."""
        pits = [layer.pits.every(self._elements) for layer in self._layers if layer.pits is not None]
        return np.concatenate(pits, axis=1) if pits else self._no_pits

    @property
    def _no_pits(self) -> Floats:
        return np.empty((self._elements, 0, len(self._samples)))

    def _span_ratios(self, capacities: Floats, checks: Integers) -> Floats:
        """Of (elements, samples), each sample at a check of its own."""
        if not self._demand.schedule.renews:
            return over_demand(capacities, self._slots[kernels.DEMAND])
        return over_demand(capacities, self._demand.at(checks, np.arange(self._elements)[:, None], self._samples))

    def _ratios(self, cells: Cells, steps: Integers, elements: Integers, samples: Integers) -> Floats:
        if not self._demand.schedule.renews:
            return cells.ratios(steps)
        return cells.ratios(steps, self._demand.at(np.minimum(steps, len(self._laws.years) - 1), elements, samples))

    def _first_steps(self, cells: Cells, fails_as_built: Real, elements: Integers, samples: Integers) -> Integers:
        steps = cells.first_failures(fails_as_built)
        if not self._demand.schedule.renews:
            return steps
        return cells.first_passages(steps, lambda checks, at: self._demand.at(checks, elements[at], samples[at]))

    def _searched(self) -> tuple[Cells, Integers, Integers, Integers]:
        """The cells that the screens leave, with the element, the sample and the first failed step of each."""
        samples = self._suspect_samples()
        table = self._table(samples)
        marks = table.screened(self._laws)
        suspects: Integers | None = np.flatnonzero(marks != kernels.SURVIVES)
        if self._elements == 1 and np.count_nonzero(marks) > 0.85 * len(marks):
            suspects = None  # Picking them out would cost more than searching the few survivors too.
        cells, elements, samples = self._cells(table, samples, suspects)
        fails_as_built = (marks if suspects is None else marks[suspects]) == kernels.FAILS_AS_BUILT
        return cells, elements, samples, self._first_steps(cells, fails_as_built, elements, samples)

    def _suspect_samples(self) -> Integers:
        """The samples that would not hold if one element had the worst of everything."""
        varying = {index for index, slot in enumerate(self._slots) if _varies(slot)}
        bounded = varying <= _WORSE_IF_LARGER | _WORSE_IF_SMALLER
        if self._elements == 1 or not bounded or any(_varies(layer.intact_mm2) for layer in self._layers):
            return self._samples
        worst = [
            _extreme(slot, np.maximum if index in _WORSE_IF_LARGER else np.minimum)
            for index, slot in enumerate(self._slots)
        ]
        for onset, per_year, intact, pits in self._layers:
            pit = 1.0 if pits is None else pits.worst(1, self._elements, self._samples)
            worst += [_extreme(onset, np.minimum), _extreme(per_year, np.maximum), intact, pit]
        return np.flatnonzero(Table(worst, 1, self._samples).screened(self._laws) != kernels.SURVIVES)

    def _table(self, samples: Integers, screening: bool = True) -> Table:
        """The worst of several pits serves the screen alone."""
        slots = list(self._slots)
        for onset, per_year, intact, pits in self._layers:
            slots += [
                onset,
                per_year,
                intact,
                pits.worst(self._elements, 1, samples) if pits and (screening or pits.count == 1) else 1.0,
            ]
        return Table(slots, self._elements, samples)

    def _cells(self, table: Table, samples: Integers, chosen: Integers | None) -> tuple[Cells, Integers, Integers]:
        """The chosen cells, or all, with the element and the sample of each."""
        if chosen is None and self._elements == 1:
            values, elements = table.values, np.zeros_like(samples)
        else:
            chosen = np.arange(self._elements * len(samples)) if chosen is None else chosen
            elements = chosen // max(len(samples), 1)
            columns = chosen - elements * len(samples)
            values, samples = np.empty((table.rows.shape[1], len(chosen))), samples[columns]
            kernels.gather(table.values, table.rows, elements, columns, values)
        pits = np.empty((self._laws.pit_starts[-1], len(samples)))
        worst = values[len(self._slots) + kernels.WORST_PIT :: kernels.LAYER_SLOTS]
        for layer, only_pit, start in zip(self._layers, worst, self._laws.pit_starts.tolist(), strict=False):
            if layer.pits is not None:
                count = layer.pits.count
                pits[start : start + count] = only_pit if count == 1 else layer.pits.each(elements, samples)
        return Cells(self._laws, values, pits), elements, samples


def _varies(slot: Real) -> bool:
    return not isinstance(slot, float) and len(slot) > 1


def _extreme(slot: Real, pick: np.ufunc) -> Real:
    return pick.reduce(slot, axis=0, keepdims=True) if _varies(slot) else slot
