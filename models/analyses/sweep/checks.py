"""What refuses a sweep as a whole, whatever its cases say."""

import json
import math
from collections.abc import Iterator, Sequence

from models.analyses.kind import Cost, WorkLimits
from models.analyses.parts.places import is_within, leaves_in, objects_in
from models.analyses.parts.work_limit import too_long
from models.analyses.sweep.cases import Cases
from models.schema.findings import Json, Notice, Problem
from models.schema.parsing import shown

# Every case is parsed while the caller waits, and the result is one document that holds them all.
_MOST_REQUEST_CHARACTERS = 5_000_000
MOST_SOURCE_CHARACTERS = 100_000_000
_MOST_REPORTED_YEARS = 125_000
# So many levels of a fuzzy band are about as many numbers as a year of curves.
_LEVELS_A_YEAR = 5

_FEWER = "give fewer values, or divide the sweep"
_SMALLER = f"ask for less in base, {_FEWER}"


def layout_problems(cases: Cases, limits: WorkLimits) -> Iterator[Problem]:
    """What can be told before any case is made."""
    base, vary = cases.sweep.base, cases.sweep.vary
    if base.get("kind") == "sweep":
        yield Problem(pointer="/base/kind", detail='is "sweep"; put the inputs of both sweeps in one vary instead')
    # No case parses what a swept value replaces, and yet it is stored.
    for pointer, value in leaves_in({"base": base, "vary": [{"values": swept.values} for swept in vary]}):
        if isinstance(value, float) and not math.isfinite(value):
            yield Problem(pointer=pointer, detail=f"is {shown(value)}; give a finite number")
            break
    for number, swept in enumerate(vary):
        for earlier in (at for at in range(number) if is_within(vary[at].pointer, swept.pointer)):
            mend = "keep one of them" if vary[earlier].pointer == swept.pointer else "put this one first"
            yield Problem(pointer=f"/vary/{number}/pointer", detail=f"would overwrite what vary/{earlier} sets; {mend}")
    if cases.count > limits.max_cases:
        product = " × ".join(str(len(swept.values)) for swept in vary)
        made = f"{product} = {cases.count:,}" if len(vary) > 1 else f"{cases.count:,}"
        detail = f"makes {made} cases, past the limit of {limits.max_cases:,} (REBARLIFE_MAX_CASES); {_FEWER}"
        yield Problem(pointer="/vary", detail=detail)
        return
    size = cases.count * (_size(base) + sum(_size(swept.values) / len(swept.values) for swept in vary))
    if size > _MOST_REQUEST_CHARACTERS:
        detail = (
            f"makes {cases.count:,} requests of {size / 1e6:,.1f} MB in all, past the limit of "
            f"{_MOST_REQUEST_CHARACTERS / 1e6:g} MB; upload the data as a file, or {_FEWER}"
        )
        yield Problem(pointer="/vary", detail=detail)


def work_problems(cost: Cost, requests: Sequence[Json], limits: WorkLimits) -> Iterator[Problem]:
    """The limits on one analysis hold for all the cases together."""
    opening = f"makes {len(requests):,} cases with"
    if cost.core_seconds > limits.max_core_seconds:
        yield time_problem(len(requests), cost.core_seconds, limits)
    elif (cost.samples or 0) > limits.max_samples:
        detail = (
            f"{opening} {cost.samples:,} samples in all, past the limit of {limits.max_samples:,} "
            f"(REBARLIFE_MAX_SAMPLES); {_SMALLER}"
        )
        yield Problem(pointer="/vary", detail=detail)
    years = sum(
        (round(part["horizon_years"] / part["step_years"]) + 1) * (1 + _levels(request) // _LEVELS_A_YEAR)
        for request in requests
        for _, part in objects_in(request)
        if part.keys() >= {"horizon_years", "step_years"}
    )
    if years > _MOST_REPORTED_YEARS:
        counting = f" (counted again for every {_LEVELS_A_YEAR} alpha levels)" if any(map(_levels, requests)) else ""
        detail = (
            f"{opening} {years:,} reported years in all{counting}, past the limit of {_MOST_REPORTED_YEARS:,}; "
            f"take a longer time step, {_FEWER}"
        )
        yield Problem(pointer="/vary", detail=detail)


def time_problem(cases: int, seconds: float, limits: WorkLimits) -> Problem:
    return too_long(seconds, limits, "/vary", _SMALLER, f" in {cases:,} cases")


def nested_problem(cases: Cases, limits: WorkLimits) -> Problem:
    detail = (
        f"makes {cases.count:,} cases that each hold many analyses, in all past the limit of {limits.max_cases:,} "
        f"(REBARLIFE_MAX_CASES); {_FEWER}"
    )
    return Problem(pointer="/vary", detail=detail)


def sources_problem(cases: Cases) -> Problem:
    detail = (
        f"makes {cases.count:,} cases that between them read over {MOST_SOURCE_CHARACTERS / 1e6:g} MB "
        f"of uploaded files and stored results; {_FEWER}"
    )
    return Problem(pointer="/vary", detail=detail)


def notices(cases: Cases) -> Iterator[Notice]:
    for number, swept in enumerate(cases.sweep.vary):
        if (repeat := next((at for at, value in enumerate(swept.values) if value in swept.values[:at]), 0)) > 0:
            detail = (
                f"This is the same as values/{swept.values.index(swept.values[repeat])}, so its cases are run twice."
            )
            yield Notice(code="repeated_value", pointer=f"/vary/{number}/values/{repeat}", detail=detail)


def _levels(request: Json) -> int:
    levels: int | list[float] = request.get("alpha_levels", 0)
    return levels if isinstance(levels, int) else len(levels)


def _size(value: object) -> int:
    return len(json.dumps(value))
