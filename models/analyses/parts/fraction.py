"""A number from 0 to 1, whose error tells someone who wrote a percentage how to mend it."""

from typing import Annotated

from pydantic import AfterValidator, Field


def _at_most_one(value: float) -> float:
    if value > 1:
        raise ValueError(f"is {value:g}; it is a fraction from 0 to 1, so write 0.05 for 5 %")
    return value


AT_MOST_ONE = AfterValidator(_at_most_one)
Fraction = Annotated[float, Field(ge=0, json_schema_extra={"maximum": 1}), AT_MOST_ONE]
