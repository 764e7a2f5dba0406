"""The one place where the bytes of a request become JSON. Internal."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from models.schema.findings import MOST_PROBLEMS, InvalidRequest, Problem, json_pointer
from models.schema.nesting import levels

# Far past any real number, and far short of what overflows a float or is slow to convert.
_MOST_DIGITS = 100
# PostgreSQL cannot store a NUL, and UTF-8 cannot write half of a surrogate pair.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


@dataclass(frozen=True)
class _Fault:
    """Stands in for a refused value, because the parser's hooks do not know where they are."""

    detail: str


class _Hooks:
    """What the parser makes its objects and whole numbers with."""

    refused = False

    def members(self, pairs: list[tuple[str, object]]) -> dict[str, object]:
        members = dict(pairs)
        if len(members) < len(pairs):
            for name, count in Counter(name for name, _ in pairs).items():
                if count > 1:
                    members[name] = self._refuse(f"is given {count} times; keep one")
        return members

    def integer(self, text: str) -> int | _Fault:
        if (digits := len(text.lstrip("-"))) > _MOST_DIGITS:
            return self._refuse(f"is a number of {digits:,} digits; give one of at most {_MOST_DIGITS}")
        return int(text)

    def _refuse(self, detail: str) -> _Fault:
        self.refused = True
        return _Fault(detail)


def decode_json(raw: bytes, max_depth: int = 32) -> object:
    """Decode UTF-8, UTF-16 or UTF-32 JSON. Raises `InvalidRequest`.

    NaN and Infinity pass, so that the model can refuse them at their field.
    """
    text = _text(raw)
    if not text.strip():
        raise _refusal('is empty; give a JSON object, such as {"kind": "reliability", ...}')
    hooks = _Hooks()
    try:
        value = json.loads(text, object_pairs_hook=hooks.members, parse_int=hooks.integer)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise _refusal(f"is not valid JSON at {place}: {_syntax_cause(error)}") from None
    except RecursionError:
        raise _refusal(_too_deep(max_depth)) from None
    # What cannot be stored can only come as an escape.
    suspect = hooks.refused or "\\u" in text or any(islice(levels(value), max_depth, None))
    if suspect and (problems := list(islice(_problems(value, (), max_depth), MOST_PROBLEMS))):
        raise InvalidRequest(problems)
    return value


def _refusal(detail: str) -> InvalidRequest:
    return InvalidRequest([Problem(pointer="", detail=detail)])


def _text(raw: bytes) -> str:
    encoding = json.detect_encoding(raw)
    try:
        # A tool that adds a mark to a file that has one leaves two.
        return raw.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        lines = error.object[: error.start].decode(error.encoding, "replace").lstrip("\ufeff").split("\n")
        name = "-".join(encoding.upper().split("-")[:2])
        raise _refusal(
            f"is not {name} text at line {len(lines)}, column {len(lines[-1]) + 1} "
            f"(byte 0x{error.object[error.start]:02X}); save it as UTF-8"
        ) from None


def _syntax_cause(error: json.JSONDecodeError) -> str:
    """The parser's complaint, or the slip that usually lies behind it."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if error.msg.startswith("Unterminated string"):
        return "the text that starts here has no closing quote; add one"
    if error.msg.startswith("Invalid control"):
        return "a line break or control character is inside quotes; close the quotes, or escape it (\\n, \\t)"
    if error.msg.startswith("Invalid \\"):
        return "a backslash starts no valid escape; write \\\\ for a backslash"
    if not rest:
        return "it ends too soon; close every { and ["
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments; remove this one"
    if rest[0] in "'‘’“”„":
        return f'found the quote {rest[0]}; use straight double quotes (")'
    if not rest[0].isprintable():
        return f"found the invisible U+{ord(rest[0]):04X} {unicodedata.name(rest[0], 'character')}; remove it"
    if error.msg.startswith("Extra data"):
        return "more follows the end of the JSON; give one request, and check that its brackets match"
    # Python 3.13 points at the comma, and earlier versions at the bracket.
    if (before.endswith(",") and rest[0] in "}]") or "trailing comma" in error.msg:
        return "a comma comes before the closing bracket; remove the comma"
    if re.fullmatch(r"\d,\d", error.doc[max(error.pos - 2, 0) : error.pos + 1]):
        return "a number has a comma in it; use a decimal point, and no thousands separator"
    return f"{error.msg[0].lower()}{error.msg[1:]}, but found {rest[:20].splitlines()[0]!r}"


def _problems(value: object, place: tuple[str | int, ...], max_depth: int) -> Iterator[Problem]:
    if isinstance(value, _Fault):
        yield Problem(pointer=json_pointer(place), detail=value.detail)
    elif isinstance(value, str) and (found := _unstorable(value)):
        yield Problem(pointer=json_pointer(place), detail=f"holds {found}; remove it")
    elif isinstance(value, dict | list) and len(place) >= max_depth:
        yield Problem(pointer=json_pointer(place), detail=_too_deep(max_depth))
    elif isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(key, str) and (found := _unstorable(key)):
                # Blame the object: a pointer that held this name could not be sent back.
                detail = f"has a field, {json.dumps(key[:60])}, whose name holds {found}; remove it"
                yield Problem(pointer=json_pointer(place), detail=detail)
            else:
                yield from _problems(member, (*place, key), max_depth)


def _unstorable(text: str) -> str | None:
    if not (found := _UNSTORABLE.search(text)):
        return None
    return f"{'a NUL character' if found[0] == chr(0) else 'half of a surrogate pair'} (\\u{ord(found[0]):04x})"


def _too_deep(max_depth: int) -> str:
    return f"is nested more than {max_depth} levels deep (REBARLIFE_MAX_NESTING); check the brackets"
