"""`make demo`: start the embedded service, send it the girder over HTTP, show the answer and stop."""

import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

from models.schema.findings import Json
from service.cli.console import progress_bar, say
from service.reports import render_text
from service.shipped_examples import examples

REPORT = Path("girder-report.html")

# The first start compiles the kernels, which takes a slow machine minutes.
_PATIENCE_SECONDS = 600


class DemoFailed(RuntimeError):
    """The service did not do its part."""


def main() -> None:
    # So that the service is stopped on SIGTERM too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    say("Starting the service. The first start compiles its kernels, which can take a minute.")
    try:
        with _service() as client:
            say(f"POST {client.base_url.join('/v1/analyses')} with examples/girder.json")
            links = client.post("/v1/analyses", json=examples()["girder"]).raise_for_status().json()["links"]
            _follow(client, links["events"])
            request, result, report = (
                client.get(links[name]).raise_for_status() for name in ("request", "result", "report")
            )
    except KeyboardInterrupt:
        sys.exit(130)
    say(f"\n{render_text(request.json(), result.json())}\n")
    REPORT.write_bytes(report.content)
    say(f"The service has stopped. Open the report in a browser: {REPORT.resolve()}")


@contextmanager
def _service() -> Iterator[httpx.Client]:
    """A client of a ready `rebarlife serve`, with a port and a data folder of its own."""
    # The demo must never reach a real deployment that this shell is set up for.
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("REBARLIFE_")}
    with tempfile.TemporaryDirectory(prefix="rebarlife-demo-") as folder:
        log = Path(folder, "service.log")
        command = [
            Path(sysconfig.get_path("scripts"), "rebarlife"),
            "serve",
            "--port",
            "0",
            "--data-dir",
            folder,
        ]
        with log.open("wb") as output:
            # In a session of its own, so that Ctrl-C stops it once, from here.
            server = subprocess.Popen(
                list(map(str, command)), env=environment, stdout=output, stderr=output, start_new_session=True
            )
        try:
            with httpx.Client(timeout=_PATIENCE_SECONDS, trust_env=False) as client:
                client.base_url = _address_when_ready(server, log, client)
                yield client
        except (DemoFailed, httpx.HTTPError) as error:
            sys.exit(f"The demo failed: {error}\nThe service's log:\n{log.read_text(errors='replace')}")
        finally:
            server.terminate()
            server.wait()


def _address_when_ready(server: "subprocess.Popen[bytes]", log: Path, client: httpx.Client) -> httpx.URL:
    end = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < end:
        if server.poll() is not None:
            raise DemoFailed(f"the service ended with code {server.returncode}")
        found = re.search(r"Listening on (http://\S+) ", log.read_text(errors="replace"))
        if found and client.get(f"{found[1]}/readyz").is_success:
            return httpx.URL(found[1])
        time.sleep(0.2)
    raise DemoFailed(f"the service was not ready after {_PATIENCE_SECONDS} s")


def _follow(client: httpx.Client, events: str) -> None:
    """Show the server-sent progress until the analysis ends."""
    analysis: Json = {}
    with progress_bar() as show, client.stream("GET", events) as stream:
        for line in stream.raise_for_status().iter_lines():
            if line.startswith("data:"):
                analysis = json.loads(line.removeprefix("data:"))
                show(analysis["progress"])
    if analysis.get("status") != "succeeded":
        raise DemoFailed(f"the analysis did not succeed: {analysis}")


if __name__ == "__main__":
    main()
