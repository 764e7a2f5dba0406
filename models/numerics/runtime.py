"""The process-wide conditions under which chunks are computed."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController


@contextmanager
def steady_numerics() -> Iterator[None]:
    """Hold BLAS to one thread: chunks are the parallelism, and a thread count must not change a rounding."""
    with _prepared_process().limit(limits=1, user_api="blas"):
        yield


@cache
def _prepared_process() -> ThreadpoolController:
    # glibc gives freed blocks of over 128 kB back to the system, to be faulted in again for the next block of
    # samples. Freeing one large block raises that threshold to its size for good (see mallopt(3)).
    np.empty(30 * 2**20, np.uint8)
    return ThreadpoolController()
