"""A measured figure beside its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""

    @property
    def missed(self):
        """A figure that is NaN meets no target."""
        too_low = self.at_least is not None and not self.value >= self.at_least
        return too_low or (self.at_most is not None and not self.value <= self.at_most)

    def __str__(self):
        target = "" if self.at_least is None else f"≥ {self.at_least:g}"
        target += "" if self.at_most is None else f"≤ {self.at_most:g}"
        verdict = "MISSED" if self.missed else "met" if target else ""
        return f"{self.name:<52} {self.value:>9.4g} {self.unit:<8} {target:<8} {verdict:<6} {self.note}"
