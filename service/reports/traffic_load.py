"""The result of a `traffic_load` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from models.schema.findings import Json
from models.solvers.extremes import ExtremeLaw, plotting_positions
from service.reports.basis import STANDARD, Basis, Model
from service.reports.dating import UNDATED, Calendar
from service.reports.measured import columns_of, figures
from service.reports.numerals import NONE, between, counted, fixed, given
from service.reports.palette import BLUE, INK, ORANGE
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Snippet, Summary, Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EFFECTS = {"moment_knm": ("Mid-span moment", "kN·m"), "shear_kn": ("Support shear", "kN")}
_LAWS = {"gumbel": (BLUE, "-"), "weibull": (ORANGE, "--")}
_STATISTICS = ("characteristic", "lower", "upper", "mean", "sd", "mean_se")
_COLUMNS = (
    "years",
    *(f"{effect}_{law}_{name}" for effect in _EFFECTS for law in _LAWS for name in _STATISTICS),
    *(f"{effect}_recorded" for effect in _EFFECTS),
    *("moment_distribution_factor", "shear_distribution_factor"),
)


class TrafficLoadPresenter(Presenter):
    subject = "Traffic load effects"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._longest: Json | None = max(result["periods"], key=lambda period: period["years"], default=None)

    def summary(self) -> Summary:
        if self._longest is None:
            moment, shear = (figures(self.result[effect]["largest"]) for effect in _EFFECTS)
            answer = f"Nothing is extrapolated; the record's largest effects are {moment} kN·m and {shear} kN."
        else:
            moment, shear = (figures(self._chosen(self._longest, effect)["characteristic"]) for effect in _EFFECTS)
            answer = (
                f"Once in {counted(self._longest['years'], 'year')}, a lane's traffic exceeds a mid-span moment of "
                f"{moment} kN·m and a support shear of {shear} kN."
            )
        return Summary(answer, list(self._remarks()), [*self._by_period(), *self._factors()], self._snippet())

    def sections(self) -> list[Section]:
        charts = [
            Chart(label, "Block maxima on Gumbel paper.", partial(self._draw_paper, effect=effect))
            for effect, (label, _) in _EFFECTS.items()
            if self.result[effect]["block_maxima"]
        ]
        paragraph = (
            "Gumbel's law is a straight line here, and Weibull's bends towards its upper limit. The intervals cover "
            "the record's shortness if the law is right; the gap between the laws shows what it costs if it is not."
        )
        sections = [Section("Extremes", [paragraph], charts, self._by_period())] if charts else []
        if factors := self._factors():
            stiffness = self.result["distribution_factors"]["stiffness_mm4"]
            paragraph = f"By AASHTO LRFD, for a deck without skew, with Kg = {stiffness / 1e9:.3g} × 10⁹ mm⁴."
            sections.append(Section("An interior girder's share", [paragraph], tables=factors))
        return sections

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        assumptions = [
            "The span is simply supported, and the effects are those of one lane.",
            "Traffic stays as it was recorded: it does not grow, and it does not queue.",
        ]
        models = [Model("Load effects", "Each vehicle's axles on the span's influence lines", STANDARD)]
        if result["periods"]:
            fit = "Gumbel and Weibull laws, fitted to block maxima by L-moments; intervals by parametric bootstrap"
            models.append(Model("Extremes", fit, STANDARD))
        if result["distribution_factors"]:
            code = "AASHTO LRFD, checked against restatements of it only"
            models.append(Model("A girder's share", "Factors for an interior girder without skew", code))
        return Basis(assumptions, models)

    def columns(self) -> dict[str, Column]:
        factors = self.result["distribution_factors"] or {}
        shared = {f"{effect}_recorded": self.result[effect]["largest"] for effect in _EFFECTS}
        shared |= {f"{name}_distribution_factor": factors[name]["used"] for name in ("moment", "shear") if factors}
        rows = [
            {"years": period["years"]}
            | {
                f"{effect}_{law}_{name}": value
                for effect in _EFFECTS
                for law in _LAWS
                for name, value in (period[effect][law] or {}).items()
            }
            for period in self.result["periods"]
        ]
        return columns_of([row | shared for row in rows or [{}]], _COLUMNS)

    def comparison(self) -> Comparison:
        headlines = []
        for effect, (label, unit) in _EFFECTS.items():
            level = self._chosen(self._longest, effect) if self._longest else {}
            interval = level.get("lower"), level.get("upper")
            headlines.append(Headline(effect, f"{label} ({unit})", level.get("characteristic"), interval=interval))
        return Comparison(headlines)

    def _chosen(self, period: Json, effect: str) -> Json:
        chosen: Json = period[effect][self.request["distribution"]] or period[effect]["gumbel"]
        return chosen

    def _remarks(self) -> Iterator[str]:
        record = self.result["record"]
        length = (
            f" over {figures(record['days'])} days, in {counted(record['blocks'], 'block')}" if record["days"] else ""
        )
        largest = " and ".join(
            f"{figures(self.result[effect]['largest'])} {unit}" for effect, (_, unit) in _EFFECTS.items()
        )
        yield f"The record has {counted(record['vehicles'], 'vehicle')}{length}. Its largest effects are {largest}."
        if record["following_vehicles"] is None:
            yield "Each vehicle is taken alone on the span."
        else:
            yield f"On the span with the one ahead in their lane: {counted(record['following_vehicles'], 'vehicle')}."
        if self.result["distribution_factors"] is None:
            yield "No deck is given, so there are no distribution factors: a member would take the whole lane."

    def _snippet(self) -> Snippet | None:
        if self._longest is None:
            return None
        horizon = counted(self._longest["years"], "year")
        return Snippet(f'Use as "loads.traffic" for a horizon of {horizon}', self._longest["traffic"])

    def _by_period(self) -> list[Table]:
        headings = ["Years", "Gumbel", "95 %", "Weibull", "95 %"]
        return [
            Table(
                f"{label} exceeded once in the period ({unit})",
                headings,
                [
                    [given(period["years"]), *(cell for law in _LAWS for cell in _cells(period[effect][law]))]
                    for period in self.result["periods"]
                ],
            )
            for effect, (label, unit) in _EFFECTS.items()
            if self._longest
        ]

    def _factors(self) -> list[Table]:
        if (factors := self.result["distribution_factors"]) is None:
            return []
        rows = [
            [name.capitalize(), *(fixed(factors[name][key], 3) for key in ("one_lane", "two_lanes", "used"))]
            for name in ("moment", "shear")
        ]
        return [Table("Distribution factors", ["Effect", "One lane", "Two or more", "Used"], rows)]

    def _draw_paper(self, axes: "Axes", effect: str) -> None:
        (label, unit), recorded = _EFFECTS[effect], self.result[effect]
        reduced = -np.log(plotting_positions(len(recorded["block_maxima"])))
        axes.plot(reduced, sorted(recorded["block_maxima"]), "o", color=INK, ms=3, label="Blocks")
        gumbel, reach = recorded["gumbel"], reduced[-1] + 1
        if self._longest:
            level = self._longest[effect]["gumbel"]["characteristic"]
            period = (level - gumbel["location"]) / gumbel["scale"]
            reach = max(reach, period + 0.3)
            axes.axvline(period, color=INK, lw=0.8, ls=":")
            words = f"{counted(self._longest['years'], 'year')} "
            axes.text(period, 0.03, words, ha="right", transform=axes.get_xaxis_transform())
        along = np.linspace(reduced[0], reach, 60)
        for law, (colour, dashes) in _LAWS.items():
            if fit := recorded[law]:
                fitted = ExtremeLaw(fit["location"], fit["scale"], fit["shape"]).at(np.exp(-along))
                axes.plot(along, fitted, dashes, color=colour, label=law.capitalize())
        axes.set_xlabel("−ln(−ln F)")
        axes.set_ylabel(f"{label} ({unit})")


def _cells(level: Json | None) -> tuple[str, str]:
    return (figures(level["characteristic"]), between(level["lower"], level["upper"])) if level else (NONE, NONE)


PRESENTER = TrafficLoadPresenter
