"""Requests of known sizes."""

from tests.models.requests import example


def sized(name, samples, /, **fields):
    """An example with this many samples, and with these fields at its top level."""
    return example(name, {"/method/samples": samples}) | fields


def small(**fields):
    """One chunk, and a few milliseconds of work."""
    return sized("beam_intense", 2000, time={"horizon_years": 50, "step_years": 10}) | fields


def endless():
    """Far more work than any test waits for."""
    return sized("girder", 200_000_000)
