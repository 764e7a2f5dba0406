"""What every report and summary ends with: how the result was made, and what it is for."""

from models.schema.findings import Json
from service.reports.numerals import counted

STANDING = "This supports an engineer's judgement. It is not a code check."


def provenance(result: Json) -> str:
    """What it takes, beside the request, to get this result again."""
    engine = f"rebarlife engine {result['engine_version']}"
    if result.get("seed") is None:
        return f"Computed by {engine}."
    sampling = f"{counted(result['samples'], 'sample')} ({result['method']}), seed {result['seed']}"
    return f"Computed by {engine} from {sampling}."
