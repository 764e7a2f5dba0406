"""The girder through the service: a second worker's gain, and a worker's memory as the samples grow."""

import time
from functools import partial

import psutil

from benchmarks.table import Figure
from benchmarks.timing import best_seconds
from service.cli.local_pool import run_locally
from tests.harness import SETUPS, missing_servers, running_service
from tests.models.requests import accepted, example

LONG_JOB, ROUNDS = 10**7, 3


def _girder(samples):
    return example("girder", {"/method/samples": samples})


def _second_worker(setup):
    """The service's gain, and beside it that of bare processes, which shows what the machine allows just then."""
    with running_service(setup, workers=1) as one, running_service(setup, workers=2) as two:
        runs = {"one": one.run, "two": two.run, "one bare": partial(_bare, 1), "two bare": partial(_bare, 2)}
        for run in runs.values():
            run(_girder(10**6))
        best = best_seconds({name: partial(run, _girder(LONG_JOB)) for name, run in runs.items()}, ROUNDS)
    yield _gain(f"two workers against one, {setup}", best["one"], best["two"], at_least=1.7)
    yield _gain("  two bare processes against one, meanwhile", best["one bare"], best["two bare"])


def _bare(workers, request):
    run_locally(accepted(request), workers, show=lambda share: None)


def _gain(name, alone, together, at_least=None):
    note = f"{together:.1f} against {alone:.1f} s for {LONG_JOB:.0e} samples"
    return Figure(name, alone / together, "times", at_least=at_least, note=note)


def _memory():
    with running_service("embedded", workers=2) as service:
        pool = [psutil.Process(pid) for pid in service.pool_pids]
        for samples in (10**5, 10**6, 10**7, 10**8):
            analysis, peak = service.submit(_girder(samples)), 0
            while True:
                finished = service.status(analysis)["finished_at"]
                peak = max(peak, *(process.memory_info().rss for process in pool))
                if finished:
                    break
                time.sleep(0.05)
            if service.result(analysis)["samples"] != samples:
                raise RuntimeError("the analysis did not evaluate every sample")
            yield Figure(f"a worker's largest resident size, {samples:.0e} samples", peak / 1e6, "MB", at_most=500)


def measure():
    for setup in SETUPS:
        if setup == "production" and (reason := missing_servers()):
            print(f"production is not measured: {reason}")
        else:
            yield from _second_worker(setup)
    yield from _memory()
