"""The girder through the service: a second worker's gain, and a worker's memory as the samples grow."""

import time

import psutil

from benchmarks.table import Figure
from tests.harness import SETUPS, missing_servers, running_service
from tests.models.requests import example

LONG_JOB, ROUNDS = 10**7, 3


def _girder(samples):
    return example("girder", {"/method/samples": samples})


def _second_worker(setup):
    with running_service(setup, workers=1) as one, running_service(setup, workers=2) as two:
        seconds = {one: [], two: []}
        for service in seconds:
            service.run(_girder(10**6))
        for _ in range(ROUNDS):
            for service, times in seconds.items():
                start = time.perf_counter()
                service.run(_girder(LONG_JOB))
                times.append(time.perf_counter() - start)
    alone, together = min(seconds[one]), min(seconds[two])
    note = f"{together:.1f} against {alone:.1f} s for {LONG_JOB:.0e} samples"
    return Figure(f"two workers against one, {setup}", alone / together, "times", at_least=1.7, note=note)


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
            yield _second_worker(setup)
    yield from _memory()
