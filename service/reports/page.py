"""A result as one HTML page that needs nothing else to open."""

from functools import cache
from pathlib import Path

import jinja2

from models.register.requests import is_screening
from models.schema.findings import Json
from service.reports.dating import Calendar
from service.reports.inputs import input_groups, input_notes
from service.reports.kinds import basis_for, presenter_for
from service.reports.numerals import glued
from service.reports.provenance import SCREENING, STANDING, provenance
from service.reports.svg import render_svg


def render_html(request: Json, result: Json, built_year: int | None = None, screening: bool = False) -> str:
    """The report. It may be called from many threads at once."""
    calendar = Calendar(built_year)
    presenter = presenter_for(request, result, calendar)
    return _template().render(
        subject=presenter.subject,
        name=request.get("name"),
        calendar=calendar,
        screening=SCREENING if screening or is_screening(request) else None,
        basis=basis_for(request, result),
        summary=presenter.summary(),
        warnings=result["warnings"],
        sections=presenter.sections(),
        inputs=input_groups(presenter.inputs()),
        input_notes=input_notes(request),
        provenance=provenance(result),
        standing=STANDING,
        render_svg=render_svg,
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["glued"] = glued
    return environment.get_template("report.html")
