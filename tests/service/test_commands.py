"""What the commands say when they cannot go on, and the life of a key."""

import re
import socket

import pytest

from tests.harness import free_port


def refusal(run, code):
    assert (run.returncode, run.stdout) == (code, "")
    assert "Traceback" not in run.stderr
    return run.stderr


def test_a_key_is_printed_alone_then_listed_without_its_secret_then_revoked(embedded):
    def keys(*arguments):
        return embedded.call("rebarlife", "keys", *arguments, "--data-dir", "elsewhere")

    key = keys("create", "night batch").stdout
    assert re.fullmatch(r"rbl_[0-9a-f]{64}\n", key)
    assert not any(key.strip().encode() in file.read_bytes() for file in embedded.folder.glob("elsewhere/*"))
    assert not embedded.settings.data_dir.exists()
    assert "in use" in refusal(keys("create", "night batch"), 2)
    assert "keys list" in refusal(keys("revoke", "day batch"), 2)
    assert keys("revoke", "night batch").returncode == 0
    assert re.fullmatch(r"night batch\tcreated \S+Z\trevoked \S+Z\n", keys("list").stdout)


def test_the_service_refuses_to_listen_beyond_loopback_without_a_key(embedded):
    for command in ("serve", "api"):
        run = embedded.call("rebarlife", command, "--host", "0.0.0.0", "--port", str(free_port()))
        assert "rebarlife keys create" in refusal(run, 2)


def test_a_port_in_use_is_named(embedded):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"port {port}" in refusal(embedded.call("rebarlife", "serve", "--port", port), 1)


def test_a_worker_does_not_start_on_a_database_without_tables(embedded):
    assert "rebarlife migrate" in refusal(embedded.call("rebarlife", "worker"), 1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("REBARLIFE_DATABASE_URL", "mysql://me:hunter2@127.0.0.1/bridges"),
        ("REBARLIFE_DATABASE_URL", ""),
        ("REBARLIFE_DATA_DIR", ""),
        ("REBARLIFE_BROKER_URL", "redis://:hunter2@127.0.0.1:port/0"),
        ("REBARLIFE_LEASE_SECONDS", "nan"),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(embedded, name, value):
    message = refusal(embedded.call("rebarlife", "migrate", **{name: value}), 2)
    assert name in message
    assert "hunter2" not in message


def test_a_tilde_that_no_shell_expanded_is_the_home_folder(embedded):
    home = embedded.folder / "home"
    assert embedded.call("rebarlife", "migrate", "--data-dir=~/bridges", HOME=str(home)).returncode == 0
    assert (home / "bridges" / "rebarlife.sqlite").exists()
