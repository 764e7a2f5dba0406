"""The warnings of a request whose physical inputs are taken at their means."""

from collections.abc import Iterator

from pydantic import BaseModel

from models.schema.findings import Notice
from models.uncertainty.distribution import scatters
from models.uncertainty.physical import inputs_of


def mean_notices(request: BaseModel) -> Iterator[Notice]:
    inputs = list(inputs_of(request))
    yield from (notice for item in inputs for notice in item.notices() if notice.code == "unusual_value")
    scattered = [item.pointer for item in inputs if scatters(item.quantity)]
    if scattered:
        detail = (
            f"Nothing is sampled here, so these are taken at their means: {', '.join(scattered)}. "
            "Allow for their scatter in the epistemic dispersions."
        )
        yield Notice(code="taken_at_mean", pointer=scattered[0], detail=detail)
