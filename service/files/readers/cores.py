"""Slices of any layout, gathered into cores."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.numerics.arrays import Floats
from models.schema.file_contents import MeasuredCore
from service.files.job import Unreadable, listed, quoted
from service.files.tables.table import Table

_MOST_CORES = 100_000


@dataclass(frozen=True)
class Slices:
    """Every measurement, with the table's row that describes its core."""

    names: list[str]
    positions: NDArray[np.intp]
    depths_mm: Floats
    chloride: Floats
    layout: str
    unit: str | None


def as_cores(table: Table, slices: Slices, details: dict[str, Floats], groups: list[str] | None) -> list[MeasuredCore]:
    members: dict[tuple[str, str], list[int]] = {}
    for index, (name, position) in enumerate(zip(slices.names, slices.positions.tolist(), strict=True)):
        members.setdefault((groups[position] if groups else "", name), []).append(index)
        if len(members) > _MOST_CORES:
            raise Unreadable(f"the file has over {_MOST_CORES:,} cores; split it, or check the option `core_column`")
    uses = Counter(name for _, name in members)
    profiles, repeats, restarts = [], [], []
    for (group, name), indices in members.items():
        rows = slices.positions[indices]
        known = {role: _one_value(table, name, role, values, rows) for role, values in details.items()}
        pairs = zip(slices.depths_mm[indices].tolist(), slices.chloride[indices].tolist(), strict=True)
        if not (measured := sorted(pair for pair in pairs if not math.isnan(pair[1]))):
            continue
        depths, contents = map(list, zip(*measured, strict=True))
        if len(set(depths)) < len(depths):
            repeats.append(name)
        elif slices.layout == "row_per_slice" and _starts_again(slices.depths_mm[indices]):
            restarts.append(name)
        profiles.append(
            MeasuredCore(
                id=f"{group}/{name}" if uses[name] > 1 else name,
                age_years=known.get("age"),
                depths_mm=depths,
                chloride=contents,
                x_m=known.get("x"),
                y_m=known.get("y"),
                group=group or None,
            )
        )
    if not profiles:
        raise Unreadable("the table holds no chloride contents")
    if shared := [name for name, count in uses.items() if count > 1]:
        table.job.warn("cores_renamed", f"Cores named {listed(shared, 10)} are in several groups, so are GROUP/CORE.")
    if repeats:
        detail = "were taken as repeated tests of one core; if they are different cores, name them apart."
        table.job.warn("depths_repeat", f"Contents at the same depth in {listed(repeats, 10)} {detail}")
    if restarts:
        detail = "Its rows were taken as one core; if they are of two places or two dates, name them apart."
        table.job.warn("depths_restart", f"The depths of {listed(restarts, 10)} rise, and then start again. {detail}")
    if len(profiles) > 1 and all(len(profile.chloride) == 1 for profile in profiles):
        raise Unreadable("every core has a single slice; name the column of the cores in the option `core_column`")
    return profiles


def _starts_again(depths_mm: Floats) -> bool:
    """Whether they are listed as two or more profiles would be: in rising runs of several slices each."""
    falls = np.flatnonzero(np.diff(depths_mm) < 0) + 1
    return bool(len(falls) and np.diff([0, *falls, len(depths_mm)]).min() > 1)


def _one_value(table: Table, core: str, role: str, values: Floats, rows: NDArray[np.intp]) -> float | None:
    rows = rows[~np.isnan(values[rows])]
    if not len(rows):
        return None
    if len(other := rows[values[rows] != values[rows[0]]]):
        first, second = table.row_numbers[[rows[0], other[0]]]
        raise Unreadable(f"rows {first} and {second} differ in the {role} of core {quoted(core)}; name two cores apart")
    return float(values[rows[0]])
