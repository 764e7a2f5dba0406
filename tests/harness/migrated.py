"""Stores that are migrated once and serve one test after another, since making one takes longer than most tests."""

import shutil
from contextlib import ExitStack
from functools import cached_property

import sqlalchemy as sa

from store import schema
from store.database import Database
from tests.harness import servers
from tests.harness.deployment import Deployment


class MigratedStores(ExitStack):
    """Use it in a `with` block, for one deployment at a time."""

    def deployment(self, setup):
        """One whose store is as the migrations leave it."""
        if setup == "production":
            return Deployment(setup, database_url=self._postgresql.renewed())
        deployment = Deployment(setup)
        shutil.copytree(self._data_dir, deployment.settings.data_dir)
        return deployment

    @cached_property
    def _data_dir(self):
        settings = self.enter_context(Deployment("embedded")).settings
        with Database(settings.database) as database:
            schema.upgrade(database)
        return settings.data_dir

    @cached_property
    def _postgresql(self):
        url = self.enter_context(servers.own_database())
        return _Postgresql(url, self.enter_context(Database(url)))


class _Postgresql:
    def __init__(self, url, database):
        self._url, self._database, found = url, database, sa.MetaData()
        schema.upgrade(database)
        with database.writing() as connection:
            # The server is never crashed, so no commit need wait for the disk.
            connection.exec_driver_sql(f"ALTER DATABASE {sa.make_url(url).database} SET synchronous_commit = off")
            found.reflect(connection)
            self._rows = {table: connection.execute(table.select()).mappings().all() for table in found.sorted_tables}

    def renewed(self):
        """Its URL, once it has no other client and only the rows that the migrations wrote."""
        statements = [
            "SET LOCAL synchronous_commit = off",
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()",
            *(f"DELETE FROM {table.name}" for table in reversed(self._rows)),
            "SELECT setval(oid, 1, false) FROM pg_class WHERE relkind = 'S'",
        ]
        with self._database.writing() as connection:
            connection.exec_driver_sql("; ".join(statements))
            for table, rows in self._rows.items():
                if rows:
                    connection.execute(table.insert(), rows)
        return self._url
