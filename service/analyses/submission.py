"""From a body to a stored analysis, once for each Idempotency-Key."""

import hashlib
import json
import logging
import re

from models.analyses import registry
from service.access import Caller
from service.dependencies import Backend
from service.files.sources import StoredSources
from service.json_input import decode_json
from service.problems import Fault, Refusal, invalid_parameters
from store.analyses import Analyses, AnalysisRecord, IdempotencyKeyReused
from store.queueing import Idempotency, Submission
from workers.planning import first_round

log = logging.getLogger(__name__)


def accept(body: object, caller: Caller, backend: Backend) -> registry.Accepted:
    """Check a request in full. What it refers to must be the caller's organisation's."""
    return registry.accept(body, backend.settings.work_limits, StoredSources(backend.database, caller.organisation))


def submit(raw: bytes, key: str | None, caller: Caller, analyses: Analyses, backend: Backend) -> AnalysisRecord:
    """Check, store, and only then ring. It blocks, so call it off the event loop."""
    if key is not None and not re.fullmatch(r"[ -~]{1,255}", key):
        detail = "the header `Idempotency-Key` must be 1 to 255 printable ASCII characters, such as a UUID"
        raise invalid_parameters([detail])
    body = decode_json(raw, backend.settings.max_nesting)
    idempotency = None if key is None else Idempotency(key, fingerprint(body))
    try:
        # Before the checks: a retry must find its analysis even if the limits have changed since.
        if idempotency and (first := analyses.submitted_before(idempotency)):
            return first
        accepted = accept(body, caller, backend)
        request = json.dumps(accepted.request, allow_nan=False)
        attachments = accepted.attachments_text
        plan = first_round(accepted)
        submission = Submission(accepted.kind, accepted.name, request, plan, idempotency, attachments, caller.key_id)
        record = _queued(submission, analyses, backend)
    except IdempotencyKeyReused as first_id:
        detail = (
            f"the header `Idempotency-Key` is {json.dumps(key)}, which made analysis {first_id} "
            "from other JSON; send that JSON again, or use a new key"
        )
        raise invalid_parameters([detail], Fault.IDEMPOTENCY_KEY_REUSED) from None
    log.info("Accepted an analysis of kind %s", record.kind, extra={"analysis_id": record.id})
    backend.doorbell.ring()
    return record


def _queued(submission: Submission, analyses: Analyses, backend: Backend) -> AnalysisRecord:
    try:
        backend.queue_limit.require_room(submission.submitter)
    except Refusal:
        # Its twin may have come at the same moment, and taken the last place.
        if submission.idempotency and (first := analyses.submitted_before(submission.idempotency)):
            return first
        raise
    return analyses.submit(submission)


def fingerprint(body: object) -> str:
    """Equal for equal JSON, whatever its spacing and order, and whether it says 10 or 10.0.

    Fingerprints are stored, so this must give the same in every release.
    """

    def number(text: str) -> float:
        value = float(text)
        return int(value) if value.is_integer() else value

    canonical = json.dumps(json.loads(json.dumps(body), parse_float=number), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()
