"""When a watcher looks, against analyses whose progress is a known function of time."""

import math

import numpy as np
import pytest

from service.analyses.watching import next_pause


def looks_until(end, progress_at):
    looks = [0.0]
    while (waited := looks[-1]) < end:
        looks.append(waited + next_pause(waited, progress_at(0), progress_at(waited)))
    return looks


@pytest.mark.parametrize("joined_at", [0.0, 0.5])
@pytest.mark.parametrize("end", np.linspace(5, 15, 7))
def test_the_end_of_a_steady_analysis_is_seen_promptly_and_in_few_looks(end, joined_at):
    chunks = 40
    looks = looks_until(end, lambda time: math.floor(chunks * (joined_at + (1 - joined_at) * time / end)) / chunks)
    assert looks[-1] - end < 0.02 * end
    assert len(looks) < 80


@pytest.mark.parametrize("stalled_at", [0.0, 0.5, 0.99])
def test_a_stalled_analysis_is_looked_at_twice_a_second_in_the_end(stalled_at):
    looks = looks_until(120, lambda time: stalled_at if time > 1 else 0.0)
    assert np.diff(looks)[-100:] == pytest.approx(0.5)
