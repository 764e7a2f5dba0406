"""The limit on computing time."""

from models.analyses.kind import Cost, WorkLimits
from models.schema.findings import InvalidRequest, Problem


def too_long(seconds: float, limits: WorkLimits, pointer: str, mend: str, within: str = "") -> Problem:
    """`within` says what shares the time, as in " in 12 runs"."""
    detail = (
        f"makes about {_shown(seconds)} s of computing{within}, past the limit of {_shown(limits.max_core_seconds)} "
        f"(REBARLIFE_MAX_CORE_SECONDS); {mend}"
    )
    return Problem(pointer=pointer, detail=detail)


def refuse_too_much_data(cost: Cost, limits: WorkLimits, pointer: str) -> None:
    """For kinds whose work is set by the amount of data."""
    if cost.core_seconds > limits.max_core_seconds:
        raise InvalidRequest([too_long(cost.core_seconds, limits, pointer, "send a part of the data")])


def _shown(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 100 else f"{seconds:.3g}"
