"""`python -m tests.store.keep_release` stores something of everything on each database, and saves it in `releases/`."""

import gzip
import hashlib
import json
import sqlite3
import subprocess
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from starlette.testclient import TestClient

from service.app import create_app
from store import schema
from store.database import Database
from store.keys import Keys
from store.recovery import Recovery
from tests.harness import SETUPS, Deployment
from tests.harness.bodies import small
from tests.harness.register import asset, timed
from tests.models.requests import example
from tests.models.seismic.frames import small_request
from workers.doorbell import Doorbell
from workers.register.timekeeper import Timekeeper
from workers.stopping import Stop
from workers.turn import Turns

RELEASES = Path(__file__).parent / "releases"

_FEW = {"/method/samples": 2000}
_DECADES = {"/time/step_years": 10}


def client_of(deployment, database, key):
    return TestClient(create_app(deployment.settings, database, Stop()), headers={"Authorization": f"Bearer {key}"})


def as_kept(path, reply):
    """Documents are served as they were stored, so a digest will do. Other replies may gain fields."""
    is_document = path.endswith(("/request", "/result"))
    return hashlib.sha256(reply.content).hexdigest() if is_document else reply.json()


def _requests(hazard_id):
    """One for each shape of result."""
    yield from map(example, ("bond_inspected", "capacity", "chloride_fit", "correlation_fit", "fuzzy", "traffic_load"))
    yield from (example(name, _FEW) for name in ("durability_cohesive", "durability_inspected", "beam_inspected"))
    yield from (example(name, _FEW | _DECADES) for name in ("fuzzy_random_beam", "fuzzy_random_durability"))
    yield from (example(name, _DECADES) for name in ("beam_rare", "beam_form"))
    yield example("sweep", {"/base/method/samples": 2000, "/base/time/step_years": 10})
    yield example("sensitivity_durability", {"/base/method/samples": 2000})
    yield example("seismic", {"/hazard": {"file": hazard_id}})
    yield small_request()


def _fill(deployment, database, api):
    """Returns the paths of what it has stored."""
    doorbell = Doorbell(deployment.settings)

    def made(path, body=None, **more):
        reply = api.post(path, json=body, **more)
        assert reply.is_success, reply.text
        return reply.json()

    webhook = made("/v1/webhooks", {"url": "http://127.0.0.1/", "events": ["analysis.succeeded"]})
    hazard = made("/v1/files?type=hazard_curve", content="sa_g,rate\n0.05,0.04\n0.2,0.002\n0.8,1e-4\n3.2,2e-6\n")
    for request in _requests(hazard["id"]):
        made("/v1/analyses", request)
    bar = {"diameter_mm": 16, "cover_mm": {"distribution": "normal", "mean": 40, "sd": 5}}
    bridge = made("/v1/assets", asset("Brücke 7", age=12, tags=["east"], assessment=timed(bar=bar)))
    seen = {"date": "2024-05-17", "observations": [{"type": "cover", "cover_mm": 38, "error_sd_mm": 2}]}
    made(bridge["links"]["inspections"], seen)
    schedule = made("/v1/schedules", {"cron": "0 0 1 1 *", "tag": "east"})
    made(f"/v1/schedules/{schedule['id']}/runs")
    Timekeeper(deployment.settings, database, doorbell).work()
    while Recovery(database).any_unfinished():
        Turns(deployment.settings, database, doorbell, Stop()).take()
    made("/v1/analyses", small(name="queued"))

    paths = ["/v1/portfolio", f"/v1/webhooks/{webhook['id']}", f"/v1/webhooks/{webhook['id']}/deliveries"]
    paths += [f"/v1/files/{hazard['id']}"]
    paths += [f"/v1/assets/{bridge['id']}{part}" for part in ("", "/versions", "/inspections", "/assessments")]
    paths += [f"/v1/schedules/{schedule['id']}{part}" for part in ("", "/runs")]
    for analysis in api.get("/v1/analyses").json()["items"]:
        assert analysis["status"] == ("queued" if analysis["name"] == "queued" else "succeeded"), analysis
        paths += [analysis["links"][name] for name in ("self", "request", "result")[: 3 if analysis["progress"] else 2]]
    return paths


def _dump(location):
    if isinstance(location, Path):
        with closing(sqlite3.connect(location)) as connection:
            return "\n".join(connection.iterdump())
    dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-privileges", location], text=True)
    # Lines that start with a backslash are for psql alone.
    return "\n".join(line for line in dump.splitlines() if not line.startswith(("\\", "--")))


def main():
    for setup in SETUPS:
        with (
            Deployment(setup, webhook_allow="127.0.0.1") as deployment,
            Database(deployment.settings.database) as database,
        ):
            schema.upgrade(database)
            key = Keys(database).create("night", "county")
            api = client_of(deployment, database, key)
            paths = _fill(deployment, database, api)
            served = {path: as_kept(path, api.get(path).raise_for_status()) for path in paths}
            kept = {"key": key, "served": served, "dump": _dump(deployment.settings.database)}
        with (RELEASES / f"{version('rebarlife')}_{setup}.json.gz").open("xb") as file:
            file.write(gzip.compress(json.dumps(kept).encode(), mtime=0))


if __name__ == "__main__":
    main()
