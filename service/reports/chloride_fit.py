"""The result of a `chloride_fit` analysis, for people and spreadsheets."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from models.physics.chloride_profile import content, spread_mm
from models.schema.findings import Json
from service.reports.basis import STANDARD, Basis, Model
from service.reports.dating import UNDATED, Calendar
from service.reports.measured import columns_of, figures
from service.reports.numerals import DOWN, NONE, counted, fixed, given
from service.reports.palette import BLUE, GREEN, INK, ORANGE, PINK, RED
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Snippet, Summary, Table
from service.reports.svg import lettering
from service.reports.terminal import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARAMETERS = {
    "surface_chloride": ("Surface content", "surface_chloride_se"),
    "initial_chloride": ("Initial content", "initial_chloride_se"),
    "diffusion_mm2_per_year": ("D (mm²/year)", "diffusion_se_mm2_per_year"),
}
_MEDIANS = {
    "diffusion_mm2_per_year": "D (mm²/year)",
    "initial_chloride": "initial content",
    "surface_chloride": "surface content",
}
_COLUMNS = (
    *("id", "group", "status", "age_years", "x_m", "y_m"),
    *(column for name, (_, error) in _PARAMETERS.items() for column in (name, error)),
    *("r_squared", "rms_residual", "slices", "skin_slices", "reason"),
)
_STYLES = tuple(zip((BLUE, ORANGE, GREEN, RED, INK, PINK), "os^Dvp", strict=True))
# A chart takes a tenth of a second to draw, so with more cores than this they share charts.
_MOST_CHARTS = 30
_MOST_IN_TERMINAL = 20


class ChlorideFitPresenter(Presenter):
    subject = "Chloride profiles"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._cores: list[Json] = result["profiles"]
        self._unit = printable(result["chloride_unit"] or "")

    def summary(self) -> Summary:
        population, total = self.result["population"], counted(len(self._cores), "core")
        if population is None:
            answer = f"No profile of the {total} can fix its parameters."
        else:
            surface, diffusion = (population[name]["median"] for name in ("surface_chloride", "diffusion_mm2_per_year"))
            answer = (
                f"{population['cores']:,} of {total} fitted: the {'median ' if population['cores'] > 1 else ''}"
                f"diffusion coefficient is {figures(diffusion)} mm²/year and the surface content "
                f"{f'{figures(surface)} {self._unit}'.strip()}."
            )
        tables = [self._each_core()] if len(self._cores) <= _MOST_IN_TERMINAL else []
        return Summary(answer, list(self._remarks()), [*tables, *self._across()], self._snippet())

    def sections(self) -> list[Section]:
        sections = []
        if across := self._across():
            caption = "Each point is a fitted core."
            chart = Chart("Surface content and diffusion", caption, partial(_draw_population, cores=self._cores))
            sections.append(Section("Across the cores", charts=[chart], tables=across))
        share = min(math.ceil(len(self._cores) / _MOST_CHARTS), len(_STYLES))
        drawn = self._cores[: share * _MOST_CHARTS]
        paragraphs = [
            "Lines are Fick's law, fitted by least squares; a dashed one is poorly determined. "
            "Hollow points are the skin, which is left out. ± is one standard error."
        ]
        if len(drawn) < len(self._cores):
            paragraphs.append(f'Only the first {len(drawn)} cores are drawn. Choose others with "only".')
        charts = [self._chart(drawn[start : start + share]) for start in range(0, len(drawn), share)]
        sections.append(Section("Each core", paragraphs, charts, [self._each_core()]))
        flagged = [f"{printable(core['id'])}: {core['reason']}." for core in self._cores if core["reason"]]
        return [*sections, Section("Cores that cannot fix their parameters", flagged)] if flagged else sections

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        assumptions = [
            "Chloride has entered uncracked concrete by diffusion alone, from a surface content that has not changed.",
            "Every slice that is fitted is measured equally well, and its depth is from the true surface.",
        ]
        models = [
            Model("Profile", "Fick's second law, in its error-function form", STANDARD),
            Model("Fit", "Unweighted least squares; standard errors from the linearised fit", STANDARD),
        ]
        return Basis(assumptions, models)

    def columns(self) -> dict[str, Column]:
        return columns_of([core | {"slices": len(core["depths_mm"])} for core in self._cores], _COLUMNS)

    def comparison(self) -> Comparison:
        population = self.result["population"]
        cores = population["cores"] if population else 0
        medians = [
            Headline(f"median_{name}", f"Median {words}", population and population[name]["median"])
            for name, words in _MEDIANS.items()
        ]
        return Comparison([*medians, Headline("fitted_cores", "Fitted cores", cores, f"{cores:,}")])

    def _remarks(self) -> Iterator[str]:
        if skinned := [core["skin_slices"] for core in self._cores if core["skin_slices"]]:
            depth = self.request.get("skin_mm")
            rule = "the peak" if depth is None else f"{given(depth)} mm"
            yield (
                f"Left out as skin, being shallower than {rule}: {counted(sum(skinned), 'slice')} of "
                f"{counted(len(skinned), 'core')}. A skin_mm of 0 keeps every slice."
            )
        yield "D is an average over each core's age. Concrete tightens, so D tends to overstate later ingress."

    def _snippet(self) -> Snippet | None:
        if not (initiation := self.result["initiation"]):
            return None
        lacking = "" if "critical_chloride" in initiation else ", with a critical_chloride in the same unit"
        return Snippet(f'Use as a request\'s "initiation"{lacking}', initiation)

    def _across(self) -> list[Table]:
        population = self.result["population"]
        if population is None or population["cores"] < 2:
            return []
        rows = [
            [label, *(figures(population[name][key]) for key in ("mean", "sd", "median", "min", "max"))]
            for name, (label, _) in _PARAMETERS.items()
        ]
        headings = ["Parameter", "Mean", "SD", "Median", "Least", "Most"]
        return [Table(f"The {population['cores']:,} fitted cores", headings, rows)]

    def _each_core(self) -> Table:
        rows = [
            [
                printable(core["id"]) + ("" if core["status"] == "fitted" else " *"),
                *(_with_error(core[name], core[error]) for name, (_, error) in _PARAMETERS.items()),
                NONE if core["r_squared"] is None else fixed(core["r_squared"], 3, DOWN),
                f"{len(core['depths_mm']) - core['skin_slices']}/{len(core['depths_mm'])}",
            ]
            for core in self._cores
        ]
        starred = " (* cannot fix its parameters)" if any(core["reason"] for core in self._cores) else ""
        return Table(f"Each core{starred}", ["Core", "Surface", "Initial", "D (mm²/year)", "R²", "Slices"], rows)

    def _chart(self, cores: list[Json]) -> Chart:
        draw = partial(_draw_profiles, cores=cores, unit=self._unit)
        ids = ", ".join(printable(core["id"]) for core in cores)
        if len(cores) > 1:
            return Chart(f"Cores {ids}", "", draw)
        diffusion, reason = figures(cores[0]["diffusion_mm2_per_year"]), cores[0]["reason"]
        caption = f"Not used: {reason}." if reason else f"D = {diffusion} mm²/year."
        return Chart(
            ids if ids.lower().startswith("core") else f"Core {ids}",
            f"At {given(cores[0]['age_years'])} years. {caption}",
            draw,
        )


def _with_error(value: float | None, error: float | None) -> str:
    return figures(value) if error is None else f"{figures(value)} ± {figures(error, 2)}"


def _draw_profiles(axes: "Axes", cores: list[Json], unit: str) -> None:
    for core, (colour, marker) in zip(cores, _STYLES, strict=False):
        depths, contents, skin = core["depths_mm"], core["chloride"], core["skin_slices"]
        label = lettering(core["id"], 12) if len(cores) > 1 else None
        look: Json = {"color": colour, "ms": 5, "clip_on": False, "in_layout": False}
        axes.plot(depths[skin:], contents[skin:], marker, label=label, **look)
        axes.plot(depths[:skin], contents[:skin], marker, mfc="white", **look)
        if core["diffusion_mm2_per_year"] is not None:
            along = max(depths) * np.linspace(0, 1, 60) ** 2
            spread = spread_mm(core["diffusion_mm2_per_year"], core["age_years"])
            fitted = content(along, spread, core["surface_chloride"], core["initial_chloride"])
            axes.plot(along, fitted, "-" if core["status"] == "fitted" else "--", color=colour, lw=1.3)
    # A poorly determined surface content can be vast, and must not flatten the measurements.
    highest = max(max(core["chloride"]) for core in cores) or 1
    axes.set_ylim(0, max(min(axes.get_ylim()[1], 2 * highest), 1.05 * highest))
    axes.set_xlim(left=0)
    axes.set_xlabel("Depth (mm)")
    axes.set_ylabel(f"Chloride ({lettering(unit)})" if unit else "Chloride")


def _draw_population(axes: "Axes", cores: list[Json]) -> None:
    fitted = [core for core in cores if core["status"] == "fitted"]
    diffusion = [core["diffusion_mm2_per_year"] for core in fitted]
    axes.plot(diffusion, [core["surface_chloride"] for core in fitted], "o", color=BLUE, ms=4)
    if max(diffusion) > 20 * min(diffusion):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    axes.set_ylim(0, 1.08 * max(core["surface_chloride"] for core in fitted))
    axes.set_xlabel("Diffusion coefficient (mm²/year)")
    axes.set_ylabel("Surface content")


PRESENTER = ChlorideFitPresenter
