"""`rebarlife run`: one analysis on this machine, with no server."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.deployment import FAILURE, MISUSE, Workers, refuse
from workers.loading import loading

if TYPE_CHECKING:
    from models.analyses.registry import Accepted
    from models.schema.findings import Json


def run(
    request: Annotated[Path, typer.Argument(metavar="REQUEST.json", help="The same JSON as POST /v1/analyses takes.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON instead of a summary.")] = False,
    workers: Workers = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Also write the report to this file.")
    ] = None,
    built_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year of construction, to give calendar years beside ages.")
    ] = None,
) -> None:
    """Run one analysis here, with no server, and print the answer."""
    with loading():
        from models.analyses import registry
        from service.cli.console import progress_bar, say
        from service.cli.local_pool import WorkerDied, run_locally

        registry.kinds()

    if built_year is not None:
        _require_calendar_year(built_year)
    accepted = _accept(request)
    if report is not None:
        _require_writable(report, request)
    try:
        with progress_bar() as show:
            result = run_locally(accepted.request, workers, show, accepted.attachments)
    except WorkerDied as error:
        refuse(error, FAILURE)

    from service.reports import render_text

    try:
        if report is not None:
            _write_report(report, accepted.request, result, built_year)
    finally:
        # A disk that has filled meanwhile must not cost the answer as well.
        say(json.dumps(result, allow_nan=False) if as_json else render_text(accepted.request, result, built_year))


def _accept(file: Path) -> "Accepted":
    from models.schema.findings import InvalidRequest
    from service.cli.local_files import LocalFiles
    from service.json_input import decode_json
    from service.reports.terminal import printable
    from workers.settings import InvalidSettings, read_settings

    try:
        raw = file.read_bytes()
    except OSError as error:
        refuse(f"cannot read {file} ({error.strerror}); give the path of a JSON request", MISUSE)
    try:
        settings = read_settings()
        files = LocalFiles(file.parent, settings)
        accepted = files.accept(decode_json(raw, settings.max_nesting))
    except InvalidSettings as error:
        refuse(error, MISUSE)
    except InvalidRequest as error:
        lines = (printable(f"  {item.pointer or 'the file'}: {item.detail}") for item in error.problems)
        refuse("\n".join([f"{file} is not a valid request.", *lines]), MISUSE)
    for remark in files.remarks:
        typer.echo(printable(remark), err=True)
    return accepted


def _require_calendar_year(year: int) -> None:
    from service.reports.dating import EARLIEST_BUILT_YEAR, LATEST_BUILT_YEAR

    if not EARLIEST_BUILT_YEAR <= year <= LATEST_BUILT_YEAR:
        refuse(f"--built-year is {year}; give a year from {EARLIEST_BUILT_YEAR} to {LATEST_BUILT_YEAR}", MISUSE)


def _require_writable(report: Path, request: Path) -> None:
    """Try the path for real, and leave it as it was."""
    try:
        existed = report.exists()
        if existed and report.samefile(request):
            refuse(f"--report {report} is the request itself; name another file", MISUSE)
        report.open("ab").close()
        if not existed:
            # Resolved, so that a link to a file yet to be made is kept.
            report.resolve().unlink()
    except OSError as error:
        detail = f"cannot write --report {report} ({error.strerror}); name a file in a folder you can write to"
        refuse(detail, MISUSE)


def _write_report(report: Path, request: "Json", result: "Json", built_year: int | None) -> None:
    from service.reports import render_html

    try:
        report.write_bytes(render_html(request, result, built_year).encode())
    except OSError as error:
        refuse(f"could not write --report {report} ({error.strerror})", FAILURE)
    typer.echo(f"Wrote the report to {report}", err=True)
