"""What a heading says: the quantity below it, and that quantity's unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from service.files.job import Job, Unreadable, listed, quoted

_BRACKETED = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_FACTOR = re.compile(
    r"(?:(?<![a-z0-9])x|[×*·/]) ?(?:10+(?![0-9])|1[ ,.'’]000|1(?:\.0+)?e)(?: ?\^?[-−⁻]?[0-9¹²³⁴⁵⁶]+)?"  # x1000, × 10^-3
    r"|(?<![a-z0-9.])10 ?(?:\^ ?[-−]?|[-−⁻] ?)[0-9¹²³⁴⁵⁶](?![0-9])"  # 10⁻³, and 10-3 from a lost superscript
    r"|(?<![a-z0-9.])(?:1(?:\.0+)?e[-−+]?|e[-−])[0-9]{1,2}(?![0-9])",  # 1e-3, E-03
    re.IGNORECASE,
)


def key(text: str) -> str:
    """Letters and digits alone, so that "Depth (mm)", "depth_mm" and "DepthMM" are one."""
    plain = unicodedata.normalize("NFKD", text[:200]).casefold()
    return re.sub(r"[\W_]+", "", plain.replace("%", "pct").replace("‰", "permille"))


def bracketed(text: str) -> str | None:
    """What is in the last pair of brackets."""
    return next(reversed(_BRACKETED.findall(text[:200])), None)


def scale_factor(heading: str, is_name: bool = False) -> str | None:
    """A power of ten that the values below are said to be scaled by. A name, such as X10, must show it plainly."""
    start = re.search(r"[(\[{（×*]|10 ?\^|$", heading[:200]) if is_name else None
    found = _FACTOR.search(heading[start.start() if start else 0 : 200])
    return found[0] if found else None


def unbracketed(text: str) -> str:
    """Without the brackets at its end."""
    return re.sub(rf"\s?{_BRACKETED.pattern}$", "", text[:200])


@dataclass(frozen=True)
class Unit:
    label: str
    spelling: str
    """A pattern for its `key`."""
    factor: float = 1.0
    """To the unit that is kept. NaN where there is no such conversion."""
    sign: str = "(?!)"
    """A pattern that shows it wherever it stands in a heading."""


@dataclass(frozen=True)
class Role:
    """A quantity that a reader looks for. The options NAME_column and NAME_unit settle what headings do not."""

    name: str
    spelling: str
    """A pattern for the `key` of its headings, without their unit."""
    units: tuple[Unit, ...] = ()
    """Where two columns give it in different units, the earlier unit's is read."""
    usual_unit: Unit | None = None
    """Of a column that names none, where that is beyond doubt."""

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        units = "|".join(unit.spelling for unit in self.units) or "(?!)"
        return re.compile(f"(?:{self.spelling})(?:(?:in)?(?P<unit>{units}))?")

    def matches(self, heading: str) -> bool:
        return any(self._pattern.fullmatch(key(text)) for text in (heading, _BRACKETED.sub("", heading[:200])))

    def unit_named(self, text: str) -> Unit | None:
        spelt = key(text)
        return next((unit for unit in self.units if re.fullmatch(f"(?:in)?(?:{unit.spelling})", spelt)), None)

    def unit_in(self, heading: str) -> Unit | None:
        if (inside := bracketed(heading)) and (unit := self.unit_named(inside)):
            return unit
        if (found := self._pattern.fullmatch(key(heading))) and found["unit"]:
            return self.unit_named(found["unit"])
        # A heading that we do not know may still end in a unit, but "(1/16 in)" and "100 kg" are other units.
        gaps = re.finditer(r"(?<![0-9\s_,])[\s_,]+", re.split(r"[(\[{]", heading[:200])[0])
        tails = (heading[gap.end() :] for gap in gaps)
        signed = (unit for unit in self.units if re.search(unit.sign, heading[:200], re.IGNORECASE))
        return next(filter(None, map(self.unit_named, tails)), None) or next(signed, None)

    def unit(self, job: Job, stated: Unit | None, where: str) -> Unit | None:
        """The unit that the file states or the option gives. They must not differ."""
        option = f"{self.name}_unit"
        if (given := job.option(option)) is None:
            return stated
        if (chosen := self.unit_named(given)) is None:
            raise Unreadable(f"the option `{option}` is {quoted(given)}; give one of {self._labels}")
        # "%" leaves open what it is a percentage of.
        if stated is not None and not (stated == chosen or (stated.label == "%" and chosen.label.startswith("%"))):
            raise Unreadable(f"{where} is in {stated.label}, but the option `{option}` is {quoted(given)}; drop it")
        return chosen

    def no_unit(self, where: str) -> Unreadable:
        return Unreadable(f"{where} names no known unit; give the option `{self.name}_unit` as one of {self._labels}")

    @property
    def _labels(self) -> str:
        return listed(unit.label for unit in self.units)
