"""What refuses a `sensitivity` request, and what earns it a warning."""

import difflib
from collections.abc import Iterator, Sequence

import numpy as np

from models.analyses.kind import Cost, WorkLimits
from models.analyses.parts.countable import Countable
from models.analyses.parts.places import is_within
from models.analyses.parts.run import enough_samples
from models.analyses.parts.work_limit import too_long
from models.analyses.sensitivity.request import SensitivityRequest
from models.analyses.sensitivity.result import InputSensitivity
from models.analyses.sensitivity.runs import Runs
from models.schema.findings import Json, Notice, Problem
from models.schema.parsing import choose, shown
from models.solvers.curve import target_pf
from models.solvers.paired import FEWEST_FAILURES
from models.uncertainty.physical import inputs_of

FEWEST_SAMPLES = 1000

_STEPS_IN_A_LIFE = 10
_MOMENTS = {"mean": "mean", "sd": "standard deviation"}


def base_problems(runs: Runs) -> Iterator[Problem]:
    """Why the base's samples cannot be paired with another run's."""
    method = runs.body.get("method", {})
    if runs.body.get("evidence"):
        detail = (
            "cannot be used in a sensitivity, which compares the same samples one by one; remove it, or use a sweep"
        )
        yield Problem(pointer="/base/evidence", detail=detail)
    elif not isinstance(runs.base, Countable):
        detail = "is fuzzy, and so has no one β to change; give numbers or distributions only, and no alpha_levels"
        yield Problem(pointer="/base", detail=detail)
    elif runs.base.cost().samples is None and method.get("name", "monte_carlo") == "monte_carlo":
        detail = "has no random input that has an effect, and so no β; give distributions, or use a sweep"
        yield Problem(pointer="/base", detail=detail)
    elif method["name"] != "monte_carlo" or "target_cov" in method:
        field = "name" if method["name"] != "monte_carlo" else "target_cov"
        detail = (
            f"is {shown(method[field])}, but a sensitivity compares the same samples one by one; "
            'give "monte_carlo" with a number of samples and no target_cov'
        )
        yield Problem(pointer=f"/base/method/{field}", detail=detail)
    elif runs.samples < FEWEST_SAMPLES:
        detail = f"is {runs.samples}; give at least {FEWEST_SAMPLES:,}, or the changes' uncertainty cannot be judged"
        yield Problem(pointer="/base/method/samples", detail=detail)


def choice_problems(request: SensitivityRequest, runs: Runs) -> Iterator[Problem]:
    assert isinstance(runs.base, Countable)
    if request.limit_state not in (None, *runs.base.limit_state_names):
        detail = choose(request.model_dump(), "limit_state", runs.base.limit_state_names)
        yield Problem(pointer="/limit_state", detail=detail)
    if request.year is not None and not np.isclose(runs.years, request.year, rtol=1e-9, atol=0).any():
        nearest = sorted(sorted(runs.years.tolist(), key=lambda year: abs(year - request.year))[:2])
        detail = (
            f"is {request.year:g}, which base/time does not report; the nearest are {nearest[0]:g} and {nearest[1]:g}"
        )
        yield Problem(pointer="/year", detail=detail)
    known = [item.pointer for item in inputs_of(runs.base.request)]
    for number, pointer in enumerate(request.inputs or ()):
        if not any(is_within(other, pointer) for other in known):
            holders = [other for other in known if is_within(pointer.removeprefix("/base"), other)]
            near = (holders or difflib.get_close_matches(pointer, known, n=1, cutoff=0))[0]
            detail = f'is {shown(pointer)}, where base has no input that may be a distribution; did you mean "{near}"?'
            yield Problem(pointer=f"/inputs/{number}", detail=detail)
        elif not any(is_within(change.pointer, pointer) for change in runs.changes):
            detail = f"is {shown(pointer)}, which is zero in base, so that no share of it is a change; use a sweep"
            yield Problem(pointer=f"/inputs/{number}", detail=detail)


def work_problems(runs: Runs, cost: Cost, limits: WorkLimits) -> Iterator[Problem]:
    count, mend = len(runs.possible), "name fewer in inputs"
    if count == 1:
        problem = next((verdict.problem for verdict in runs.verdicts.values()), None)
        why = f", as {problem.pointer} then {problem.detail}" if problem else ""
        yield Problem(pointer="/relative_change", detail=f"cannot be made to any of the inputs{why}")
    elif count > limits.max_cases:
        detail = f"makes {count} runs, past the limit of {limits.max_cases:,} (REBARLIFE_MAX_CASES); {mend}"
        yield Problem(pointer="/inputs", detail=detail)
    elif cost.core_seconds > limits.max_core_seconds:
        mend = f"ask for fewer samples, or {mend}"
        yield too_long(cost.core_seconds, limits, "/base/method/samples", mend, f" in {count} runs")
    elif (cost.samples or 0) > limits.max_samples:
        detail = (
            f"makes {cost.samples:,} samples in all its runs, past the limit of {limits.max_samples:,} "
            f"(REBARLIFE_MAX_SAMPLES); ask for fewer, or {mend}"
        )
        yield Problem(pointer="/base/method/samples", detail=detail)


def notices(runs: Runs, of_base: Sequence[Notice]) -> Iterator[Notice]:
    """The base's warnings, those that a change adds to them, and the changes that cannot be made."""
    yield from (notice.model_copy(update={"pointer": f"/base{notice.pointer}"}) for notice in of_base)
    said = {(notice.code, notice.pointer.removesuffix("/cov")) for notice in of_base}
    for run, verdict in runs.verdicts.items():
        change = runs.changes[run - 1]
        opening = f"With the {_MOMENTS[change.moment]} of {change.pointer} at {change.changed:.6g}"
        if problem := verdict.problem:
            detail = (
                f"{opening} the request is refused, so that change is left out: {problem.pointer} {problem.detail}."
            )
            yield Notice(code="change_not_possible", pointer=f"/base{change.pointer}", detail=detail)
        for notice in verdict.notices:
            # An idle input that was left at its default is noticed only once it is changed, and its zero says as much.
            if (notice.code, notice.pointer) not in said and notice.code != "unused_input":
                said.add((notice.code, notice.pointer))
                yield Notice(code=notice.code, pointer=f"/base{notice.pointer}", detail=f"{opening}: {notice.detail}")


def step_notices(runs: Runs, curve: Json) -> Iterator[Notice]:
    """A change in life is a fraction of a life, so it needs a finer step than the life itself does."""
    life, step = curve["service_life_years"], runs.years[1]
    if curve["service_life_status"] == "reached" and step > life / _STEPS_IN_A_LIFE:
        detail = (
            f"The service life of {life:.3g} years is less than {_STEPS_IN_A_LIFE} steps of {step:g}, so interpolation "
            "may distort its changes by more than their intervals show. Take a shorter step."
        )
        yield Notice(code="coarse_step", pointer="/base/time/step_years", detail=detail)


def withheld_notices(runs: Runs, inputs: Sequence[InputSensitivity], curve: Json, step: int) -> Iterator[Notice]:
    """Why some changes are null. `curve` is the base's."""
    effects = [effect for item in inputs for effect in (item.mean, item.sd) if effect]
    if missing := sum(effect.beta_change is None for effect in effects):
        failed, year = round(curve["pf"][step] * runs.samples), runs.years[step]
        detail = (
            f"{missing} of the {len(effects)} changes in β are withheld: each needs {FEWEST_FAILURES} failures and as "
            f"many survivors in both runs, and in the base {failed:,} of {runs.samples:,} samples have failed by year "
            f"{year:g}. Take more samples, or {'a later' if failed < runs.samples / 2 else 'an earlier'} year."
        )
        yield Notice(code="change_withheld", pointer="/year", detail=detail)
    target = runs.body.get("target_beta")
    missing = sum(effect.service_life_change_years is None for effect in effects)
    if target is None or not missing:
        return
    opening = f"{missing} of the {len(effects)} changes in service life are withheld"
    if runs.samples * target_pf(abs(target)) < FEWEST_FAILURES:
        enough = enough_samples(abs(target))
        detail = f"{opening}: too few samples decide when β passes {target:g}. Take about {enough:,.0f}."
        yield Notice(code="change_withheld", pointer="/base/method/samples", detail=detail)
    else:
        detail = f"{opening}: the life may lie past the horizon. Take a longer one."
        yield Notice(code="change_withheld", pointer="/base/time/horizon_years", detail=detail)
