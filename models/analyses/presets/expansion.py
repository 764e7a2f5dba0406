"""A request with each `{"preset": NAME}` replaced by its value, before it is parsed."""

from typing import Any

from models.analyses.presets.catalogue import FIELDS, PRESETS, names_for
from models.schema.findings import MOST_PROBLEMS, InvalidRequest, Json, Problem, json_pointer
from models.schema.nesting import holds
from models.schema.parsing import choose, shown

Place = tuple[str | int, ...]

_BESIDE = "correlation_length_m"
# No request is nearly so deep, so parsing refuses whatever lies below.
_DEEPEST = 32


def expanded(body: object) -> object:
    """`body` itself is left as it is. Raises `InvalidRequest`."""
    if not holds(body, "preset"):
        return body
    problems: list[Problem] = []
    copy = _expanded(body, (), "", problems)
    if problems:
        raise InvalidRequest(problems[:MOST_PROBLEMS])
    return copy


def _expanded(value: Any, place: Place, field: str, problems: list[Problem]) -> Any:
    """`field` is the name that `value` is a value for."""
    if not isinstance(value, dict | list) or len(place) > _DEEPEST:
        return value
    if isinstance(value, list):
        return [_expanded(item, (*place, at), field, problems) for at, item in enumerate(value)]
    if "preset" not in value:
        return {name: _expanded(item, (*place, name), _field(value, name), problems) for name, item in value.items()}
    if fault := _fault(value, field):
        problems.append(Problem(pointer=json_pointer((*place, fault[0])), detail=fault[1]))
        return None
    preset = PRESETS[value["preset"]].values[field]
    return preset if isinstance(preset, float) else preset | {key: value[key] for key in value.keys() & {_BESIDE}}


def _field(holder: Json, name: str) -> str:
    """A sweep's `values` are for the field that its `pointer` ends in."""
    pointer = holder.get("pointer")
    return pointer.rpartition("/")[2] if name == "values" and isinstance(pointer, str) else name


def _fault(reference: Json, field: str) -> tuple[str, str] | None:
    """The key to blame, and why."""
    name, options = reference["preset"], names_for(field)
    known = PRESETS.get(name) if isinstance(name, str) else None
    if not options:
        fields = FIELDS if known is None else known.values
        return "preset", f"is {shown(name)}, but no preset can stand here; use it as the value of {' or '.join(fields)}"
    if alike := [option for option in options if option != name and option.lower() == str(name).lower()]:
        return "preset", f'is {shown(name)}; did you mean "{alike[0]}"?'
    if known is None:
        return "preset", choose(reference, "preset", options)
    if name not in options:
        return "preset", f"is {shown(name)}, which has no {field}; give one of {', '.join(options)}"
    for key in reference:
        if key not in ("preset", _BESIDE):
            return key, "cannot be given beside a preset; to change one, copy its value from GET /v1/presets"
    if _BESIDE in reference and isinstance(known.values[field], float):
        return _BESIDE, f"does not apply, as {name} gives a plain number; remove it"
    return None
