"""The compiled loops. A *cell* is one element of one sample, in one limit state.

A cell's inputs are a column of `values`. `rows` says which row holds each slot: those named below, and then
four for each layer of steel.
Every loop runs over many cells without a branch, so that it vectorises.
"""

from typing import NamedTuple

import numpy as np

from models.numerics.arrays import Flags, Floats, Integers
from models.numerics.compiled import kernel, loop
from models.numerics.elementary import larger, smaller
from models.physics import corrosion, section

# DEMAND is in N or N·mm, already divided by the capacity's model error.
DEMAND, YIELD_MPA, YIELD_LOSS, STRENGTH_MPA, DEPTH_MM, WEB_MM = range(6)
STRESS_BLOCK, FLANGE_MM, FLANGE_THICKNESS_MM = range(6, 9)
SPACING_MM = 6
# Slots of a layer. DEPTH_PER_YEAR is the first rate of penetration over the diameter, before any pitting factor.
ONSET_YEARS, DEPTH_PER_YEAR, INTACT_MM2, WORST_PIT = range(4)
LAYER_SLOTS = 4

RECTANGLE, TEE, SHEAR = range(3)
NO_DECAY, INTEGRATED, INSTANTANEOUS = range(3)
SURVIVES, SUSPECT, FAILS_AS_BUILT = range(3)

# The screen's bound and the exact law round differently; a cell this near failure is left to the exact law.
_SCREEN_SLACK = 1 + 1e-9
_TILE = 512


class Laws(NamedTuple):
    """What all cells of a limit state have in common."""

    capacity: int
    decay: int
    decay_power: float
    first_layer_slot: int
    pit_starts: Integers
    """Layer l has the pitting factors from pit_starts[l] up to pit_starts[l + 1]: none for general corrosion."""
    years: Floats
    gains: Floats
    """The concrete's strength at each step, over that in its slot."""
    stacked: bool
    """The layers are rows of the same stirrups, and each leg is as weak as its worst row."""

    def uncorroded(self) -> "Laws":
        """The same at year 0, and quicker, as they take no pits."""
        return self._replace(decay=NO_DECAY, pit_starts=np.zeros_like(self.pit_starts))


@loop
def _relative_depths(laws: Laws, onset: Floats, per_year: Floats, years: Floats, out: Floats) -> None:
    power = laws.decay_power
    if laws.decay == INTEGRATED:
        for i in range(len(out)):
            out[i] = per_year[i] * corrosion.integrated_years(larger(years[i] - onset[i], 0.0), power)
    elif laws.decay == INSTANTANEOUS:
        for i in range(len(out)):
            out[i] = per_year[i] * corrosion.instantaneous_years(larger(years[i] - onset[i], 0.0), power)
    else:
        for i in range(len(out)):
            out[i] = per_year[i] * larger(years[i] - onset[i], 0.0)


@loop
def _capacities(laws: Laws, values: Floats, rows: Integers, force: Floats, gain: Floats, out: Floats) -> None:
    strength, depth, web = values[rows[STRENGTH_MPA]], values[rows[DEPTH_MM]], values[rows[WEB_MM]]
    if laws.capacity == SHEAR:
        spacing = values[rows[SPACING_MM]]
        for i in range(len(out)):
            out[i] = section.shear_capacity_n(force[i], depth[i], web[i], spacing[i], strength[i] * gain[i])
        return
    block = values[rows[STRESS_BLOCK]]
    if laws.capacity == RECTANGLE:
        for i in range(len(out)):
            out[i] = section.rectangle_moment_nmm(force[i], depth[i], web[i], strength[i] * gain[i], block[i])
        return
    flange, thickness = values[rows[FLANGE_MM]], values[rows[FLANGE_THICKNESS_MM]]
    for i in range(len(out)):
        out[i] = section.tee_moment_nmm(
            force[i], depth[i], web[i], flange[i], thickness[i], strength[i] * gain[i], block[i]
        )


@loop
def _area_shares(laws: Laws, layer: int, depth: Floats, pits: Floats, out: Floats) -> None:
    first, last = laws.pit_starts[layer], laws.pit_starts[layer + 1]
    if first == last:
        for i in range(len(out)):
            out[i] = corrosion.general_area_share(depth[i])
        return
    out[:] = 0.0
    weight = 1 / (last - first)
    for bar in range(first, last):
        factor = pits[bar]
        for i in range(len(out)):
            out[i] += weight * corrosion.pitted_area_share(depth[i] * factor[i])


@loop
def _least_area_shares(laws: Laws, depth: Floats, worst_pit: Floats, out: Floats) -> None:
    if laws.pit_starts[-1] == 0:
        for i in range(len(out)):
            out[i] = corrosion.general_area_share(depth[i])
    else:
        for i in range(len(out)):
            out[i] = corrosion.least_pitted_area_share(depth[i] * worst_pit[i])


@loop
def _add_force(values: Floats, rows: Integers, intact: Floats, share: Floats, force: Floats) -> None:
    strength, loss = values[rows[YIELD_MPA]], values[rows[YIELD_LOSS]]
    for i in range(len(force)):
        force[i] += corrosion.yield_force_n(intact[i], share[i], strength[i], loss[i])


@loop
def _deepen(depth: Floats, factor: Floats, deepest: Floats) -> None:
    for i in range(len(deepest)):
        deepest[i] = larger(deepest[i], depth[i] * factor[i])


@loop
def _worst_row_shares(
    laws: Laws, values: Floats, rows: Integers, pits: Floats, years: Floats, out: Floats, scratch: Floats
) -> None:
    """The share of their area that the legs keep, each at its deepest loss. `scratch` has a row to spare."""
    count, legs, deepest = len(laws.pit_starts) - 1, laws.pit_starts[1], scratch[-1]
    for row in range(count):
        slot = laws.first_layer_slot + LAYER_SLOTS * row
        onset, per_year = values[rows[slot + ONSET_YEARS]], values[rows[slot + DEPTH_PER_YEAR]]
        _relative_depths(laws, onset, per_year, years, scratch[row])
    out[:] = 0.0
    for leg in range(max(legs, 1)):
        deepest[:] = 0.0
        for row in range(count):
            # Without pits, the slot of the worst one holds ones.
            ones = values[rows[laws.first_layer_slot + WORST_PIT]]
            _deepen(scratch[row], pits[laws.pit_starts[row] + leg] if legs else ones, deepest)
        if legs:
            for i in range(len(out)):
                out[i] += corrosion.pitted_area_share(deepest[i]) / legs
        else:
            for i in range(len(out)):
                out[i] = corrosion.general_area_share(deepest[i])


@loop
def _forces(
    laws: Laws, values: Floats, rows: Integers, pits: Floats, years: Floats, force: Floats, shares: Floats
) -> None:
    """The steel's exact force, and each layer's share of its area. `shares` has one more row, for scratch."""
    if laws.stacked:
        _worst_row_shares(laws, values, rows, pits, years, force, shares)
        # The first row stands for the whole stirrup.
        shares[:] = 0.0
        for i in range(len(force)):
            shares[0, i], force[i] = force[i], 0.0
        _add_force(values, rows, values[rows[laws.first_layer_slot + INTACT_MM2]], shares[0], force)
        return
    depth = shares[-1]
    force[:] = 0.0
    for layer in range(len(laws.pit_starts) - 1):
        slot = laws.first_layer_slot + LAYER_SLOTS * layer
        _relative_depths(laws, values[rows[slot + ONSET_YEARS]], values[rows[slot + DEPTH_PER_YEAR]], years, depth)
        _area_shares(laws, layer, depth, pits, shares[layer])
        _add_force(values, rows, values[rows[slot + INTACT_MM2]], shares[layer], force)


@kernel
def capacities(laws: Laws, values: Floats, element_rows: Integers, pits: Floats, steps: Integers) -> Floats:
    """The exact capacity of each (element, column) at the column's step, or at the last if it is later.

    `pits` has the shape (elements, pits, columns).
    """
    columns, last = len(steps), len(laws.years) - 1
    year, gain, force = np.empty(columns), np.empty(columns), np.empty(columns)
    shares, out = np.empty((len(laws.pit_starts), columns)), np.empty((len(element_rows), columns))
    for i in range(columns):
        step = np.uint64(min(steps[i], last))
        year[i], gain[i] = laws.years[step], laws.gains[step]
    for element in range(len(out)):
        _forces(laws, values, element_rows[element], pits[element], year, force, shares)
        _capacities(laws, values, element_rows[element], force, gain, out[element])
    return out


@kernel
def lower_to_remaining(
    laws: Laws, values: Floats, pits: Floats, first_step: int, area: Floats, capacity: Floats
) -> None:
    """Lower (steps, samples) arrays to the least area and capacity in any element. Cells go element by element."""
    rows, samples = np.arange(len(values)), area.shape[1]
    year, gain, force, left = np.empty(samples), np.empty(samples), np.empty(samples), np.empty(samples)
    shares = np.empty((len(laws.pit_starts), samples))
    for start in range(0, values.shape[1], samples):
        element, element_pits = _columns(values, start, samples), _columns(pits, start, samples)
        for row in range(len(area)):
            year[:], gain[:] = laws.years[first_step + row], laws.gains[first_step + row]
            _forces(laws, element, rows, element_pits, year, force, shares)
            _capacities(laws, element, rows, force, gain, left)
            _lower(capacity[row], left)
            left[:] = 0.0
            for layer in range(len(shares) - 1):
                intact, share = (
                    element[laws.first_layer_slot + LAYER_SLOTS * layer + INTACT_MM2],
                    shares[layer],
                )
                for i in range(samples):
                    left[i] += intact[i] * share[i]
            _lower(area[row], left)


@loop
def _lower(least: Floats, values: Floats) -> None:
    for i in range(len(least)):
        least[i] = smaller(least[i], values[i])


@kernel
def equivalent_years(laws: Laws, onset_years: float) -> Floats:
    """Years at the first rate that corrode as much, by each step, as steel that starts at `onset_years` has."""
    out = np.empty_like(laws.years)
    _relative_depths(laws, np.full_like(out, onset_years), np.ones_like(out), laws.years, out)
    return out


@kernel
def screen(laws: Laws, values: Floats, element_rows: Integers, out: Flags) -> None:
    """Mark each (element, sample) as sure to survive, as failed when built, or as a suspect.

    Capacity is concave in the steel's force and rises with the concrete's strength. So a cell that holds when
    built, and holds at the horizon with the least possible steel and the first step's strength, holds throughout.
    """
    samples, years, gains = values.shape[1], laws.years, laws.gains
    horizon, gain_built, gain_later = (
        np.full(samples, years[-1]),
        np.full(samples, gains[0]),
        np.full(samples, gains[1]),
    )
    whole, depth, share = np.ones(samples), np.empty(samples), np.empty(samples)
    force_built, force_least = np.empty(samples), np.empty(samples)
    built, least, lower_rows = np.empty(samples), np.empty(samples), np.empty(samples)
    for element in range(len(element_rows)):
        rows = element_rows[element]
        force_built[:] = 0.0
        force_least[:] = 0.0
        for layer in range(len(laws.pit_starts) - 1):
            slot = laws.first_layer_slot + LAYER_SLOTS * layer
            intact = values[rows[slot + INTACT_MM2]]
            _relative_depths(
                laws, values[rows[slot + ONSET_YEARS]], values[rows[slot + DEPTH_PER_YEAR]], horizon, depth
            )
            _least_area_shares(laws, depth, values[rows[slot + WORST_PIT]], share)
            if laws.stacked:
                if layer:
                    _lower(share, lower_rows)
                if layer < len(laws.pit_starts) - 2:
                    share, lower_rows = lower_rows, share
                    continue
            _add_force(values, rows, intact, share, force_least)
            _add_force(values, rows, intact, whole, force_built)
        _capacities(laws, values, rows, force_built, gain_built, built)
        _capacities(laws, values, rows, force_least, gain_later, least)
        demand, marks = values[rows[DEMAND]], out[element]
        for i in range(samples):
            suspect = SUSPECT if least[i] <= demand[i] * _SCREEN_SLACK else SURVIVES
            marks[i] = FAILS_AS_BUILT if built[i] <= demand[i] else suspect


@kernel
def pick_columns(values: Floats, columns: Integers, out: Floats) -> None:
    for row in range(len(out)):
        source, target = values[row], out[row]
        for i in range(len(target)):
            target[i] = source[np.uint64(columns[i])]


@kernel
def gather(values: Floats, element_rows: Integers, elements: Integers, samples: Integers, out: Floats) -> None:
    """Copy the chosen (element, sample) cells side by side, a row for each slot."""
    for slot in range(len(out)):
        rows, target = element_rows[:, slot], out[slot]
        if rows[0] == rows[-1]:
            source = values[rows[0]]
            for i in range(len(target)):
                target[i] = source[np.uint64(samples[i])]
        else:
            for i in range(len(target)):
                target[i] = values[np.uint64(rows[np.uint64(elements[i])]), np.uint64(samples[i])]


@kernel
def bisect(laws: Laws, values: Floats, pits: Floats, first: Integers) -> None:
    """Advance `first` to the first step at which each cell fails, were its concrete to gain no more strength.

    Each cell must hold before the step that it starts at. The number of steps stands for never.
    """
    rows, years, last = np.arange(len(values)), laws.years, len(laws.years) - 1
    widest = 1
    while 2 * widest <= last:
        widest *= 2
    # Every probe reads every slot, so cells are searched a tile at a time, in the first-level cache.
    for start in range(0, len(first), _TILE):
        found = first[start : start + _TILE]
        cells = len(found)
        tile, tile_pits = _columns(values, start, cells), _columns(pits, start, cells)
        year, force, capacity = np.empty(cells), np.empty(cells), np.empty(cells)
        shares = np.empty((len(laws.pit_starts), cells))
        gain, demand = np.empty(cells), tile[DEMAND]
        for i in range(cells):
            gain[i] = laws.gains[np.uint64(found[i])]
        stride = widest
        while stride:
            for i in range(cells):
                year[i] = years[np.uint64(min(found[i] + stride - 1, last))]
            _forces(laws, tile, rows, tile_pits, year, force, shares)
            _capacities(laws, tile, rows, force, gain, capacity)
            for i in range(cells):
                found[i] = min(found[i] + stride * (capacity[i] > demand[i]), last + 1)
            stride //= 2


@kernel
def _columns(values: Floats, start: int, count: int) -> Floats:
    out = np.empty((len(values), count))
    for row in range(len(values)):
        source, target = values[row, start : start + count], out[row]
        for i in range(count):
            target[i] = source[i]
    return out
