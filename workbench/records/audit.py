"""The audit trail. Every change of a record goes through a Ledger, which chains an entry to it."""

import datetime
import hashlib
import json
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from sqlalchemy import Connection, Table, insert, select, update

from workbench.records.schema import audit, metadata, settings

Record = Mapping[str, Any]
BENCH_STATE = "bench/"  # starts the names of settings that only say what a bench has open; they are no records
_NOT_LISTED = ("id", "title", "search", "revision", "updated", "components", "evaluation")  # the digest covers them
_SECRET = ("password", "signing_key")


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


def new_id() -> str:
    return uuid.uuid4().hex


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(record: Record) -> str:
    """Empty columns do not count, so that a migration can add some."""
    filled = {name: value for name, value in record.items() if value is not None}
    return _sha256(json.dumps(filled, sort_keys=True, default=_sha256).encode())


def hash_of(entry: Record, previous: str) -> str:
    return _sha256((previous + digest_of({**entry, "hash": None})).encode())


def records_in(connection: Connection) -> Iterator[tuple[Table, str, Record]]:
    """Every record, with its table and key."""
    for table in metadata.sorted_tables:
        if table is not audit:
            for record in connection.execute(select(table).execution_options(yield_per=200)).mappings():
                key = record[table.c[0].name]
                if not (table is settings and key.startswith(BENCH_STATE)):
                    yield table, key, dict(record)


def _differences(name: str, old: Any, new: Any) -> Iterator[tuple[str, list[Any]]]:
    if old == new or not (old or new or 0 in (old, new)):
        return
    if name.endswith(_SECRET):
        yield name, ["(hidden)" if value else None for value in (old, new)]
    elif isinstance(old or new, dict) and isinstance(new or old, dict):
        for key in {**(old or {}), **(new or {})}:
            if key not in _NOT_LISTED or name.endswith("inputs"):
                yield from _differences(f"{name}.{key}".lstrip("."), (old or {}).get(key), (new or {}).get(key))
    elif name.startswith("readings.") and old and new:
        for row, cells in enumerate(zip_longest(old, new, fillvalue=""), 1):
            if cells[0] != cells[1]:
                yield f"{name}, row {row}", list(cells)
    elif isinstance(old or new, bytes) or name.endswith("logo"):
        yield name, [value and f"(file {digest_of({'': value})[:12]})" for value in (old, new)]
    else:
        yield name, [old, new]


def _opened(table: Table, record: Record) -> dict[str, Any]:
    """A record with its JSON unpacked, so that a change is listed by the input or the cell."""
    if table is settings:
        return {record["name"]: json.loads(record["value"])} if record else {}
    return {name: value for name, value in record.items() if name != "body"} | dict(
        json.loads(record.get("body", "{}"))
    )


@dataclass
class Ledger:
    connection: Connection
    who: str

    def get(self, table: Table, key: str) -> Record:
        """Empty if there is none."""
        return dict(self.connection.execute(select(table).where(table.c[0] == key)).mappings().first() or {})

    def put(self, table: Table, key: str, /, **values: Any) -> None:
        """Add the record, or change these of its values."""
        old = self.get(table, key)
        new = {table.c[0].name: key, **old, **values}
        if new != old:
            self.connection.execute(
                update(table).where(table.c[0] == key).values(values) if old else insert(table).values(new)
            )
            self._enter(table, key, old, new)

    def adopt_all(self) -> None:
        """Enter the records of a database that had no audit trail."""
        for table, key, record in list(records_in(self.connection)):
            self._enter(table, key, {}, record)

    def _enter(self, table: Table, key: str, old: Record, new: Record) -> None:
        latest = select(audit.c.sequence, audit.c.hash).order_by(audit.c.sequence.desc()).limit(1)
        sequence, previous = self.connection.execute(latest).first() or (0, "")
        changes = dict(_differences("", _opened(table, old), _opened(table, new)))
        entry = {"sequence": sequence + 1, "moment": now(), "who": self.who, "area": table.name, "key": key}
        entry |= {"changes": json.dumps(changes), "digest": digest_of(new)}
        self.connection.execute(insert(audit).values(**entry, hash=hash_of(entry, previous)))
