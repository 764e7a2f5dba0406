"""The result of a `sweep`, for people and spreadsheets."""

import json
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from models.analyses.parts.places import NoSuchPlace, objects_in, with_value
from models.schema.findings import Json
from service.reports import sweep_charts
from service.reports.basis import Basis, joined
from service.reports.dating import UNDATED, Calendar
from service.reports.kinds import basis_for
from service.reports.labels import capitalised
from service.reports.numerals import NONE, between, counted, significant
from service.reports.presenter import Chart, Column, Headline, Presenter, Section, Summary, Table
from service.reports.sweep_cases import Case, cases_of, swept_inputs

_LONGEST_PAIRED_NAME = 44
_MOST_TERMINAL_ROWS = 40
_MOST_TERMINAL_HEADLINES = 2


class SweepPresenter(Presenter):
    subject = "Comparison of cases"

    def __init__(self, request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        self._swept = swept_inputs(request)
        self._cases = list(cases_of(result, self._swept, calendar))
        self._labels = {column: item.label for case in self._cases for column, item in case.headlines.items()}

    def summary(self) -> Summary:
        columns = list(dict.fromkeys([*self._labels][:1] + ([self._main] if self._main else []) + [*self._labels]))
        table = self._table(self._cases[:_MOST_TERMINAL_ROWS], columns[:_MOST_TERMINAL_HEADLINES], intervals=False)
        return Summary(self._answer(), list(self._remarks()), [table])

    def sections(self) -> list[Section]:
        table = self._table(self._cases, list(self._labels), intervals=True)
        sections = [Section(f"The cases compared: {self._subject}", charts=list(self._charts()), tables=[table])]
        if len(self._cases) <= sweep_charts.MOST_NAMED:
            answers = [f"{case.number}: {case.name}. {case.presenter.summary().answer}" for case in self._cases]
            sections.append(Section("Each case's own answer", answers))
        return sections

    @staticmethod
    def basis(request: Json, result: Json) -> Basis:
        """What holds for only some of the cases says so."""
        each = [basis_for(case["request"], case["result"]) for case in result["cases"]]
        every = joined(each)

        def marked(text: str, holds: Iterable[bool]) -> str:
            return text if all(holds) else f"In some cases: {text}"

        return Basis(
            [marked(text, (text in own.assumptions for own in each)) for text in every.assumptions],
            [replace(item, law=marked(item.law, (item in own.models for own in each))) for item in every.models],
            [marked(text, (text in own.periods for own in each)) for text in every.periods],
        )

    def columns(self) -> dict[str, Column]:
        """Each case's own table in turn, after columns that say which case it is and give its headlines."""
        own = [case.presenter.columns() for case in self._cases]
        columns: dict[str, list[Any]] = {}
        heights = [max([1, *map(len, table.values())]) for table in own]
        leading = [self._leading_cells(case) for case in self._cases]
        for name in dict.fromkeys(name for cells in leading for name in cells):
            columns[name] = [cells.get(name) for cells, rows in zip(leading, heights, strict=True) for _ in range(rows)]
        for name in dict.fromkeys(name for table in own for name in table):
            pieces = (table.get(name) or [None] * rows for table, rows in zip(own, heights, strict=True))
            columns[name] = [cell for piece in pieces for cell in piece]
        return dict(columns)

    def inputs(self) -> Json:
        inputs: Json = self.request["base"]
        for swept in self._swept:
            # A place inside another swept value is covered by that one's row.
            with suppress(NoSuchPlace):
                inputs = with_value(inputs, swept.pointer, f"(swept: {' | '.join(swept.texts)})")
        return inputs

    @property
    def _subject(self) -> str:
        subject = self._cases[0].presenter.subject
        return subject[:1].lower() + subject[1:]

    @cached_property
    def _main(self) -> str | None:
        """The headline to rank by: the first that differs, and if possible one that every case has as a number."""
        numbers = {column: list(self._numbers(column).values()) for column in self._labels}
        # Judged as shown, since a solver's rounding is no difference to rank by.
        shown = {
            column: {_text(self._cases[at].headlines[column]) for at in self._numbers(column)} for column in numbers
        }
        differing = [column for column, values in numbers.items() if len(set(values)) > 1 and len(shown[column]) > 1]
        complete = [column for column in differing if len(numbers[column]) == len(self._cases)]
        return next(iter(complete or differing), None)

    @cached_property
    def _extremes(self) -> list[Case]:
        """The cases with the highest and the lowest main headline."""
        if self._main is None:
            return []
        numbers = self._numbers(self._main)
        return [self._cases[pick(numbers, key=numbers.__getitem__)] for pick in (max, min)]

    def _numbers(self, column: str) -> dict[int, float]:
        headlines = (case.headlines.get(column) for case in self._cases)
        return {at: item.value for at, item in enumerate(headlines) if item and isinstance(item.value, int | float)}

    def _answer(self) -> str:
        count = len(self._cases)
        if count == 1:
            return f"The sweep has one case ({self._cases[0].name}). {self._cases[0].presenter.summary().answer}"
        if self._main is None:
            texts = {tuple(map(_text, case.headlines.values())) for case in self._cases}
            if len(texts) > 1:
                return f"The {count:,} cases have no number in common to be ranked by; the table gives each."
            return f"The {count:,} cases do not differ in any of the figures compared, to the digits shown."
        # A unit in brackets at the label's end reads better after the numbers.
        label, _, unit = self._labels[self._main].partition(" (")
        unit = unit.removesuffix(")")
        high, low = (f"{self._standing(case, self._main)} {unit}".strip() for case in self._extremes)
        known = len(self._numbers(self._main))
        among = f"Of the {count:,} cases" if known == count else f"Of the {known:,} in {count:,} cases with a number"
        label = label[0].lower() + label[1:] if label[1:2].islower() else label
        return f"{among}, {label} is highest in {high}, and lowest in {low}."

    def _standing(self, case: Case, column: str) -> str:
        ties = list(self._numbers(column).values()).count(self._numbers(column)[case.number - 1]) - 1
        others = f" and {counted(ties, 'other')}" if ties else ""
        return f"case {case.number} ({case.name}){others}, at {_text(case.headlines[column])}"

    def _remarks(self) -> Iterator[str]:
        if any("fuzzy" in case["result"] for case in self.result["cases"]):
            yield (
                "Figures that name no level α are at the peak of the fuzzy inputs, and so are not the worst case. "
                "Each case's bands are in the CSV and the result."
            )
        if len(self._cases) > _MOST_TERMINAL_ROWS:
            yield f"All {len(self._cases):,} cases are in the report's table and in the CSV."
        if self._main is not None:
            high, low = (case.headlines[self._main].interval for case in self._extremes)
            if high and low and (high[0] is None or low[1] is None or high[0] <= low[1]):
                yield "The intervals of even those two cases overlap, so sampling alone might give this order."
        parts = (part for case in self.result["cases"] for _, part in objects_in(case["request"]))
        if any(part.get("target_cov") for part in parts):
            yield "A method that runs to a precision finds its own samples, so the cases' errors need not go together."
        elif self.result["seed"] is not None:
            yield (
                "Every case uses the same random numbers, so the cases' sampling errors tend to go together, "
                "and differences between them are usually surer than their separate intervals suggest."
            )
        elif self.result["samples"]:
            yield "The cases have different seeds, so each has a sampling error of its own."

    def _charts(self) -> Iterator[Chart]:
        few = len(self._cases) <= sweep_charts.MOST_NAMED
        if first := next((case.trace for case in self._cases if case.trace), None):
            traces = {case.number: case.trace for case in self._cases if case.trace}
            axes = first.x_label, first.y_label
            alike = [case for case in self._cases if (own := case.trace) and (own.x_label, own.y_label) == axes]
            drawn = [traces[case.number] for case in alike]
            notes = [f"{capitalised(counted(len(alike), 'case'))} of {len(self._cases):,}."] * (alike != self._cases)
            if len({trace.title for trace in drawn}) > 1:
                notes.append("Each case shows its own main curve, and these are not all of the same quantity.")
            if len(alike) > sweep_charts.MOST_DRAWN:
                notes.append(f"One case in {math.ceil(len(alike) / sweep_charts.MOST_DRAWN)} is drawn.")
            if first.band and len(alike) <= sweep_charts.MOST_SHADED:
                notes.append("Shading is each case's own interval.")
            if any(None in trace.y for trace in drawn):
                notes.append("A curve has a gap where there is no estimate.")
            draw = partial(sweep_charts.draw_traces, cases=alike, extremes=self._extremes)
            columns = 1 if few and max(len(case.name) for case in alike) > _LONGEST_PAIRED_NAME else 2
            height = 3.8 + 0.22 * (len(alike) if few else 4) / columns
            yield Chart(first.title, " ".join(notes), draw, wide=True, height_inches=height, legend_columns=columns)
        elif column := self._main or next((column for column in self._labels if self._numbers(column)), None):
            draw = partial(sweep_charts.draw_headline, cases=self._cases, column=column)
            height = 1 + 0.3 * len(self._cases) if few else 5
            yield Chart(self._labels[column], "Case by case.", draw, wide=True, height_inches=height)

    def _table(self, cases: list[Case], columns: list[str], intervals: bool) -> Table:
        bounded = self._main if intervals and self._main and self._extremes[0].headlines[self._main].interval else None
        headings = ["Case", *(capitalised(swept.label) for swept in self._swept)]
        for column in columns:
            headings += [self._labels[column], *(["95 % interval"] * (column == bounded))]
        rows = []
        for case in cases:
            row = [str(case.number), *(swept.texts[at] for swept, at in zip(self._swept, case.choices, strict=True))]
            for column in columns:
                headline = case.headlines.get(column)
                row += [_text(headline), *([_interval(headline)] if column == bounded else [])]
            rows.append(row)
        whole = len(cases) == len(self._cases)
        return Table("Every case" if whole else f"The first {len(cases)} cases", headings, rows)

    def _leading_cells(self, case: Case) -> Json:
        cells: Json = {"case": case.number}
        for item, choice in zip(self.request["vary"], case.choices, strict=True):
            value = item["values"][choice]
            cells[item["pointer"]] = json.dumps(value) if isinstance(value, dict | list | bool) else value
            if "labels" in item:
                cells[f"{item['pointer']} label"] = item["labels"][choice]
        for column, headline in case.headlines.items():
            cells[f"case_{column}"] = headline.value
            if headline.interval:
                cells[f"case_{column}_lower"], cells[f"case_{column}_upper"] = headline.interval
        return cells


def _text(headline: Headline | None) -> str:
    if headline is None or (headline.text is None and headline.value is None):
        return NONE
    if headline.text is not None:
        return headline.text
    return significant(headline.value) if isinstance(headline.value, float) else str(headline.value)


def _interval(headline: Headline | None) -> str:
    if headline and headline.interval_text:
        return headline.interval_text
    return between(*headline.interval) if headline and headline.interval else NONE


PRESENTER = SweepPresenter
