"""Starting a process without waiting for the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """Put it around slow imports, and whatever else makes things that last as long as the process.

    The collector would search them again and again as they grow, and later in every full collection and at exit.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
