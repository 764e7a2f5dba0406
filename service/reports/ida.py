"""The result of an `ida` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial

from models.schema.findings import Json
from service.reports import ida_charts
from service.reports.basis import CARRILLO, OWN, STANDARD, Basis, Model
from service.reports.dating import AGE_AXIS, UNDATED, Calendar
from service.reports.deterioration_basis import deterioration
from service.reports.numerals import NONE, counted, fixed, given, percent, significant
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Summary, Table, Trace
from service.reports.seismic_assessment import AssessmentReading, assessment_basis, fits_table

_COLLAPSED = {"stable": 0, "collapsed": 1, "not_converged": None}
_RESTATED = "checked against restatements of it only"
_FRAME = Basis(
    [
        "The frame is plane and regular, with rigid floors and fixed feet.",
        "Every input is at its mean, and corrosion is the same in all members of one section.",
        "Shear and joint failure, loss of bond, infill, vertical motion and the soil are not modelled.",
    ],
    [
        Model("Hinge rotations", "Regressions on tests of columns", f"Haselton et al. (2016), {_RESTATED}"),
        Model("Stiffness", "A share of the gross section's, by axial load", "ASCE 41, not checked against it"),
        Model("Cracked cover", "It weakens as rust swells", f"Coronelli & Gambarova (2004), {_RESTATED}"),
        Model("Corroded hinges", "The plastic rotation falls with the share of the bars lost", OWN),
        Model("Time history", "Peak-oriented hinges, P-Δ, Rayleigh damping and Newmark's method", STANDARD),
        Model("Capacity", "Records scaled up to collapse", f"Vamvatsikos & Cornell (2002), as in {CARRILLO}"),
    ],
)


class IdaPresenter(Presenter):
    subject = "Incremental dynamic analysis"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._ages, self._curves = result["ages"], result["curves"]
        self._fits = [age["fit"] for age in self._ages if age["fit"]]
        assessment = result.get("assessment")
        self._assessment = AssessmentReading(assessment, self._fits, calendar) if assessment else None

    def summary(self) -> Summary:
        tables = [fits_table(self._fits), *(self._assessment.tables() if self._assessment else [])]
        answer = self._assessment.verdict() if self._assessment else self._capacities()
        return Summary(answer, list(self._remarks()), tables)

    def sections(self) -> list[Section]:
        assessed = self._assessment.sections() if self._assessment else []
        return [self._ida_curves(), self._capacity(), *assessed, self._frame(), self._records()]

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        assessed = assessment_basis(result["assessment"]) if result.get("assessment") else Basis()
        return deterioration(request) + _FRAME + assessed

    def columns(self) -> dict[str, Column]:
        """A row for each run, in the form of an `ida_table` upload."""

        def column(field: str) -> list[float | str | None]:
            return [value for curve in self._curves for value in curve[field]]

        def repeated(field: str) -> Column:
            return [curve[field] for curve in self._curves for _ in curve["statuses"]]

        return {
            "age_years": repeated("age_years"),
            "record": repeated("record"),
            "sa_g": column("intensities_g"),
            "drift": column("drifts"),
            "collapsed": [_COLLAPSED[str(status)] for status in column("statuses")],
            "status": column("statuses"),
            "storey": column("storeys"),
        }

    def comparison(self) -> Comparison:
        last, field = self._ages[-1]["fit"] or {}, "median_capacity_intensity_g"
        headlines = [
            Headline(field, "Sa at capacity, last age (g)", last.get(field)),
            Headline("median_capacity", "Drift capacity, last age", last.get("median_capacity")),
            Headline("period_s", "Period of Sa (s)", self.result["period_s"]),
        ]
        if self._assessment:
            headlines.insert(0, self._assessment.comparison().headlines[0])
        elif self.request.get("assessment"):
            headlines.insert(0, Headline("confidence_factor", "Confidence factor", None))
        ages, values = ([fit[name] for fit in self._fits] for name in ("age_years", field))
        trace = Trace("Intensity at capacity", AGE_AXIS, "Median Sa (g)", ages, values)
        return Comparison(headlines, trace if len(ages) > 1 else None)

    def _capacities(self) -> str:
        if not self._fits:
            return "Too few records gave a stable run for a capacity to be found."

        def capacity(fit: Json) -> str:
            age = fit["age_years"]
            drift, intensity = significant(fit["median_capacity"]), significant(fit["median_capacity_intensity_g"])
            return f"{drift} at Sa = {intensity} g at age {given(age)}{self.calendar.aside(age)}"

        shown = self._fits[:1] + self._fits[1:][-1:]
        return f"The median drift capacity is {', and '.join(map(capacity, shown))}."

    def _remarks(self) -> Iterator[str]:
        records = self.result["records"]
        if synthetic := sum(record["synthetic"] for record in records):
            share = "All" if synthetic == len(records) else f"{synthetic} of the"
            yield f"{share} {len(records)} records are synthetic, not earthquakes."
        if self._assessment:
            yield from self._assessment.remarks()
            yield self._capacities()
        if storeys := sorted({age["critical_storey"] for age in self._ages if age["critical_storey"]}):
            yield f"The critical storey is number {' or '.join(map(str, storeys))}, counted from the ground."
        yield f"Sa is the 5 % damped spectral acceleration at {significant(self.result['period_s'])} s, at every age."

    def _ida_curves(self) -> Section:
        ends, charts = ida_charts.limits(self._curves), []
        for age in self._ages:
            curves = [curve for curve in self._curves if curve["age_years"] == age["age_years"]]
            collapsed = sum(curve["ending"] == "collapsed" for curve in curves)
            draw = partial(ida_charts.draw_curves, curves=curves, fit=age["fit"], ends=ends)
            caption = f"{collapsed} of {counted(len(curves), 'record')} were traced to collapse."
            charts.append(Chart(f"Age {given(age['age_years'])}", caption, draw))
        rule = self.result["capacity_rule"]
        limits = ["its last stable run"]
        if rule["slope_ratio"]:
            limits.append(f"sooner where it flattens for good to {percent(rule['slope_ratio'])} of its first slope")
        if rule["drift_limit"]:
            limits.append(f"sooner at a drift of {given(rule['drift_limit'])}")
        paragraph = (
            f"Each line is one record, scaled up until the frame collapses: {self.result['time_histories']:,} time "
            f"histories in all. A curve's capacity is {', or '.join(limits)}."
        )
        return Section("IDA curves", [paragraph], charts)

    def _capacity(self) -> Section:
        draw = partial(ida_charts.draw_by_age, curves=self._curves, fits=self._fits)
        charts = [
            Chart("Drift capacity", "The peak storey drift.", partial(draw, field="capacity", label="Drift")),
            Chart(
                "Intensity at capacity",
                "The shaking that brings the frame to it.",
                partial(draw, field="capacity_intensity_g", label="Sa (g)"),
            ),
            Chart(
                "Where the frame drifts", "In the last stable runs.", partial(ida_charts.draw_storeys, ages=self._ages)
            ),
        ]
        exponents = [
            f"Median demand grows as Sa to the power {significant(fit['demand_exponent'])}." for fit in self._fits
        ]
        return Section("Capacity by age", exponents[:1], charts, [fits_table(self._fits)])

    def _frame(self) -> Section:
        events = {
            "degradation_start_year": "the first steel starts to corrode",
            "bar_initiation_year": "the main bars start",
            "cracking_year": "the cover cracks",
        }
        years = [
            f"{event} in year {fixed(self.result[name], 1)}"
            for name, event in events.items()
            if self.result[name] is not None
        ]
        paragraph = f"With every input at its mean, {', '.join(years)}." if years else "No steel corrodes."
        shares = ("bar_area_share", "hoop_area_share", "cover_strength_share")
        rows = [
            [
                given(age["age_years"]),
                significant(age["periods_s"][0]),
                *(percent(min(section[name] for section in age["sections"])) for name in shares),
                str(age["critical_storey"] or NONE),
            ]
            for age in self._ages
        ]
        headings = ["Age (years)", "First period (s)", "Bars left", "Hoops left", "Cover strength", "Critical storey"]
        return Section(
            "The frame as it ages", [paragraph], tables=[Table("The worst section", headings, rows), self._hinges()]
        )

    def _hinges(self) -> Table:
        first, last = self._ages[0], self._ages[-1]

        def change(early: Json, late: Json, field: str) -> str:
            return " → ".join(dict.fromkeys(significant(section[field]) for section in (early, late)))

        fields = {
            "hogging_moment_knm": "Hogging (kN·m)",
            "sagging_moment_knm": "Sagging (kN·m)",
            "stiffness_ratio": "EI/EI gross",
            "plastic_rotation": "Plastic rotation",
        }
        rows = [
            [
                f"Storey {early['storey']} {early['member'].replace('_', ' ')}",
                fixed(early["axial_load_kn"], 0),
                *(change(early, late, field) for field in fields),
            ]
            for early, late in zip(first["sections"], last["sections"], strict=True)
        ]
        ages = " → ".join(dict.fromkeys(given(age["age_years"]) for age in (first, last)))
        return Table(f"Hinges at age {ages}", ["Member", "Axial (kN)", *fields.values()], rows)

    def _records(self) -> Section:
        rows = [
            [
                each["name"],
                each["title"] or NONE,
                *(significant(each[name]) for name in ("duration_s", "pga_g", "sa_g")),
            ]
            for each in self.result["records"]
        ]
        return Section(
            "Records", tables=[Table("Before scaling", ["Name", "Title", "Length (s)", "PGA (g)", "Sa (g)"], rows)]
        )


PRESENTER = IdaPresenter
