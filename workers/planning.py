"""From an accepted request to the plan that the store keeps."""

from models import ENGINE_VERSION
from models.analyses.registry import Accepted
from store.lifecycle import Plan


def first_round(accepted: Accepted) -> Plan:
    return Plan(ENGINE_VERSION, accepted.chunks, accepted.cost.chunks)
