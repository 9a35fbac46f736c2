"""What stands between a draft and its issue."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection

from workbench.certificates.certificate import Certificate
from workbench.metrology.rounding import plain
from workbench.metrology.units import with_unit
from workbench.procedures.equipment import ITEM, use_of
from workbench.procedures.job import Job
from workbench.procedures.registry import evaluate
from workbench.records.picking import day_of, link_for, temperatures_of, valid_for
from workbench.records.policy import Policy, policy_in
from workbench.records.register import equipment_in, standing
from workbench.records.settings import setting_in
from workbench.records.staff import same_name
from workbench.records.trace import edges_from, node_in
from workbench.records.upkeep import MOVED

AMBIENT = ("ambient_temperature", "ambient_humidity")


@dataclass(frozen=True)
class Obstacle:
    message: str
    waivable: bool = False  # by an approver, with a reason that the certificate prints
    field: str = ""


def _missing(certificate: Certificate) -> Iterator[Obstacle]:
    lab, fields, inputs = certificate.letterhead, certificate.procedure.fields, certificate.evaluation.inputs
    for what, stated in (("name", lab.name), ("address", lab.address), ("country", lab.country)):
        if not stated:
            yield Obstacle(f"The lab's {what} is missing (Lab → Settings).")
    for name in certificate.required:
        if name not in inputs:
            yield Obstacle(f"{fields[name].label} is missing.", field=name)


def _dates(certificate: Certificate, today: datetime.date) -> Iterator[Obstacle]:
    inputs = certificate.evaluation.inputs
    if (performed := inputs.get("performed", "")) > today.isoformat():
        yield Obstacle("The date of work lies in the future.", field="performed")
    if performed and inputs.get("received", "") > performed:
        yield Obstacle("The date of receipt lies after the date of work.", field="received")
    if inputs.get("recalibration", "9") <= performed:
        yield Obstacle("The agreed recalibration must lie after the date of work.", field="recalibration")


def _ambient(certificate: Certificate, policy: Policy) -> Iterator[Obstacle]:
    inputs = certificate.evaluation.inputs
    for name in AMBIENT if certificate.procedure.document != "Report" else ():
        field, low, high = (
            certificate.procedure.fields[name],
            *(policy.ambient.get(f"{name}_{end}") for end in ("low", "high")),
        )
        if name not in inputs and name not in certificate.required and (low, high) != (None, None):
            yield Obstacle(f"{field.label} is missing, and the lab limits it.", field=name)
        elif name in inputs:
            value = float(inputs[name].split()[0])
            for limit, side, beyond in ((low, "below", -1), (high, "above", 1)):
                if limit is not None and beyond * (value - limit) > 0:
                    yield Obstacle(
                        f"{field.label} is {side} the lab's limit of {with_unit(plain(limit), field.unit)}.", True, name
                    )


def _capability(certificate: Certificate, policy: Policy) -> Iterator[Obstacle]:
    if cmc := policy.cmc.get(certificate.job.procedure):
        floored = evaluate(certificate.job.with_input("cmc", cmc)).results
        for stated, least in zip(certificate.evaluation.results, floored, strict=True):
            if stated.expanded < least.expanded * (1 - 1e-9):
                message = f"U of “{stated.label}” is below the lab's capability. Enter {cmc} as the job's CMC."
                yield Obstacle(message, field="cmc")
                return


def _standards(connection: Connection, job: Job) -> Iterator[Obstacle]:
    for role, link in job.links.items():
        if not equipment_in(connection, id=link.equipment or "none"):
            yield Obstacle(f"{link.name} is not in this lab's register. Pick it again.")
        elif use := use_of(role):
            item, calibration = valid_for(connection, job, link.equipment)
            if calibration is None:
                yield Obstacle(f"{link.name} {standing(item, None, day_of(job))}.")
                continue
            if link != link_for(item, calibration, use):
                yield Obstacle(f"The register has other values for {link.name} on {day_of(job)}. Pick it again.")
            if ITEM in job.links and job.links[ITEM].equipment == item.id and role != "certified":
                yield Obstacle(f"{link.name} cannot be the standard of its own calibration.")
            if doubt := standing(item, calibration, day_of(job)):
                yield Obstacle(f"{link.name} {doubt}.", waivable=True)
            if not all(map(calibration.holds_at, temperatures_of(job))):
                yield Obstacle(f"The certificate of {link.name} does not cover the temperature.", waivable=True)
            for used in sorted({used for _, used in edges_from(connection, [calibration.id], upwards=True)}):
                if (node := node_in(connection, used)).state in ("withdrawn", "replaced"):
                    yield Obstacle(f"{link.name} rests on the {node.state} certificate {node.number}.", waivable=True)


def obstacles_in(
    connection: Connection, certificate: Certificate, approver: str, today: datetime.date
) -> list[Obstacle]:
    policy, inputs = policy_in(connection), certificate.evaluation.inputs
    found = [*_missing(certificate), *_dates(certificate, today), *_ambient(certificate, policy)]
    found += [*_capability(certificate, policy), *_standards(connection, certificate.job)]
    found += [
        Obstacle(f"A check has failed: {c.message}", True)
        for c in certificate.evaluation.checks
        if c.status == "failed"
    ]
    if policy.two_people and approver and same_name(approver, inputs.get("operator", "")):
        found.append(Obstacle("The lab demands that approver and operator differ."))
    if moved := setting_in(connection, MOVED):
        found.append(Obstacle(f"This lab has moved to {moved}. Issue there."))
    return found
