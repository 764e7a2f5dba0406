"""The result of a `reliability` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial

from models.schema.findings import Json
from service.reports import curve_charts, estimation, member_basis, span
from service.reports.basis import Basis
from service.reports.curve_comparison import curve_comparison
from service.reports.curves import CurveReading, curve_columns, service_lives
from service.reports.dating import UNDATED, Calendar
from service.reports.deterioration_basis import deterioration
from service.reports.numerals import counted, given
from service.reports.presenter import Chart, Column, Comparison, Presenter, Section, Summary, Table
from service.reports.probability_basis import sampling

_LIMIT_STATES = {
    "system": "Member",
    "flexure": "Flexure",
    "shear": "Shear",
    "initiation": "Start of corrosion (no failure)",
}
_EXTRA_CURVES = {"given_survival": "Given survival", "independent_periods": "Independent periods"}
_BANDS = {
    "bar_area_mm2": ("Area of the main bars", "Area", "mm²"),
    "moment_capacity_knm": ("Moment capacity", "Moment", "kN·m"),
    "stirrup_area_mm2": ("Area of one stirrup, all legs", "Area", "mm²"),
    "shear_capacity_kn": ("Shear capacity", "Shear", "kN"),
}


class ReliabilityPresenter(Presenter):
    subject = "Lifetime reliability"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._years, self._target = result["years"], result["target_beta"]
        self._readings = {
            name: CurveReading(label, curve, self._years, self._target)
            for name, label in _LIMIT_STATES.items()
            if (curve := result["limit_states"].get(name))
        }
        self._member = self._readings["system"]
        self._checks_shear = "shear" in self._readings
        # Without shear, the member's curve is flexure's.
        names = ("system", "flexure", "shear") if self._checks_shear else ("flexure",)
        self._failures = [self._readings[name] for name in names]
        self._extras = {
            name: CurveReading(label, curve, self._years, self._target)
            for name, label in _EXTRA_CURVES.items()
            if (curve := result.get("extra_curves", {}).get(name))
        }
        self._counted = result["method"] == "monte_carlo"

    def summary(self) -> Summary:
        answer = self._member.verdict("the member", self.result["samples"], self.calendar) + self._mode()
        tables = [self._member.key_years("The member in key years", most=6), *self._lives()]
        return Summary(f"{answer}.", list(self._remarks()), tables)

    def sections(self) -> list[Section]:
        sections = [self._over_time(), *self._service_life(), *self._extra_sections()]
        if points := self.result.get("design_points"):
            sections += estimation.design_point_sections(points, self._years, self._member.life_step)
        sections += [self._onset_and_place(), *self._remaining()]
        return [*sections, estimation.method_section(self.result)] if "convergence" in self.result else sections

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        member = request["member"]
        capacity = member_basis.strength_gain(member) + member_basis.section(member)
        of_member = deterioration(request) + capacity + member_basis.loaded_span(request, result)
        sampled = sampling(request, result)
        # The target's own period comes first, though the estimator is the last of the models.
        return Basis(periods=sampled.periods) + of_member + sampled

    def columns(self) -> dict[str, Column]:
        rows = len(self._years)
        columns: dict[str, Column] = {"year": self._years}
        for name in _LIMIT_STATES:
            columns |= curve_columns(name, self.result["limit_states"].get(name), rows)
        for name in _BANDS:
            band = (self.result["remaining"] or {}).get(name)
            columns |= {f"{name}_{key}": band[key] if band else [None] * rows for key in ("mean", "p05", "p95")}
        for name in ("system", "flexure", "shear"):
            columns[f"{name}_cov"] = self.result["limit_states"].get(name, {}).get("cov", [None] * rows)
        for name in _EXTRA_CURVES:
            columns |= curve_columns(name, self.result.get("extra_curves", {}).get(name), rows)
        points = self.result.get("design_points")
        return columns | estimation.design_point_columns(points) if points else columns

    def comparison(self) -> Comparison:
        return curve_comparison(self._member)

    def _mode(self) -> str:
        """The answer's last clause: the likelier way to fail when the target is missed."""
        if not self._checks_shear:
            return "; only flexure is checked"
        if (step := self._member.life_step) is None:
            return ""
        flexure, shear = self._readings["flexure"].curve, self._readings["shear"].curve
        if shear["pf_lower"][step] > flexure["pf_upper"][step]:
            return f"; shear governs{span.usual_place(self.result['governing'], 'shear')}"
        if flexure["pf_lower"][step] > shear["pf_upper"][step]:
            return f"; flexure governs{span.usual_place(self.result['governing'], 'flexure')}"
        return "; neither flexure nor shear clearly governs"

    def _remarks(self) -> Iterator[str]:
        if "given_survival" in self._extras:
            yield self._given_survival()
        if "convergence" in self.result:
            yield estimation.precision_remark(self.result)
        samples = self.result["samples"] if self._counted else None
        yield span.where_failures_begin(self.result["governing"], samples, self._years[-1])
        if not self._checks_shear:
            yield member_basis.SHEAR_UNCHECKED
        if self._member.life_years:
            yield f"The service life is interpolated within the step from year {self._member.life_span()}."

    def _given_survival(self) -> str:
        verdict = self._extras["given_survival"].verdict("the member", self.result["samples"], self.calendar)
        survived = given(self.result["extra_curves"]["survived_years"])
        return f"Given that it has survived to year {survived}, {verdict[0].lower()}{verdict[1:]}."

    def _extra_sections(self) -> Iterator[Section]:
        for name, reading in self._extras.items():
            if name == "given_survival":
                text = f"{self._given_survival()} The years still count from construction (Kenshel et al., eq 33)."
            else:
                text = (
                    "For comparison only: this takes each reported step as independent of the others (Kenshel et al., "
                    "eq 32). They share one resistance, so it overstates pf, and the more so the shorter the step."
                )
            # The first curve's service life is marked, and that of independent periods is not one to plan by.
            readings = [reading, self._member] if name == "given_survival" else [self._member, reading]
            draw = partial(curve_charts.draw_beta, readings=readings)
            chart = Chart(f"Reliability index: {reading.label.lower()}", "Beside the member's own.", draw)
            yield Section(reading.label, [text], [chart], [reading.key_years(f"{reading.label}, in key years", most=6)])

    def _lives(self) -> list[Table]:
        if self._target is None:
            return []
        return [service_lives([*self._failures, self._readings["initiation"]])]

    def _over_time(self) -> Section:
        paragraphs = [
            "Shading is the 95 % sampling interval, which narrows with more samples. "
            "It says nothing of errors in the inputs or the models."
        ]
        if self._checks_shear:
            paragraphs.append("The member fails when any part of it fails in flexure or in shear.")
        if any(None in reading.curve["beta"] for reading in self._failures):
            paragraphs.append(
                f"In a year {'' if self._counted else 'whose pf is withheld, or '}by which no sample has failed, "
                "or every one has, there is only a bound. "
                "A triangle marks it, and points to the side on which the value lies."
            )
        charts = [
            Chart(
                "Reliability index",
                "Higher is safer.",
                partial(curve_charts.draw_beta, readings=self._failures),
            ),
            Chart(
                "Probability of having failed",
                "On a logarithmic scale.",
                partial(curve_charts.draw_pf, readings=self._failures),
            ),
        ]
        table = self._member.key_years("The member in key years", most=11)
        return Section("Reliability over the years", paragraphs, charts, [table])

    def _service_life(self) -> list[Section]:
        if self._target is None:
            return []
        paragraphs = [
            f"Service life ends when the cumulative β falls to {given(self._target)}. It is interpolated linearly "
            "in pf within one time step, and its interval leaves that error out: a shorter step places it better.",
            "The start of corrosion is not a failure and does not limit the member's life here. "
            "It is read against the same target only for comparison.",
        ]
        return [Section("Service life", paragraphs, tables=self._lives())]

    def _onset_and_place(self) -> Section:
        governing = self.result["governing"]
        charts = [
            Chart(
                "Corrosion has started",
                f"In any bar{' or stirrup' if self._checks_shear else ''}, anywhere along the span.",
                partial(curve_charts.draw_probabilities, readings=[self._readings["initiation"]]),
            )
        ]
        paragraphs = []
        if len(governing["elements"]) == 1:
            places = "mid-span and in shear at the support" if self._checks_shear else "mid-span"
            paragraphs.append(
                f"The span is one element, checked in flexure at {places}. "
                "Set spatial.elements to see where along it failures begin."
            )
        elif governing["elements"][0]["share"] is not None:
            failures = counted(governing["failures"], "failure") if self._counted else "failures"
            caption = f"The {failures} by year {given(self._years[-1])}, among {len(governing['elements'])} elements."
            charts.append(
                Chart("Where failures begin", caption, partial(span.draw_shares, elements=governing["elements"]))
            )
        return Section("When and where damage begins", paragraphs, charts)

    def _remaining(self) -> list[Section]:
        if (remaining := self.result["remaining"]) is None:
            return []
        charts = [
            Chart(
                title,
                _change(band["mean"], unit, self._years[-1]),
                partial(curve_charts.draw_band, years=self._years, band=band, label=f"{quantity} ({unit})"),
            )
            for name, (title, quantity, unit) in _BANDS.items()
            if (band := remaining.get(name))
        ]
        paragraph = (
            "What is left in the element where there is least, without model error, "
            f"from {counted(remaining['samples'], 'sample')}, failed or not. "
            "The band is the scatter between members, not a sampling interval."
        )
        return [Section("Steel and capacity left", [paragraph], charts)]


def _change(means: list[float], unit: str, horizon_years: float) -> str:
    first, last = (f"{mean:,.0f}" if mean >= 100 else f"{mean:.3g}" for mean in (means[0], means[-1]))
    return f"The mean is {first} {unit} at year 0 and {last} {unit} at year {given(horizon_years)}."


PRESENTER = ReliabilityPresenter
