"""Chunks of one engine version are merged with each other, so its draws must never change."""

import pytest

from models import ENGINE_VERSION
from tests.models.requests import example, result_of

SAMPLES = 20_000

# Failed samples summed over the years, for the system and for initiation. These are a record, not a reference:
# if they change, raise ENGINE_VERSION and record them under the new version.
RECORDED = {"1.0.0": {"beam_intense": [1187583, 2020000], "girder": [21819, 361028]}}
RECORDED["1.2.0"] = RECORDED["1.1.0"] = RECORDED["1.0.0"]


@pytest.mark.parametrize("name", ["beam_intense", "girder"])
def test_a_seed_gives_what_it_always_has_in_this_engine_version(name):
    curves = result_of(example(name, {"/method/samples": SAMPLES})).limit_states
    counts = [round(SAMPLES * sum(curve.pf)) for curve in (curves.system, curves.initiation)]
    assert counts == RECORDED[ENGINE_VERSION][name]
