"""`rediss://` against a Redis of the test's own, whose certificate no public authority has signed."""

import shutil

import pytest

from tests.harness import Deployment, eventually, free_port
from workers.doorbell import BrokerUnavailable, Doorbell


@pytest.fixture(scope="module")
def ring(require):
    """Rings at that Redis by an address, with or without trust in its certificate, which names 127.0.0.1 alone."""
    for tool in ("redis-server", "openssl"):
        require(None if shutil.which(tool) else f"{tool} is not installed")
    with Deployment("embedded") as deployment:
        request = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=test"
        deployment.call(*request.split(), "-addext", "subjectAltName=IP:127.0.0.1").check_returncode()
        port = free_port()
        tls = f"--tls-port {port} --tls-cert-file certificate.pem --tls-key-file key.pem --tls-auth-clients no"
        server = deployment.start("redis-server", "--bind", "127.0.0.1", "--port", "0", *tls.split())
        eventually(lambda: server.require_running() or "Ready to accept" in server.log, "Redis")

        def ring(host, trusted):
            query = f"?ssl_ca_certs={deployment.folder / 'certificate.pem'}" if trusted else ""
            url = f"rediss://{host}:{port}/0{query}"
            Doorbell(deployment.settings.model_copy(update={"broker_url": url})).ring_or_raise()

        yield ring


def test_a_certificate_from_ones_own_authority_is_accepted(ring):
    ring("127.0.0.1", trusted=True)


def test_a_certificate_from_an_unknown_authority_is_refused(ring):
    with pytest.raises(BrokerUnavailable, match="certificate verify failed"):
        ring("127.0.0.1", trusted=False)


def test_a_certificate_for_another_name_is_refused(ring):
    with pytest.raises(BrokerUnavailable, match="not valid for 'localhost'"):
        ring("localhost", trusted=True)
