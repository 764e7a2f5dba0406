"""The result of a `correlation_fit` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.basis import KENSHEL, STANDARD, Basis, Model
from service.reports.measured import columns_of, figures
from service.reports.numerals import between, counted, percent
from service.reports.palette import BLUE, INK
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Snippet, Summary, Table
from service.reports.svg import lettering

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DIRECTIONS = {"x": "along x", "y": "along y", "any": "in any direction"}
_MEASURES = ("correlation_length", "scale_of_fluctuation")
_COLUMNS = (
    *("direction", "status"),
    *(measure + end for measure in _MEASURES for end in ("_m", "_lower_m", "_upper_m")),
    *("nugget", "points"),
)


class CorrelationFitPresenter(Presenter):
    subject = "Spatial correlation"

    def summary(self) -> Summary:
        found = " and ".join(map(_in_words, self.result["lengths"])) or "not determined"
        answer = f"From {counted(len(self.result['points']['values']), 'point')}, the correlation length is {found}."
        return Summary(answer, list(self._remarks()), self._tables(), self._snippet())

    def sections(self) -> list[Section]:
        of = "logarithms" if self.request["distribution"] == "lognormal" else "values"
        charts = [
            Chart(
                f"Variogram {_DIRECTIONS[length['direction']]}",
                f"Half the mean squared difference of the {of}. It levels off where points are no longer alike.",
                partial(_draw_variogram, variogram=length["variogram"]),
            )
            for length in self.result["lengths"]
            if length["variogram"]["pairs"]
        ]
        if self.result["points"]["values"]:
            charts.insert(
                0, Chart("The values", "Look for trends and zones, which lengthen the fit.", self._draw_points)
            )
        paragraph = (
            "The length is fitted to the values by likelihood, not to the variogram. If the two lines part widely, "
            "the field is not of the shape that a request assumes, and the interval is too narrow."
        )
        return [Section("The survey and the fit", [paragraph], charts, self._tables())]

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        of = "logarithms of the values" if request["distribution"] == "lognormal" else "values"
        assumptions = [f"The {of} are a normal field with one mean and one scatter. No trend is removed."]
        models = [
            Model("Correlation", "exp(−(τ/d)²)", KENSHEL),
            Model("Fit", "Restricted maximum likelihood with a nugget; intervals by profile likelihood", STANDARD),
        ]
        return Basis(assumptions, models)

    def columns(self) -> dict[str, Column]:
        shared = {"nugget": self.result["nugget"], "points": len(self.result["points"]["values"])}
        return columns_of([length | shared for length in self.result["lengths"]], _COLUMNS)

    def comparison(self) -> Comparison:
        first: Json = next(iter(self.result["lengths"]), {})
        interval = first.get("correlation_length_lower_m"), first.get("correlation_length_upper_m")
        length = first.get("correlation_length_m")
        return Comparison(
            [
                Headline("correlation_length_m", "Correlation length (m)", length, interval=interval),
                Headline("nugget", "Nugget", self.result["nugget"]),
            ]
        )

    def _remarks(self) -> Iterator[str]:
        yield "Values τ apart have correlation exp(−(τ/d)²), d being the length. The scale of fluctuation is √π·d."
        if (nugget := self.result["nugget"]) is not None:
            yield f"Uncorrelated noise, the nugget, is {percent(nugget)} of the variance."

    def _snippet(self) -> Snippet | None:
        if not (field := self.result["input"]):
            return None
        direction = _DIRECTIONS[self.result["lengths"][0]["direction"]]
        return Snippet(f"Use as this quantity's input in a request (the length is that {direction})", field)

    def _tables(self) -> list[Table]:
        rows = [
            [
                _DIRECTIONS[length["direction"]].capitalize(),
                *(
                    cell
                    for name in _MEASURES
                    for cell in (figures(length[f"{name}_m"]), between(*_interval(length, name)))
                ),
            ]
            for length in self.result["lengths"]
        ]
        headings = ["Direction", "Length", "95 %", "Scale", "95 %"]
        return [Table("Correlation length and scale of fluctuation (m)", headings, rows)] if rows else []

    def _draw_points(self, axes: "Axes") -> None:
        points, quantity = self.result["points"], lettering(self.result["quantity"] or "Value")
        axes.set_xlabel("x (m)")
        if points["y_m"] is None or len(set(points["y_m"])) == 1:
            axes.plot(points["x_m"], points["values"], "o", color=BLUE, ms=3)
            axes.set_ylabel(quantity)
            return
        size = min(9000 / len(points["values"]), 60)
        dots = axes.scatter(points["x_m"], points["y_m"], size, points["values"], marker="s", linewidths=0)
        bar = axes.figure.colorbar(dots, label=quantity)
        # Left to itself the bar is embedded as a bitmap, which the page's inline SVG has no namespace for.
        if bar.solids is not None:
            bar.solids.set(rasterized=False, edgecolor="face")
        axes.set_ylabel("y (m)")
        axes.grid(False)


def _interval(length: Json, measure: str = "correlation_length") -> tuple[float | None, float | None]:
    return length[f"{measure}_lower_m"], length[f"{measure}_upper_m"]


def _in_words(length: Json) -> str:
    direction, interval = _DIRECTIONS[length["direction"]], between(*_interval(length))
    if length["status"] == "resolved":
        return f"{figures(length['correlation_length_m'])} m {direction} (95 % interval {interval})"
    return f"not determined {direction}" if length["status"] == "undetermined" else f"{interval} m {direction}"


def _draw_variogram(axes: "Axes", variogram: Json) -> None:
    axes.plot(variogram["lags_m"], variogram["measured"], "o:", color=INK, ms=4, lw=1, label="Measured")
    axes.plot(variogram["lags_m"], variogram["fitted"], ".-", color=BLUE, label="Fitted")
    axes.set_xlim(left=0)
    axes.set_ylim(0, 1.1 * max(*variogram["measured"], *variogram["fitted"]))
    axes.set_xlabel("Distance (m)")
    axes.set_ylabel("Semivariance")


PRESENTER = CorrelationFitPresenter
