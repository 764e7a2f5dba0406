"""How a run to a target precision went, and FORM's design point, in words, tables and a plot."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from models.schema.findings import Json
from service.reports.labels import capitalised, pointer_labels
from service.reports.numerals import counted, fixed, given
from service.reports.palette import BLUE, ORANGE
from service.reports.presenter import Chart, Column, Section, Table
from service.reports.svg import lettering

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ESTIMATORS = {
    "monte_carlo": "counting",
    "importance": "importance sampling",
    "subset": "subset simulation",
    None: "a bound only",
}
_LEAST_INFLUENCE = 0.01
_MOST_BARS = 12


def precision_remark(result: Json) -> str:
    state = result["convergence"]
    used = dict.fromkeys(_ESTIMATORS[span["estimator"]] for span in state["estimators"] if span["estimator"])
    by = f"by {' and '.join(used) or 'any estimator'}"
    missed, years = len(state["unconverged_years"]), len(result["years"])
    if result["method"] == "form":
        withheld = f" It is withheld in {missed:,} of the {years:,} years." if missed else ""
        return f"pf is FORM's approximation, and its interval is widened to hold that of a check {by}.{withheld}"
    reach = "in every year" if not missed else f"in {years - missed:,} of the {years:,} years"
    return f"The member's pf reached a coefficient of variation of {given(state['target_cov'])} {reach}, {by}."


def method_section(result: Json) -> Section:
    spans = result["convergence"]["estimators"]
    paragraphs = [f"{precision_remark(result)} It took {counted(result['samples'], 'evaluation')} of the member."]
    if result["method"] != "monte_carlo":
        paragraphs.append(
            "A pf that did not reach that precision is withheld, and only its interval is shown. A limit state that "
            "adds next to nothing to the member's pf may be left at that. The start of corrosion is always counted."
        )
    rows = [
        (
            span["limit_state"].capitalize(),
            " to ".join(dict.fromkeys(given(span[end]) for end in ("from_year", "to_year"))),
            _ESTIMATORS[span["estimator"]],
        )
        for span in spans
    ]
    return Section(
        "How pf was estimated", paragraphs, tables=[Table("Estimators", ("Limit state", "Years", "By"), rows)]
    )


def design_point_sections(points: Json, years: Sequence[float], life_step: int | None) -> list[Section]:
    """That of the year in which the service life ends, or else of the last year that has one."""
    known = [step for step, beta in enumerate(points["beta"]) if beta is not None]
    if not known or not points["inputs"]:
        return []
    step = life_step if life_step is not None and life_step in known else known[-1]
    labels = pointer_labels([item["pointer"] for item in points["inputs"]])
    inputs = sorted(
        (
            (capitalised(words), unit, item["value"][step], item["influence"][step])
            for (words, unit), item in zip(labels, points["inputs"], strict=True)
            if abs(item["influence"][step]) >= _LEAST_INFLUENCE
        ),
        key=lambda row: -abs(row[3]),
    )
    paragraph = (
        f"The likeliest way to have failed by year {given(years[step])} is in {points['limit_state'][step]} at year "
        f"{given(points['year'][step])}, in the element centred {points['position_m'][step]:.3g} m from a support, "
        f"with β = {fixed(points['beta'][step], 2)} for that alone. An influence factor α is positive where more is "
        f"safer. Inputs with less than {given(_LEAST_INFLUENCE)} are left out."
    )
    rows = [(name, f"{value:.4g} {unit}".strip(), fixed(alpha, 2)) for name, unit, value, alpha in inputs]
    bars = [(name, alpha) for name, _, _, alpha in inputs[:_MOST_BARS]]
    chart = Chart(
        "Influence factors",
        f"By year {given(years[step])}.",
        partial(_draw_influences, bars=bars),
        wide=True,
        height_inches=1.2 + 0.27 * len(bars),
    )
    return [
        Section("Design point", [paragraph], [chart], [Table("At the design point", ("Input", "Value", "α"), rows)])
    ]


def design_point_columns(points: Json) -> dict[str, Column]:
    columns = {f"design_{field}": points[field] for field in ("beta", "limit_state", "year", "position_m")}
    for item in points["inputs"]:
        columns |= {f"design_{field}:{item['pointer']}": item[field] for field in ("value", "influence")}
    return columns


def _draw_influences(axes: "Axes", bars: list[tuple[str, float]]) -> None:
    for label, colour, sign in (("More is safer", BLUE, 1), ("More is worse", ORANGE, -1)):
        if places := [at for at, (_, alpha) in enumerate(bars) if alpha * sign > 0]:
            axes.barh(places, [bars[at][1] for at in places], color=colour, label=label)
    axes.set_yticks(range(len(bars)), [lettering(name, 48) for name, _ in bars])
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    axes.set_xlim(-1, 1)
    axes.set_xlabel("Influence factor α")
