"""A result that evidence has updated: its kind's own presentation, with the forecast before and the observations."""

from bisect import bisect_left
from dataclasses import replace
from functools import partial

from models.schema.findings import Json
from service.reports import curve_charts, evidence_charts, evidence_tables
from service.reports.curves import CurveReading, curve_columns
from service.reports.dating import Calendar
from service.reports.durability_events import STATES
from service.reports.numerals import counted, given, probability
from service.reports.presenter import Chart, Column, Comparison, Presenter, Section, Summary, Table

_EVENTS = {"crack_width": "the crack width", "cracking": "cracking", "initiation": "corrosion"}
_CURVE_ENDINGS = tuple(curve_columns("", None, 0))
_WITHHELD = {
    "unexplained": "There is no forecast, because the model cannot explain the evidence.",
    "unresolved": "There is no forecast, because too few samples could be found that agree with the evidence.",
}
_TERMINAL_ROWS = 12


class UpdatedPresenter(Presenter):
    def __init__(self, of_kind: type[Presenter], request: Json, result: Json, calendar: Calendar) -> None:
        super().__init__(request, result, calendar)
        self.subject = f"{of_kind.subject}, updated by evidence"  # type: ignore[misc]
        self._evidence, self._years = result["evidence"], result["years"]
        self._withheld = _WITHHELD.get(self._evidence["status"])
        self._earlier = of_kind(request, _as_before(result), calendar)
        self._updated = None if self._withheld else of_kind(request, result, calendar)
        name = next(name for name in ("system", *_EVENTS) if name in result["limit_states"])
        self._is_member = name == "system"
        self._noun = "the member" if self._is_member else f"reliability against {_EVENTS[name]}"
        self._before, self._after = (
            CurveReading(label, part["limit_states"][name], self._years, result["target_beta"])
            for label, part in (("Before", self._evidence["before"]), ("After", result))
        )

    def summary(self) -> Summary:
        observed = evidence_tables.observations(self.request, self._evidence, most=_TERMINAL_ROWS)
        if self._updated is None:
            return Summary(self._withheld or "", [self._without()], [observed])
        own = self._updated.summary()
        answer = f"Given the evidence, {own.answer[0].lower()}{own.answer[1:]}"
        remarks = [self._without(), *self._survival(), self._worth(), *own.remarks]
        return replace(own, answer=answer, remarks=remarks, tables=[self._change(), observed, *own.tables])

    def sections(self) -> list[Section]:
        if self._updated is None:
            return [self._observations()]
        return [self._difference(), *self._updated.sections(), self._observations(), *self._inputs()]

    def columns(self) -> dict[str, Column]:
        rows, earlier = len(self._years), self._earlier.columns()
        blank: dict[str, Column] = {name: self._years if name == "year" else [None] * rows for name in earlier}
        seen: list[list[str]] = [[] for _ in self._years]
        for item in self.request["evidence"]:
            seen[min(bisect_left(self._years, item["year"]), rows - 1)].append(evidence_tables.in_words(item))
        return {
            **(blank if self._updated is None else self._updated.columns()),
            **{
                f"before_{name}": column
                for name, column in earlier.items()
                if name.endswith(_CURVE_ENDINGS) and not name.startswith(("given_survival", "independent_periods"))
            },
            "evidence_status": [self._evidence["status"]] * rows,
            "effective_sample_size": [self._evidence["effective_sample_size"]] * rows,
            "observations": ["; ".join(items) or None for items in seen],
        }

    def inputs(self) -> Json:
        """The evidence has a table of its own."""
        return {name: value for name, value in self._earlier.inputs().items() if name != "evidence"}

    def comparison(self) -> Comparison:
        if self._updated is not None:
            return self._updated.comparison()
        earlier, gaps = self._earlier.comparison(), [None] * len(self._years)
        headlines = [
            replace(
                item,
                value=None,
                text="withheld",
                interval=item.interval and (None, None),
                interval_text=item.interval_text and "withheld",
            )
            for item in earlier.headlines
        ]
        return Comparison(headlines, earlier.trace and replace(earlier.trace, y=gaps, band=None))

    def _without(self) -> str:
        verdict = self._before.verdict(self._noun, self.result["samples"], self.calendar)
        doubt = " The evidence casts doubt on that, so do not rely on it." if self._withheld else ""
        return f"Without the evidence, {verdict[0].lower()}{verdict[1:]}.{doubt}"

    def _survival(self) -> list[str]:
        if (year := self._evidence.get("survived_years")) is None:
            return []
        step = next(step for step, reported in enumerate(self._years) if reported > year)
        text = f"What was survived until year {given(year)} has a pf of 0 until then, which is no margin of safety."
        if self._after.curve["pf"][step - 1] == 0 and (annual := self._after.curve["annual_pf"][step]):
            text += f" From then to year {given(self._years[step])} its pf is {probability(annual)} a year."
        return [text]

    def _worth(self) -> str:
        return (
            f"Updated by {counted(len(self._evidence['observations']), 'observation')}, the "
            f"{counted(self.result['samples'], 'sample')} have an effective sample size of "
            f"{self._evidence['effective_sample_size']:,.0f}. The intervals allow for that."
        )

    def _change(self) -> Table:
        horizon, lives = given(self._years[-1]), self.result["target_beta"] is not None
        rows = [
            (item.label, *((item.life(), item.life_interval()) * lives), item.beta(-1), item.pf(-1))
            for item in (self._before, self._after)
        ]
        headings = ("Forecast", *(("Life (years)", "95 % interval") * lives), f"β at {horizon}", f"pf at {horizon}")
        return Table("Before and after the evidence", headings, rows)

    def _difference(self) -> Section:
        readings, years = [self._after, self._before], sorted({item["year"] for item in self.request["evidence"]})
        pf = curve_charts.draw_pf if self._is_member else curve_charts.draw_probabilities
        charts = [
            Chart(title, caption, partial(evidence_charts.with_inspections, draw=draw, readings=readings, years=years))
            for title, caption, draw in (
                ("Reliability index, before and after", "Higher is safer.", curve_charts.draw_beta),
                ("Probability, before and after", "Shading is the 95 % sampling interval.", pf),
            )
        ]
        paragraph = f"These are for {self._noun}. The sections that follow show the forecast after updating."
        return Section("What the evidence changed", [paragraph], charts, [self._change()])

    def _observations(self) -> Section:
        paragraph = (
            "Before and after are the model's median and 90 % interval for the true value. The chance is that, before "
            "any evidence, of a reading so far out on either side, or of what was seen. Items count from 0."
        )
        charts = []
        if measured := evidence_tables.measured(self.request, self._evidence):
            draw = partial(evidence_charts.draw_shifts, rows=measured[: evidence_charts.MOST_ROWS])
            caption = "Each row is scaled to its own interval before."
            height = evidence_charts.height_inches(len(measured))
            charts.append(Chart("Readings beside the model", caption, draw, wide=True, height_inches=height))
        return Section(
            "Observations", [paragraph], charts, [evidence_tables.observations(self.request, self._evidence)]
        )

    def _inputs(self) -> list[Section]:
        if not self._evidence["inputs"]:
            return []
        paragraph = "The inputs that the readings depend on, most changed first: each one's median and 90 % interval."
        return [Section("What was learnt of the inputs", [paragraph], tables=[evidence_tables.inputs(self._evidence)])]


def _as_before(result: Json) -> Json:
    """In the shape of a result without evidence. What `before` does not hold is there but empty."""
    before = result["evidence"]["before"]
    states = STATES[: 1 + len(_EVENTS.keys() & before["limit_states"])]
    return {**result, **before, "condition_states": {name: [] for name in states}}
