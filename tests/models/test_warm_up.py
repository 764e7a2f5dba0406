import subprocess
import sys

from tests.models.requests import ROOT

SCRIPT = """
import gc
from numba.core.registry import CPUDispatcher
from models.analyses import registry
from models.analyses.local import run_here
from tests.models.requests import ROOT, accepted, example
from tests.models.reliability.members import random_request

def compiled():
    kernels = (item for item in gc.get_objects() if isinstance(item, CPUDispatcher))
    return {f"{kernel.__qualname__}{signature}" for kernel in kernels for signature in kernel.signatures}

registry.warm_up()
warm = compiled()
assert warm
for path in sorted((ROOT / "examples").glob("*.json")):
    body = example(path.stem)
    if "samples" in body.get("method", {}):
        body["method"]["samples"] = 3000
    analysis = registry.load(accepted(body))
    chunks = analysis.plan([])
    for chunk in chunks if body["kind"] == "reliability" else chunks[:1]:
        analysis.compute(chunk)
for seed in range(25):
    run_here(registry.load(random_request(seed, 1 + 20 * seed)))
for name, method in ("girder", "subset"), ("girder_renewed", "importance"):
    run_here(registry.load(accepted(example(name, {"/method": {"name": method, "samples": 40_000}}))))
print(*sorted(compiled() - warm), sep="\\n", end="")
"""


def test_after_warming_up_no_request_needs_another_kernel():
    # In a process of its own, since other tests have loaded kernels into this one.
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=ROOT, text=True) == ""
