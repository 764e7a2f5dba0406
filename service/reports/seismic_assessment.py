"""A seismic assessment in words, tables and charts, for the `seismic` and `ida` kinds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from models.schema.findings import Json
from service.reports import seismic_charts
from service.reports.basis import CARRILLO, Basis, Model
from service.reports.dating import AGE_AXIS, Calendar
from service.reports.numerals import NONE, counted, fixed, given, probability, significant
from service.reports.presenter import Chart, Comparison, Headline, Section, Table, Trace

CONFIDENCE = ("confidence_factor", "relative_confidence_factor", "confidence_level")


def fits_table(fits: Sequence[Json]) -> Table:
    fields = {
        "median_capacity": "Median capacity",
        "capacity_dispersion": "Its dispersion",
        "median_capacity_intensity_g": "Reached at Sa (g)",
        "demand_coefficient": "Demand at 1 g",
        "demand_dispersion": "Its dispersion",
    }
    rows = [[given(fit["age_years"]), *(significant(fit[name]) for name in fields)] for fit in fits]
    return Table(
        "Capacity and demand by age", ["Age (years)", *fields.values()], rows, [fit["age_years"] for fit in fits]
    )


def assessment_basis(assessment: Json) -> Basis:
    assumptions = [
        "The hazard stays the same over the years, and earthquakes leave no damage behind.",
        "Capacity and demand are lognormal, and their medians follow straight lines once degradation starts.",
    ]
    models = [
        Model("Hazard and demand", "Power laws of the intensity", f"Cornell et al. (2002), as in {CARRILLO}"),
        Model("Failures and confidence", "The closed form, extended to a structure that changes with age", CARRILLO),
    ]
    period = (
        f"The tolerated rate of {given(assessment['tolerated_annual_rate'])} is annual. Over several years it is "
        "compared with the mean annual rate in them, which a late year's own rate may exceed."
    )
    return Basis(assumptions, models, [period])


@dataclass(frozen=True)
class AssessmentReading:
    assessment: Json
    fits: Sequence[Json]
    calendar: Calendar

    def verdict(self) -> str:
        """The annual rate comes first: a mean since construction can be tolerable long after that rate is not."""
        years, factors = self.assessment["years"], self.assessment["at_age"]["confidence_factor"]
        tolerated = f"the tolerated {given(self.assessment['tolerated_annual_rate'])}"
        year = next((year for year, factor in zip(years, factors, strict=True) if factor < 1), None)
        if year is None:
            annual = f"stays within {tolerated} up to year {given(years[-1])}{self.calendar.aside(years[-1])}"
        elif year:
            annual = f"has passed {tolerated} by year {given(year)}{self.calendar.aside(year)}"
        else:
            annual = f"is above {tolerated} from the start"
        factor = self.assessment["since_construction"]["confidence_factor"][-1]
        mean = f"its mean over the first {counted(years[-1], 'year')} is {'within' if factor >= 1 else 'above'} that, "
        mean = f"; {mean}" if years[-1] else ", "
        return f"The annual rate of failure {annual}{mean}with a confidence factor of {_factor(factor)}."

    def remarks(self) -> Iterator[str]:
        years = self.assessment["years"]
        if years[-1]:
            relative = _factor(self.assessment["since_construction"]["relative_confidence_factor"][-1])
            yield f"The confidence factor over those years is {relative} of the new structure's."
        if (direct := self.assessment["since_construction"]["direct_expected_failures"][-1]) and years[-1]:
            closed = self.assessment["since_construction"]["expected_failures"][-1]
            yield (
                f"The hazard curve itself gives {significant(direct)} expected failures by year {given(years[-1])}, "
                f"where the power law fitted to it gives {significant(closed)}."
            )
        if ratios := [
            each["annual_rate_by_intensity"] / each["annual_rate"] for each in self.assessment["rate_checks"]
        ]:
            span = " to ".join(dict.fromkeys(significant(ratio, 2) for ratio in (min(ratios), max(ratios))))
            yield f"Read straight from the intensities at capacity, the rate of failure is {span} times as high."
        yield "A confidence factor of 1 meets the target on average; the confidence level is the chance that it is met."

    def tables(self) -> list[Table]:
        if not (intervals := self.assessment["intervals"]):
            return []
        direct = bool(self.assessment["hazard"].get("fit"))
        headings = ["Years", "Failures η", *["η, direct"] * direct, "Ω (years)", "φ", "γ", "λ", "λ/λ new", "Confidence"]
        rows = [
            [
                given(each["start_year"]) + f" to {given(each['start_year'] + each['years'])}" * bool(each["years"]),
                *map(significant, [each["expected_failures"], *[each["direct_expected_failures"]] * direct]),
                *(significant(each[name]) for name in ("correction_years", "capacity_factor", "demand_factor")),
                *(_factor(each[name]) for name in CONFIDENCE[:2]),
                NONE if each["confidence_level"] is None else probability(each["confidence_level"]),
            ]
            for each in intervals
        ]
        return [Table("The intervals", headings, rows)]

    def sections(self) -> list[Section]:
        return [self._confidence(), self._failures(), self._laws()]

    def comparison(self) -> Comparison:
        curves = self.assessment["since_construction"]
        figures: dict[str, tuple[str, Callable[[float], str]]] = {
            "confidence_factor": ("Confidence factor", _factor),
            "relative_confidence_factor": ("Relative to new", _factor),
            "expected_failures": ("Expected failures", significant),
            "confidence_level": ("Confidence level", probability),
        }
        headlines = [
            Headline(name, label, last := curves[name][-1], None if last is None else text(last))
            for name, (label, text) in figures.items()
        ]
        trace = Trace(
            "Confidence factor since construction",
            AGE_AXIS,
            "Confidence factor λ",
            self.assessment["years"],
            curves["confidence_factor"],
            level=("Target", 1.0),
        )
        return Comparison(headlines, trace)

    def _confidence(self) -> Section:
        draw = partial(seismic_charts.draw_confidence, assessment=self.assessment)
        charts = [
            Chart(
                "Confidence factor",
                "Factored capacity over factored demand. Higher is safer.",
                partial(draw, field="confidence_factor", label="Confidence factor λ", level=1.0),
            ),
            Chart(
                "Relative to the new structure",
                f"The new structure's is {_factor(self.assessment['new_confidence_factor'])}.",
                partial(draw, field="relative_confidence_factor", label="λ over λ when new"),
            ),
        ]
        if None not in self.assessment["at_age"]["confidence_level"]:
            caption = "The probability, given the epistemic dispersions, that the true rate is tolerable."
            charts.append(
                Chart("Confidence level", caption, partial(draw, field="confidence_level", label="Confidence"))
            )
        paragraph = (
            "“Since new” judges the whole time from construction to each year. “At that age” judges the structure "
            "as it then stands, which is what matters to one that has survived so far."
        )
        symbols = (
            "In the table, η is the expected number of failures, Ω the correction factor, φ and γ the factors on "
            "capacity and demand, and λ the confidence factor."
        )
        return Section("Confidence", [paragraph, *[symbols] * bool(self.tables())], charts, self.tables())

    def _failures(self) -> Section:
        hazard = self.assessment["hazard"]
        charts = [
            Chart(
                "Expected failures",
                "Since construction.",
                partial(seismic_charts.draw_failures, assessment=self.assessment),
            ),
            Chart(
                "Correction factor",
                "The years at the new structure's rate that would give as many failures.",
                partial(seismic_charts.draw_correction, assessment=self.assessment),
            ),
        ]
        paragraph = f"The hazard is k y^(−r), with k = {significant(hazard['k'])} and r = {significant(hazard['r'])}"
        if fit := hazard.get("fit"):
            paragraph += (
                f", fitted from {significant(fit['from_intensity_g'])} to {significant(fit['to_intensity_g'])} g"
            )
            caption = f"The intensity of interest is {significant(fit['intensity_g'])} g."
            charts.append(Chart("Hazard", caption, partial(seismic_charts.draw_hazard, hazard=hazard)))
        return Section("Failures", [f"{paragraph}."], charts)

    def _laws(self) -> Section:
        draw = partial(seismic_charts.draw_law, assessment=self.assessment, fits=self.fits)
        start = self.assessment["degradation_start_year"]
        charts = [
            Chart(
                "Median capacity",
                "Degradation never starts." if start is None else f"Degradation starts in year {fixed(start, 1)}.",
                partial(draw, field="median_capacity", label="Median capacity"),
            ),
            Chart(
                "Median demand",
                f"It grows as the intensity to the power {significant(self.assessment['demand_exponent'])}.",
                partial(draw, field="demand_coefficient", label="Demand at an intensity of 1"),
            ),
        ]
        return Section("Capacity and demand over the years", charts=charts)


def _factor(value: float) -> str:
    """Never rounded on to the other side of 1."""
    return fixed(value, 2, marks=() if abs(value - 1) < 1e-9 else (1,)) if 0.1 <= value < 1000 else significant(value)
