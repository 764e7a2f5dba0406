"""The commands that run the service, whole or a part at a time."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.deployment import FAILURE, MISUSE, DataDir, Workers, deployment, refuse
from workers.loading import loading
from workers.stopping import stop_on_signals

if TYPE_CHECKING:
    from store.database import Database
    from workers.settings import Settings

Host = Annotated[str, typer.Option(help="Address to listen on. Any but loopback needs an API key to exist.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="Port to listen on; 0 takes any free one.")]


def serve(host: Host = "127.0.0.1", port: Port = 8000, data_dir: DataDir = None, workers: Workers = None) -> None:
    """Run the API, a worker and the scheduler together, after migrating the database."""
    with _part_of(data_dir, migrating=True) as (settings, database), _listener(host, port, database) as listener:
        with loading():
            from service.all_in_one import serve_all

        serve_all(settings, database, listener, workers)


def api(host: Host = "127.0.0.1", port: Port = 8000, data_dir: DataDir = None) -> None:
    """Run the HTTP API alone."""
    with _part_of(data_dir) as (settings, database), _listener(host, port, database) as listener:
        stop = stop_on_signals()
        with loading():
            from service.server import serve_api

        serve_api(settings, database, listener, stop)


def worker(data_dir: DataDir = None, workers: Workers = None) -> None:
    """Run a worker alone. Any number may share one database and broker."""
    with _part_of(data_dir) as (settings, _), loading():
        from workers.worker import run_worker

    # Outside the block: no connection may be open when the pool forks.
    raise typer.Exit(run_worker(settings, workers))


def scheduler(data_dir: DataDir = None) -> None:
    """Run the scheduler alone. It hands out lost work again, sends webhooks and removes what has had its time."""
    with _part_of(data_dir) as (settings, database):
        stop = stop_on_signals()
        with loading():
            from workers.scheduler import run_scheduler

        run_scheduler(settings, database, stop)


def migrate(data_dir: DataDir = None) -> None:
    """Create the database's tables, or bring them up to this release."""
    from store import schema

    with deployment(data_dir) as (_, database):
        schema.upgrade(database)
        typer.echo(f"The database {database.name} is up to date.", err=True)


@contextmanager
def _part_of(data_dir: Path | None, migrating: bool = False) -> Iterator[tuple["Settings", "Database"]]:
    """The deployment, with the log started and the tables this release's."""
    with loading():
        from store import schema
        from workers.logs import start_logging
        from workers.starting import once_reachable

    with deployment(data_dir) as (settings, database):
        start_logging(settings)
        once_reachable(database, schema.upgrade if migrating else schema.require_current)
        yield settings, database


def _listener(host: str, port: int, database: "Database") -> socket.socket:
    from service.listening import KeyNeeded, listen
    from store.keys import Keys

    try:
        return listen(host, port, loopback_only=not Keys(database).ever_made())
    except KeyNeeded as error:
        refuse(error, MISUSE)
    except (OSError, UnicodeError) as error:
        refuse(f"cannot listen on {host} port {port} ({error}); choose another --host or --port", FAILURE)
