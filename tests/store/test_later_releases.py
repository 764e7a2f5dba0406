"""What each release after the first stored, as `keep_release.py` saved it. Never remake those files."""

import gzip
import json

import pytest

from store import schema
from store.database import Database
from tests.harness.rows import load_dump
from tests.store.keep_release import RELEASES, as_kept, client_of
from workers.doorbell import Doorbell
from workers.scheduler import sweep
from workers.stopping import Stop
from workers.turn import Turns

VERSIONS = sorted(file.name.partition("_")[0] for file in RELEASES.glob("*_embedded.json.gz"))


def within(now, then):
    """What is served now, without the fields that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: within(value, then[name]) for name, value in now.items() if name in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


@pytest.mark.parametrize("version", VERSIONS)
def test_all_that_it_stored_is_served_reported_and_carried_on(deployment, version):
    kept = json.loads(gzip.decompress((RELEASES / f"{version}_{deployment.setup}.json.gz").read_bytes()))
    load_dump(deployment.settings.database, kept["dump"])
    with Database(deployment.settings.database) as database:
        schema.upgrade(database)
        api, doorbell = client_of(deployment, database, kept["key"]), Doorbell(deployment.settings)
        for path, then in kept["served"].items():
            assert within(as_kept(path, api.get(path).raise_for_status()), then) == then, path

        queued, *ended = api.get("/v1/analyses").json()["items"]
        # Documents are alike on both databases, and a report takes a second to draw.
        for links in (analysis["links"] for analysis in ended if deployment.setup == "embedded"):
            assert api.post("/v1/analyses/validate", content=api.get(links["request"]).content).status_code == 200
            assert len(api.get(links["result_csv"]).raise_for_status().text.splitlines()) > 1
            assert 'class="answer' in api.get(links["report"]).raise_for_status().text

        turns = Turns(deployment.settings, database, doorbell, Stop())
        turns.take()
        sweep(deployment.settings, database, doorbell)
        turns.take()
        assert api.get(queued["links"]["self"]).json()["status"] == "succeeded"
