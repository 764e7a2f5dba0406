"""Requests of known sizes."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[2]


def example(name, samples=None, /, **changes):
    request = json.loads((ROOT / "examples" / f"{name}.json").read_text()) | changes
    if samples is not None:
        request["method"]["samples"] = samples
    return request


def small(**changes):
    """One chunk, and a few milliseconds of work."""
    return example("beam_intense", 2000, **{"time": {"horizon_years": 50, "step_years": 10}, **changes})


def endless():
    """Far more work than any test waits for."""
    return example("girder", 200_000_000)
