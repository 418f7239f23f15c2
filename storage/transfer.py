"""Copies of a whole database."""

import contextlib
import os
import sqlite3
import tempfile
from pathlib import Path

from sqlalchemy import exc, func, select

from storage import claims, migrations
from storage.database import Database
from storage.errors import Unusable
from storage.tables import metadata, models


def copy(source: Database, target: Database) -> int:
    """Add every model of `source` to `target`, row for row, or none. Returns their number."""
    with source.read() as reading, target.write() as writing:
        if not migrations.is_current(reading):
            raise Unusable(f"{source.location} holds no invlp database of this release")
        for table in metadata.sorted_tables:
            fresh = claims.FREE if table is models else {}
            rows = reading.execute(select(table).execution_options(yield_per=200)).mappings()
            try:
                for part in rows.partitions():
                    writing.execute(table.insert(), [{**row, **fresh} for row in part])
            except exc.IntegrityError:
                raise Unusable(
                    f"{target.location} already has a model of the same name as one in "
                    f"{source.location}; nothing was copied"
                ) from None
        return reading.execute(select(func.count()).select_from(models)).scalar_one()


def backup(source: Database, path: Path) -> None:
    """Write one moment of a database, which may be in use, to a new SQLite file."""
    if path.exists():
        raise Unusable(f"{path} exists already; choose a new file")
    # The file gets its name only when it is whole.
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, "backup.db")
        if source.file:
            _copy_pages(source.file, draft)
        else:
            with contextlib.closing(Database(f"sqlite:///{draft}").open()) as target:
                copy(source, target)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.rename(path)


def _copy_pages(source: Path, target: Path) -> None:
    try:
        with (
            contextlib.closing(sqlite3.connect(f"{source.as_uri()}?mode=rw", uri=True)) as reading,
            contextlib.closing(sqlite3.connect(target)) as writing,
        ):
            reading.backup(writing)
    except sqlite3.Error as error:
        raise Unusable(f"cannot back up {source}: {error}") from None
