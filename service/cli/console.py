"""Progress on stderr and the answer on stdout, for terminals and files of any encoding."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn, TimeRemainingColumn

_IN_ASCII = str.maketrans({"β": "beta", "−": "-", "∞": "inf", "×": "x", "²": "2", "µ": "u"})


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """A bar, and the function that moves it to a share between 0 and 1."""
    columns = ("Computing", BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TimeRemainingColumn())
    # No refreshing thread: a process that forks must not have one, which might be holding a lock.
    with Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        task = progress.add_task("", total=1)
        yield lambda share: progress.update(task, completed=share, refresh=True)


def say(text: str) -> None:
    """Print to stdout, spelling out the symbols where its encoding lacks them."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_IN_ASCII).encode(encoding, "backslashreplace").decode(encoding)
    print(text, flush=True)
