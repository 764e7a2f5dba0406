"""Quick looks through decoded JSON, which spare most requests the walks that keep track of where they are."""

from collections.abc import Iterator
from typing import Any

_NESTED = (dict, list)


def levels(body: object) -> Iterator[list[Any]]:
    """The objects and lists at each depth, from the body itself down."""
    level: list[Any] = [body] if isinstance(body, _NESTED) else []
    while level:
        yield level
        level = [
            member
            for holder in level
            for member in (holder.values() if isinstance(holder, dict) else holder)
            if isinstance(member, _NESTED)
        ]


def holds(body: object, name: str) -> bool:
    """Whether any object in it has a field of this name."""
    return any(name in holder for level in levels(body) for holder in level if isinstance(holder, dict))
