"""The events of a `durability` result, in words."""

import math
from dataclasses import dataclass

from models.schema.findings import Json
from service.reports.curves import CurveReading
from service.reports.dating import Calendar
from service.reports.numerals import fixed, given

STATES = ("sound", "corroding", "cracked", "cracked_beyond_limit")
"""The condition states that the first three events part."""


@dataclass(frozen=True)
class EventReading:
    column: str
    """The start of its CSV columns' names."""
    noun: str
    """As in "the time to ..."."""
    reading: CurveReading
    time: Json

    @property
    def label(self) -> str:
        return self.reading.label

    def years(self, quantile: str = "median") -> str:
        years = self.time[quantile]
        if years is None:
            return "never"
        if years == 0:
            return "0"
        if not 1e-3 <= years < 1e5:
            return f"{years:.1e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
        return fixed(years, max(2 - math.floor(math.log10(years)), 0), marks=[self.reading.years[-1]])

    def when(self, calendar: Calendar) -> str:
        """The median, as in "cracking after 54.0 years"."""
        if (text := self.years()) == "never":
            return f"no {self.noun.removeprefix('a ')}"
        if text == "0":
            return f"{self.noun} at once"
        return f"{self.noun} after {text} years{calendar.aside(self.time['median'])}"


def events_of(result: Json) -> list[EventReading]:
    """Initiation, cracking, each crack width and each loss of bond, as far as they were asked for."""
    curves, times = result["limit_states"], result["times"]
    named = [
        (name, noun, label, curves[name], times[f"{name}_years"])
        for name, noun, label in (("initiation", "corrosion", "Corrosion"), ("cracking", "cracking", "Cracking"))
        if name in curves
    ]
    for at, limit in enumerate(result.get("crack_width_limits_mm", [])):
        width = given(limit)
        found = curves["crack_width_by_limit"][at], times["crack_width_years_by_limit"][at]
        named.append((f"crack_width_{limit!r}mm", f"a {width} mm crack", f"{width} mm crack", *found))
    for at, limit in enumerate(result.get("bond_loss_limits", [])):
        loss = f"{given(100 * limit)} % bond loss"
        found = curves["bond_loss_by_limit"][at], times["bond_loss_years_by_limit"][at]
        named.append((f"bond_loss_{limit!r}", loss, loss, *found))
    return [
        EventReading(column, noun, CurveReading(label, curve, result["years"], result["target_beta"]), time)
        for column, noun, label, curve, time in named
    ]
