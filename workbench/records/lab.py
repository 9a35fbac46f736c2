"""The connection to a lab's database, brought up to this release's format."""

import datetime
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event, inspect, text
from sqlalchemy.exc import DBAPIError

from workbench.records.errors import LabError
from workbench.records.schema import REVISION


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # Lab opens the transactions, so that they cover migrations too
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")


class Lab:
    def __init__(self, path: Path, patience: float = 5.0) -> None:
        """Open the database, and create it if need be. `patience` is how long to wait for a lock, in s."""
        self.name = str(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LabError(f"{path.parent}: the folder cannot be made ({error.strerror})") from error
        self._engine = create_engine(URL.create("sqlite", database=str(path)), connect_args={"timeout": patience})
        event.listen(self._engine, "connect", _prepare_sqlite)
        try:
            with self.reading() as connection:
                revision = self._revision(connection)
            if revision != REVISION:
                self._upgrade()
        except LabError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except DBAPIError as error:
            raise LabError(f"{self.name}: {error.orig}") from error

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One writer at a time; all of the block is stored, or none of it."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def _revision(self, connection: Connection) -> str | None:
        tables = inspect(connection).get_table_names()
        if not tables:
            return None
        if not {"alembic_version", "jobs", "settings"} <= set(tables):
            raise LabError(f"{self.name}: this is another program's database; it was left untouched")
        revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
        if not revision.isdigit() or revision > REVISION:
            raise LabError(f"{self.name}: a newer release wrote this database; it was left untouched")
        return revision

    def _upgrade(self) -> None:
        from alembic import command, config

        settings = config.Config()
        settings.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
        with self.writing() as connection:
            settings.attributes["connection"] = connection
            command.upgrade(settings, REVISION)
