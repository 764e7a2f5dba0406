"""The example requests that come with the product. Internal."""

import json
from pathlib import Path

from models.schema.findings import Json

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside this package; a checkout, and so an editable install, has them beside it.
_FOLDERS = (_PACKAGE / "examples", _PACKAGE.parent / "examples")


def examples() -> dict[str, Json]:
    """Each example by its file's name without `.json`, in alphabetical order. The caller may change them."""
    for folder in _FOLDERS:
        if files := sorted(folder.glob("*.json"), key=lambda file: file.stem):
            return {file.stem: json.loads(file.read_bytes()) for file in files}
    raise FileNotFoundError(f"no example requests in {_FOLDERS[0]} or {_FOLDERS[1]}; install rebarlife again")
