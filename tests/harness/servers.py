"""A database and a key prefix of one's own, in a PostgreSQL and a Redis that are already running."""

import os
from contextlib import contextmanager
from functools import cache
from uuid import uuid4

import psycopg
import redis
import sqlalchemy as sa

POSTGRES_URL = os.environ.get("TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
REDIS_URL = os.environ.get("TEST_REDIS_URL", "redis://127.0.0.1:6379/0")


@cache
def missing_servers():
    """Why the production set-up cannot run here, or None if it can."""
    try:
        _administer("SELECT 1")
    except psycopg.OperationalError as error:
        return f"PostgreSQL does not answer (set TEST_POSTGRES_URL): {str(error).splitlines()[0]}"
    try:
        with redis.Redis.from_url(REDIS_URL, socket_connect_timeout=3) as client:
            client.ping()
    except redis.RedisError as error:
        return f"Redis does not answer (set TEST_REDIS_URL): {error}"
    return None


@contextmanager
def own_database():
    """The URL of a new, empty PostgreSQL database."""
    name = f"rebarlife_test_{uuid4().hex}"
    _administer(f"CREATE DATABASE {name}")
    try:
        yield sa.make_url(POSTGRES_URL).set(database=name).render_as_string(hide_password=False)
    finally:
        _administer(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def own_prefix():
    """A Redis key prefix that nothing else uses."""
    prefix = f"rebarlife-test-{uuid4().hex}:"
    try:
        yield prefix
    finally:
        with redis.Redis.from_url(REDIS_URL) as client:
            for key in client.scan_iter(f"{prefix}*"):
                client.delete(key)


def _administer(statement):
    with psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3) as connection:
        connection.execute(statement)
