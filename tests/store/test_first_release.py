"""`releases/` holds what the first release stored on each database, and what it then served. Never remake them."""

import json
from pathlib import Path

import pytest

from store.database import Database
from tests.harness import Deployment
from tests.harness.bodies import small
from tests.harness.rows import let_leases_run_out, load_dump
from tests.models.requests import result_of
from tests.store.keep_release import RELEASES, client_of
from workers.doorbell import Doorbell
from workers.scheduler import sweep
from workers.stopping import Stop
from workers.turn import Turns

KEY = "rbl_" + "0" * 64


@pytest.fixture
def served_then(deployment):
    """Puts that release's database in place."""
    location = deployment.settings.database
    name = "sqlite" if isinstance(location, Path) else "postgresql"
    load_dump(location, (RELEASES / f"0001_{name}.sql").read_text())
    return json.loads((RELEASES / f"0001_{name}.served.json").read_text())


def check_serves(api, served_then):
    for path, then in served_then.items():
        now = api.get(path).raise_for_status()
        if path.endswith(("/request", "/result")):
            assert now.text == then
        elif path.endswith(".csv"):
            assert all(new.startswith(old) for new, old in zip(now.text.splitlines(), then.splitlines(), strict=True))
            assert "Brücke 7" in api.get(path.replace("result.csv", "report")).text
        else:
            assert json.loads(then).items() <= now.json().items()


def test_its_results_keys_and_unfinished_work_come_through_the_migration(deployment, served_then):
    assert "rebarlife migrate" in deployment.call("rebarlife", "scheduler").stderr
    deployment.call("rebarlife", "migrate").check_returncode()
    with Database(deployment.settings.database) as database:
        api, doorbell = client_of(deployment, database, KEY), Doorbell(deployment.settings)
        check_serves(api, served_then)
        by_name = {one["name"]: one for one in api.get("/v1/analyses").json()["items"]}
        retried = api.post("/v1/analyses", json=small(name="Brücke 7"), headers={"Idempotency-Key": "first"})
        assert retried.json() == by_name["Brücke 7"]

        let_leases_run_out(database)
        # The sweep plans an older engine's analyses again once it has seen a worker of its own.
        turns = Turns(deployment.settings, database, doorbell, Stop())
        turns.take()
        sweep(deployment.settings, database, doorbell)
        turns.take()
        for links in (by_name["half done"]["links"], by_name["queued"]["links"]):
            afresh = result_of(api.get(links["request"]).json()).limit_states.system.pf
            assert api.get(links["result"]).json()["limit_states"]["system"]["pf"] == afresh


def test_it_can_be_backed_up_before_migrating_and_restored_after(deployment, served_then):
    file = str(deployment.folder / "before.backup")
    deployment.call("rebarlife", "backup", file).check_returncode()
    with Deployment("embedded") as later:
        later.call("rebarlife", "restore", file).check_returncode()
        with Database(later.settings.database) as database:
            check_serves(client_of(later, database, KEY), served_then)
