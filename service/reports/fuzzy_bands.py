"""A result with fuzzy randomness: its own kind's presentation, which is of the peak, with the bands before it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from models.analyses.parts.fuzzy_numbers import fuzzy_numbers, with_values
from models.schema.findings import Json
from service.reports import fuzzy_charts
from service.reports.dating import UNDATED, Calendar
from service.reports.durability_events import events_of
from service.reports.fuzzy_inputs import inputs_table
from service.reports.labels import capitalised
from service.reports.numerals import DOWN, NEAREST, NONE, UP, counted, fixed, given, probability, significant
from service.reports.presenter import Chart, Column, Comparison, Headline, Presenter, Section, Summary, Table

_MOST_ROWS = 6


@dataclass(frozen=True)
class _Banded:
    column: str
    """The start of the curve's own CSV columns' names."""
    noun: str
    bands: Json


class BandedPresenter(Presenter):
    def __init__(self, of_kind: type[Presenter], request: Json, result: Json, calendar: Calendar = UNDATED) -> None:
        super().__init__(request, result, calendar)
        peaks = {pointer: number.peak for pointer, number in fuzzy_numbers(request).items()}
        self._peak = of_kind(with_values(request, peaks), result, calendar)
        self.subject = of_kind.subject  # type: ignore[misc]
        self._years, self._target, self._fuzzy = result["years"], result["target_beta"], result["fuzzy"]
        self._levels = self._fuzzy["alpha_levels"]
        self._curves, self._main = _curves(result)

    def summary(self) -> Summary:
        peak = self._peak.summary()
        at_peak = f"At the peak of the fuzzy inputs: {peak.answer}"
        reading = (
            "A band is the range over all inputs within their cuts at a level α, not a confidence interval. "
            "Figures that name no level are those at the peak."
        )
        return Summary(self._answer(), [at_peak, reading, *peak.remarks], [self._table(self._main), *peak.tables])

    def sections(self) -> list[Section]:
        paragraphs = [
            f"The bands come from {counted(self._fuzzy['runs'], 'run')} with one seed. An input stands at its ends "
            "only if every curve is known to be monotone in it. The others are searched from every corner and the "
            "centre of their cuts, until no step promises more than the sampling error."
        ]
        # Without shear, flexure's bands are the member's own.
        others = [self._table(curve) for curve in self._curves if curve.bands != self._main.bands]
        if any("unknown" in row for table in (self._table(self._main), *others) for row in table.rows):
            paragraphs.append("A life is unknown where the samples are too few to tell whether or when it ends.")
        inputs = [inputs_table(self._fuzzy["inputs"])] if self._fuzzy["inputs"] else []
        tables = [self._table(self._main), *others, *inputs]
        own = Section("Bands over the fuzzy inputs", paragraphs, list(self._charts()), tables)
        at_peak = [
            Section(f"{part.title}, at the peak", part.paragraphs, part.charts, part.tables)
            for part in self._peak.sections()
        ]
        return [own, *at_peak]

    def columns(self) -> dict[str, Column]:
        columns = self._peak.columns()
        for curve in self._curves:
            for at, level in enumerate(self._levels):
                for figure in ("pf", "beta"):
                    for side, end in (("lower", "min"), ("upper", "max")):
                        columns[f"{curve.column}_{figure}_{end}_alpha_{level!r}"] = curve.bands[figure][side][at]
        return columns

    def comparison(self) -> Comparison:
        """The peak's figures come first, so that a sweep may mix fuzzy and crisp cases."""
        peak, bands = self._peak.comparison(), self._main.bands
        highest, pf = bands["pf"]["upper"][0][-1], self._pf(bands, 0).split(" to ")[-1]
        worst = [Headline("worst_final_pf", "pf at the horizon at worst, α = 0", highest, pf)]
        if self._target is not None:
            shortest, text = bands["service_life_years"]["lower"][0], self._lives(bands, 0)[0]
            worst.insert(0, Headline("worst_service_life_years", "Life at worst, α = 0 (years)", shortest, text))
        return Comparison([*peak.headlines, *worst], peak.trace)

    def _answer(self) -> str:
        bands, horizon = self._main.bands, given(self._years[-1])
        opening = "Over the widest cuts of the fuzzy inputs (α = 0)"
        if self._target is None:
            return f"{opening}, the probability of {self._main.noun} by year {horizon} is {self._pf(bands, 0)}."
        shortest, longest = self._lives(bands, 0)
        dates = [self.calendar.aside(bands["service_life_years"][side][0]) for side in ("lower", "upper")]
        texts = zip((shortest, longest), dates, strict=True)
        ends = [text if text == "unknown" else f"{text} years{date}" for text, date in texts]
        span = ends[0] if shortest == longest else f"{ends[0]} at worst and {ends[1]} at best"
        mend = "; take more samples" if "unknown" in ends else ""
        return f"{opening}, the service life against {self._main.noun} at β = {given(self._target)} is {span}{mend}."

    def _table(self, curve: _Banded) -> Table:
        horizon = given(self._years[-1])
        lives = () if self._target is None else ("Shortest life", "Longest life")
        rows = [
            (
                f"{self._levels[at]:.4g}",
                *(self._lives(curve.bands, at) if lives else ()),
                self._beta(curve.bands, at),
                self._pf(curve.bands, at),
            )
            for at in fuzzy_charts.shown_levels(self._levels, _MOST_ROWS)
        ]
        title = f"{capitalised(curve.noun)}, by level{' (lives in years)' if lives else ''}"
        return Table(title, ("α", *lives, f"β at year {horizon}", f"pf at year {horizon}"), rows)

    def _lives(self, bands: Json, at: int) -> tuple[str, str]:
        life = bands["service_life_years"]
        is_one = life["lower"][at] == life["upper"][at]

        def text(side: str, rounding: str) -> str:
            if life[side][at] is not None:
                return significant(life[side][at], 3, NEAREST if is_one else rounding)
            return f"over {given(self._years[-1])}" if life[f"{side}_status"][at] == "beyond_horizon" else "unknown"

        return text("lower", DOWN), text("upper", UP)

    def _pf(self, bands: Json, at: int) -> str:
        least, most = (bands["pf"][side][at][-1] for side in ("lower", "upper"))
        if least is None or most is None:
            return "withheld"
        floor, ceiling = (bands["pf_interval"][side][at][-1] for side in ("lower", "upper"))
        # That none of the samples failed, or all, is only a bound.
        if most == 0 < ceiling:
            return f"< {probability(ceiling, UP)}"
        if least == 1 > floor:
            return f"> {probability(floor, DOWN)}"
        return probability(least) if least == most else f"{probability(least, DOWN)} to {probability(most, UP)}"

    def _beta(self, bands: Json, at: int) -> str:
        least, most = (bands["beta"][side][at][-1] for side in ("lower", "upper"))
        if least is None and most is None:
            return NONE
        if least == most:
            return fixed(least, 2, marks=[self._target])
        low = "" if least is None else fixed(least, 2, DOWN, [self._target])
        high = "" if most is None else fixed(most, 2, UP, [self._target])
        return f"{low} to {high}" if low and high else f"{low} or more" if low else f"{high} or less"

    def _charts(self) -> Iterator[Chart]:
        bands, noun, shared = self._main.bands, self._main.noun, (self._years, self._levels)
        if any(beta is not None for side in ("lower", "upper") for beta in bands["beta"][side][0]):
            yield Chart(
                f"Reliability index against {noun}",
                "Darker is more possible. Where no sample failed, or all did, a band runs off the plot.",
                lambda axes: fuzzy_charts.draw_beta_cuts(axes, *shared, bands, self._target),
            )
        yield Chart(
            f"Probability of {noun}",
            "By each year. Darker is more possible.",
            lambda axes: fuzzy_charts.draw_pf_cuts(axes, *shared, bands["pf"]),
        )
        life = bands["service_life_years"]
        if any(life["lower"]) or any(life["upper"]):
            caption = "How possible each life is."
            if None in life["upper"] + life["lower"]:
                caption += " An open side is past the horizon, or unknown for lack of samples."
            draw = partial(fuzzy_charts.draw_memberships, levels=self._levels, numbers={"Service life": life})
            yield Chart(f"Service life against {noun}", caption, draw)


def _curves(result: Json) -> tuple[list[_Banded], _Banded]:
    """Every curve, and the one that the kind's own answer is about."""
    states = result["fuzzy"]["limit_states"]
    if result["kind"] == "durability":
        by_event = [states[name] for name in ("initiation", "cracking") if name in states]
        by_event += [*states.get("crack_width_by_limit", []), *states.get("bond_loss_by_limit", [])]
        curves = [_Banded(e.column, e.noun, bands) for e, bands in zip(events_of(result), by_event, strict=True)]
        return curves, curves[len(result["condition_states"]) - 2]
    nouns = {"system": "failure", "flexure": "flexural failure", "shear": "shear failure", "initiation": "corrosion"}
    curves = [_Banded(name, noun, states[name]) for name, noun in nouns.items() if name in states]
    return curves, curves[0]
