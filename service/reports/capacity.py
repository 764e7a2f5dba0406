"""The result of a `capacity` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from models.analyses.parts.places import objects_in
from models.schema.findings import Json
from service.reports.basis import Basis
from service.reports.dating import UNDATED, Calendar
from service.reports.deterioration_basis import PIT
from service.reports.measured import columns_of, figures
from service.reports.member_basis import SHEAR_UNCHECKED, section
from service.reports.numerals import DOWN, fixed, significant
from service.reports.palette import BLUE, RED
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Summary, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CAPACITIES = {"moment_capacity_knm": ("Moment", "kN·m", "bars"), "shear_capacity_kn": ("Shear", "kN", "stirrups")}
_COLUMNS = (
    *("moment_capacity_knm", "intact_moment_capacity_knm", "shear_capacity_kn", "intact_shear_capacity_kn"),
    *("concrete_shear_kn", "effective_depth_mm", "bar_area_loss", "stirrup_area_loss"),
)


class CapacityPresenter(Presenter):
    subject = "Capacity today"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        bars, stirrups = result["bars"], result["stirrups"]
        bar_loss = 1 - sum(layer["area_mm2"] for layer in bars) / sum(layer["intact_area_mm2"] for layer in bars)
        self._losses: Json = {"bars": bar_loss, "stirrups": stirrups["area_loss"] if stirrups else None}
        self._checked = {name: words for name, words in _CAPACITIES.items() if result[name] is not None}

    def summary(self) -> Summary:
        parts = [
            f"{significant(self.result[name], rounding=DOWN)} {unit} in {'bending' if steel == 'bars' else 'shear'} "
            f"({fixed(100 * self.result[name] / self.result[f'intact_{name}'], 0, marks=(0, 100))} % of intact)"
            for name, (_, unit, steel) in self._checked.items()
        ]
        return Summary(f"The section carries {' and '.join(parts)}.", list(self._remarks()), [self._steel()])

    def sections(self) -> list[Section]:
        charts = [
            Chart(
                f"{label} capacity",
                f"The line is for the same loss in all the {steel}; it is {figures(self.result[f'intact_{name}'])} "
                f"{unit} with none.",
                partial(self._draw, name=name),
            )
            for name, (label, unit, steel) in self._checked.items()
        ]
        return [Section("Steel and capacity left", charts=charts, tables=[self._steel()])]

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        assumptions = [
            "The losses are those of the section that is checked, and every other input is at its mean.",
            "There is no model error and no safety factor, and no load is considered.",
        ]
        pitted = any("pit_depth_mm" in part for _, part in objects_in(request["losses"]))
        return Basis(assumptions, [PIT] * pitted) + section(request["member"])

    def columns(self) -> dict[str, Column]:
        losses = {"bar_area_loss": self._losses["bars"], "stirrup_area_loss": self._losses["stirrups"]}
        return columns_of([self.result | losses], _COLUMNS)

    def comparison(self) -> Comparison:
        return Comparison(
            [Headline(name, f"{label} ({unit})", self.result[name]) for name, (label, unit, _) in _CAPACITIES.items()]
        )

    def _remarks(self) -> Iterator[str]:
        yield (
            "These are best estimates at the inputs' means, with no safety factor. Corroded test beams scatter about "
            "the moment by about a quarter, and about the shear by as much or more."
        )
        if self.result["shear_capacity_kn"] is None:
            yield SHEAR_UNCHECKED
        else:
            yield f"The concrete's part of the shear is {figures(self.result['concrete_shear_kn'])} kN."
        if len(self.result["bars"]) > 1:
            yield f"With each layer's own loss, the effective depth is {figures(self.result['effective_depth_mm'])} mm."
        if self.result["member"]:
            yield 'The result\'s "member" is this member as it stands, ready for a reliability request.'

    def _steel(self) -> Table:
        layers = {f"Bars, layer {number}": layer for number, layer in enumerate(self.result["bars"], 1)}
        rows = [
            [
                label,
                figures(layer["intact_area_mm2"]),
                figures(layer["area_mm2"]),
                fixed(100 * layer["area_loss"], 1),
                figures(layer["yield_force_kn"]),
            ]
            for label, layer in (layers | {"One stirrup": self.result["stirrups"]}).items()
            if layer
        ]
        return Table("The steel", ["Steel", "Intact (mm²)", "Left (mm²)", "Loss (%)", "Yield force (kN)"], rows)

    def _draw(self, axes: "Axes", name: str) -> None:
        (label, unit, steel), curve = _CAPACITIES[name], self.result["curve"]
        axes.plot([100 * loss for loss in curve["area_loss"]], curve[name], color=BLUE, label="Uniform loss")
        axes.plot(100 * self._losses[steel], self.result[name], "o", color=RED, clip_on=False, label="Today")
        axes.set_xlim(0, 100)
        axes.set_ylim(0, 1.08 * curve[name][0])
        axes.set_xlabel(f"Area lost by the {steel} (%)")
        axes.set_ylabel(f"{label} ({unit})")


PRESENTER = CapacityPresenter
