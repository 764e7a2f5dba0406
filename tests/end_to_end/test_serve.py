"""The life of `rebarlife serve` and of the processes under it."""

import json
import signal
import time

import psutil
import pytest

from store import tables
from store.database import Database
from tests.harness import Deployment, eventually, free_port
from tests.harness.bodies import endless, sized, small
from tests.harness.processes import is_running
from tests.harness.rows import rows
from tests.models.requests import result_of
from workers.doorbell import Doorbell


def chunk_states(deployment):
    with Database(deployment.settings.database) as database:
        return [row.state for row in rows(database, tables.chunks)]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_ends_every_process_and_open_stream_with_the_work_in_hand_saved(embedded, number):
    service = embedded.serve(workers=2)
    (serve,) = service.processes
    analysis = service.submit(endless())
    eventually(lambda: chunk_states(embedded).count("leased") == 2, "both processes to be working")
    family = serve.family()
    assert len(family) == 4
    assert [member.nice() for member in family[1:]] == [max(5, family[0].nice())] * 3

    with service.client.stream("GET", analysis["links"]["events"]) as stream:
        assert serve.stop(number) == 0
        assert b"running" in stream.read()
    assert not any(map(is_running, family))
    assert set(chunk_states(embedded)) == {"done", "waiting"}
    assert "Traceback" not in serve.log
    assert "ERROR" not in serve.log


def test_a_worker_that_is_rung_for_as_it_stops_does_not_have_to_be_killed(embedded):
    (serve,) = embedded.serve().processes
    doorbell = Doorbell(embedded.settings)
    serve.popen.terminate()
    while serve.popen.poll() is None:
        doorbell.ring_and_wait()
        time.sleep(0.01)
    assert "killed" not in serve.log


def test_the_worker_does_not_outlive_a_killed_serve_and_a_restart_keeps_the_results(embedded):
    service = embedded.serve()
    analysis = service.submit(small())
    result, family = service.result(analysis), service.processes[0].family()
    service.processes[0].stop(signal.SIGKILL)
    eventually(lambda: not any(map(is_running, family)), "the worker to end")

    port = free_port()
    again = embedded.attach(port, [embedded.start("rebarlife", "api", "--port", str(port))])
    assert again.wait_until_ready("/healthz").result(analysis) == result


def test_a_killed_pool_process_and_a_killed_worker_are_replaced_and_their_work_is_done_again():
    request = sized("girder", 300_000)
    with Deployment("embedded", lease_seconds=1) as deployment:
        service = deployment.serve()
        service.run(small())
        (idle,) = service.pool_pids
        psutil.Process(idle).kill()
        assert service.run(small())["samples"] == 2000
        (serve,), (pool_process,) = service.processes, map(psutil.Process, service.pool_pids)
        logged_before = len(serve.log)

        def frozen_in_a_chunk():
            # Otherwise the kill could fall between two chunks, and lose nothing.
            pool_process.suspend()
            return "leased" in chunk_states(deployment) or pool_process.resume()

        analysis = service.submit(request)
        eventually(frozen_in_a_chunk, "a chunk to be claimed")
        # The whole worker: it is `serve` that has to start another.
        pool_process.parent().kill()
        assert service.result(analysis) == result_of(request).model_dump(mode="json")
        assert not is_running(pool_process)
        assert "Took back a chunk" in serve.log[logged_before:]


def test_it_works_from_a_folder_with_its_own_modules_and_an_awkward_data_path(embedded):
    trap = "raise SystemExit('imported from the working folder')"
    for module in ("models.py", "store.py", "celeryconfig.py", "service/__init__.py", "workers/__init__.py"):
        (embedded.folder / module).parent.mkdir(exist_ok=True)
        (embedded.folder / module).write_text(trap)
    (embedded.folder / "migrations").mkdir()
    (embedded.folder / "migrations" / "__init__.py").write_text(trap)

    port, data = free_port(), "Brücke 7; 100% ?#"
    command = ("rebarlife", "serve", "--port", str(port), "--workers", "1", "--data-dir", data)
    service = embedded.attach(port, [embedded.start(*command)]).wait_until_ready()
    assert service.run(small())["samples"] == 2000
    assert {"rebarlife.sqlite", "broker.sqlite"} <= {file.name for file in (embedded.folder / data).iterdir()}
    assert not embedded.settings.data_dir.exists()


def test_a_worker_loads_neither_the_web_framework_nor_the_plotting_library(embedded):
    script = "import json, sys, service.cli, workers.worker; print(json.dumps(list(sys.modules)))"
    loaded = set(json.loads(embedded.call("python", "-P", "-c", script).stdout))
    assert "numba" in loaded
    assert not loaded & {"fastapi", "starlette", "matplotlib"}
