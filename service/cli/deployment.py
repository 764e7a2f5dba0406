"""What the commands that touch a deployment share: finding it, and saying plainly why it cannot be used."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from workers.loading import loading

if TYPE_CHECKING:
    from store.database import Database
    from workers.settings import Settings

Workers = Annotated[int | None, typer.Option(min=1, help="Processes that compute.", show_default="one for each core")]
DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Folder of the embedded set-up's SQLite files. Overrides REBARLIFE_DATA_DIR.",
        show_default="./rebarlife-data",
        file_okay=False,
    ),
]

MISUSE = 2
FAILURE = 1


def refuse(reason: object, code: int) -> NoReturn:
    """End the command with one line on stderr."""
    typer.echo(f"Error: {reason}", err=True)
    raise typer.Exit(code)


@contextmanager
def deployment(data_dir: Path | None) -> Iterator[tuple["Settings", "Database"]]:
    """The settings and the store. What an operator can mend ends the command without a traceback."""
    with loading():
        from store.database import Database, StoreUnavailable
        from workers.settings import InvalidSettings, read_settings

    try:
        settings = read_settings(data_dir)
        with Database(settings.database) as database:
            yield settings, database
    except InvalidSettings as error:
        refuse(error, MISUSE)
    except StoreUnavailable as error:
        refuse(error, FAILURE)
