"""Fixtures that give each test the set-ups that can run here: embedded always, production where it can."""

import gc
import os

import pytest

from models.analyses import registry
from store.database import Database
from tests.harness import SETUPS, Deployment, missing_servers, running_service
from tests.harness.migrated import MigratedStores
from workers.cores import usable_cores

pytest.register_assert_rewrite("tests.faults.rig", "tests.faults.scenarios", "tests.end_to_end.console")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    # Tests of real processes spend much of their time waiting.
    return usable_cores() + 1


def pytest_sessionstart(session):
    # Before xdist starts its processes, each of which would otherwise compile the same kernels.
    if session.config.pluginmanager.has_plugin("dsession"):
        registry.warm_up()


def pytest_collection_modifyitems(items):
    # The longest files start first, so that no process is left to end one alone.
    items.sort(key=lambda item: item.path.parent.name != "faults")


def pytest_collection_finish():
    # Every full collection would otherwise search all the modules and tests.
    gc.freeze()


def _require(reason):
    if reason and os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"required under CI: {reason}", pytrace=False)
    if reason:
        pytest.skip(reason)


@pytest.fixture(scope="session")
def require():
    """Call it with the reason why a test cannot run here, or None. It skips, and under CI it fails."""
    return _require


@pytest.fixture(params=SETUPS)
def setup_name(request):
    if request.param == "production":
        _require(missing_servers())
    return request.param


@pytest.fixture(scope="session")
def migrated_stores():
    with MigratedStores() as stores:
        yield stores


@pytest.fixture
def deployment(setup_name, migrated_stores, request):
    """An empty store and broker, with nothing running. The store has tables only if the test uses `database`."""
    make = migrated_stores.deployment if "database" in request.fixturenames else Deployment
    with make(setup_name) as deployment:
        yield deployment


@pytest.fixture
def embedded():
    """A deployment for what does not depend on the set-up."""
    with Deployment("embedded") as deployment:
        yield deployment


@pytest.fixture
def database(deployment):
    with Database(deployment.settings.database) as database:
        yield database


@pytest.fixture(scope="session")
def embedded_service():
    """A running service with two workers and no key. It is shared: make no key, and leave nothing running."""
    with running_service("embedded", workers=2) as service:
        yield service
