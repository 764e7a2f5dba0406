"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

SelectT = TypeVar("SelectT", bound=sa.Select[*tuple[Any, ...]])

# PostgreSQL's SQLSTATE codes.
_PERMISSION_DENIED = "42501"
_READ_ONLY = "25006"

# A process that freezes or is cut off inside a transaction would hold its locks, and so stop the sweep, for ever.
_LONGEST_STALL = "10s"

# A connection that has rested for longer is tried before it is used, in case the server has restarted.
_TRUSTED_SECONDS = 1.0

_NOW = sa.select(sa.func.clock_timestamp())


class StoreUnavailable(RuntimeError):
    """The database cannot be used just now. The message holds no password."""


class Unreachable(StoreUnavailable):
    """PostgreSQL gave no connection, or broke it off."""


class Database:
    """One process's way to the store. It must not be open across a fork."""

    def __init__(self, location: str | Path, write_ahead: bool = True) -> None:
        """Without `write_ahead`, a SQLite file is whole after each commit, and its readers wait for a writer."""
        url = _url(location)
        self.file = Path(url.database or "") if url.get_backend_name() == "sqlite" else None
        self.name = str(self.file or url.set(query={}).render_as_string(hide_password=True))
        self._engine = _sqlite_engine(url, write_ahead) if self.file else _postgresql_engine(url)

    def reading(self) -> AbstractContextManager[sa.Connection]:
        """For statements that change nothing and wait for no writer. Each may see a later moment than the last."""
        return self._transaction("BEGIN", None)

    def writing(self) -> AbstractContextManager[sa.Connection]:
        """A transaction that commits unless its block raises."""
        # SQLite fails at once, without waiting its turn, if a reader later asks for the write lock.
        return self._transaction("BEGIN IMMEDIATE", "BEGIN ISOLATION LEVEL READ COMMITTED")

    def writing_at_once(self) -> AbstractContextManager[sa.Connection]:
        """The same for a block that sends PostgreSQL one statement, which is a transaction by itself."""
        return self._transaction("BEGIN IMMEDIATE", None)

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """A transaction that sees one moment, for as long as it takes."""
        with self._transaction("BEGIN", "BEGIN ISOLATION LEVEL REPEATABLE READ") as connection:
            without_time_limit(connection)
            yield connection

    @contextmanager
    def _transaction(self, sqlite_begin: str, postgresql_begin: str | None) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                if begin := sqlite_begin if self.file else postgresql_begin:
                    connection.exec_driver_sql(begin)
                yield connection
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            if isinstance(error, sa.exc.DBAPIError) and not _is_the_operators_to_mend(error):
                raise
            reason = str(getattr(error, "orig", error)).partition("\n")[0]
            fault = Unreachable if isinstance(error, sa.exc.OperationalError) and not self.file else StoreUnavailable
            raise fault(f"the database {self.name} cannot be used: {reason}") from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()


def now(connection: sa.Connection) -> datetime:
    """The database's time, so that leases hold between hosts whose clocks differ."""
    if connection.dialect.name == "sqlite":
        return datetime.now(UTC)
    moment: datetime = connection.execute(_NOW).scalar_one()
    return moment.astimezone(UTC)


def clock(connection: sa.Connection) -> datetime | sa.ColumnElement[datetime]:
    """The same time as a value for a statement, which spares PostgreSQL a round trip."""
    return now(connection) if connection.dialect.name == "sqlite" else sa.func.clock_timestamp()


def execute_stamped(
    connection: sa.Connection, statement: sa.Insert | sa.Update, values: Mapping[str, object], column: str
) -> sa.CursorResult[*tuple[Any, ...]]:
    """Run a statement that was built once, with this column set to the database's time."""
    if connection.dialect.name == "sqlite":
        return connection.execute(statement, {**values, column: now(connection)})
    return connection.execute(_stamped(statement, column), values)


@cache
def _stamped(statement: sa.Insert | sa.Update, column: str) -> sa.Insert | sa.Update:
    return statement.values({column: sa.func.clock_timestamp()})


def without_time_limit(connection: sa.Connection) -> None:
    """Let this transaction pause between statements for as long as it needs."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")


def one_at_a_time(connection: sa.Connection, name: str) -> None:
    """Wait until no other transaction has asked for this name. SQLite has one writer anyway."""
    if connection.dialect.name != "sqlite":
        lock = sa.literal(zlib.crc32(name.encode()), sa.BigInteger)
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(lock)))


def is_full(connection: sa.Connection, table: sa.Table, organisation: str, most: int) -> bool:
    """Whether the organisation has so many rows. Others who ask wait until this transaction has added its own."""
    one_at_a_time(connection, f"{table.name} of {organisation}")
    count = sa.select(sa.func.count()).where(table.c.organisation == organisation)
    return connection.execute(count).scalar_one() >= most


def upsert(
    connection: sa.Connection, table: sa.Table, row: Mapping[str, object], changes: Mapping[str, object]
) -> None:
    """Insert a row, or if its primary key is taken make these changes to that row."""
    insert = (sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)).values(row)
    connection.execute(insert.on_conflict_do_update(index_elements=list(table.primary_key), set_=changes))


def newest_first(query: SelectT, serial: sa.ColumnElement[int], limit: int, before: int | None) -> SelectT:
    """The latest rows, or the latest of those below a serial number."""
    return (query if before is None else query.where(serial < before)).order_by(serial.desc()).limit(limit)


def _is_the_operators_to_mend(error: sa.exc.DBAPIError) -> bool:
    """Whether the fault lies with the database or its URL, rather than with a statement of ours."""
    return (
        isinstance(error, sa.exc.OperationalError)
        or error.connection_invalidated
        # SQLite reports a damaged file as the base class itself.
        or type(error.orig) is sqlite3.DatabaseError
        # With no statement sent, it is an option in the URL.
        or (isinstance(error, sa.exc.ProgrammingError) and error.statement is None)
        or getattr(error.orig, "sqlstate", None) in (_PERMISSION_DENIED, _READ_ONLY)
    )


def _url(location: str | Path) -> sa.URL:
    if isinstance(location, Path):
        return sa.URL.create("sqlite", database=str(location))
    try:
        url = sa.make_url(location)
    except (sa.exc.ArgumentError, ValueError):
        raise StoreUnavailable(
            "REBARLIFE_DATABASE_URL cannot be read; check its port, and percent-encode its password"
        ) from None
    if url.get_backend_name() != "sqlite":
        return url.set(drivername="postgresql+psycopg")
    if url.database in (None, "", ":memory:"):
        raise StoreUnavailable("REBARLIFE_DATABASE_URL must name a file, which several processes will share")
    return url


def _sqlite_engine(url: sa.URL, write_ahead: bool) -> sa.Engine:
    # With no isolation level the driver leaves BEGIN to us, which makes migrations atomic too.
    engine = sa.create_engine(url, connect_args={"isolation_level": None, "timeout": 30}, hide_parameters=True)

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        if write_ahead:
            connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _postgresql_engine(url: sa.URL) -> sa.Engine:
    # Without the last three, a server that vanishes with no goodbye is waited for up to two hours.
    defaults = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 2, "tcp_user_timeout": 15_000}
    engine = sa.create_engine(
        url,
        connect_args={name: value for name, value in defaults.items() if name not in url.query},
        # BEGIN is ours to send, as on SQLite, so that a lone statement is one round trip.
        isolation_level="AUTOCOMMIT",
        # Connections past the pool's size are closed after each use, and opening one costs more than a request.
        pool_size=15,
        max_overflow=0,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # Claims read again after taking a lock, and must then see what its last holder wrote.
        connection.execute("SET default_transaction_isolation = 'read committed'")
        connection.execute(f"SET idle_in_transaction_session_timeout = '{_LONGEST_STALL}'")

    @sa.event.listens_for(engine, "checkout")
    def try_if_rested(connection: Any, record: Any, _: object) -> None:
        # SQLAlchemy's pool_pre_ping would add a round trip to every use.
        moment = time.monotonic()
        last_used, record.info["used"] = record.info.get("used", moment), moment
        if moment - last_used > _TRUSTED_SECONDS:
            try:
                engine.dialect.do_ping(connection)
            except engine.dialect.loaded_dbapi.Error as error:
                raise sa.exc.InvalidatePoolError from error

    return engine
