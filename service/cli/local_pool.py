"""An analysis from start to end on this machine's cores, by the same steps as the service takes."""

import json
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from threading import Thread
from typing import Any

from models.analyses import registry
from models.analyses.kind import Analysis
from models.schema.findings import Json
from workers.cores import usable_cores


class WorkerDied(RuntimeError):
    """A computing process ended without giving its answer."""


def run_locally(request: Json, workers: int | None, show: Callable[[float], None]) -> Json:
    """The result of an accepted request. `show` is told the share of the chunks planned so far that are done.

    The request, chunks and outputs all pass through JSON text, as they do through the store.
    """
    stored = json.dumps(request, allow_nan=False)
    analysis, workers = _load(stored), workers or usable_cores()
    outputs: list[Json] = []
    with ExitStack() as stack:
        pool, pool_size = None, 1
        while chunks := [json.dumps(chunk, allow_nan=False) for chunk in analysis.plan(outputs)]:
            if (size := min(workers, len(chunks))) > pool_size:
                stack.close()
                analysis.warm_up()
                pool, pool_size = stack.enter_context(_pool(size)), size
            planned, compute = len(outputs) + len(chunks), partial(_compute, stored)
            for output in _map_on(pool, compute, chunks) if pool else map(compute, chunks):
                outputs.append(json.loads(output))
                show(len(outputs) / planned)
    return analysis.merge(outputs).model_dump(mode="json")


@lru_cache(maxsize=1)
def _load(request: str) -> Analysis[Any]:
    return registry.load(json.loads(request))


def _compute(request: str, chunk: str) -> str:
    return json.dumps(_load(request).compute(json.loads(chunk)), allow_nan=False)


def _map_on(pool: ProcessPoolExecutor, compute: Callable[[str], str], chunks: list[str]) -> Iterator[str]:
    """`pool.map` would cancel what is left when cut short, and a cancelled future crashes a pool that is killed."""
    futures = [pool.submit(compute, chunk) for chunk in chunks]
    return (future.result() for future in futures)


@contextmanager
def _pool(size: int) -> Iterator[ProcessPoolExecutor]:
    # A fork inherits the warm kernels. Only Linux's system libraries are safe to fork.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(size, context, initializer=_become_worker)
    try:
        yield pool
    except BrokenExecutor:
        raise WorkerDied(
            "a computing process was killed, perhaps for lack of memory; try again with fewer --workers"
        ) from None
    except BaseException:
        # The executor would wait for the chunks in hand, which nobody wants any more. It reaps the children itself.
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        raise
    finally:
        pool.shutdown()


def _become_worker() -> None:
    # Ctrl-C reaches the whole process group, and the parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its children, which would wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
