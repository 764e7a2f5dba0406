"""The SQLite file that stands in for Redis in the embedded set-up. Its tables are kombu's."""

import sqlite3
from contextlib import closing
from pathlib import Path


def connect(path: Path) -> sqlite3.Connection:
    """A connection for kombu's pool."""
    # Not WAL: there an idle connection holds locks, and the worker forks with this one open.
    return sqlite3.connect(path, timeout=5, check_same_thread=False)


def is_empty(path: Path) -> bool:
    """Whether it is certain that no message waits. Far cheaper than kombu's poll, and takes no write lock."""
    try:
        with closing(connect(path)) as connection:
            return not connection.execute("SELECT 1 FROM kombu_message WHERE visible = 1 LIMIT 1").fetchall()
    except sqlite3.Error:
        # kombu then meets the same fault, and Celery knows how to recover from its errors.
        return False


def purge_consumed(path: Path) -> None:
    """Delete the messages that have been delivered. kombu only marks them."""
    if not path.exists():
        return
    with closing(connect(path)) as connection, connection:
        # kombu makes its tables at the first ring.
        if connection.execute("PRAGMA table_info(kombu_message)").fetchall():
            connection.execute("DELETE FROM kombu_message WHERE NOT visible")
