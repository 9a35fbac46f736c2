"""The register, issued certificates, comparisons and the audit trail."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _id(*more: sa.ForeignKey) -> sa.Column[str]:
    return sa.Column("id", sa.String(32), *more, primary_key=True)


def _texts(*names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _reference(name: str, table: str) -> sa.Column[str]:
    return sa.Column(name, sa.String(32), sa.ForeignKey(f"{table}.id"), nullable=False, index=True)


def _extend_jobs() -> None:
    op.add_column("jobs", sa.Column("state", sa.String(16), nullable=False, server_default="draft"))
    for name, kind in (
        ("number", sa.Text()),
        ("search", sa.Text()),
        ("replaces", sa.String(32)),
        ("reason", sa.Text()),
    ):
        op.add_column("jobs", sa.Column(name, kind))
    connection = op.get_bind()
    for key, procedure, title in connection.execute(sa.text("SELECT id, procedure, title FROM jobs")).all():
        search = f"{procedure} {title}".casefold()[:500]
        connection.execute(sa.text("UPDATE jobs SET search = :search WHERE id = :key"), {"search": search, "key": key})
    op.drop_index("jobs_by_update", "jobs")
    op.create_index("jobs_listed", "jobs", ["updated", "state", "procedure", "search"])


def _guard_audit() -> None:
    refusal = "'the audit trail can only be added to'"
    if op.get_bind().dialect.name == "sqlite":
        for change in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER audit_{change} BEFORE {change} ON audit BEGIN SELECT RAISE(ABORT, {refusal}); END"
            )
    else:
        body = f"BEGIN RAISE EXCEPTION {refusal}; END"
        op.execute(f"CREATE OR REPLACE FUNCTION audit_guard() RETURNS trigger AS $${body}$$ LANGUAGE plpgsql")
        op.execute(
            "CREATE TRIGGER audit_guard BEFORE UPDATE OR DELETE OR TRUNCATE ON audit EXECUTE FUNCTION audit_guard()"
        )


def upgrade() -> None:
    _extend_jobs()
    op.create_table("customers", _id(), *_texts("name", "address", "contact"))
    op.create_table("staff", _id(), *_texts("name", "password"), sa.Column("active", sa.Boolean, nullable=False))
    op.create_table(
        "equipment",
        _id(),
        *_texts("category", "kind", "name", "serial", "withdrawn"),
        sa.Column("owner", sa.String(32), sa.ForeignKey("customers.id")),
        sa.Column("interval", sa.Integer),
    )
    op.create_table(
        "certificates",
        _id(sa.ForeignKey("jobs.id")),
        sa.Column("number", sa.Text, nullable=False, unique=True),
        *_texts("series"),
        sa.Column("sequence", sa.Integer, nullable=False),
        *_texts("issued", "approver", "evaluation", "software", "override", "ended"),
        sa.Column("pdf", sa.LargeBinary, nullable=False),
    )
    op.create_index("certificates_numbered", "certificates", ["series", "sequence"], unique=True)
    op.create_table(
        "calibrations",
        _id(),
        _reference("equipment", "equipment"),
        *_texts("number", "issuer", "day", "due", "entered", "values", "components", "state", "reason"),
        sa.Column("attachment", sa.LargeBinary),
    )
    op.create_table(
        "dependencies", _id(), _reference("certificate", "certificates"), _reference("calibration", "calibrations")
    )
    op.create_table(
        "comparisons", _id(), *_texts("name", "updated"), sa.Column("content", sa.LargeBinary, nullable=False)
    )
    op.create_table(
        "audit",
        sa.Column("sequence", sa.Integer, primary_key=True, autoincrement=False),
        *_texts("moment", "who", "area", "key", "changes", "digest", "hash"),
    )
    op.create_index("audit_by_record", "audit", ["key"])
    _guard_audit()
