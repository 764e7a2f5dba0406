"""The analysis that assesses an asset: its own request, with its inspections as evidence."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime

from models.analyses import registry
from models.analyses.kind import WorkLimits
from models.analyses.parts.run import LONGEST_NAME
from models.register.standing import calendar_year
from models.register.track import limit_states_of
from models.schema.findings import InvalidRequest, Json, Problem
from models.schema.parsing import choose
from models.schema.sources import Sources

# One seed for all, so that sampling moves neither a forecast between two dates nor like assets past each other.
_SEED = 1
_SCREENING = "Screening on assumed inputs: "


@dataclass(frozen=True)
class Visit:
    """What one inspection saw."""

    label: str
    """What to call it in a message. Empty for the one whose body is being checked."""
    day: date
    observations: Sequence[Json]


@dataclass(frozen=True)
class Brief:
    """All that an asset's assessment is made from."""

    assessment: Json
    name: str
    start_year: int
    limit_state: str | None
    screening: bool
    visits: Sequence[Visit] = ()


def counts_for(start_year: int, day: date) -> bool:
    """What was seen before a rebuilding was seen of another structure."""
    return day.year >= start_year


def accept(brief: Brief, limits: WorkLimits, sources: Sources) -> tuple[registry.Accepted, str | None]:
    """The checked request and the limit state to follow. Pointers lead into the asset, or the unlabelled visit."""
    own = brief.assessment.get("evidence") or []
    seen = [(visit, at) for visit in brief.visits for at in range(len(visit.observations))]
    try:
        accepted = registry.accept(_request(brief), limits, sources)
    except InvalidRequest as error:
        first = len(own) if isinstance(own, list) else 0
        raise InvalidRequest(dict.fromkeys(_traced(problem, first, seen) for problem in error.problems)) from None
    offered = limit_states_of(accepted.request)
    if brief.limit_state is None or brief.limit_state in offered:
        return accepted, brief.limit_state or next(iter(offered), None)
    detail = f"does not apply to the kind {accepted.kind}, which gives no curve; remove it"
    if offered:
        detail = choose({"": brief.limit_state}, "", offered) + ", which are the curves that this assessment gives"
    raise InvalidRequest([Problem(pointer="/limit_state", detail=detail)])


def is_screening(request: Json) -> bool:
    """The mark is in the name, so that it outlives the asset and stays with any copy of the request."""
    return str(request.get("name")).startswith(_SCREENING)


def _request(brief: Brief) -> Json:
    request = dict(brief.assessment)
    kind, name = request.get("kind"), request.get("name") or brief.name
    # Whatever is malformed is left as it is, to be refused at its own place.
    if isinstance(name, str) and len(name) <= LONGEST_NAME:
        request["name"] = ((_SCREENING if brief.screening else "") + name)[:LONGEST_NAME]
    analysis = registry.kinds().get(kind) if isinstance(kind, str) else None
    if analysis and "seed" in analysis.request_type.model_fields and request.get("seed") is None:
        request["seed"] = _SEED
    if brief.visits and isinstance(own := request.get("evidence") or [], list):
        request["evidence"] = own + [
            {**observation, "year": _age(brief.start_year, visit.day)}
            for visit in brief.visits
            for observation in visit.observations
        ]
    return request


def _age(start_year: int, day: date) -> float:
    return round(calendar_year(datetime(day.year, day.month, day.day, 12, tzinfo=UTC)) - start_year, 3)


def _traced(problem: Problem, first: int, seen: Sequence[tuple[Visit, int]]) -> Problem:
    """The same problem, at the place that its input came from."""
    found = re.fullmatch(r"/evidence/([0-9]+)(.*)", problem.pointer, re.DOTALL)
    if found and 0 <= int(found[1]) - first < len(seen):
        visit, at = seen[int(found[1]) - first]
        pointer, detail = f"/observations/{at}{found[2]}", problem.detail
        if found[2] == "/year":
            pointer, detail = "/date", f"gives an age that {detail}"
        if not visit.label:
            return Problem(pointer=pointer, detail=detail)
        return Problem(pointer="/assessment", detail=f"cannot use {visit.label}, where {pointer} {detail}")
    if seen and problem.pointer == "/evidence" and "not a known field" in problem.detail:
        detail = "is a kind that takes no inspections; give reliability or durability"
        return Problem(pointer="/assessment/kind", detail=detail)
    return Problem(pointer=f"/assessment{problem.pointer}", detail=problem.detail)
