"""An inspection's observations: the items of `evidence`, less the year, which follows from the date."""

import json
from collections.abc import Sequence
from copy import copy
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, GetJsonSchemaHandler, TypeAdapter, create_model
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from models.analyses.parts.evidence.items import Observation, Reading, Survival
from models.schema.findings import Json
from models.schema.parsing import FieldError, Part, parse_chosen


def _undated(item: type[Observation]) -> type[Part]:
    fields: dict[str, Any] = {name: (one.annotation, copy(one)) for name, one in item.model_fields.items()}
    del fields["year"]
    [tag] = get_args(fields["type"][0])
    name = f"{tag.title().replace('_', '')}Observation"
    # The fields bring their descriptions. Pydantic would search the whole stack for a source that this class lacks.
    config = {"use_attribute_docstrings": False}
    return create_model(name, __base__=Part, __doc__=item.__doc__, __cls_kwargs__=config, **fields)


_TYPES = tuple(map(_undated, (Survival, *get_args(Reading))))


class _OneOfTheTypes:
    """Describes an object that is kept as it was given, with no default filled in."""

    def __get_pydantic_json_schema__(self, _: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        return handler(core_schema.union_schema([TypeAdapter(one).core_schema for one in _TYPES]))


def _parsed(observation: Json) -> Part:
    if "year" in observation:
        raise FieldError("year", "follows from the inspection's date; remove it")
    parsed: Part = parse_chosen(observation, "type", _TYPES)
    return parsed


def _checked(observation: Json) -> Json:
    _parsed(observation)
    return observation


StoredObservation = Annotated[Json, _OneOfTheTypes()]
NewObservation = Annotated[StoredObservation, AfterValidator(_checked)]


def meaning_of(observations: Sequence[Json]) -> list[Json]:
    """Equal for the same observations, whatever their order and whether defaults are written out."""
    plain = (_parsed(observation).model_dump(exclude_defaults=True) for observation in observations)
    return sorted(plain, key=lambda observation: json.dumps(observation, sort_keys=True))
