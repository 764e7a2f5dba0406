"""The kinds of analysis, and the way in to them from JSON."""

from dataclasses import dataclass
from typing import Any

from models.analyses.kind import Analysis, Cost, WorkLimits
from models.analyses.reliability.analysis import Reliability
from models.schema.findings import InvalidRequest, Json, Notice, Problem
from models.schema.parsing import choose, parse, shown

KINDS: dict[str, type[Analysis[Any]]] = {"reliability": Reliability}


@dataclass(frozen=True)
class Accepted:
    """A request that is fit to run."""

    kind: str
    name: str | None
    request: Json
    """With its defaults and seed filled in: what is stored, and what `load` takes."""
    warnings: list[Notice]
    cost: Cost
    chunks: list[Json]
    """The first round."""


def load(request: object) -> Analysis[Any]:
    """Parse a request, without the checks that it passed when it was accepted."""
    if not isinstance(request, dict):
        detail = f'is {shown(request)}; send a JSON object, such as {{"kind": "reliability", ...}}'
        raise InvalidRequest([Problem(pointer="", detail=detail)])
    kind = request.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        raise InvalidRequest([Problem(pointer="/kind", detail=choose(request, "kind", list(KINDS)))])
    return KINDS[kind](parse(KINDS[kind].request_type, request))


def accept(body: object, limits: WorkLimits) -> Accepted:
    """Check decoded JSON in full. Raises `InvalidRequest`, with pointers into the body."""
    analysis = load(body)
    warnings = analysis.check(limits)
    request = analysis.request.model_dump(mode="json", exclude_none=True)
    return Accepted(
        kind=request["kind"],
        name=request.get("name"),
        request=request,
        warnings=warnings,
        cost=analysis.cost(),
        chunks=analysis.plan([]),
    )


def warm_up() -> None:
    """Compile or load every kind's kernels. Call it in the parent, before forking."""
    for kind in KINDS.values():
        kind.warm_up()
