"""The observations and the updated inputs of a result, in words and tables."""

import math
from typing import NamedTuple

from models.schema.findings import Json
from service.reports.labels import pointer_labels, with_unit
from service.reports.numerals import fixed, given, ordinal, significant
from service.reports.presenter import Table

_UNITS = {"cover": " mm", "carbonation": " mm", "crack_width": " mm", "corrosion_rate": " µA/cm²"}
_READINGS = ("cover_mm", "content", "current_density_ua_per_cm2", "area_loss", "width_mm", "depth_mm")
_ERRORS = ("error_sd", "error_sd_mm", "error_sd_ua_per_cm2")
_LEAST_CHANCE = 1e-4


class Measured(NamedTuple):
    label: str
    reading: float
    error: float
    before: Json
    after: Json | None


def in_words(item: Json) -> str:
    """As in "year 30: cover, stirrups, at 0.5 m: 41 ± 2 mm"."""
    return f"year {given(item['year'])}: {_what(item)}: {_found(item)}"


def measured(request: Json, evidence: Json) -> list[Measured]:
    return [
        Measured(f"{index}: {_what(item)}", check["reading"], _error(item), check["before"], check["after"])
        for index, (item, check) in enumerate(zip(request["evidence"], evidence["observations"], strict=True))
        if check["before"]
    ]


def observations(request: Json, evidence: Json, most: int | None = None) -> Table:
    """With `most`, a narrow table of at most so many, among them the least likely."""
    checks = evidence["observations"]
    oddest = sorted(
        range(len(checks)), key=lambda at: (checks[at]["verdict"] == "expected", checks[at]["prior_probability"])
    )
    rows = []
    for index in sorted(oddest[:most]):
        item, check = request["evidence"][index], checks[index]
        spreads = () if most else (_spread(check["before"]), _spread(check["after"]))
        chance = check["prior_probability"]
        text = (
            fixed(chance, max(2, 1 - math.floor(math.log10(chance))), marks=[1])
            if chance >= _LEAST_CHANCE
            else "< 1e-4"
        )
        text += "" if check["verdict"] == "expected" else f", {check['verdict']}"
        rows.append((f"{index}: {_what(item)}", given(item["year"]), _found(item), *spreads, text))
    title = (
        "Observations" if len(rows) == len(checks) else f"The {len(rows)} least likely of {len(checks)} observations"
    )
    return Table(title, ("Item", "Year", "Found", *(() if most else ("Before", "After")), "Chance"), rows)


def inputs(evidence: Json) -> Table:
    items = sorted(evidence["inputs"], key=_change, reverse=True)
    labels = pointer_labels([item["pointer"] for item in items])
    rows = [
        (", ".join([with_unit(*label), *_place(item, 3)]), _spread(item["before"]), _spread(item["after"]))
        for item, label in zip(items, labels, strict=True)
    ]
    return Table("Inputs before and after", ("Input", "Before", "After"), rows)


def _change(item: Json) -> float:
    before, after = item["before"], item["after"]
    return float(sum(abs(after[key] - before[key]) for key in before) / (before["p95"] - before["p05"] or 1))


def _what(item: Json) -> str:
    name = item["type"].replace("_", " ")
    parts = [f"{name} {given(item['depth_mm'])} mm deep" if name == "chloride" else name]
    parts += [item[key].replace("_", " ") for key in ("limit_state", "steel") if key in item]
    # The request counts these from 0, and the report's inputs from 1.
    parts += [f"{ordinal(item[key] + 1)} {key}" for key in ("layer", "bar") if key in item]
    return ", ".join(parts + _place(item, 12))


def _place(item: Json, figures: int) -> list[str]:
    places = (("position_m", "at {} m"), ("height_m", "{} m up"))
    return [text.format(f"{item[key]:.{figures}g}") for key, text in places if key in item]


def _found(item: Json) -> str:
    if item["type"] == "survival":
        return "survived"
    if item["type"] == "cracking":
        doubt = f" ({given(100 * (1 - item['error_probability']))} % sure)" if item["error_probability"] else ""
        return f"{'seen' if item['seen'] else 'not seen'}{doubt}"
    return f"{given(_first(item, _READINGS))} ± {_error(item):.2g}{_UNITS.get(item['type'], '')}"


def _error(item: Json) -> float:
    """At the value that was read."""
    return float((_first(item, _ERRORS) ** 2 + (item["error_cov"] * _first(item, _READINGS)) ** 2) ** 0.5)


def _first(item: Json, names: tuple[str, ...]) -> float:
    return float(next(item[name] for name in names if name in item))


def _spread(spread: Json | None) -> str:
    if spread is None:
        return ""
    low, median, high = (significant(spread[key]) for key in ("p05", "median", "p95"))
    return f"{median} ({low} to {high})"
