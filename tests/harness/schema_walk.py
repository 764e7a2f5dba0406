"""Schemathesis against the application, on loopback, looking for a 5xx or a reply outside the schema."""

from contextlib import contextmanager
from threading import Thread
from unittest.mock import patch

import httpx
import uvicorn

from service.app import create_app
from service.listening import listen
from store import schema
from store.database import Database
from tests.harness.bodies import small
from tests.harness.deployment import Deployment
from tests.harness.register import asset, timed
from workers.doorbell import Doorbell
from workers.stopping import Stop
from workers.turn import Turns
from workers.webhooks import destinations

CHECKS = [
    "not_a_server_error",
    *(f"{part}_conformance" for part in ("status_code", "content_type", "response_schema", "response_headers")),
]

# The coverage phase takes minutes to try each bound of every kind of request. It does so once, as a submission.
_HOLD_A_REQUEST = ["validate_analysis", "create_asset", "upsert_assets", "update_asset"]


async def _to_loopback(host):
    return ["127.0.0.1"]


@contextmanager
def _served(app):
    with listen("127.0.0.1", 0, loopback_only=True) as listener:
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none"))
        thread = Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def _register(client):
    """The replies that make one of each thing in the register, by the name of its id."""

    def made(path, body=None):
        return client.post(path, json=body).raise_for_status()

    bar = {"diameter_mm": 16, "cover_mm": {"distribution": "normal", "mean": 40, "sd": 5}}
    bridge = made("/v1/assets", asset(built_year=2014, tags=["east"], assessment=timed(bar=bar)))
    seen = {"date": "2024-05-17", "observations": [{"type": "cover", "cover_mm": 38, "error_sd_mm": 2}]}
    inspection = made(bridge.json()["links"]["inspections"], seen)
    made(bridge.json()["links"]["assessments"])
    schedule = made("/v1/schedules", {"cron": "0 0 1 1 *", "tag": "east"})
    run = made(f"/v1/schedules/{schedule.json()['id']}/runs")
    return {"asset_id": bridge, "inspection_id": inspection, "schedule_id": schedule, "run_id": run}


def walk(setup, seed, examples, phases):
    """The finished `schemathesis run`. The URLs that it makes up are neither looked up nor sent to."""
    # An API that is stopping answers at once where it would wait for work that nobody here does.
    stopping = Stop()
    stopping.request()
    with (
        Deployment(setup, webhook_allow="127.0.0.1", max_webhooks=10**6, max_core_seconds=1000) as deployment,
        Database(deployment.settings.database) as database,
        patch.object(destinations, "resolve", _to_loopback),
    ):
        schema.upgrade(database)
        settings = deployment.settings
        with (
            _served(create_app(settings, database, stopping)) as url,
            httpx.Client(base_url=url, trust_env=False) as client,
        ):
            hook = {"url": "http://127.0.0.1/", "events": ["analysis.succeeded", "analysis.cancelled"]}
            known = {
                "webhook_id": client.post("/v1/webhooks", json=hook),
                "analysis_id": client.post("/v1/analyses", json=small()),
                "file_id": client.post("/v1/files?type=hazard_curve", content="0.1,0.01\n0.2,0.002\n0.4,0.0003\n"),
                **_register(client),
            }
            Turns(settings, database, Doorbell(settings), Stop()).take()
            # Made-up ids would reach only 404s. Deleting keeps to those, so that the real ones last.
            ids = ", ".join(f'{name} = "{reply.raise_for_status().json()["id"]}"' for name, reply in known.items())
            (deployment.folder / "schemathesis.toml").write_text(
                f'[[operations]]\nexclude-method = "DELETE"\nparameters = {{ {ids} }}\n'
                f"[[operations]]\ninclude-operation-id = {_HOLD_A_REQUEST}\nphases.coverage.enabled = false\n"
            )
            options = f"--seed {seed} --max-examples {examples} --phases {phases} --checks {','.join(CHECKS)}"
            # /readyz answers 503, rightly, as there is no worker.
            fixed = (
                "--exclude-path /readyz --suppress-health-check all --generation-database none --no-color --no-shrink"
            )
            return deployment.call(
                "schemathesis", "run", f"{url}/openapi.json", *f"{options} {fixed}".split(), seconds=3600
            )
