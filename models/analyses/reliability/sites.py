"""The member's variables by place and by period, for a sampler that shifts them where and when it fails."""

import math
from collections.abc import Iterator

import numpy as np

from models.analyses.reliability.pits import pit_name
from models.analyses.reliability.realise import MemberModel
from models.numerics.arrays import Floats, Integers
from models.solvers.rare.problem import Sites
from models.uncertainty.vectors import Layout

_MOST_POINTS = 1000


def sites_of(model: MemberModel, layout: Layout, limit_state: str) -> list[Sites]:
    return [sites for sites in (_points(model, layout, limit_state), *_periods(model, layout)) if sites.variables]


def _points(model: MemberModel, layout: Layout, limit_state: str) -> Sites:
    """Each field's value at a point, and the pits of each layer there together."""
    elements, request = model.elements, model.request
    rows = request.rows if limit_state == "shear" else 1
    # A sample of so many points is allowed only if it has few variables, and then neighbouring rows are alike.
    chosen = np.arange(rows)[:: math.ceil(rows / max(_MOST_POINTS // elements, 1))]
    twins = np.arange(len(chosen) * elements).reshape(-1, elements)[:, ::-1].flatten()
    if len(twins) == 1:
        return Sites([], twins)
    maps: list[tuple[Integers, Floats]] = []
    unused = ("/member/stirrups",) if limit_state == "flexure" else ("/member/bars",)
    for variable in model.sampler.variables:
        if variable.basis is not None and variable.pointer in layout.rows and not variable.pointer.startswith(unused):
            upright = np.ones((1, 1)) if variable.vertical_basis is None else variable.vertical_basis[chosen]
            weights = np.ascontiguousarray(np.kron(upright, variable.basis), np.float64)
            maps.append((_numbers(layout, variable.pointer)[None], weights))
    layers = [[f"bars/{index}"] for index in range(len(request.member.bars))]
    for names in layers if limit_state == "flexure" else [[f"stirrups/{row}" for row in chosen]]:
        if (pointers := [pit_name("/corrosion/pitting_factor", name) for name in names])[0] in layout.rows:
            pits = np.vstack([_numbers(layout, pointer).reshape(elements, -1) for pointer in pointers])
            maps.append((pits, np.full(pits.shape, 1 / math.sqrt(pits.shape[1]))))
    return Sites(maps, twins)


def _periods(model: MemberModel, layout: Layout) -> Iterator[Sites]:
    """Loads with one length of period peak together."""
    renewals = model.request.renewals
    for years in sorted(set(renewals.values())):
        loads = [
            _numbers(layout, load)[:, None] for load in renewals if renewals[load] == years and load in layout.rows
        ]
        if loads:
            yield Sites([(load, np.ones(load.shape)) for load in loads], np.arange(len(loads[0])))


def _numbers(layout: Layout, name: str) -> Integers:
    return np.arange(layout.rows[name].start, layout.rows[name].stop)
