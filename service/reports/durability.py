"""The result of a `durability` analysis, for people and spreadsheets."""

from collections.abc import Iterator
from functools import partial

from models.schema.findings import Json
from service.reports import cracking_remarks, curve_charts, durability_charts
from service.reports.basis import Basis
from service.reports.curve_comparison import curve_comparison
from service.reports.curves import curve_columns, service_lives
from service.reports.dating import AGE_AXIS, UNDATED, Calendar
from service.reports.deterioration_basis import BOND, deterioration
from service.reports.durability_events import STATES, events_of
from service.reports.numerals import fixed, given, probability
from service.reports.presenter import (
    Chart,
    Column,
    Comparison,
    Headline,
    Presenter,
    Section,
    Summary,
    Table,
    Trace,
    key_steps,
)
from service.reports.probability_basis import sampling

_QUANTILES = {"p05": "5 %", "p10": "10 %", "median": "Median", "p90": "90 %", "p95": "95 %"}
_MOST_CURVES = 6


class DurabilityPresenter(Presenter):
    subject = "Durability"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._years, self._target = result["years"], result["target_beta"]
        self._exact = result["samples"] is None
        self._events = events_of(result)
        states = result["condition_states"]
        # The events that part the condition states; the last of them is the one that the answer is about.
        self._stages = self._events[: len(states) - 1]
        self._losses = self._events[len(self._events) - len(result.get("bond_loss_limits", [])) :]
        labels = ("Sound", "Corroding", "Cracked", f"Over {given(result.get('crack_width_limits_mm', [0])[0])} mm")
        self._states = {label: states[name] for name, label in zip(STATES, labels, strict=True) if name in states}

    def summary(self) -> Summary:
        answer, remarks = self._medians(), list(self._remarks())
        if self._target is not None and not self._exact:
            main = self._stages[-1]
            verdict = main.reading.verdict(f"reliability against {main.noun}", self.result["samples"], self.calendar)
            answer, remarks = f"{verdict}.", [*self._sooner(), answer, *remarks]
        tables = [self._times()] if self._exact else [self._times(), *self._lives(), self._states_table(most=6)]
        return Summary(answer, remarks, tables)

    def sections(self) -> list[Section]:
        if self._exact:
            caption = "A pale bar runs past the horizon."
            chart = Chart(
                "Years until each event", caption, partial(durability_charts.draw_timeline, events=self._events)
            )
            return [Section("When damage comes", charts=[chart], tables=[self._times()])]
        return [self._over_time(), self._condition(), *self._service_life()]

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        spot = Basis(
            ["The result is for one spot of the surface. A whole structure shows its first damage sooner."],
            [BOND] * bool(request.get("bond_loss_limits")),
        )
        return deterioration(request, with_pits=False) + spot + sampling(request, result)

    def columns(self) -> dict[str, Column]:
        rows, states = len(self._years), self.result["condition_states"]
        columns: dict[str, Column] = {"year": self._years}
        columns |= {f"{name}_share": states.get(name, [None] * rows) for name in STATES}
        for name in ("initiation", "cracking"):
            columns |= curve_columns(name, self.result["limit_states"].get(name), rows)
        for event in self._events[2:]:
            columns |= curve_columns(event.column, event.reading.curve, rows)
        return columns

    def comparison(self) -> Comparison:
        names = ("initiation", "cracking", "crack_width")
        medians = [
            Headline(f"median_{name}_years", f"Median years to {noun}", event.time["median"], event.years())
            for name, noun, event in zip(
                names, ("corrosion", "cracking", "the crack width"), self._stages, strict=False
            )
        ][::-1]
        main = self._stages[-1].reading
        band = main.curve["pf_lower"], main.curve["pf_upper"]
        trace = Trace(main.label, AGE_AXIS, "Probability", self._years, main.curve["pf"], band)
        of_curve = [item for item in curve_comparison(main).headlines if "beta" not in item.column]
        # A sweep may mix exact and sampled cases, which must have the same columns.
        return Comparison([*of_curve[:-1], *medians, of_curve[-1]], None if self._exact else trace)

    def _medians(self) -> str:
        *earlier, last = (event.when(self.calendar) for event in [*self._stages, *self._losses[:1]])
        listed = f"{', '.join(earlier)} and {last}" if earlier else last
        return f"{'The inputs give' if self._exact else 'The median outcome is'} {listed}."

    def _sooner(self) -> Iterator[str]:
        """The further limits that end the service life before the one that the answer is about."""
        main = self._stages[-1].reading.curve["service_life_years"]
        for event in self._events[len(self._stages) :]:
            if (life := event.reading.life_years) is not None and (main is None or life < main):
                when = self.calendar.after(life, event.reading.life())
                yield f"Reliability against {event.noun} falls below it sooner, {when}."

    def _remarks(self) -> Iterator[str]:
        yield "All times are counted from construction, and assume no repair."
        if self._exact:
            yield "No input is random, so the times are exact for these values and say nothing of their scatter."
        if len(self._stages) == 1:
            yield "Cracking is not worked out, because the request has no cracking model."
        elif self.request["cracking"]["model"] == "liu_weyers":
            yield cracking_remarks.LIU_WEYERS
        if "crack_width_limits_mm" in self.result:
            yield cracking_remarks.width_convention(self.request["cracking"])
        if self._losses:
            yield cracking_remarks.LOSS_REFERENCE
            yield cracking_remarks.unverified_bond(self.request)

    def _times(self) -> Table:
        if self._exact:
            return Table("Years until each event", ("Event", "Years"), [(e.label, e.years()) for e in self._events])
        rows = [
            (event.label, *map(event.years, _QUANTILES), probability(event.time["never_share"]), event.reading.pf(-1))
            for event in self._events
        ]
        headings = ("Event", *_QUANTILES.values(), "P(never)", f"P(by year {given(self._years[-1])})")
        return Table("Years until each event", headings, rows)

    def _lives(self) -> list[Table]:
        return [] if self._target is None else [service_lives([event.reading for event in self._events])]

    def _states_table(self, most: int) -> Table:
        steps = key_steps(len(self._years), most)
        rows = [
            (given(self._years[at]), *(fixed(100 * row[at], 1, marks=(0, 100)) for row in self._states.values()))
            for at in steps
        ]
        return Table(
            "Expected share of the surface (%)", ("Year", *self._states), rows, [self._years[at] for at in steps]
        )

    def _over_time(self) -> Section:
        groups = {"Probability that it has happened": self._events}
        if len(self._events) > _MOST_CURVES:
            first_loss = len(self._events) - len(self._losses)
            groups = {"Corrosion and cracks": self._events[:first_loss], "Loss of bond": self._losses}
        charts = [
            Chart(title, "At any one spot, by each year.", partial(durability_charts.draw_events, events=events))
            for title, events in groups.items()
            if events
        ]
        paragraphs = [
            "Shading is the 95 % sampling interval, often too narrow to see. "
            "It says nothing of errors in the inputs or the models.",
            "The table gives the years by which each share of the samples has got there, past the horizon too. "
            "Those that never do are counted among the latest.",
        ]
        return Section("When damage comes", paragraphs, charts, [self._times()])

    def _condition(self) -> Section:
        draw = partial(durability_charts.draw_states, years=self._years, states=self._states)
        paragraph = (
            "The expected share of a surface whose every spot has these inputs' distributions. One structure may "
            "lie far from it, if its uncertainty is the same all over and does not vary from spot to spot."
        )
        chart = Chart("Condition of the surface", "The worst state is at the bottom.", draw)
        return Section("Condition states", [paragraph], [chart], [self._states_table(most=11)])

    def _service_life(self) -> list[Section]:
        if self._target is None:
            return []
        readings = [event.reading for event in reversed(self._stages)]
        chart = Chart("Reliability index", "Higher is safer.", partial(curve_charts.draw_beta, readings=readings))
        paragraph = (
            f"Each event is read against the one cumulative target, β = {given(self._target)}. "
            "The year is interpolated linearly in pf within one time step, and its interval leaves that error out: "
            "a shorter step places it better."
        )
        return [Section("Service life", [paragraph], [chart], self._lives())]


PRESENTER = DurabilityPresenter
