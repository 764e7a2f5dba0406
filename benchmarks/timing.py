"""Timing jobs side by side."""

import time


def best_seconds(jobs, rounds):
    """Each named job's shortest time. The jobs take turns, so that a slow spell of the machine falls on all."""
    seconds = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - start)
    return {name: min(times) for name, times in seconds.items()}
