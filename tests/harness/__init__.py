"""Real deployments of rebarlife, for tests and benchmarks.

with running_service("production", workers=2) as service:
    result = service.run(request)
"""

from tests.harness.deployment import SETUPS, Deployment, Service, running_service
from tests.harness.processes import Process, eventually, free_port
from tests.harness.servers import missing_servers

__all__ = [
    "SETUPS",
    "Deployment",
    "Process",
    "Service",
    "eventually",
    "free_port",
    "missing_servers",
    "running_service",
]
