"""docker-compose.yml and the Dockerfile, as far as they can be checked without a Docker engine."""

import json
import re
import secrets
import shlex
import shutil
import signal
import tomllib

import yaml

from tests.harness import Deployment, eventually, free_port, missing_servers
from tests.harness.bodies import small
from tests.models.requests import ROOT

TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
REQUIRED_VARIABLE = re.compile(r"\$\{(\w+):\?[^}]*\}")


def test_the_file_fits_the_compose_schema(embedded):
    command = ("check-jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml")
    run = embedded.call(*command)
    assert run.returncode == 0, run.stdout + run.stderr


def test_no_password_has_a_default_and_only_the_api_is_published():
    assert "$" not in REQUIRED_VARIABLE.sub("", json.dumps(SERVICES))
    assert REQUIRED_VARIABLE.fullmatch(SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"])
    redis = SERVICES["redis"]["command"]
    assert REQUIRED_VARIABLE.fullmatch(redis[redis.index("--requirepass") + 1])
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_the_parts_are_given_the_database_that_postgres_makes():
    made = SERVICES["postgres"]["environment"]
    for name in ("migrate", "api", "worker", "scheduler"):
        given = SERVICES[name]["environment"]
        url = f"postgresql://{made['POSTGRES_USER']}@postgres:5432/{made['POSTGRES_DB']}"
        assert (given["REBARLIFE_DATABASE_URL"], given["PGPASSWORD"]) == (url, made["POSTGRES_PASSWORD"])


def test_the_image_runs_as_a_user_who_owns_the_caches_and_is_built_from_all_that_the_wheel_needs():
    before, user, after = re.split(r"^USER (\d+)$", DOCKERFILE, flags=re.MULTILINE)
    assert int(user) != 0
    (account,) = re.findall(rf"useradd --create-home --uid {user} (\w+)", before)
    for variable in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR", "REBARLIFE_DATA_DIR"):
        assert f"{variable}=/home/{account}/" in before
        assert f'"${variable}"' in after
    assert "--constraint constraints.txt" in before

    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], "pyproject.toml", "README.md", "constraints.txt"}
    assert needed <= set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), flags=re.MULTILINE))


def test_its_very_commands_bring_up_a_working_service(require):
    """Only addresses differ: free ports, loopback for the name `redis`, and a database of our own."""
    require(missing_servers())
    require(None if shutil.which("redis-server") else "redis-server is not installed")
    api_port, redis_port, password = free_port(), free_port(), secrets.token_hex(24)
    addresses = {"8000": str(api_port), "6379": str(redis_port), "@redis:": "@127.0.0.1:"}
    text = re.sub("|".join(addresses), lambda found: addresses[found[0]], TEXT)
    services = yaml.safe_load(REQUIRED_VARIABLE.sub(f"p{password}", text))["services"]

    with Deployment("production") as deployment:

        def environment(name):
            given = services[name]["environment"].items()
            return {key: value for key, value in given if key not in ("REBARLIFE_DATABASE_URL", "PGPASSWORD")}

        def start(name, *more):
            return deployment.start(*services[name]["command"], *more, **environment(name))

        def is_healthy(name):
            form, *command = services[name]["healthcheck"]["test"]
            assert form == "CMD"
            return deployment.call(*command, **environment(name)).returncode == 0

        assert not is_healthy("redis")
        start("redis", "--bind", "127.0.0.1", "--port", str(redis_port))
        eventually(lambda: is_healthy("redis"), "Redis")
        assert start("migrate").popen.wait() == 0
        assert not is_healthy("api")
        assert not is_healthy("scheduler")

        assert start("api").popen.wait() == 2
        name, *command = shlex.split(re.search(r"docker compose run --rm (.+)", TEXT)[1])
        key = deployment.call(*command, **environment(name)).stdout.strip()

        parts = {name: start(name) for name in ("api", "worker", "scheduler")}
        service = deployment.attach(api_port, list(parts.values())).wait_until_ready()
        for name in parts:
            eventually(lambda name=name: is_healthy(name), f"the health check of {name}")
        assert service.client.get("/v1/analyses").status_code == 401
        service.client.headers["Authorization"] = f"Bearer {key}"
        assert service.run(small())["samples"] == 2000

        for name, part in parts.items():
            assert part.stop(signal.SIGINT if name == "worker" else signal.SIGTERM) == 0, part.log
        logs = "".join(part.log for part in parts.values())
        assert password not in logs
        assert key not in logs
