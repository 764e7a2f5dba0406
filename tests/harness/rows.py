"""Looking at a store's rows directly, and changing them as time or another release would."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import psycopg
import sqlalchemy as sa

from store.analyses import Analyses
from store.lifecycle import Plan
from store.queueing import Submission
from store.tables import DEFAULT_ORGANISATION, chunks


def rows(database, table):
    with database.reading() as connection:
        return connection.execute(sa.select(table).order_by(*table.primary_key)).all()


def execute(database, statement):
    with database.writing() as connection:
        connection.execute(statement)


def load_dump(location, dump):
    """Put a release's database in place."""
    if isinstance(location, Path):
        location.parent.mkdir()
        with closing(sqlite3.connect(location)) as connection:
            connection.executescript(dump)
    else:
        with psycopg.connect(location) as connection:
            connection.execute(dump)


def let_leases_run_out(database):
    long_ago = datetime(2000, 1, 1, tzinfo=UTC)
    execute(database, chunks.update().where(chunks.c.leased_until.is_not(None)).values(leased_until=long_ago))


def store_analysis(database, count=1, engine="1", request="{}", organisation=DEFAULT_ORGANISATION, **fields):
    """Store an analysis whose chunks are `{"n": 0}`, `{"n": 1}` and so on, and ring for nobody."""
    plan = Plan(engine, [{"n": n} for n in range(count)], count)
    submission = Submission(**{"kind": "toy", "name": None, "request": request, "plan": plan, **fields})
    return Analyses(database, organisation).submit(submission)
