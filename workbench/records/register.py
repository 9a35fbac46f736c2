"""Customers, instruments and standards, and every certificate that each has had."""

import calendar
import datetime
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, select

from workbench.exchange.links import components_document, components_from
from workbench.metrology.budget import SHARED, Component
from workbench.procedures.equipment import KINDS
from workbench.procedures.job import Entry, InputError, Problem
from workbench.procedures.reading import read_inputs
from workbench.records.audit import Ledger, Record, new_id, now
from workbench.records.errors import LabError
from workbench.records.lab import Lab
from workbench.records.schema import calibrations, certificates, customers, equipment


@dataclass(frozen=True)
class Calibration:
    id: str
    equipment: str
    number: str
    issuer: str  # empty for the lab's own
    day: str
    due: str
    entered: str
    state: str
    reason: str
    values: Mapping[str, Entry]
    components: Mapping[str, tuple[Component, ...]]

    def holds_at(self, celsius: float) -> bool:
        low, high = (float(str(self.values.get(name, end))) for name, end in (("low", "-inf"), ("high", "inf")))
        return low <= celsius <= high


def equipment_name(row: Row[Any]) -> str:
    return f"{row.name}, {row.serial}" if row.serial else str(row.name)


def list_customers(lab: Lab) -> list[Row[Any]]:
    with lab.reading() as connection:
        return list(connection.execute(select(customers).order_by(customers.c.name)))


def _own_changes(values: Record, seen: Record | None, stored: Record) -> Record:
    """What was changed in a form that opened on `seen`, so that saving it undoes nothing from another bench."""
    if not seen:
        return values
    changes = {name: value for name, value in values.items() if value != seen[name]}
    for name, value in changes.items():
        if stored[name] not in (seen[name], value):
            raise LabError(f"{name.capitalize()}: someone else has just changed it. Open the entry again to see how.")
    return changes


def save_customer(
    lab: Lab, name: str, address: str = "", contact: str = "", key: str = "", seen: Record | None = None
) -> str:
    values, key = {"name": name, "address": address, "contact": contact}, key or new_id()
    with lab.recording() as ledger:
        ledger.put(customers, key, **_own_changes(values, seen, ledger.get(customers, key)))
    return key


def equipment_in(connection: Connection, **wanted: str) -> list[Row[Any]]:
    """With each one's owner as owner_name, owner_address and owner_contact."""
    owner = (column.label(f"owner_{column.name}") for column in customers.c[1:])
    query = select(equipment, *owner).outerjoin(customers).where(*(equipment.c[n] == v for n, v in wanted.items() if v))
    return list(connection.execute(query.order_by(equipment.c.name, equipment.c.serial)))


def list_equipment(lab: Lab, **wanted: str) -> list[Row[Any]]:
    with lab.reading() as connection:
        return equipment_in(connection, **wanted)


def put_equipment(ledger: Ledger, key: str, **values: Any) -> str:
    stored = ledger.get(equipment, key)
    if stored and values.get("kind", stored["kind"]) != stored["kind"] and calibrations_in(ledger.connection, key):
        raise LabError("Kind: cannot change once there are certificates.")
    blank = {"category": "standard", "serial": "", "withdrawn": ""}
    ledger.put(equipment, key := key or new_id(), **values if stored else blank | values)
    return key


def save_equipment(lab: Lab, key: str = "", seen: Record | None = None, **values: Any) -> str:
    with lab.recording() as ledger:
        return put_equipment(ledger, key, **_own_changes(values, seen, ledger.get(equipment, key)))


def calibrations_in(connection: Connection, equipment_id: str = "") -> list[Calibration]:
    """The earliest first."""
    query = select(*calibrations.c[:-1]).order_by(calibrations.c.day, calibrations.c.entered)
    rows = connection.execute(query.where(calibrations.c.equipment == equipment_id) if equipment_id else query)
    return [
        Calibration(
            **{**row, "values": json.loads(row["values"]), "components": components_from(json.loads(row["components"]))}
        )
        for row in rows.mappings()
    ]


def list_calibrations(lab: Lab, equipment_id: str = "") -> list[Calibration]:
    with lab.reading() as connection:
        return calibrations_in(connection, equipment_id)


def current(history: list[Calibration], day: str, celsius: float | None = None) -> Calibration | None:
    """The latest one on that day. A withdrawn one stands until another is entered: an older one is no stand-in."""
    known = [each for each in history if each.day <= day and each.state != "replaced"]
    known = [each for each in known if celsius is None or each.holds_at(celsius)] or known
    last_entered = max((each.entered for each in known), default="")
    return next((each for each in reversed(known) if each.state != "withdrawn" or each.entered == last_entered), None)


def months_after(day: str, months: int | None) -> str:
    if not months:
        return ""
    start = datetime.date.fromisoformat(day)
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    return datetime.date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1])).isoformat()


def put_calibration(
    ledger: Ledger, key: str, values: Mapping[str, Entry], components: Mapping[str, tuple[Component, ...]], **more: Any
) -> None:
    stored = {"values": json.dumps(values), "components": json.dumps(components_document(components))}
    ledger.put(calibrations, key, **{"state": "valid", "reason": "", "entered": now()} | stored | more)


def add_calibration(
    lab: Lab,
    equipment_id: str,
    entries: Mapping[str, Entry],
    attachment: bytes | None,
    day: str,
    due: str,
    **names: str,
) -> str:
    """A certificate from elsewhere, with `number` and `issuer`. It is never edited: withdraw it, and enter it anew."""
    with lab.recording() as ledger:
        item, key = ledger.get(equipment, equipment_id), new_id()
        read = read_inputs(KINDS[item["kind"]].fields, entries)
        problems = read.problems + [Problem(label, "needs its uncertainty") for label in read.bare]
        problems += [Problem("Due", "must be after the date")] * (due != "" and due <= day)
        if float(read.values.get("low", "-inf")) > float(read.values.get("high", "inf")):
            problems.append(Problem("Holds to", "must not be below the start"))
        if problems:
            raise InputError(*problems)
        values: dict[str, Entry] = dict(read.values)
        values |= {name: source.as_entry() for name, source in read.sources.items() if source.u}
        # Wherever this certificate is used, its error is the same one. Liquids are correlated by the job's own choice.
        components = {
            name: (Component(f"{SHARED}{key}/{name}", source.u, source.dof, source.distribution),)
            for name, source in read.sources.items()
            if source.u and item["kind"] != "liquid"
        }
        due = due or months_after(day, item["interval"])
        put_calibration(
            ledger, key, values, components, equipment=equipment_id, day=day, due=due, attachment=attachment, **names
        )
    return key


def withdraw_calibration(lab: Lab, key: str, reason: str) -> None:
    with lab.recording() as ledger:
        if ledger.get(certificates, key):
            raise LabError("The lab issued this certificate, so an approver withdraws it, under Jobs.")
        ledger.put(calibrations, key, state="withdrawn", reason=needed(reason))


def needed(reason: str) -> str:
    if not reason.strip():
        raise LabError("Reason: needs a value.")
    return reason.strip()


def pdf_of(lab: Lab, key: str) -> bytes:
    """A certificate's exact bytes: as issued here, or as attached."""
    with lab.reading() as connection:
        for column in (certificates.c.pdf, calibrations.c.attachment):
            if pdf := connection.scalar(select(column).where(column.table.c.id == key)):
                return bytes(pdf)
    raise LabError("No PDF is kept for this one.")


def with_current(lab: Lab, day: str, category: str = "") -> list[tuple[Row[Any], Calibration | None]]:
    with lab.reading() as connection:
        histories: dict[str, list[Calibration]] = {}
        for calibration in calibrations_in(connection):
            histories.setdefault(calibration.equipment, []).append(calibration)
        return [(row, current(histories.get(row.id, []), day)) for row in equipment_in(connection, category=category)]


def standing(item: Row[Any], calibration: Calibration | None, day: str) -> str:
    """Why the equipment cannot be relied on that day, or nothing."""
    if item.withdrawn:
        return f"is withdrawn ({item.withdrawn})"
    if calibration is None:
        return f"has no certificate on {day}"
    if calibration.state != "valid":
        return f"has the {calibration.state} certificate {calibration.number} ({calibration.reason})"
    return f"expired on {calibration.due}" if calibration.due and calibration.due < day else ""


def list_due(lab: Lab, today: datetime.date, days: int = 60) -> list[tuple[Row[Any], Calibration | None]]:
    """What is in service and unfit, or falls due within so many days. The most urgent first."""
    day, horizon = today.isoformat(), (today + datetime.timedelta(days)).isoformat()
    due = [
        (item, calibration)
        for item, calibration in with_current(lab, day)
        if not item.withdrawn and (calibration or item.category == "standard") and standing(item, calibration, horizon)
    ]
    return sorted(due, key=lambda pair: pair[1].due if pair[1] and pair[1].state == "valid" else "")
