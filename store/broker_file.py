"""The SQLite file that stands in for Redis in the embedded set-up. Its tables are kombu's."""

import sqlite3
from contextlib import closing
from pathlib import Path


def connect(path: Path) -> sqlite3.Connection:
    """A connection for kombu's pool."""
    # Not WAL: there an idle connection holds locks, and the worker forks with this one open.
    return sqlite3.connect(path, timeout=5, check_same_thread=False)


def purge_consumed(path: Path) -> None:
    """Delete the messages that have been delivered. kombu only marks them."""
    if not path.exists():
        return
    with closing(connect(path)) as connection, connection:
        # kombu makes its tables at the first ring.
        if connection.execute("PRAGMA table_info(kombu_message)").fetchall():
            connection.execute("DELETE FROM kombu_message WHERE NOT visible")
