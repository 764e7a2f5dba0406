from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from store import schema
from store.analyses import Analyses
from store.database import Database, StoreUnavailable
from store.tables import metadata
from tests.harness.rows import execute, store_analysis


def test_the_migrations_make_exactly_the_tables(database):
    with database.reading() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, metadata) == []
        # Alembic does not compare primary keys.
        for table in metadata.sorted_tables:
            found = sa.inspect(connection).get_pk_constraint(table.name)["constrained_columns"]
            assert found == [column.name for column in table.primary_key]


def test_migrating_again_keeps_what_is_stored(database):
    record = store_analysis(database)
    schema.upgrade(database)
    assert Analyses(database, "default").get(record.id) == record


def test_several_processes_may_migrate_at_once(deployment):
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda _: deployment.call("rebarlife", "migrate"), range(3)))
    assert [run.returncode for run in runs] == [0, 0, 0], [run.stderr for run in runs]


def test_a_database_without_tables_asks_for_a_migration(deployment):
    with Database(deployment.settings.database) as database:
        with pytest.raises(StoreUnavailable, match="run `rebarlife migrate`"):
            schema.require_current(database)
        assert not deployment.settings.data_dir.exists()


@pytest.mark.parametrize("action", [schema.upgrade, schema.require_current])
def test_a_later_releases_database_is_refused(database, action):
    execute(database, sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreUnavailable, match="upgrade rebarlife"):
        action(database)


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "notes").write_text("not a database, though long enough to have a header " * 9)
    with Database(tmp_path / "notes") as database, pytest.raises(StoreUnavailable, match="notes cannot be"):
        schema.upgrade(database)


@pytest.mark.parametrize("setup_name", ["production"], indirect=True)
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"options": "-c role=pg_monitor"}, "permission denied"),
        ({"options": "-c default_transaction_read_only=on"}, "read-only"),
        ({"sslmod": "require"}, "sslmod"),
    ],
)
def test_a_postgresql_that_is_set_up_wrongly_is_named_with_the_cause(deployment, options, cause):
    with Database(deployment.settings.database) as database:
        # Before PostgreSQL 15, everyone may make tables there.
        execute(database, sa.text("REVOKE CREATE ON SCHEMA public FROM PUBLIC"))
    url = sa.make_url(deployment.settings.database).update_query_dict(options).render_as_string(hide_password=False)
    with Database(url) as database, pytest.raises(StoreUnavailable, match=cause):
        schema.upgrade(database)
