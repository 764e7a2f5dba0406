"""Fitted values in words and columns, for the kinds that turn field data into inputs."""

from collections.abc import Iterable, Sequence

from models.schema.findings import Json
from service.reports.numerals import NONE, significant
from service.reports.presenter import Column


def figures(value: float | None, digits: int = 3) -> str:
    return NONE if value is None else significant(value, digits)


def columns_of(rows: Sequence[Json], names: Iterable[str]) -> dict[str, Column]:
    return {name: [row.get(name) for row in rows] for name in names}
