"""A result as one CSV table."""

import csv
import io

from models.schema.findings import Json
from service.reports.kinds import presenter_for


def render_csv(request: Json, result: Json) -> str:
    """RFC 4180 text with a header. Numbers read back exactly, and null is an empty cell."""
    columns = presenter_for(request, result).columns()
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue()
