"""From uploaded records to the confidence factor, over HTTP."""

import pytest

from models.analyses import registry
from models.analyses.ida.records import record_at
from tests.models.requests import REMOVE, result_of
from tests.models.seismic.frames import small_request


def test_uploaded_records_give_curves_whose_id_gives_the_confidence_factor(embedded_service):
    service, synthetic = embedded_service, small_request()
    expected = result_of(synthetic).assessment.intervals[-1].confidence_factor
    records = []
    for index in range(3):
        values = record_at(registry.load(synthetic).request, None, index).acceleration_g
        text = "\n".join(["# dt = 0.01, units: g", *map(repr, values.tolist())])
        reply = service.client.post("/v1/files", params={"type": "ground_motion"}, content=text)
        records.append({"file": reply.raise_for_status().json()["id"]})
    analysis = service.submit(small_request({"/records": records, "/synthetic_records": None, "/assessment": REMOVE}))
    curves = service.result(analysis)
    assessed = service.run({"kind": "seismic", "ida": {"analysis": analysis["id"]}, **synthetic["assessment"]})
    report = service.client.get(analysis["links"]["report"]).raise_for_status().text
    assert not any(record["synthetic"] for record in curves["records"])
    assert assessed["intervals"][-1]["confidence_factor"] == pytest.approx(expected)
    assert "IDA curves" in report
