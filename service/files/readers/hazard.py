"""Hazard curves: a table of intensities and rates, an OpenQuake export, or the JSON of the USGS hazard service."""

import json
import re
from typing import Any

import numpy as np

from models.numerics.arrays import Floats
from models.schema.file_contents import HazardCurves, SiteHazard
from service.files.job import Job, Unreadable, listed, quoted
from service.files.readers.reader import Reader
from service.files.tables.column import Column
from service.files.tables.headings import Role, Unit, key
from service.files.tables.numerals import LARGEST, is_number
from service.files.tables.opening import Expected, open_table
from service.files.tables.table import Table, has
from service.files.tables.units import INTENSITY, PERCENT, RATIO, YEARS, G
from service.files.tables.workbook import is_workbook
from service.files.text import decode

_EXCEEDANCE = "(?:of)?(?:exceed[ae]nce)?"
_PER_YEAR = Unit("1/year", "(?:1|per)(?:years?|yrs?|y|a)|(?:year|yr)1")
RATE = Role(
    "rate",
    f"(?:mean)?(?:annual)?{_EXCEEDANCE}(?:rate|frequency|freq){_EXCEEDANCE}|mafe?|afe|lambda|λ",
    (_PER_YEAR,),
    _PER_YEAR,
)
PROBABILITY = Role(
    "probability",
    f"(?:annual)?(?:{_EXCEEDANCE}prob(?:ability)?{_EXCEEDANCE}|a?poe|aep)(?:(?:in)?[0-9]+(?:years?|yrs?|y)?)?",
    (RATIO, PERCENT),
)
RETURN_PERIOD = Role("return_period", "(?:mean)?returnperiod|rp|tr", YEARS, YEARS[0])

_WANTED = 'headings such as "Sa (g)" and "Annual rate", or two columns of numbers'
_IN_G = re.compile(r"PGA|SA|AVGSA", re.IGNORECASE)
_MOST_CURVES = 1000
_MOST_JSON_CHARACTERS = 2**24
_TOLERATED_RISE = 1.25


def read(job: Job) -> HazardCurves:
    text = None if is_workbook(job.data) else decode(job)
    curves = _usgs(job, text) if text and re.match(r"\s*\{", text) else _tabulated(job, text)
    if len({curve.name for curve in curves}) < len(curves):
        raise Unreadable("the file has two curves of one intensity measure at one site; keep one")
    job.summary["curves"] = [
        {
            "name": curve.name,
            "points": len(curve.intensities_g),
            "intensity_range_g": [curve.intensities_g[0], curve.intensities_g[-1]],
            "annual_rate_range": [curve.annual_rates[-1], curve.annual_rates[0]],
        }
        for curve in curves
    ]
    return HazardCurves(curves=curves)


def _tabulated(job: Job, text: str | None) -> list[SiteHazard]:
    def is_heading_row(cells: list[str]) -> bool:
        named = any(has(job, cells, role) for role in (INTENSITY, RATE, PROBABILITY, RETURN_PERIOD))
        return (named and sum(map(bool, cells)) > 1) or sum(map(_is_level, cells)) > 1

    table = open_table(job, Expected(is_heading_row, _WANTED, bare=True), text)
    if sum(_is_level(column.heading) for column in table.columns) > 1:
        return _openquake(table)
    return [_headed(table) if table.heading_row else _two_columns(table)]


def _is_level(heading: str) -> bool:
    return heading.lower().startswith("poe-") and is_number(heading[4:])


def _filled(column: Column, values: Floats) -> Floats:
    column.refuse(~(values >= 0), "give a number that is not negative")
    return values


def _headed(table: Table) -> SiteHazard:
    intensity = table.need(INTENSITY)
    levels = _filled(intensity, intensity.measured(INTENSITY))
    chosen = [role for role in (RATE, RETURN_PERIOD, PROBABILITY) if f"{role.name}_column" in table.job.options]
    for role in chosen or (RATE, RETURN_PERIOD, PROBABILITY):
        if column := table.find(role):
            break
    else:
        raise Unreadable(f"{table.lacks(RATE)}, `probability_column` or `return_period_column`")
    if role is PROBABILITY:
        rates = _rates(column, column.ratios(PROBABILITY), _years(table.job, _years_in(column.heading)))
    elif role is RETURN_PERIOD:
        periods = column.measured(role)
        column.refuse(~(periods > 1 / LARGEST), "give a period above zero")
        rates = 1 / periods
    else:
        rates = _filled(column, column.measured(role))
    table.describe()
    name = re.sub(r"(\s*[(\[]|[ _]+)[^()\[\] _]*[)\]]?$", "", intensity.heading[:200])
    return _curve(
        table.job, name if INTENSITY.unit_in(intensity.heading) and name else intensity.heading, levels, rates
    )


def _years_in(heading: str) -> float | None:
    """As in "PoE in 50 years" and "poe_50", but not "PoE 0-1" or "Site 2"."""
    text, count = heading[:200].lower(), "([0-9]{1,6}(?:[.,][0-9]+)?)"
    bare = re.search(rf"^[^0-9]*{count}(?: ?\(%\))?$", text)
    if span := re.search(f"{count}[-_ ]*y", text) or (bare if PROBABILITY.matches(heading) else None):
        return float(span[1].replace(",", "."))
    return 1.0 if re.match("annual|apoe|aep", key(text)) else None


def _two_columns(table: Table) -> SiteHazard:
    job, columns = table.job, table.unclaimed()
    above = list(filter(None, table.titles[-1])) if table.titles else []
    if len(above) == 2 and not above[0].startswith("#") and columns[0].cells.delimiter != " ":
        raise Unreadable(
            f"the headings {listed(above)} are not known; name them in the options `intensity_column` and "
            "`rate_column`, `probability_column` or `return_period_column`"
        )
    if len(columns) != 2:
        raise Unreadable(f"row {table.row_numbers[0]} starts {len(columns)} columns; give two, or give them headings")
    unit, years = INTENSITY.unit(job, None, "column 1"), job.positive("investigation_years")
    levels, values = (_filled(column, column.numbers()) for column in columns)
    hint = re.search(r"\b(?:probab\w+|poe|return period|[cm]?m/s\S*|gal)\b", table.title, re.IGNORECASE)
    if hint and not (unit or years):
        raise Unreadable(
            f"the text above the columns says {quoted(hint[0])}, so they may not be g and annual rates; part the "
            "headings and columns by tabs or commas, or give the option `intensity_unit` or `investigation_years`"
        )
    assumed = [
        *([] if unit else ["the first column was taken as intensity in g (else give `intensity_unit`)"]),
        *([] if years else ["the second as annual rates (for probabilities give `investigation_years`)"]),
    ]
    if assumed:
        job.warn("columns_assumed", f"The file has no headings, so {' and '.join(assumed)}.")
    rates = _rates(columns[1], values, _years(job, None)) if years else values
    return _curve(job, "hazard", levels * (unit or G[0]).factor, rates)


def _openquake(table: Table) -> list[SiteHazard]:
    job = table.job
    job.summary["format"] = "openquake"
    span = re.search(r"investigation_time=([0-9]{1,9}(?:\.[0-9]+)?)", table.title.lower())
    found = re.search(r"""imt=['"]+([^'"]{1,40})""", table.title, re.IGNORECASE)
    measure = found[1] if found else "hazard"
    if found and not _IN_G.match(measure):
        raise Unreadable(f"the curves are of {quoted(measure)}, which is no acceleration; export PGA, SA or AvgSA")
    if len(table.row_numbers) > _MOST_CURVES:
        raise Unreadable(f"the file has curves for over {_MOST_CURVES:,} sites; keep the rows of those you need")
    years = _years(job, float(span[1]) if span else None)
    columns = [column for column in table.columns if _is_level(column.heading)]
    job.limits.check_rows(len(columns) * len(table.row_numbers), "points")
    levels = table.heading_numbers([column.heading[4:] for column in columns])
    rates = np.array([_rates(column, column.numbers(), years) for column in columns]).T
    names = [measure]
    if len(rates) > 1:
        place = [list(column.texts()) for column in table.columns if key(column.heading) in ("lon", "lat")]
        sites = [" ".join(parts) for parts in zip(*place, strict=True)] or [f"row {row}" for row in table.row_numbers]
        names = [f"{measure} at {site[:60]}" for site in sites]
    return [_curve(job, name, levels, site) for name, site in zip(names, rates, strict=True)]


def _years(job: Job, stated: float | None) -> float:
    given = job.positive("investigation_years")
    if given and stated and given != stated:
        raise Unreadable(f"the file's probabilities are for {stated:g} years; drop the option `investigation_years`")
    if not (years := stated or given) or years < 1e-9:
        raise Unreadable(
            "the file gives probabilities but not in how many years; give the option `investigation_years`"
        )
    job.summary["investigation_years"] = years
    return years


def _rates(column: Column, probabilities: Floats, years: float) -> Floats:
    """Of a Poisson process. Infinite where exceedance is certain."""
    column.refuse(~((probabilities >= 0) & (probabilities <= 1)), 'give a probability from 0 to 1, or head it "(%)"')
    with np.errstate(divide="ignore"):
        return -np.log1p(-probabilities) / years


def _usgs(job: Job, text: str) -> list[SiteHazard]:
    job.summary["format"] = "usgs"
    if len(text) > _MOST_JSON_CHARACTERS:
        raise Unreadable("the JSON is far larger than the USGS's answer for one site; send that answer")
    try:
        answers = [_usgs_answer(entry) for entry in json.loads(text)["response"]]
    except json.JSONDecodeError as error:
        raise Unreadable(f"the file is not valid JSON at row {error.lineno}, column {error.colno}") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise Unreadable(
            'the JSON is no hazard curve of the USGS, whose "response" lists each "metadata" with "imt" and "xvalues", '
            'and "data" with as many "yvalues" for one site; send that, or a table of intensities and rates'
        ) from None
    job.limits.check_rows(sum(len(levels) for _, levels, _ in answers), "points")
    if others := [name for name, _, _ in answers if not _IN_G.match(name)]:
        job.warn("curves_skipped", f"The curves of {listed(others)} are not of acceleration, and were left out.")
    if not 0 < len(answers) - len(others) <= _MOST_CURVES:
        raise Unreadable(f"the file must hold from 1 to {_MOST_CURVES:,} curves of acceleration")
    return [_curve(job, *answer) for answer in answers if _IN_G.match(answer[0])]


def _usgs_answer(entry: Any) -> tuple[str, Floats, Floats]:
    about = entry["metadata"]
    (total,) = (part for part in entry["data"] if part.get("component", "Total") == "Total")
    levels = np.array(about.get("xvalues") or about["xvals"], float)
    rates = np.array(total.get("yvalues") or total["yvals"], float)
    name = about["imt"]["value"]
    both = np.array([levels, rates])
    if both.ndim != 2 or not ((both >= 0) & (both < LARGEST)).all() or not name.isprintable():
        raise ValueError
    return name[:60], levels, rates


def _curve(job: Job, name: str, levels: Floats, rates: Floats) -> SiteHazard:
    usable = (levels > 0) & (rates > 0) & np.isfinite(rates)
    order = np.argsort(levels[usable], kind="stable")
    levels, rates = levels[usable][order], rates[usable][order]
    if len(levels) < 2:
        raise Unreadable(f"the curve {quoted(name)} needs two or more points with an intensity and a rate above zero")
    if len(twice := levels[1:][np.diff(levels) == 0]):
        raise Unreadable(f"the curve {quoted(name)} has the intensity {twice[0]:g} g twice; send one curve in a table")
    # Raising the earlier rates, rather than lowering the later, errs on the safe side.
    falling = np.maximum.accumulate(rates[::-1])[::-1]
    if len(steep := levels[falling > _TOLERATED_RISE * rates]) or rates[-1] >= rates[0]:
        raise Unreadable(
            f"the rates of {quoted(name)} do not fall after {(steep if len(steep) else levels)[0]:g} g, as rates "
            'of exceedance must; if they are return periods, head the column "Return period"'
        )
    if left_out := int((~usable).sum()):
        detail = "with a zero intensity or rate, or a probability of 1, which a logarithmic curve cannot hold"
        job.warn("points_skipped", f"Left out {left_out:,} of the points of {quoted(name)}: those {detail}.")
    if len(raised := levels[falling > rates]):
        job.warn(
            "rates_rise",
            f"The rate of {quoted(name)} rises after {raised[0]:g} g, which a rate of exceedance cannot. To level it, "
            f"{len(raised):,} of the points were raised, by at most {(falling / rates).max() - 1:.1%}.",
        )
    return SiteHazard(name=name, intensities_g=levels.tolist(), annual_rates=falling.tolist())


READER = Reader(HazardCurves, read, (INTENSITY, RATE, PROBABILITY, RETURN_PERIOD), ("investigation_years",))
