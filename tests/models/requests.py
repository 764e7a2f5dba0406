"""The example requests, changed by JSON pointer."""

import json
from pathlib import Path

import pytest

from models.analyses import registry
from models.analyses.kind import WorkLimits
from models.analyses.local import run_here
from models.schema.findings import InvalidRequest

ROOT = Path(__file__).parents[2]
REMOVE = object()


def example(name, changes=None):
    request = json.loads((ROOT / "examples" / f"{name}.json").read_text())
    for pointer, value in (changes or {}).items():
        *parents, last = (int(key) if key.isdigit() else key for key in pointer.split("/")[1:])
        node = request
        for key in parents:
            node = node[key]
        if value is REMOVE:
            del node[last]
        else:
            node[last] = value
    return request


def accepted(body):
    return registry.accept(body, WorkLimits()).request


def result_of(body):
    return run_here(registry.load(accepted(body)))


def refusals(body, limits=None):
    """The detail of each problem, by pointer."""
    with pytest.raises(InvalidRequest) as refused:
        registry.accept(body, limits or WorkLimits())
    return {problem.pointer: problem.detail for problem in refused.value.problems}


def warnings_of(body):
    return {(notice.code, notice.pointer) for notice in registry.accept(body, WorkLimits()).warnings}
