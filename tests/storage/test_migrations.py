"""Opening a database of another age."""

import contextlib

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import inspect, text

from storage import Database, Unreachable, Unusable, tables


def test_the_migrations_build_exactly_the_tables_that_the_code_uses(database):
    with database.read() as tx:
        assert compare_metadata(MigrationContext.configure(tx), tables.metadata) == []


def test_a_migration_that_fails_at_its_last_step_leaves_no_trace(url):
    with contextlib.closing(Database(url)) as raw:
        with raw.write() as tx:
            tx.execute(text("CREATE TABLE answers (text TEXT)"))
        with pytest.raises(Unusable, match="answers"):
            Database(url).open()
        with raw.read() as tx:
            assert inspect(tx).get_table_names() == ["answers"]


def test_a_database_from_a_newer_release_is_refused_untouched(database, url):
    with database.write() as tx:
        tx.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    database.close()
    before = database.file and database.file.read_bytes()
    with pytest.raises(Unusable, match="newer release"):
        Database(url).open()
    assert (database.file and database.file.read_bytes()) == before
    with contextlib.closing(Database(url)) as raw, raw.read() as tx:
        assert tx.scalar(text("SELECT version_num FROM alembic_version")) == "9999"


def test_postgresql_is_not_writable_without_room_on_its_disk(database, url):
    if database.file:
        pytest.skip("about PostgreSQL")
    database.check_writable()
    full = Database(f"{url}?options=-ctemp_file_limit%3D0")
    with contextlib.closing(full), pytest.raises(Unreachable, match="temp_file_limit"):
        full.check_writable()


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    file = tmp_path / "notes.db"
    file.write_text("tea, coffee\n" * 100)
    with pytest.raises(Unusable, match="not a database"):
        Database(f"sqlite:///{file}").open()
    assert file.read_text() == "tea, coffee\n" * 100
