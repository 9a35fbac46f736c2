"""Checking a lab's records against its audit trail, and the trail against itself."""

import json
from dataclasses import dataclass

from sqlalchemy import func, select

from workbench.records.audit import Record, digest_of, hash_of, records_in
from workbench.records.lab import Lab
from workbench.records.schema import audit, certificates


@dataclass(frozen=True)
class Verification:
    findings: tuple[str, ...]
    records: int
    entries: int
    head: str  # the last entry's hash

    @property
    def text(self) -> str:
        if self.findings:
            return "\n".join(self.findings)
        return (
            f"All {self.records} records match the {self.entries} entries of the audit trail. Its head is {self.head}"
        )


def _called(area: str, key: str, name: object) -> str:
    return f"{area} {key}{f' ({name})' if name and name != key else ''}"


def _name_in(record: Record) -> object:
    return record.get("number") or record.get("name") or record.get("title")


def verify(lab: Lab, noted_head: str = "") -> Verification:
    """A head noted elsewhere exposes a trail that was cut short or written anew."""
    findings, expected, previous, count, head_seen = [], {}, "", 0, not noted_head
    with lab.reading() as connection:
        entries = select(audit).order_by(audit.c.sequence).execution_options(yield_per=1000)
        for entry in connection.execute(entries).mappings():
            if entry["sequence"] != count + 1:
                findings.append(f"Missing: audit entries {count + 1} to {entry['sequence'] - 1}")
            elif hash_of(dict(entry), previous) != entry["hash"]:
                findings.append(f"Changed: audit entry {entry['sequence']}")
            previous, count, head_seen = entry["hash"], entry["sequence"], head_seen or entry["hash"] == noted_head
            expected[entry["area"], entry["key"]] = entry["digest"]
        records = len(expected)
        for table, key, record in records_in(connection):
            if (digest := expected.pop((table.name, key), None)) != digest_of(record):
                findings.append(
                    f"{'Changed' if digest else 'Not in the trail'}: {_called(table.name, key, _name_in(record))}"
                )
        for area, key in expected:
            first = select(audit.c.changes).where(audit.c.area == area, audit.c.key == key).order_by(audit.c.sequence)
            try:
                name = _name_in({field: new for field, (_, new) in json.loads(connection.scalar(first) or "").items()})
            except (ValueError, TypeError, AttributeError):
                name = ""  # the entry is damaged, which is reported above
            findings.append(f"Missing: {_called(area, key, name)}")
        sequence = certificates.c.sequence
        extents = select(certificates.c.series, func.count(), func.min(sequence), func.max(sequence))
        for series, issued, first_number, last_number in connection.execute(extents.group_by(certificates.c.series)):
            if issued != last_number - first_number + 1:
                findings.append(f"Gap: the numbers {series} run from {first_number} to {last_number}, but are {issued}")
    if not head_seen:
        findings.append(f"Missing: the noted head {noted_head}; the trail was cut short or written anew")
    return Verification(tuple(findings), records, count, previous)
