"""An issued result becomes its item's entry in the register, with the components of its uncertainty."""

from dataclasses import replace

from sqlalchemy import select

from workbench.certificates.certificate import Certificate
from workbench.metrology.budget import SHARED, Component, Result, Source
from workbench.procedures.equipment import ITEM
from workbench.procedures.job import Entry, Job
from workbench.records.audit import Ledger, new_id
from workbench.records.picking import pick_item
from workbench.records.register import equipment_in, months_after, put_calibration, put_equipment
from workbench.records.schema import customers, equipment
from workbench.records.staff import same_name


def _owner(ledger: Ledger, certificate: Certificate) -> str:
    inputs = certificate.evaluation.inputs
    name, _, address = (part.strip() for part in inputs["customer"].partition("\n"))
    for known in ledger.connection.execute(select(customers)):
        if same_name(known.name, name):
            return str(known.id)
    ledger.put(customers, key := new_id(), name=name, address=address, contact=inputs["customer_contact"])
    return key


def with_registered_item(ledger: Ledger, certificate: Certificate) -> Job:
    """A calibrated item that was typed rather than picked is looked up, or else enters the register."""
    job, procedure, inputs = certificate.job, certificate.procedure, certificate.evaluation.inputs
    if ITEM in job.links or procedure.document != "Calibration certificate":
        return job
    owner, connection = _owner(ledger, certificate), ledger.connection
    alike = [
        item
        for item in equipment_in(connection, kind=procedure.item_kind, serial=inputs["serial"])
        if same_name(item.name, inputs["item"]) and item.owner in (None, owner)
    ]
    if not alike:
        names = {"name": inputs["item"], "serial": inputs["serial"], "owner": owner}
        alike = equipment_in(
            connection, id=put_equipment(ledger, "", category="instrument", kind=procedure.item_kind, **names)
        )
    typed = {name: job.inputs[name] for name in ("item", "serial")}
    return replace(job, links={**job.links, ITEM: replace(pick_item(job, alike[0]).links[ITEM], values=typed)})


def _inherited(key: str, part: Component) -> Component:
    """What was local to the job now belongs to its certificate, wherever that is used."""
    if part.id.startswith(SHARED):
        return part
    return replace(part, id=f"{SHARED}{key}/{part.id}", pool=part.pool and f"{key}/{part.pool}")


def hand_over(ledger: Ledger, key: str, certificate: Certificate) -> None:
    evaluation, link = certificate.evaluation, certificate.job.links.get(ITEM)
    item = ledger.get(equipment, link.equipment) if link else {}
    if not item or item["kind"] != certificate.procedure.item_kind or "certified" in certificate.job.links:
        return  # running a certified oil as a check does not certify it anew
    values: dict[str, Entry] = {}
    components = {}
    for name, passed in evaluation.handover.items():
        values[name] = (
            Source(name, "", passed.value, u=passed.u or 0).as_entry() if isinstance(passed, Result) else passed
        )
        if isinstance(passed, Result) and passed.u:
            components[name] = tuple(_inherited(key, part) for part in passed.components)
    day, unfit = evaluation.inputs["performed"], evaluation.failed or evaluation.verdict.endswith("fail")
    details = {"equipment": item["id"], "number": certificate.number, "issuer": "", "day": day}
    details["due"] = evaluation.inputs.get("recalibration") or months_after(day, item["interval"])
    if unfit:
        details |= {"state": "failed", "reason": "a check failed" if evaluation.failed else "out of tolerance"}
    put_calibration(ledger, key, values, components, **details)
