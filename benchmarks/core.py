"""The model core against its baselines: one core, warm, side by side, best of five."""

from functools import partial

import numpy as np

from benchmarks.baselines import lean_pit_area, openturns_beam, plain_pf
from benchmarks.table import Figure
from benchmarks.timing import best_seconds
from models.analyses import registry
from models.analyses.local import run_here
from models.numerics.runtime import steady_numerics
from tests.models.requests import accepted, example

ROUNDS = 5

# The example, its target against plain NumPy, the baseline's samples, and the block sizes it may choose from.
CASES = [
    ("beam_intense", 20, 256_000, (4000, 8000, 16_000, 32_000)),
    ("beam_normal", 35, 256_000, (4000, 8000, 16_000, 32_000)),
    ("girder", 80, 4096, (128, 256, 512, 1024)),
]
OPENTURNS_TARGET, OPENTURNS_SAMPLES = 35, 100_000


def _compare(name, target, samples, blocks):
    """Ours is the whole analysis as the example asks for it, with its bands, intervals and merge."""
    request = accepted(example(name))
    trials = best_seconds({size: partial(plain_pf, request, blocks[-1], size) for size in blocks}, rounds=3)
    block = min(trials, key=trials.get)
    jobs = {
        "rebarlife": (
            request["method"]["samples"],
            lambda: run_here(registry.load(request)).limit_states.system.pf,
        ),
        "plain NumPy": (samples, lambda: plain_pf(request, samples, block)),
        "lean NumPy": (samples, lambda: plain_pf(request, samples, block, lean_pit_area)),
    }
    targets = {"plain NumPy": target, "lean NumPy": None}
    if name == "beam_intense":
        symbolic = openturns_beam(request)
        jobs["OpenTURNS"] = (OPENTURNS_SAMPLES, lambda: symbolic(OPENTURNS_SAMPLES))
        targets["OpenTURNS"] = OPENTURNS_TARGET
    answers = {who: job() for who, (_, job) in jobs.items()}  # This also warms them.
    seconds = best_seconds({who: job for who, (_, job) in jobs.items()}, ROUNDS)
    best = {who: 1e6 * seconds[who] / count for who, (count, _) in jobs.items()}
    for who, least in targets.items():
        _require_agreement(who, np.array(answers["rebarlife"]), jobs["rebarlife"][0], answers[who], jobs[who][0])
        yield Figure(
            f"{name} against {who}",
            best[who] / best["rebarlife"],
            "times",
            at_least=least,
            note=f"{best['rebarlife']:.3g} against {best[who]:.3g} µs a sample",
        )


def _require_agreement(who, ours, our_samples, theirs, their_samples):
    """A baseline that solves another problem is no baseline."""
    allowed = 5 * np.sqrt(ours * (1 - ours) * (1 / our_samples + 1 / their_samples)) + 3 / their_samples
    if np.any(abs(ours - theirs) > allowed):
        raise RuntimeError(f"{who} and rebarlife disagree by more than sampling error")


def measure():
    with steady_numerics():
        for case in CASES:
            yield from _compare(*case)
