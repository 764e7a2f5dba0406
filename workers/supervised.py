"""The worker that `rebarlife serve` starts, and that lives no longer than it does."""

import logging
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from workers.loading import loading
from workers.logs import start_logging
from workers.settings import PREFIX, Settings, read_settings
from workers.stopping import Stop

log = logging.getLogger(__name__)

_GRACE_SECONDS = 20
_RESTART_SECONDS = 2


def keep_a_worker_running(settings: Settings, processes: int | None, stop: Stop) -> None:
    """Run a worker, and another whenever it dies, until told to stop. Leaves no process behind."""
    while not stop.requested:
        # -P keeps the working folder, which may have a `models.py` of its own, off the path.
        command = [sys.executable, "-P", "-m", __name__, *([str(processes)] if processes else [])]
        environment = {**os.environ, f"{PREFIX}DATA_DIR": str(settings.data_dir.absolute())}
        # In a session of its own, Ctrl+C reaches it once, through us, and its pool can be ended as a group.
        with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, start_new_session=True) as worker:
            while worker.poll() is None and not stop.requested:
                stop.sleep(0.5)
            _end(worker)
        if not stop.requested:
            log.error("The worker ended with code %d; starting another", worker.returncode)
            stop.sleep(_RESTART_SECONDS)


def _end(worker: subprocess.Popen[bytes]) -> None:
    worker.terminate()
    try:
        worker.wait(_GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        log.error("The worker did not stop in %d s and is being killed; its chunks will be redone", _GRACE_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(worker.pid, signal.SIGKILL)


def _stop_with_the_supervisor() -> None:
    # Nothing is ever written to this pipe. It closes when the supervisor ends, even by SIGKILL.
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


def _main() -> int:
    settings = read_settings()
    start_logging(settings)
    threading.Thread(target=_stop_with_the_supervisor, daemon=True).start()
    # Imported here, so that the supervisor can start this process before it loads Numba itself.
    with loading():
        from workers.worker import run_worker

    return run_worker(settings, int(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    sys.exit(_main())
