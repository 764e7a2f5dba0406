"""A long, seeded Schemathesis run on each set-up. The tests make a short one."""

import re

from benchmarks.table import Figure
from tests.harness.schema_walk import walk

# Coverage tries the bounds, and PostgreSQL is the stricter about what it will store.
PHASES = {"embedded": "examples,fuzzing", "production": "examples,coverage,fuzzing"}


def measure():
    for seed, (setup, phases) in enumerate(PHASES.items(), 2):
        run = walk(setup, seed, examples=50, phases=phases)
        if run.returncode:
            print(run.stdout, run.stderr)
        cases = re.search(r"(\d+) generated", run.stdout)[1]
        yield Figure(f"Schemathesis's exit code, {setup}", run.returncode, "", at_most=0, note=f"{cases} cases")
