"""The least work that calls every kernel of this kind."""

import math

import numpy as np

from models.analyses.reliability.request import ReliabilityRequest
from models.schema.findings import Json
from models.solvers.rare.chains import Chains, Level
from models.solvers.rare.draws import Draws
from models.solvers.rare.fitting import fitted
from models.solvers.rare.problem import Problem
from models.solvers.rare.refining import tried

# A member that fails, varies along its span and uses each kind of draw, so that counting it calls every kernel.
_FIELD = {"distribution": "lognormal", "cov": 0.3, "correlation_length_m": 1}
_MEMBER: Json = {
    "kind": "reliability",
    "member": {
        "span_m": 5,
        "section": {"shape": "rectangle", "width_mm": 300, "height_mm": 500, "effective_depth_mm": 450},
        "concrete": {"strength_mpa": _FIELD | {"mean": 30}, "water_cement_ratio": {"model": "bolomey"}},
        "steel": {"yield_strength_mpa": 400},
        "bars": [{"count": 2, "diameter_mm": 16, "cover_mm": 40}],
    },
    "initiation": {
        "model": "fick",
        "surface_chloride": _FIELD | {"mean": 3},
        "critical_chloride": 1,
        "diffusion_mm2_per_year": {"model": "water_cement"},
    },
    "corrosion": {
        "form": "pitting",
        "rate": {"model": "vu_stewart"},
        "pitting_factor": {"distribution": "gumbel", "mean": 5.65, "cov": 0.22},
    },
    "loads": {"dead_kn_per_m": {"distribution": "normal", "mean": 22, "cov": 0.3}},
    "spatial": {"elements": 3},
    "time": {"horizon_years": 2},
    "method": {"samples": 64},
    "seed": 0,
}


def requests() -> list[ReliabilityRequest]:
    starts: list[Json] = [{}, {"initiation": {"model": "given", "years": 0}}]
    return [ReliabilityRequest.model_validate(_MEMBER | start) for start in starts]


def search(problem: Problem) -> None:
    """One move of a few chains, and a mixture that is fitted to them and tried."""
    draws, count = Draws(0, "warm up"), 4
    chains = Chains(problem, 0, Level(None, 1, math.inf, 0.5), draws)
    states, _ = chains.run(draws.normals(problem.dimensions, count), np.zeros(count), 1)
    tried(problem, 0, 1, fitted(states, count, problem.sites(0), 0.0)[0], draws, count)
