"""A field's name in words. The unit comes from the name's ending, so no kind lists its own."""

from collections.abc import Sequence

from models.analyses.parts.places import steps_of

UNITS = {
    "_mm2_per_year_per_kg_m3": "(mm²/year)/(kg/m³)",
    "_mm2_per_year": "mm²/year",
    "_mm_per_year": "mm/year",
    "_um_per_year": "µm/year",
    "_m2_per_s": "m²/s",
    "_ua_per_cm2": "µA/cm²",
    "_kg_per_m3": "kg/m³",
    "_kn_per_m3": "kN/m³",
    "_kn_per_m": "kN/m",
    "_kn_per_mm": "kN/mm",
    "_n_per_mm": "N/mm",
    "_n_per_m": "N/m",
    "_m_per_s2": "m/s²",
    "_m_per_s": "m/s",
    "_km_per_h": "km/h",
    "_per_year": "per year",
    "_per_mm": "per mm",
    "_per_day": "per day",
    "_percent": "%",
    "_years": "years",
    "_days": "days",
    "_hours": "hours",
    "_seconds": "s",
    "_tonnes": "t",
    "_knm": "kN·m",
    "_mm2": "mm²",
    "_m2": "m²",
    "_mm4": "mm⁴",
    "_rad": "rad",
    "_mpa": "MPa",
    "_gpa": "GPa",
    "_deg": "°",
    "_kg": "kg",
    "_kn": "kN",
    "_hz": "Hz",
    "_mm": "mm",
    "_um": "µm",
    "_m": "m",
    "_c": "°C",
    "_k": "K",
    "_s": "s",
    "_t": "t",
    "_g": "g",
}
# An ending is tried before the shorter ones that it ends in.
_ENDINGS = sorted(UNITS, key=len, reverse=True)
WORDS = {
    "target_beta": "cumulative target β",
    "water_cement_ratio": "water/cement ratio",
    "cov": "CoV",
    "dead": "dead load",
    "live": "live load",
    "live_renewed_every": "live load renewed every",
    "diffusion": "diffusion coefficient",
    "co2": "CO₂",
    "ida": "IDA",
    "poisson_ratio": "Poisson's ratio",
    "target_cov": "target CoV",
}
# These say nothing without the name of what holds them.
_VAGUE = {
    *("mean", "CoV", "sd", "min", "mode", "max", "distribution", "points", "preset", "correlation length"),
    *("model", "model error", "name", "years", "form", "flexure", "shear", "moment"),
    *("strength", "spacing", "change", "median", "dispersion", "file"),
}


def words_and_unit(name: str) -> tuple[str, str]:
    """As in ("cover", "mm"). The unit is empty if the name has none."""
    ending = next((ending for ending in _ENDINGS if name.endswith(ending)), "")
    stem = name.removesuffix(ending)
    return WORDS.get(stem, stem.replace("_", " ")), UNITS.get(ending, "")


def with_unit(words: str, unit: str) -> str:
    return capitalised(words) + (f" ({unit})" if unit else "")


def capitalised(text: str) -> str:
    """Only a word: a capital β or k would be another symbol."""
    return text[:1].upper() + text[1:] if text[:1].isascii() and len(text) > 1 else text


def pointer_labels(pointers: Sequence[str]) -> list[tuple[str, str]]:
    """Words and a unit for each place in a request, with just enough of its path to tell it from the others."""
    paths = [_named_steps(pointer) for pointer in pointers]
    labels = []
    for path in paths:
        words = [word for word, _ in path]
        depth = 2 if words[-1] in _VAGUE and len(words) > 1 else 1
        others = [[word for word, _ in other] for other in paths if other != path]
        while depth < len(words) and any(other[-depth:] == words[-depth:] for other in others):
            depth += 1
        in_holders_unit = words[-1] in ("mean", "sd", "min", "mode", "max") and len(path) > 1
        labels.append((_phrase(words[-depth:]), path[-2 if in_holders_unit else -1][1]))
    return labels


def _phrase(words: list[str]) -> str:
    """As in "mean cover" and "concrete strength". Where a plain phrase could mislead, the path with commas."""
    if len(words) == 2 and words[1] == "mean":
        return f"mean {words[0]}"
    return " ".join(words) if words == ["concrete", "strength"] else ", ".join(words)


def _named_steps(pointer: str) -> list[tuple[str, str]]:
    """An index joins its list's name, and is counted from 1."""
    path: list[tuple[str, str]] = []
    for step in steps_of(pointer):
        if step.isdecimal() and path:
            path[-1] = f"{path[-1][0]} {int(step) + 1}", path[-1][1]
        else:
            path.append(words_and_unit(step))
    return path
