"""What a run to a target says of how far it got."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from models.analyses.parts.method import Convergence, ConvergenceStatus, EstimatorSpan
from models.analyses.reliability.readings import FORM_FACTOR
from models.analyses.reliability.request import ReliabilityRequest
from models.schema.findings import Notice
from models.solvers.curve import Series
from models.solvers.rare.estimate import LOOSEST_COV
from models.solvers.rare.run import Estimate


def convergence_of(request: ReliabilityRequest, estimate: Estimate, system: Series, target_cov: float) -> Convergence:
    years, spans = request.time.years(), []
    for state, estimators in zip(request.limit_states, estimate.estimators, strict=True):
        for estimator, run in groupby(zip(years.tolist(), estimators, strict=True), key=lambda pair: pair[1]):
            within = [year for year, _ in run]
            spans.append(EstimatorSpan(limit_state=state, from_year=within[0], to_year=within[-1], estimator=estimator))
    status: ConvergenceStatus = estimate.status
    unconverged = np.isnan(system.pf) | (system.cov > target_cov) | (system.pf == 0)
    if request.method.name == "form" and np.any(np.isnan(system.pf) & (system.cov <= LOOSEST_COV)):
        status = "approximation_failed"
    finite = system.cov[np.isfinite(system.cov)]
    return Convergence(
        status=status,
        target_cov=target_cov,
        largest_cov=float(finite.max()) if finite.size else None,
        unconverged_years=years[unconverged].tolist(),
        estimators=spans,
    )


def convergence_notices(request: ReliabilityRequest, state: Convergence) -> Iterator[Notice]:
    if not (years := state.unconverged_years):
        return
    which = f"year {years[0]:g}" if len(years) == 1 else f"{len(years):,} years from {years[0]:g} to {years[-1]:g}"
    counts = request.method.name == "monte_carlo"
    pointer, detail = {
        "work_limit": (
            "/method/samples",
            f"The limit on samples came before a CoV of {state.target_cov:g} in {which}"
            + ('. Raise it, or use "auto".' if counts else ", where pf has only its interval. Raise it or target_cov."),
        ),
        "approximation_failed": (
            "/method/name",
            f"In {which}, pf is withheld: FORM found no design point, or was out by more than a factor of "
            f'{FORM_FACTOR:g} against sampling, whose interval is given. Use "auto".',
        ),
    }.get(
        state.status,
        ("/method", f"In {which} no failure could be found, so pf has only a bound there."),
    )
    yield Notice(code="not_converged", pointer=pointer, detail=detail)
