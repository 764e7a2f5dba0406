"""Plots of a bar's crack width, bond and exceedance, against corrosion, crack width or years."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.palette import BLUE, GREEN, INK, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARTS = {
    "adhesion_mpa": ("Adhesion", INK),
    "stirrup_confinement_mpa": ("Stirrups", GREEN),
    "cover_confinement_mpa": ("Cover", BLUE),
    "rust_friction_mpa": ("Rust", ORANGE),
}
_COLOURS = (INK, BLUE, ORANGE, GREEN, RED)
_DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Abscissa:
    label: str
    values: Sequence[float]
    cracking: float | None = None
    """Where the surface cracks."""

    def mark(self, axes: "Axes") -> None:
        axes.set_xlabel(self.label)
        if self.values[-1] > 0:
            axes.set_xlim(-0.01 * self.values[-1], self.values[-1])
        if self.cracking is not None and self.cracking <= self.values[-1]:
            axes.axvline(self.cracking, color=RED, lw=1, ls=":", label="Surface cracks")


def draw_line(axes: "Axes", x: Abscissa, values: Sequence[float], label: str) -> None:
    axes.plot(x.values, values, color=BLUE, lw=2)
    top = max(values) or 1
    axes.set_ylim(-0.02 * top, 1.05 * top)
    axes.set_ylabel(label)
    x.mark(axes)


def draw_parts(axes: "Axes", x: Abscissa, states: Json) -> None:
    """The bond strength, as a stack of what makes it up."""
    shown = {name: look for name, look in _PARTS.items() if any(states[name])}
    labels, colours = zip(*shown.values(), strict=True)
    axes.stackplot(x.values, [states[name] for name in shown], labels=labels, colors=colours, alpha=0.75, lw=0)
    axes.set_ylabel("Bond strength (MPa)")
    x.mark(axes)


def draw_exceedance(axes: "Axes", x: Abscissa, curves: Mapping[str, Sequence[float]]) -> None:
    for index, (label, pf) in enumerate(curves.items()):
        colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
        axes.plot(x.values, pf, color=colour, ls=dashes, lw=1.8, label=label)
    axes.set_ylim(-0.03, 1.03)
    axes.set_ylabel("Probability of being past the limit")
    Abscissa(x.label, x.values).mark(axes)
