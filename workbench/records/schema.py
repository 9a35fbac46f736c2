"""The tables of a lab's database. A change here needs a migration, and a new REVISION."""

from sqlalchemy import Column, Index, Integer, MetaData, String, Table, Text

REVISION = "0001"

metadata = MetaData()

jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("procedure", String(64), nullable=False),
    Column("title", Text, nullable=False),
    Column("body", Text, nullable=False),  # the job document, as JSON
    Column("revision", Integer, nullable=False),  # counts saves, to notice another window's
    Column("updated", String(32), nullable=False),  # ISO 8601, UTC
    Index("jobs_by_update", "updated"),
)

settings = Table(
    "settings",
    metadata,
    Column("name", String(255), primary_key=True),
    Column("value", Text, nullable=False),  # JSON
)
