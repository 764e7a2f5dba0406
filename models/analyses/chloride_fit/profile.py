"""The least-squares fit of one chloride profile.

For a given spread 2√(Dt) the profile is linear in its two contents. So the search is over that one length, on a
grid that covers every shape the slices could tell apart: it needs no first guess and finds the global minimum.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from models.analyses.chloride_fit.request import CoreFitting, CoreProfile
from models.analyses.chloride_fit.result import FittedCore
from models.numerics.arrays import Floats
from models.physics.chloride_profile import content, spread_mm
from models.schema.findings import Json

SECONDS_A_CORE = 0.001

_CORES_A_CHUNK = 1000
_GRID = 120
_SHALLOWEST_MM = 0.01
_MOST_EXTRAPOLATION = 4
_FLAT = "the content hardly falls with depth, as in a cracked or saturated core, or one that no chloride has reached"
_STEEP = "the whole fall lies between two slices, so thinner slices are needed"


@dataclass(frozen=True)
class _Slices:
    depths_mm: Floats
    contents: Floats
    """Over the largest, so that tolerances hold in any unit."""
    initial: float | None

    def best_contents(self, log_spreads: Floats) -> tuple[Floats, Floats, Floats]:
        """For each spread: the surface and initial contents, with Cs ≥ Ci ≥ 0, and the sum of squares."""
        shapes = content(self.depths_mm, np.exp(log_spreads)[:, None], 1.0, 0.0)
        if self.initial is None:
            centred = shapes - shapes.mean(axis=1, keepdims=True)
            slope = np.maximum(centred @ self.contents / np.sum(centred**2, axis=1).clip(1e-300), 0)
            initial = np.maximum(self.contents.mean() - slope * shapes.mean(axis=1), 0)
        else:
            initial = np.full(len(shapes), self.initial)
        excess = self.contents - initial[:, None]
        rise = np.maximum(np.sum(shapes * excess, axis=1) / np.sum(shapes**2, axis=1), 0)
        return initial + rise, initial, np.sum((excess - rise[:, None] * shapes) ** 2, axis=1)

    def standard_errors(self, spread: float, rise: float, variance: float) -> Floats:
        """Of Cs, ln D and, if it is fitted, Ci, from the fit's linearisation."""
        u = self.depths_mm / spread
        shape = content(self.depths_mm, spread, 1.0, 0.0)
        columns = [shape, rise * u * np.exp(-u * u) / math.sqrt(math.pi)]
        jacobian = np.column_stack(columns if self.initial is not None else [*columns, 1 - shape])
        _, singular, axes = np.linalg.svd(jacobian, full_matrices=False)
        errors: Floats = np.sqrt(variance * np.sum((axes / singular.clip(1e-100)[:, None]) ** 2, axis=0))
        return errors


def core_chunks(cores: list[CoreProfile]) -> list[Json]:
    return [{"cores": [start, start + _CORES_A_CHUNK]} for start in range(0, len(cores), _CORES_A_CHUNK)]


def fit_chunk(cores: list[CoreProfile], fitting: CoreFitting, chunk: Json) -> Json:
    return {"cores": [_fit_core(core, fitting).model_dump() for core in cores[slice(*chunk["cores"])]]}


def fitted_cores(outputs: Sequence[Json]) -> list[FittedCore]:
    return [FittedCore(**core) for output in outputs for core in output.get("cores", ())]


def _fit_core(core: CoreProfile, fitting: CoreFitting) -> FittedCore:
    assert core.age_years is not None
    order = np.lexsort((core.chloride, core.depths_mm))
    depths, contents = np.array(core.depths_mm)[order], np.array(core.chloride)[order]
    skin = int(np.searchsorted(depths, _peak_mm(depths, contents) if fitting.skin_mm is None else fitting.skin_mm))
    return FittedCore(
        id=core.id,
        group=core.group,
        age_years=core.age_years,
        x_m=core.x_m,
        y_m=core.y_m,
        depths_mm=depths.tolist(),
        chloride=contents.tolist(),
        skin_slices=skin,
        **_estimates(depths[skin:], contents[skin:], core.age_years, fitting.initial_chloride),
    )


def _peak_mm(depths_mm: Floats, contents: Floats) -> float:
    """A slice that was tested twice counts by its mean."""
    distinct, slot = np.unique(depths_mm, return_inverse=True)
    return float(distinct[np.argmax(np.bincount(slot, contents) / np.bincount(slot))])


def _estimates(depths_mm: Floats, contents: Floats, age_years: float, initial: float | None) -> Json:
    unknowns = 3 if initial is None else 2
    if (distinct := len(np.unique(depths_mm))) < unknowns:
        return _not_fitted(f"{unknowns} parameters need {unknowns} depths below the skin, and it has {distinct}")
    unit = float(contents.max())
    if np.ptp(contents) <= 1e-9 * unit or unit < 1e-30:
        return _not_fitted(_FLAT)
    if initial is not None and initial >= unit:
        return _not_fitted("no slice holds more than the initial content")
    slices = _Slices(depths_mm, contents / unit, None if initial is None else initial / unit)
    # From a fall that is over before the second slice, to a straight line that drops by a few per cent.
    first = max(depths_mm[depths_mm > 0][0], _SHALLOWEST_MM)
    grid = np.linspace(math.log(first / 4), math.log(30 * max(depths_mm[-1], first)), _GRID)
    squares = slices.best_contents(grid)[2]
    best = int(np.argmin(squares))
    if squares[-1] <= squares[best] + 1e-12:
        return _not_fitted(_FLAT)
    if squares[0] <= squares[best] + 1e-12:
        return _not_fitted(_STEEP)
    log_spread = optimize.minimize_scalar(
        lambda value: slices.best_contents(np.array([value]))[2][0],
        bounds=(grid[best - 1], grid[best + 1]),
        method="bounded",
        options={"xatol": 1e-8},
    ).x
    surface, background, least = (float(column[0]) for column in slices.best_contents(np.array([log_spread])))
    spread = math.exp(log_spread)
    diffusion = float((spread / spread_mm(1.0, age_years)) ** 2)
    found: Json = {
        "status": "poorly_determined",
        "surface_chloride": surface * unit,
        "initial_chloride": background * unit if initial is None else initial,
        "diffusion_mm2_per_year": diffusion,
        "r_squared": 1 - least / float(np.var(slices.contents) * len(contents)),
        "rms_residual": math.sqrt(least / len(contents)) * unit,
    }
    if len(contents) == unknowns:
        mend = "; giving initial_chloride would spare one" if initial is None else ""
        return found | {"reason": f"{unknowns} slices for {unknowns} parameters leave nothing to check the fit{mend}"}
    variance = least / (len(contents) - unknowns)
    errors = slices.standard_errors(spread, surface - background, variance)
    reason = None
    # The linearisation misses a sum of squares that levels off, so the ends of the grid are looked at too.
    if squares[-1] <= least + variance:
        reason = "a level line fits about as well"
    elif squares[0] <= least + variance:
        reason = "a sudden fall after the first slice fits about as well"
    elif errors[1] > 1 or errors[0] > surface:
        name = "diffusion coefficient" if errors[1] > 1 else "surface content"
        reason = f"the standard error of the {name} exceeds its value"
    elif surface > _MOST_EXTRAPOLATION:
        # Two slices on the steep part are met exactly, so the errors look small however wild the surface content.
        reason = f"the surface content is extrapolated to over {_MOST_EXTRAPOLATION} times any slice that was fitted"
    return found | {
        "status": "poorly_determined" if reason else "fitted",
        "reason": reason,
        "surface_chloride_se": float(errors[0]) * unit,
        "diffusion_se_mm2_per_year": float(errors[1]) * diffusion,
        "initial_chloride_se": float(errors[2]) * unit if initial is None else None,
    }


def _not_fitted(reason: str) -> Json:
    return {"status": "not_fitted", "reason": reason}
