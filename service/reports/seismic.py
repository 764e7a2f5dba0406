"""The result of a `seismic` analysis, for people and spreadsheets."""

from models.schema.findings import Json
from service.reports.basis import Basis
from service.reports.dating import UNDATED, Calendar
from service.reports.numerals import counted
from service.reports.presenter import Column, Comparison, Presenter, Section, Summary, Table
from service.reports.seismic_assessment import CONFIDENCE, AssessmentReading, assessment_basis, fits_table

_COLUMNS = {
    "since_construction": ("expected_failures", "correction_years", *CONFIDENCE, "direct_expected_failures"),
    "at_age": (
        *("annual_rate", *CONFIDENCE, "direct_annual_rate"),
        *("median_capacity", "demand_coefficient", "capacity_factor", "demand_factor"),
    ),
}


class SeismicPresenter(Presenter):
    subject = "Seismic reliability"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._reading = AssessmentReading(result, result.get("ages") or [], calendar)

    def summary(self) -> Summary:
        remarks = list(self._reading.remarks())
        if synthetic := self.result.get("synthetic_records"):
            remarks.insert(0, f"Capacity and demand rest on {counted(synthetic, 'synthetic record')}.")
        return Summary(self._reading.verdict(), remarks, [*self._reading.tables(), *self._fits()])

    def sections(self) -> list[Section]:
        return [*self._reading.sections(), *(Section("The IDA curves", tables=[table]) for table in self._fits())]

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        return assessment_basis(result)

    def columns(self) -> dict[str, Column]:
        curves = {f"{group}_{name}": self.result[group][name] for group, names in _COLUMNS.items() for name in names}
        return {"year": self.result["years"], **curves}

    def comparison(self) -> Comparison:
        return self._reading.comparison()

    def _fits(self) -> list[Table]:
        return [fits_table(self._reading.fits)] if self._reading.fits else []


PRESENTER = SeismicPresenter
